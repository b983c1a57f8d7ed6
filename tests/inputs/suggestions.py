"""Follow a refusal's suggestions as a user would: from the words of the message."""

import re
import shlex

from scp.library.sources import OPTION_TYPES


def suggested(message, radius=None):
    """The options of each suggestion, as keywords. ``radius`` stands in for the R of a hint."""
    for text in re.findall(r", give (.*?)(?=$|; if )", str(message), re.MULTILINE):
        if text.startswith("--"):
            options = _from_flags(shlex.split(text))
        else:
            options = eval(f"dict({text})", {"R": "R"})
        if options is not None:
            yield options | ({"within": radius} if options.get("within") == "R" else {})


def _from_flags(words):
    options, words = {}, iter(words)
    for word in words:
        kind = OPTION_TYPES.get(name := word[2:].replace("-", "_"))
        if kind is None or name == "problem":
            return None
        if kind is list:
            options.setdefault(name, []).append(next(words))
        else:
            options[name] = kind is bool or next(words)
    return options
