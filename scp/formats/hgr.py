"""PACE's hitting set layout: ``p hs n m``, then a line of columns for each row; ``c`` comments."""

import re
from collections.abc import Iterator

import numpy as np

from scp.errors import InputError
from scp.formats import numeric
from scp.formats.messages import at_line, line_of, note, quoted
from scp.formats.tokens import Tokens
from scp.instance import Instance, check_size, from_rows
from scp.support.wording import counted

_NO_COMMENT = re.compile(rb"^[ \t]*[^c\s].*", re.MULTILINE | re.IGNORECASE)
_HEADER = re.compile(rb"\s*p\s+hs\s+(\d{1,30})\s+(\d{1,30})\s*", re.IGNORECASE)
_NO_ROW = re.compile(rb"\n[ \t]*[cC].*")


def read(data: bytes) -> Instance:
    n_rows, n_columns, end = read_header(data)
    header_line = line_of(data, end)
    body = data[end:]
    skipped = list(range(header_line))
    line, offset = header_line - 1, 0
    for comment in _NO_ROW.finditer(body):
        line += body.count(b"\n", offset, comment.end())
        offset = comment.end()
        skipped.append(line)
    # The lines that are no rows stay, as blank ones, so that errors give the true line.
    tokens = Tokens(b"\n" * (header_line - 1) + _NO_ROW.sub(b"\n ", b" " + body), by_line=True)
    sizes = np.delete(np.diff(tokens.line_ends, prepend=0), skipped)
    # A blank line is a row that nothing covers only if the count of rows needs it to be.
    if np.count_nonzero(sizes) >= n_rows or sizes[n_rows:].any():
        sizes = sizes[sizes > 0]
    if len(sizes) < n_rows:
        cause = f"the file ends after {counted(len(sizes), 'row')} of the header's {n_rows:,}"
        raise at_line(len(tokens.line_ends), cause)
    starts = np.concatenate(([0], np.cumsum(sizes[:n_rows])))
    values = tokens.values[: starts[-1]]
    columns = numeric.checked_indices(tokens, values, starts, "row", n_columns, int)
    numeric.require_end(tokens, len(columns), n_rows, "row")
    return from_rows(starts, columns, n_columns)


def read_header(data: bytes) -> tuple[int, int, int]:
    """The numbers of rows and columns, within the limits, and the offset at which the line ends."""
    first = _NO_COMMENT.search(data)
    if first is None:
        raise InputError("there are only comments, and no line 'p hs COLUMNS ROWS'")
    try:
        header = _HEADER.fullmatch(first.group())
        if header is None:
            raise InputError(f"expected 'p hs COLUMNS ROWS', not {quoted(first.group().strip())}")
        n_columns, n_rows = map(int, header.groups())
        check_size(n_rows, n_columns)
    except InputError as error:
        raise at_line(line_of(data, first.start()), str(error)) from None
    return n_rows, n_columns, first.end()


def write(instance: Instance) -> Iterator[str]:
    numeric.note_lost_labels(instance, "hgr")
    if not instance.has_unit_costs:
        note("hgr cannot hold costs, so every column costs 1 in this file")
    yield f"p hs {instance.n_columns} {instance.n_rows}\n"
    for columns in numeric.lists_from_one(instance.row_starts, instance.row_columns):
        yield numeric.line(*columns)
