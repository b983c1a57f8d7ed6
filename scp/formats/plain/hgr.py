"""PACE's hitting set layout: ``p hs n m``, then a line of columns for each row; ``c`` comments."""

import re
from array import array
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.plain import numeric
from scp.formats.text import problem_line
from scp.formats.text.blocks import without_comments
from scp.formats.text.tokens import Tokens
from scp.inputs.limits import MAX_BYTES, MAX_LINES, check_limit
from scp.inputs.messages import at_line, line_of, note
from scp.instance import Indices, Instance, check_size, from_rows
from scp.support.wording import counted

_NO_ROW = re.compile(rb"\n[ \t]*[cC].*")


def _fit(content: Content) -> Fit:
    kind = problem_line.kind_of(content.data)
    # A kind that no format knows comes here too, to be told which line is expected.
    is_ours = kind == "hs" or (problem_line.is_unknown(kind) and not content.options.problem)
    return signed(is_ours, "it does not start with a line 'p hs COLUMNS ROWS'")


def _read(content: Content) -> Instance:
    n_rows, n_columns, end = _read_header(content.data)
    return from_rows(*_read_rows(content.data, end, n_rows, n_columns), n_columns)


def _read_rows(
    data: bytes, end: int, n_rows: int, n_columns: int
) -> tuple[NDArray[np.intp], Indices]:
    """The offsets and the columns of the rows that follow the header, which stops at ``end``."""
    check_limit(data.count(b"\n"), MAX_LINES, "lines")
    header_line = line_of(data, end)
    body = data[end:]
    skipped = array("i", range(header_line))
    line, offset = header_line - 1, 0
    for comment in _NO_ROW.finditer(body):
        line += body.count(b"\n", offset, comment.end())
        offset = comment.end()
        skipped.append(line)
    # The lines that are no rows stay, as blank ones, so that errors give the true line.
    ending = b" " * (not body.endswith(b"\n"))
    body = b"".join([b"\n" * (header_line - 1), without_comments(body, b"cC"), ending])
    tokens = Tokens(body, by_line=True)
    sizes = np.delete(np.diff(tokens.line_ends, prepend=0).astype(np.int32), np.asarray(skipped))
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
    return starts, columns


def _read_header(data: bytes) -> tuple[int, int, int]:
    """The numbers of rows and columns, within the limits, and the offset at which the line ends."""
    _, n_columns, n_rows, end = problem_line.read(
        data, "hs", "p hs COLUMNS ROWS", lambda columns, rows: check_size(rows, columns)
    )
    return n_rows, n_columns, end


def _check_start(start: Content) -> None:
    if problem_line.kind_of(start.data) == "hs":
        _read_header(start.data)


def _write(instance: Instance) -> Iterator[str]:
    numeric.note_lost_labels(instance, "hgr")
    if not instance.has_unit_costs:
        note("hgr cannot hold costs, so every column costs 1 in this file")
    yield f"p hs {instance.n_columns} {instance.n_rows}\n"
    for columns in numeric.lists_from_one(instance.row_starts, instance.row_columns):
        yield numeric.line(*columns)


FORMAT = Format("hgr", _fit, _read, MAX_BYTES, _write, check_start=_check_start)
