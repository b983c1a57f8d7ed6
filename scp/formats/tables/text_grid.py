"""Delimited text as a grid. Its rows are parsed as they are asked for."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import dropwhile

from scp.errors import InputError
from scp.formats.tables.large_distances import is_large, judged_rows
from scp.formats.text.blocks import line_blocks
from scp.formats.text.delimited import DELIMITERS, first_records, records
from scp.inputs.cells import LAST_ROWS, Excerpt, Grid, JudgedRow, Region, Row
from scp.inputs.messages import line_of
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.points import header_of_points
from scp.inputs.roles.titles import Titles
from scp.inputs.verdicts import Distances, Judge, Marks, is_distance

_SMALL_BYTES = 2**17
_SAMPLE_BYTES = 2**16


class TextGrid(Grid):
    def __init__(self, data: bytes, delimiter: str) -> None:
        self._data, self.delimiter = data, delimiter

    @cached_property
    def first_rows(self) -> list[Row]:
        return first_records(self._data, self.delimiter)

    @cached_property
    def last_rows(self) -> list[Row]:
        data, start = self._data, len(self._data)
        for _ in range(LAST_ROWS + 1):
            start = max(0, data.rfind(b"\n", 0, start))
        try:
            return list(records(data[start:], self.delimiter, numbered_from=line_of(data, start)))
        except InputError:  # the cut is within quotes
            return []

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return records(self._data, self.delimiter, max(1, first_line))

    def excerpt(self) -> Grid:
        return self if len(self._data) <= _SMALL_BYTES else Excerpt(self)

    def _rows_to_scan(self, region: Region, judge: Judge) -> Iterable[Row | JudgedRow]:
        is_plain = not region.kept and region.names_at in (None, 0) and not region.margin
        if isinstance(judge, Distances) and is_plain and is_large(self._data):
            return judged_rows(self._data, self.delimiter, region, judge)
        return self.rows(region.first_line)


def grid_of_text(data: bytes, options: ReadingOptions) -> TextGrid:
    """Split at the delimiter under which the text looks most like a table."""
    is_spaced = not any(mark.encode() in data[:_SAMPLE_BYTES] for mark in DELIMITERS)
    if is_spaced and (options.within is not None or options.no_header):
        return TextGrid(b"".join(map(_with_tabs_for_spaces, line_blocks(data))), "\t")
    grids = [TextGrid(data, delimiter) for delimiter in DELIMITERS]
    titles = Titles(options)
    headers = [
        (row, at)
        for at, grid in enumerate(grids)
        for row in ([] if options.no_header else grid.first_rows)
        if titles.is_header_of_pairs(row)
    ]
    if headers:
        return grids[min(headers)[1]]
    is_value = Marks().is_mark if options.within is None else is_distance
    is_even = {grid: _is_even(grid.first_rows) for grid in grids}
    start = data[:_SAMPLE_BYTES]
    has_decimal_commas = 2 * len(re.findall(rb"\d,\d", start)) > start.count(b",")

    def likeness(grid: TextGrid) -> tuple[int, ...]:
        sample = grid.first_rows
        filled = [cells[1:] for _, cells in sample if any(cells[1:])]
        rows = sum(all(map(is_value, cells)) for cells in filled)
        # Decimal commas make lines of distances look like cells between commas.
        is_own = grid.delimiter != ","
        rows += is_own and options.within is not None and rows > 0
        is_sure = is_own and is_even[grid] and (not is_even[grids[0]] or has_decimal_commas)
        cells = sum(len(cells) for _, cells in sample)
        has_points = header_of_points(grid, options) is not None
        return has_points, is_sure, rows, titles.count_found(sample), is_even[grid], cells

    return max(grids, key=likeness)


def _is_even(rows: list[Row]) -> bool:
    """Whether the rows under any title have the same number of cells."""
    widths = list(dropwhile(lambda width: width == 1, (len(cells) for _, cells in rows)))
    return 2 * len(widths) > max(2, len(rows)) and len(set(widths)) == 1


def _with_tabs_for_spaces(block: bytes) -> bytes:
    return b"".join(b"\t".join(line.split()) + b"\n" for line in block.splitlines())
