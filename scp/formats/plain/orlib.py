"""OR-Library's layout: m, n; n costs; then for each row a count and the columns that cover it."""

from collections.abc import Iterator

import numpy as np

from scp.formats.interface import Content, Format
from scp.formats.plain import numeric
from scp.inputs.limits import MAX_BYTES
from scp.instance import Instance, from_rows
from scp.support.numbers import plain
from scp.support.wording import counted

_COSTS_PER_LINE = 12


def _read(content: Content) -> Instance:
    tokens = content.tokens
    n_rows, n_columns = numeric.read_header(tokens)
    promise = f"{counted(n_rows, 'row')} and {counted(n_columns, 'column')}"
    numeric.require_numbers(tokens, 2 + n_columns + n_rows, promise)
    costs = numeric.read_costs(tokens, np.arange(2, 2 + n_columns))
    _, starts, columns = numeric.read_lists(tokens, 2 + n_columns, n_rows, "row", n_columns)
    return from_rows(starts, columns, n_columns, costs)


def _write(instance: Instance) -> Iterator[str]:
    numeric.note_lost_labels(instance, "orlib")
    yield numeric.line(instance.n_rows, instance.n_columns)
    for first in range(0, instance.n_columns, _COSTS_PER_LINE):
        yield numeric.line(*map(plain, instance.costs[first : first + _COSTS_PER_LINE].tolist()))
    for columns in numeric.lists_from_one(instance.row_starts, instance.row_columns):
        yield numeric.line(len(columns), *columns)


def _doubt(content: Content) -> str | None:
    n_rows, n_columns = numeric.read_header(content.tokens)
    return numeric.doubt_about_lines(content, lead=0, first=2 + n_columns, count=n_rows)


FORMAT = Format(
    "orlib", numeric.fit, _read, MAX_BYTES, _write, check_start=numeric.check_header, doubt=_doubt
)
