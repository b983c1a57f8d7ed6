"""From NumPy's arrays and SciPy's sparse matrices, of marks or of distances, to plain arrays."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from scp.errors import InputError
from scp.inputs.cells import FIRST_ROWS, LAST_ROWS, Excerpt, Grid, Region, Row, Scan
from scp.inputs.incidence import Incidence, incidence_of_entries
from scp.inputs.limits import check_size
from scp.inputs.objects.values import as_numbers, require_two_axes, stored_entries
from scp.inputs.options import ReadingOptions, flag
from scp.inputs.roles.shapes import check_radius_is_bare
from scp.inputs.tables import Spelling, read_table
from scp.inputs.tables.mending import is_diagonal_mended
from scp.inputs.tables.points import Points
from scp.inputs.verdicts import BAD_NUMBER, BLANK, ZERO, Distances, Judge, Marks, covers

_BLOCK_CELLS = 2**18


class ArrayGrid(Grid):
    """A dense array of numbers. NaN is a blank among distances, and a fault among marks."""

    is_array = True
    are_cells_names = False

    def __init__(
        self, matrix: Any, what: str = "the matrix", is_surely_matrix: bool = False
    ) -> None:
        values = as_numbers(matrix, what)
        require_two_axes(values)
        check_size(*values.shape)
        self._values, self.is_surely_matrix = values, is_surely_matrix
        self.height, self.width = values.shape

    @cached_property
    def first_rows(self) -> list[Row]:
        return self._rows(0, max(LAST_ROWS, min(FIRST_ROWS, 2**14 // max(1, self.width))))

    @cached_property
    def last_rows(self) -> list[Row]:
        return self._rows(max(0, len(self._values) - LAST_ROWS), len(self._values))

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        step = max(1, _BLOCK_CELLS // max(1, self.width))
        for start in range(max(0, first_line - 1), len(self._values), step):
            yield from self._rows(start, start + step)

    def excerpt(self) -> Grid:
        return self if self._values.size <= 10**6 else Excerpt(self)

    def place(self, line: int) -> str:
        return f"row {line}"

    def scan(self, region: Region, judge: Judge) -> Scan:
        values, count = self._values, len(self._values)
        columns = slice(None) if len(region.judged) == self.width else region.judged
        verdicts = np.empty((count, len(region.judged)), dtype=np.uint8)
        step = max(1, _BLOCK_CELLS // max(1, self.width))
        for start in range(0, count, step):
            verdicts[start : start + step] = judge.verdicts(values[start : start + step, columns])
        if isinstance(judge, Marks) and verdicts.max(initial=0) >= BLANK:
            verdicts[verdicts == BLANK] = BAD_NUMBER
        kept = (at for at in (region.names_at, *region.kept) if at is not None)
        return Scan(range(1, count + 1), verdicts, {at: values[:, at].tolist() for at in kept})

    def _rows(self, start: int, end: int) -> list[Row]:
        rows = self._values[start:end].tolist()
        return [Row(line, cells) for line, cells in enumerate(rows, start + 1)]


def incidence_of_dense(
    grid: ArrayGrid, options: ReadingOptions, sites: Points | None, spell: Spelling
) -> Incidence:
    if grid.height and grid.width:
        return read_table(grid, options, sites, spell)
    empty = Incidence(np.zeros(grid.height + 1, dtype=np.int32), [], grid.width)
    return empty.transposed() if options.transpose else empty


def incidence_of_sparse(matrix: Any, options: ReadingOptions, advice: str) -> Incidence:
    """A sparse matrix is never made dense. What it does not store does not cover."""
    for option in {*options.given()} - {"transpose", "within", "as_given"}:
        raise InputError(f"{flag(option)} does not apply to a sparse matrix")
    check_radius_is_bare(options)
    check_size(*matrix.shape)
    rows, columns, values = stored_entries(matrix)
    radius = options.radius
    verdicts = (Distances(radius.length, True) if radius else Marks()).verdicts(values)
    if len(bad := np.flatnonzero(verdicts == BAD_NUMBER if radius else verdicts >= BLANK)):
        value, place = values[bad[0]], [int(rows[bad[0]]), int(columns[bad[0]])]
        if radius:
            raise InputError(f"the distance at {place} is {value}; it must not be negative")
        raise InputError(f"the matrix holds {value} at {place}, not 0 or 1; {advice}")
    is_entry, (height, width) = covers(verdicts), matrix.shape
    entries = rows[is_entry], columns[is_entry]
    if radius and height == width and not options.as_given:
        diagonal = np.full(height, BLANK, dtype=np.uint8)
        diagonal[rows[(rows == columns) & (verdicts != BLANK)]] = ZERO
        if is_diagonal_mended(diagonal):
            own = np.arange(height, dtype=rows.dtype)
            entries = np.append(entries[0], own), np.append(entries[1], own)
    read = incidence_of_entries(*entries, matrix.shape)
    return read.transposed() if options.transpose else read
