"""The text ``name:key=value,...``, which names a solver or a generator with its parameters."""

import re

from scp.errors import InputError

_KEY_FOLLOWS = re.compile(r",(?=\s*\w+\s*=)")
_WINDOWS_PATH = re.compile(r"(?:^|=)(?:[A-Za-z]:\\|\\\\\w)")


def split_spec(text: str, kind: str) -> tuple[str, dict[str, str]]:
    """Give the name and the settings. ``kind``, such as "solver", starts any message.

    A comma ends a value only when a key follows it, so values may hold commas.
    """
    name, _, rest = text.partition(":")
    settings: dict[str, str] = {}
    for setting in _KEY_FOLLOWS.split(rest) if rest.strip() else ():
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"{kind} {text!r}: write each parameter as key=value")
        if key in settings:
            raise InputError(f"{kind} {text!r}: {key} is given twice")
        settings[key] = value
    return name.strip(), settings


def split_arguments(command: str) -> list[str]:
    r"""Split a command as a POSIX shell does, but keep the backslashes of Windows paths.

    A backslash escapes only what a shell would treat specially, such as a space or a quote.
    In a word that starts like a Windows path (``C:\``, ``\\server``) it escapes only itself.
    """
    words: list[str] = []
    word: str | None = None
    quote = ""
    place = 0
    while place < len(command):
        letter = command[place]
        place += 1
        if letter.isspace() and not quote:
            if word is not None:
                words.append(word)
            word = None
            continue
        word = word or ""
        if letter == "\\" and _escapes(word, command[place:], quote):
            word += command[place]
            place += 1
        elif letter == quote or (not quote and letter in "'\""):
            quote = "" if quote else letter
        else:
            word += letter
    if quote:
        raise ValueError("a quotation is not closed")
    return words if word is None else [*words, word]


def _escapes(word: str, rest: str, quote: str) -> bool:
    """Whether a backslash between the start of a word and the rest of a command is an escape."""
    if quote == "'" or not rest:
        return False
    if rest[0] == "\\":
        starts_network_path = word[-1:] in ("", "=") and rest[1:2].isalnum()
        return not starts_network_path
    if _WINDOWS_PATH.search(word + "\\"):
        return False
    return rest[0] == quote if quote else rest[0].isspace() or rest[0] in "'\";&|<>()$`*?#"
