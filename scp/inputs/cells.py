"""A table as a grid of typed cells, whether it is text, a workbook, a frame or an array."""

import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import dropwhile, islice
from typing import Any, NamedTuple

import numpy as np

from scp.inputs.limits import MAX_CELLS, MAX_NAMES, check_limit
from scp.inputs.messages import at_line
from scp.inputs.verdicts import FILLER, Judge, Verdicts

Cell = Any
"""Text, a number, or in a frame any label. A blank is the empty text."""

FIRST_ROWS, LAST_ROWS = 200, 5
"""How many rows at each end the roles are judged by."""

_RULE = re.compile(r"(?::?-{3,}:?|:-+:?|-+:)?")
ERROR = re.compile(r"#(?:(?:REF|VALUE|NUM|NULL|DIV/0|SPILL|CALC|FIELD|BLOCKED)!|NAME\?|N/A)")


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, place: int) -> Cell:
        return self.cells[place] if place < len(self.cells) else ""


class JudgedRow(NamedTuple):
    """A row that a fast path has judged already."""

    line: int
    name: Cell
    verdicts: bytes


class Region(NamedTuple):
    """The part of a grid that holds a matrix."""

    first_line: int
    width: int
    names_at: int | None
    judged: list[int]
    """The columns whose cells are marks or distances."""
    kept: list[int]
    """The columns whose cells are wanted as they are, beside the names."""
    margin: int = 0


class Scan(NamedTuple):
    lines: Sequence[int]
    verdicts: Verdicts
    columns: dict[int, list[Cell]]
    """The cells of the names and of the kept columns."""


class Grid(ABC):
    """Rows of cells, without the empty rows."""

    header: Row | None = None
    """The titles, if they are known without looking, as a frame's are."""
    has_index = False
    """Whether the first column is a frame's index."""
    is_array = False
    """Whether it is known to hold nothing but numbers."""
    are_cells_names = True
    """Whether a cell serves as a name as it is. In a workbook, the number 7 is the name "7"."""
    is_surely_matrix = is_surely_points = False
    """Whether the user has said so, by the format or the function that was called."""
    delimiter = ""
    """What separates the cells, in text."""

    @property
    def point_is_decimal(self) -> bool:
        """Whether the text 1.234 is surely a little over one."""
        return self.delimiter in ("", ",")

    @property
    @abstractmethod
    def first_rows(self) -> list[Row]: ...

    @property
    @abstractmethod
    def last_rows(self) -> list[Row]: ...

    @abstractmethod
    def rows(self, first_line: int = 1) -> Iterator[Row]: ...

    @abstractmethod
    def excerpt(self) -> "Grid":
        """The grid itself, or just its two ends if it is large."""

    def names(self, cells: Iterable[Cell]) -> list[Hashable]:
        """The labels that these cells give to sets or elements."""
        return list(cells if self.are_cells_names else map(text_of, cells))

    def place(self, line: int) -> str:
        return f"line {line}"

    def row_number(self, line: int) -> int:
        """The number that tells two points of one name apart."""
        return line

    def default_names(self, lines: Sequence[int]) -> list[Hashable] | None:
        """The labels of rows that have no column of names."""
        return None

    def rows_under(self, header: Row) -> list[Row]:
        """The first rows of the table that has this header."""
        rows = islice(self.rows(header.line), FIRST_ROWS)
        below = [row for row in rows if row.line > header.line]
        return below[1:] if below and self.delimiter and is_rule(below[0].cells) else below

    def row_at(self, line: int) -> Row:
        at_hand = (row for row in self.first_rows + self.last_rows if row.line == line)
        return next(at_hand, None) or next(self.rows(line))

    def scan(self, region: Region, judge: Judge) -> Scan:
        """Judge every cell of a matrix."""
        _, width, names_at, judged, kept, margin = region
        columns: dict[int, list[Cell]] = {at: [] for at in (names_at, *kept) if at is not None}
        lines, verdicts, verdict_of = array("i"), bytearray(), judge.__getitem__
        count, filler = len(judged), bytes([FILLER])
        is_run = bool(judged) and judged[-1] - judged[0] + 1 == len(judged)
        run = slice(judged[0], judged[-1] + 1) if is_run else None
        for row in self._rows_to_scan(region, judge):
            lines.append(row.line)
            if isinstance(row, JudgedRow):
                verdicts += row.verdicts
                for names in columns.values():
                    names.append(row.name)
                continue
            cells = row.cells
            if len(cells) != width or margin:
                check_width(row, 0, width, self.delimiter)
                if is_filled(cells[:margin]):
                    raise at_line(row.line, "there is a cell to the left of the table")
                check_limit(len(lines) * width, MAX_CELLS, "cells")
            picked = cells[run] if run else [cells[at] for at in judged if at < len(cells)]
            verdicts += bytes(map(verdict_of, picked)).ljust(count, filler)
            for at, column in columns.items():
                column.append(cells[at] if at < len(cells) else "")
            if columns and len(lines) > MAX_NAMES:
                check_limit(len(lines), MAX_NAMES, "named rows")
        shape = len(lines), len(judged)
        return Scan(lines, np.frombuffer(verdicts, np.uint8).reshape(shape), columns)

    def _rows_to_scan(self, region: Region, judge: Judge) -> Iterable[Row | JudgedRow]:
        return self.rows(region.first_line)


class ListGrid(Grid):
    """Rows that are in memory."""

    are_cells_names = False

    def __init__(self, rows: list[Row], header: Row | None = None) -> None:
        self._rows, self.header = rows, header

    @cached_property
    def first_rows(self) -> list[Row]:
        return self._rows[:FIRST_ROWS]

    @cached_property
    def last_rows(self) -> list[Row]:
        return self._rows[-LAST_ROWS:]

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return dropwhile(lambda row: row.line < first_line, self._rows)

    def excerpt(self) -> Grid:
        is_small = len(self._rows) <= 10 * FIRST_ROWS
        return self if is_small else Excerpt(self)

    def place(self, line: int) -> str:
        return f"row {line}"


class Excerpt(ListGrid):
    """The two ends of a large grid, on which a hint is tried."""

    def __init__(self, whole: Grid) -> None:
        super().__init__(both_ends(whole.first_rows, whole.last_rows), whole.header)
        self.are_cells_names = whole.are_cells_names
        self.has_index, self.is_array = whole.has_index, whole.is_array
        self.is_surely_points = whole.is_surely_points
        self.is_surely_matrix, self.delimiter = whole.is_surely_matrix, whole.delimiter


def both_ends(first_rows: list[Row], last_rows: list[Row]) -> list[Row]:
    return first_rows + [row for row in last_rows if row.line > first_rows[-1].line]


def text_of(cell: Cell) -> str:
    """A cell as a spreadsheet shows it."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def is_filled(cells: list[Cell]) -> bool:
    return cells.count("") < len(cells)


def filled_width(cells: Sequence[Cell]) -> int:
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1] != ""), 0)


def is_rule(cells: list[Cell]) -> bool:
    """Whether a row is the line of dashes that Markdown and SQL tools put under a header."""
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in cells)


def first_error(names: Iterable[Cell]) -> int | None:
    """The position of the first cell in which a spreadsheet reports an error, such as #REF!."""
    for at, name in enumerate(names):
        if type(name) is str and name[:1] == "#" and ERROR.fullmatch(name):
            return at
    return None


def error_is_no_name(name: Cell) -> str:
    return f"{name} is a spreadsheet's error, and not a name; mend the formula that gave it"


def check_width(row: Row, least: int, most: int, delimiter: str) -> None:
    """Refuse a row that is cut short, or that has something under no heading."""
    line, cells = row
    if len(cells) < least:
        raise at_line(line, ends_early(row, most))
    if is_filled(cells[most:]):
        advice = "; put quotes round a name or a cost that holds a comma" * (delimiter == ",")
        raise at_line(line, f"the row has {filled_width(cells)} cells, the header {most}{advice}")


def ends_early(row: Row, width: int) -> str:
    return f"the row ends after {len(row.cells)} of the header's {width} cells"
