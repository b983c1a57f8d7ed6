"""Small pieces of wording that messages and reports share."""

import unicodedata

_INVISIBLE = {"Cc", "Cs", "Zl", "Zp"}
_REORDERING = {*map(chr, range(0x202A, 0x202F)), *map(chr, range(0x2066, 0x206A))}


def printable(text: str) -> str:
    """Spell out control characters, which would otherwise act on a terminal or a table."""
    if text.isprintable():
        return text
    return "".join(
        ascii(letter)[1:-1]
        if letter in _REORDERING or unicodedata.category(letter) in _INVISIBLE
        else letter
        for letter in text
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
