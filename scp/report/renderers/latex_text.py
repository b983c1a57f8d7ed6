"""Text in LaTeX: how to write it so that it shows as typed, and how wide it comes out."""

import re
import unicodedata
from functools import cache, lru_cache

from scp.report.content.text import broken
from scp.support.wording import printable

_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
# These come out as typed in the default font encoding as well as in T1 and Unicode ones.
_SPECIAL = {
    **{letter: rf"\ensuremath{{\{name}}}" for letter, name in _GREEK.items()},
    **{letter: f"\\{letter}" for letter in "&%$#{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*"},  # which would be arguments after \\
    **{letter: rf"\texttt{{\char{ord(letter)}}}" for letter in '_"~^'},
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "–": r"\textendash{}",
    **{letter: letter for letter in "ßæÆøØłŁœŒ"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
PREAMBLE = r"""% Needs \usepackage{booktabs}.
% pdflatex has no glyphs for most of Unicode, so there such a letter shows as its code point.
\providecommand{\scpletter}[2]{\ifdefined\Umathcode#1\else{[}U+#2{]}\fi}"""

# Points in Computer Modern at 8 pt, rounded up within each class. Times is narrower.
_WIDTHS = {
    letter: points
    for letters, points in {
        ".,:;!'|[]il": 2.4,
        " -fj": 2.9,
        "()Irst": 3.4,
        "cez": 3.8,
        "0123456789/*$ago": 4.25,
        "Sbdhknpquvxy_": 4.75,
        "BCEFLPRTw": 6.3,
        "%#Mm": 7.8,
        "W": 8.8,
    }.items()
    for letter in letters
}
_OTHER_WIDTH, _ACCENTED_WIDTH, _CODE_POINT_WIDTH = 6.7, 8.8, 44.0


def escaped(text: str) -> str:
    letters = "".join(map(_letter, unicodedata.normalize("NFC", printable(text))))
    # Doubled, these would join into dashes and quotation marks.
    return re.sub(r"([-',])(?=\1)", r"\1{}", letters)


def _letter(letter: str) -> str:
    if letter in _SPECIAL or letter.isascii():
        return _SPECIAL.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return rf"\scpletter{{{letter}}}{{{ord(letter):04X}}}"


@lru_cache(maxsize=4096)
def points(text: str) -> float:
    """The width of upright text at 8 pt."""
    return sum(map(_letter_points, printable(text)))


@lru_cache(maxsize=4096)
def wrapped(text: str, width: float) -> list[str]:
    """A name on as few lines as keep it within this many points."""
    if points(text) <= width:
        return [text]
    tries = (broken(text, letters) for letters in range(int(width / 3), 0, -1))
    return next(lines for lines in tries if max(map(points, lines)) <= width)


@cache
def _letter_points(letter: str) -> float:
    if letter.isascii():
        return _WIDTHS.get(letter, _OTHER_WIDTH)
    return _CODE_POINT_WIDTH if _letter(letter).startswith(r"\scpletter") else _ACCENTED_WIDTH
