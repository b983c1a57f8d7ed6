"""A pandas frame as a grid. One that was read from CSV means what the file means."""

import re
import sys
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from scp.inputs.cells import FIRST_ROWS, LAST_ROWS, Cell, Excerpt, Grid, Region, Row, Scan
from scp.inputs.messages import quoted
from scp.inputs.objects.values import as_label, is_missing
from scp.inputs.verdicts import Judge, Verdicts

_UNNAMED = re.compile(r"Unnamed: \d+")
_FIRST_LINE = 2  # as in the file that the frame came from, under its header
_BLOCK_ROWS = 2**14


class ListCell(str):
    """A cell that holds a list or the like, as it prints."""


class FrameGrid(Grid):
    """An index that is not the default one is the first column."""

    def __init__(self, frame: Any) -> None:
        index = frame.index
        self._frame = frame
        self.has_index = not isinstance(index, sys.modules["pandas"].RangeIndex)
        self._columns = [index] * self.has_index + [column for _, column in frame.items()]
        titles = [as_label(title, "a column's label") for title in frame.columns]
        titles = ["" if _UNNAMED.fullmatch(str(title)) else title for title in titles]
        corner = index.name if isinstance(index.name, str) and index.name not in titles else ""
        self.header = Row(1, [corner] * self.has_index + titles)

    @cached_property
    def first_rows(self) -> list[Row]:
        return self._rows(0, self._sample_size)

    @cached_property
    def last_rows(self) -> list[Row]:
        return self._rows(max(0, len(self._frame) - LAST_ROWS), len(self._frame))

    @property
    def _sample_size(self) -> int:
        return max(LAST_ROWS, min(FIRST_ROWS, 2**15 // max(1, len(self._columns))))

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        for start in range(max(0, first_line - _FIRST_LINE), len(self._frame), _BLOCK_ROWS):
            yield from self._rows(start, start + _BLOCK_ROWS)

    def excerpt(self) -> Grid:
        return self if self._frame.size <= 10**6 else Excerpt(self)

    def place(self, line: int) -> str:
        return "" if line < _FIRST_LINE else f"row {quoted(self._index[line - _FIRST_LINE])}"

    def row_at(self, line: int) -> Row:
        return self._rows(line - _FIRST_LINE, line - _FIRST_LINE + 1)[0]

    def scan(self, region: Region, judge: Judge) -> Scan:
        verdicts = np.empty((len(self._frame), len(region.judged)), dtype=np.uint8, order="F")
        for at, place in enumerate(region.judged):
            verdicts[:, at] = _judged(self._columns[place], judge)
        kept = (at for at in (region.names_at, *region.kept) if at is not None)
        lines = range(_FIRST_LINE, _FIRST_LINE + len(self._frame))
        return Scan(lines, verdicts, {at: _cells(self._columns[at]) for at in kept})

    def default_names(self, lines: Sequence[int]) -> list[Cell]:
        return [self._index[line - _FIRST_LINE] for line in lines]

    @cached_property
    def _index(self) -> list[Cell]:
        return _cells(self._frame.index)

    def _rows(self, start: int, end: int) -> list[Row]:
        part = self._frame.iloc[start:end]
        if len(part) > part.shape[1] > 0:
            rows = list(map(list, zip(*(_cells(own) for _, own in part.items()), strict=True)))
        else:
            rows = [list(map(_cell, cells)) for cells in part.to_numpy(dtype=object).tolist()]
        if self.has_index:
            rows = [[name, *cells] for name, cells in zip(_cells(part.index), rows, strict=True)]
        return [Row(line, cells) for line, cells in enumerate(rows, start + _FIRST_LINE)]


def _cells(column: Any) -> list[Cell]:
    cells = column.tolist()
    return cells if set(map(type, cells)) <= {str, int} else list(map(_cell, cells))


def _cell(value: Any) -> Cell:
    if type(value) in (str, int, float) and value == value:
        return value
    if is_missing(value):
        return ""
    return as_label(value, "") if value.__hash__ else ListCell(repr(value))


def _judged(column: Any, judge: Judge) -> Verdicts:
    values = column.to_numpy()
    if values.dtype.kind in "biuf":
        return judge.verdicts(values)
    return np.frombuffer(bytes(map(judge.__getitem__, _cells(column))), dtype=np.uint8)
