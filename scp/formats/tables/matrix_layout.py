"""Where a matrix lies in a table: its margin, its header, and its column of names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

from scp.errors import InputError
from scp.formats.tables.cell_values import Distances, Marks
from scp.formats.tables.costs import possible_values
from scp.formats.tables.titles import Titles
from scp.formats.text.delimited import Record, check_width, filled_width, is_rule, records
from scp.inputs.messages import at_line, note, quoted

LAYOUTS = "a table has the header set,element[,cost], or is a 0/1 matrix under the sets' names"

_AT_LEAST = (">=", "≥")
_PLACE_TITLE = re.compile(r"(?:\w+[ _])?id|index|names?|from\b.*|origins?|zones?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    header: Record | None
    """With the title of the column of names first, if there is such a column."""
    has_labels: bool
    width: int
    first_rows: list[Record]
    body: Iterator[Record]
    is_unmoved: bool
    """Whether the cells are in the file's own order, from its first column on."""


class LayoutFinder:
    def __init__(self, values: Marks | Distances, titles: Titles, label_role: str) -> None:
        self._values, self._titles, self._label_role = values, titles, label_role

    def find(self, data: bytes, delimiter: str, sample: list[Record]) -> Layout:
        margin = _margin(sample)
        sample = [Record(line, cells[margin:]) for line, cells in sample if any(cells[margin:])]
        titled = (cells for _, cells in sample if filled_width(cells) > 1)
        places = (at for cells in titled for at, cell in enumerate(cells) if self._is_corner(cell))
        place = next(places, 0)
        sample = [_moved_first(record, place) for record in sample]
        body: Iterator[Record] = records(data, delimiter, self._first_line(sample))
        body = (_moved_first(_without_margin(record, margin), place) for record in body)
        first, second = next(body, None), next(body, None)
        if second is not None and is_rule(second.cells):
            second = next(body, None)
        if first is None:
            raise InputError(f"there are no rows: {LAYOUTS}")
        rows = [second, *(row for row in sample if row.line > second.line)] if second else []
        is_unmoved = margin == place == 0
        if self._values.is_bare(first.cells):
            self._check_bare(first, rows)
            body = chain([first], rows[:1], body)
            return Layout(None, False, len(first.cells), [first, *rows], body, is_unmoved)
        if not rows:
            raise at_line(first.line, f"there are no rows under {quoted(first.cells)}: {LAYOUTS}")
        header = self._header(first, rows, delimiter)
        has_labels = self._has_labels(header, rows)
        return Layout(
            header, has_labels, len(header.cells), rows, chain(rows[:1], body), is_unmoved
        )

    def _is_corner(self, cell: str) -> bool:
        return self._titles.role(cell) == self._label_role

    def _are_values(self, cells: list[str], may_be_blank: bool = False) -> bool:
        return (may_be_blank or any(cells)) and all(map(self._values.is_value, cells))

    def _first_line(self, sample: list[Record]) -> int:
        """Skip any title: the header is the first of the widest lines above the values."""
        for record, below in pairwise(sample):
            is_titled = self._is_corner(record.cells[0]) and filled_width(record.cells) > 1
            is_names = is_titled and not self._are_values(record.cells[1:])
            if is_names and self._are_values(below.cells[1:]):
                return record.line
        leading: list[Record] = []
        for record in sample:
            corner = record.cells[0]
            if self._are_values(record.cells[1:]) or self._titles.role(corner) == "cost":
                widest = max((filled_width(above.cells) for above in leading), default=0)
                is_wider = filled_width(record.cells) > widest
                if self._is_corner(corner) or widest <= 1 or (is_wider and not corner):
                    return record.line
                break
            leading.append(record)
        return max(leading, key=_width_without_sides).line if leading else 1

    def _header(self, first: Record, rows: list[Record], delimiter: str) -> Record:
        cells = first.cells[: filled_width(first.cells)]
        if cells[0] and all(len(row.cells) == len(first.cells) + 1 for row in rows):
            if not all(row.cells[-1] for row in rows) or self._are_values(rows[0].cells[:1]):
                check_width(rows[0], 0, len(cells), delimiter)
            else:
                cells = ["", *cells]  # R leaves the corner out
        elif filled_width(rows[0].cells) - 2 == _width_without_sides(rows[0]) == len(cells):
            cells = [*cells, "", ""]  # a sign and a right-hand side need no titles
        return Record(first.line, cells)

    def _check_bare(self, first: Record, rows: list[Record]) -> None:
        if isinstance(self._values, Marks):
            if first.cells == ["0", "1"]:  # what pandas calls two unnamed columns
                note(
                    f"line {first.line}: 0 and 1 are taken as an element's row, not as sets' names"
                )
        elif not _has_zero_diagonal([first, *rows]):
            numbers = [str(number) for number in range(len(first.cells) + 1)]
            is_counting = len(first.cells) > 2 and first.cells in (numbers[:-1], numbers[1:])
            if is_counting or _has_zero_diagonal(rows):
                advice = "put the places' names in a first column, with nothing above them"
                raise at_line(first.line, f"these may be distances or the sites' names; {advice}")
            note(f"line {first.line} is taken as distances, and not as the sites' names")

    def _has_labels(self, header: Record, rows: list[Record]) -> bool:
        """Whether the first column names the rows, or already holds values."""
        firsts, corner = [row.cells[0] for row in rows], header.cells[0]
        if not corner or self._is_corner(corner) or not self._are_values(firsts, may_be_blank=True):
            return True
        if isinstance(self._values, Distances):
            if _PLACE_TITLE.fullmatch(corner) or set(firsts) <= set(header.cells[1:]):
                return True
            if _has_zero_diagonal(rows) or not all(map(str.isdecimal, firsts)):
                return False
        if len(set(firsts)) < len(firsts) or "" in firsts:
            return False
        role = self._label_role
        other = "a set" if role == "element" else "an element"
        cause = f"column {quoted(corner)} may be {other} or the {role}s' names"
        advice = f"put the names in a first column titled '{role}', or give --{role}-column"
        raise at_line(header.line, f"{cause}; {advice}")


def _width_without_sides(record: Record) -> int:
    """A row is no wider than its header for having a sign and a right-hand side."""
    cells = record.cells[: filled_width(record.cells)]
    return len(cells) - 2 * (len(cells) > 2 and cells[-2] in _AT_LEAST)


def _has_zero_diagonal(rows: list[Record]) -> bool:
    diagonal = [row.cells[at : at + 1] or [""] for at, row in enumerate(rows)]
    return len(rows) > 1 and all(0 in possible_values(cell) for (cell,) in diagonal)


def _margin(sample: list[Record]) -> int:
    """The number of empty columns to the left of the table, whatever stands there in a title."""
    rows = [cells for _, cells in sample if sum(map(bool, cells)) > 1]
    if not rows or not all(len(cells) == len(rows[0]) for cells in rows):
        return 0
    return min(next(at for at, cell in enumerate(cells) if cell) for cells in rows)


def _without_margin(record: Record, margin: int) -> Record:
    if any(record.cells[:margin]):
        raise at_line(record.line, "there is a cell to the left of the table")
    return Record(record.line, record.cells[margin:]) if margin else record


def _moved_first(record: Record, place: int) -> Record:
    line, cells = record
    if place == 0 or place >= len(cells):
        return record
    return Record(line, [cells[place], *cells[:place], *cells[place + 1 :]])
