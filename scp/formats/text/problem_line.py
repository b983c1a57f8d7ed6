"""The line ``p KIND n m`` with which PACE's and DIMACS's files start, after ``c`` comments."""

import re
from collections.abc import Callable

from scp.errors import InputError
from scp.inputs.messages import at_line, line_of, quoted

PACE_GRAPH_KINDS = ("ds", "vc", "td", "tw", "tdp", "tww", "cep")
DIMACS_KINDS = ("edge", "edges", "col", "clq")

_START = re.compile(rb"\s*+(?:c.*+\s++)*+p[ \t]+([a-z]+)[ \t]+\d", re.IGNORECASE)
_NO_COMMENT = re.compile(rb"^[ \t]*[^c\s].*", re.MULTILINE | re.IGNORECASE)
_LINE = re.compile(rb"\s*p\s+([a-z]+)\s+(\d{1,30})\s+(\d{1,30})\s*", re.IGNORECASE)


def kind_of(data: bytes) -> str | None:
    start = _START.match(data)
    return start[1].decode().lower() if start else None


def is_unknown(kind: str | None) -> bool:
    return kind not in (None, "hs", *PACE_GRAPH_KINDS, *DIMACS_KINDS)


def read(
    data: bytes, kind: str | None, expected: str, check: Callable[[int, int], None]
) -> tuple[str, int, int, int]:
    """The line's kind, its two checked numbers, and the offset at which it ends."""
    first = _NO_COMMENT.search(data)
    if first is None:
        raise InputError(f"there are only comments, and no line {expected!r}")
    try:
        line = _LINE.fullmatch(first[0].replace("\N{NO-BREAK SPACE}".encode(), b" "))
        if line is None or kind not in (None, line[1].decode().lower()):
            raise InputError(f"expected {expected!r}, not {quoted(first[0].strip())}")
        check(int(line[2]), int(line[3]))
    except InputError as error:
        raise at_line(line_of(data, first.start()), str(error)) from None
    return line[1].decode().lower(), int(line[2]), int(line[3]), first.end()
