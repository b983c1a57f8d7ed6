"""The railway layout: m, n; then for each column its cost, a count and the rows that it covers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from scp.formats.interface import Content, Format
from scp.formats.plain import numeric
from scp.inputs.limits import MAX_BYTES
from scp.instance import Indices, Instance, check_size, from_columns
from scp.instance.checks import checked_costs
from scp.support.numbers import plain
from scp.support.wording import counted


def _read(content: Content) -> Instance:
    tokens = content.tokens
    n_rows, n_columns = numeric.read_header(tokens)
    numeric.require_numbers(tokens, 2 + 2 * n_columns, counted(n_columns, "column"))
    heads, starts, rows = numeric.read_lists(tokens, 2, n_columns, "column", n_rows, lead=1)
    costs = numeric.read_costs(tokens, heads)
    if tokens.is_large and (instance := _assemble(starts.astype(np.uint32), rows, n_rows, costs)):
        return instance
    return from_columns(starts, rows, n_rows, costs)


def _write(instance: Instance) -> Iterator[str]:
    numeric.note_lost_labels(instance, "rail")
    yield numeric.line(instance.n_rows, instance.n_columns)
    columns = numeric.lists_from_one(instance.column_starts, instance.column_rows)
    for cost, rows in zip(instance.costs.tolist(), columns, strict=True):
        yield numeric.line(plain(cost), len(rows), *rows)


def _assemble(
    starts: Indices, rows: Indices, n_rows: int, costs: NDArray[np.float64]
) -> Instance | None:
    """``from_columns`` in half the time, for columns whose checked rows are in order already."""
    from scp.formats.text.kernels import transpose

    check_size(n_rows, len(costs), len(rows))
    row_starts, columns = np.zeros(n_rows + 2, dtype=np.uint32), np.empty_like(rows)
    if not transpose(starts, rows, row_starts, columns):
        return None
    for array in (row_starts, columns, starts, rows):
        array.flags.writeable = False
    return Instance(row_starts[:-1], columns, starts, rows, checked_costs(costs, len(costs), None))


def _doubt(content: Content) -> str | None:
    _, n_columns = numeric.read_header(content.tokens)
    return numeric.doubt_about_lines(content, lead=1, first=2, count=n_columns)


FORMAT = Format(
    "rail", numeric.fit, _read, MAX_BYTES, _write, check_start=numeric.check_header, doubt=_doubt
)
