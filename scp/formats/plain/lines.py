"""No header, and a line for each row that lists its columns by any name, as FIMI's files do."""

import re

import numpy as np

from scp.errors import InputError
from scp.formats.interface import SAMPLE_BYTES, Content, Evidence, Fit, Format
from scp.formats.text.blocks import substituted
from scp.formats.text.named_lines import delimiter_of, read_named_lines
from scp.inputs.limits import MIB
from scp.inputs.messages import note, quoted
from scp.inputs.options import ReadingOptions
from scp.instance import Instance, from_rows

# The space tells a comment from a name such as #12.
_COMMENT = re.compile(rb"^[ \t]*+#(?:[ \t].*|\r?$)", re.MULTILINE)
_WORD = re.compile(rb"[^\s,;]+")
_NUMBER = re.compile(rb"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_MOST_HEADER_LINES = 10
_ADVICE = "if it has no header, and each line lists the sets that cover one element, give "


def _fit(content: Content) -> Fit:
    lines = content.sample_lines
    if len(lines) < 2:
        return Fit(Evidence.NONE, "it has only one line")
    unquoted = [re.sub(rb'"[^"]*"', b"", line) for line in lines]
    widths = ({line.count(mark) for line in unquoted} for mark in b",;\t")
    if any(len(own) == 1 and own != {0} for own in widths) and not lines[0].lstrip()[:1].isdigit():
        return Fit(Evidence.NONE, "it is a table, with as many cells on every line")
    if sign := _sign_of_header(content):
        return Fit(Evidence.NONE, sign)
    return Fit(Evidence.ON_REQUEST, f"{_ADVICE}--format lines", ReadingOptions())


def _sign_of_header(content: Content) -> str | None:
    """Whether the first lines are a header: words above numbers, or a count of the others."""
    lines = [_WORD.findall(line) for line in content.sample_lines if not _COMMENT.match(line)]
    is_numbers = [all(map(_NUMBER.fullmatch, words)) for words in lines]
    if not all(is_numbers[:1]):
        below = is_numbers[is_numbers.index(True) :] if True in is_numbers else []
        if len(below) > 1 and all(below[:-1]) and len(lines) - len(below) <= _MOST_HEADER_LINES:
            return "it starts with words above numbers, as a header does"
    is_whole = len(content.data) <= SAMPLE_BYTES
    total = len(lines) if is_whole else content.data.rstrip().count(b"\n") + 1
    for count in (1, 2):
        words = [word for own in lines[:count] for word in own]
        are_counts = len(words) <= 2 and all(map(bytes.isdigit, words)) and total - count > 2
        if are_counts and str(total - count).encode() in words:
            return "its first numbers count the lines after them, as a header does"
    return None


def _read(content: Content) -> Instance:
    data = content.data
    if b"#" in data and (comment := _COMMENT.search(data)):
        note(f"lines such as {quoted(comment[0].strip())} are taken as comments")
        data = substituted(_COMMENT, b"", data)
    delimiter = delimiter_of(data)
    names, columns, sizes = read_named_lines(data, delimiter)
    if not len(columns):
        raise InputError("no line lists any set")
    if spaced := next((name for name in names[:1000] if " " in str(name)), None):
        note(f"{quoted(delimiter)} separates the names, so {quoted(spaced)} is one name")
    starts = np.concatenate(([0], np.cumsum(sizes[sizes > 0])))
    return from_rows(starts, columns, len(names), column_labels=names)


FORMAT = Format("lines", _fit, _read, 512 * MIB)
