"""Where a matrix lies in a grid: its margin, its header, and its column of names."""

import re
from dataclasses import dataclass, replace
from itertools import islice, pairwise, zip_longest

import numpy as np

from scp.errors import InputError
from scp.inputs import other_problems
from scp.inputs.cells import Cell, Grid, Row, check_width, filled_width, is_filled, is_rule, text_of
from scp.inputs.geometry import fits_among
from scp.inputs.messages import Hint, Refusal, at_line, note, quoted
from scp.inputs.numerals import is_counting, is_whole, possible_values, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.titles import (
    OF_ELEMENTS,
    Meaning,
    Role,
    Titles,
    meaning,
    numbered_header,
    title_at,
)
from scp.inputs.verdicts import BLANK, FILLER, TEXT, ZERO, Distances, Judge, Marks

LAYOUTS = "a table has the header set,element[,cost], or is a 0/1 matrix under the sets' names"
FIRST_LINE_IS_DATA = Hint("the first line is data", {"no_header": True})

_AT_LEAST = (">=", "≥")
_PLACE_TITLE = re.compile(r"(?:\w+[ _])?id|index|names?|from\b.*|origins?|zones?", re.IGNORECASE)
_MOST_COLUMNS_TRIED = 500
_MOST_PLACES_COMPARED = 30


@dataclass(frozen=True)
class Layout:
    header: Row
    """A title for each of the grid's columns. If the table has none, it is on line 0."""
    names_at: int | None
    margin: int
    first_rows: list[Row]
    is_header_known: bool = False

    @property
    def is_titled(self) -> bool:
        return self.header.line > 0

    @property
    def places(self) -> list[int]:
        """The columns beside the names."""
        return [at for at in range(self.margin, len(self.header.cells)) if at != self.names_at]

    def column(self, at: int) -> list[Cell]:
        return [row.at(at) for row in self.first_rows]


class LayoutFinder:
    def __init__(self, grid: Grid, judge: Judge, options: ReadingOptions, role: Role) -> None:
        """``role`` is that of the rows' names."""
        self._grid, self._judge, self._options, self._role = grid, judge, options, role
        self._titles = Titles(options)
        self._kind = "set" if role is Role.SET_NAMES else "element"

    def find(self) -> Layout:
        grid = self._grid
        if grid.header is not None:
            return self._declared(grid.header)
        if grid.is_array:
            header = Row(0, [str(at + 1) for at in range(len(grid.first_rows[0].cells))])
            return Layout(header, self._titled_names(header), 0, grid.first_rows)
        margin = _margin(grid.first_rows)
        if self._options.no_header:
            return self._untitled(grid.first_rows, margin, may_have_names=True)
        sample = [Row(line, cells[margin:]) for line, cells in grid.first_rows]
        first_line = self._first_line([row for row in sample if is_filled(row.cells)])
        if not (rows := list(islice(grid.rows(first_line), max(len(sample), 3)))):
            raise InputError(f"there are no rows: {LAYOUTS}")
        first, *rows = rows
        rows = rows[1:] if rows and is_rule(rows[0].cells) else rows
        own = [Row(line, cells[margin:]) for line, cells in [first, *rows]]
        if not self._is_header(own[0], own[1:]):
            return self._untitled([first, *rows], margin, may_have_names=False)
        if not rows:
            raise at_line(first.line, f"there are no rows under {quoted(first.cells)}: {LAYOUTS}")
        header = Row(first.line, [""] * margin + self._header_cells(own[0], own[1:]))
        layout = Layout(header, self._titled_names(header, margin), margin, rows)
        if layout.names_at is None and self._starts_with_names(layout):
            return self._past_index(replace(layout, names_at=margin))
        return self._with_later_names(layout)

    def _with_later_names(self, layout: Layout) -> Layout:
        """Where the first column holds values, a later one of distinct words has the names."""
        later = (at for at in layout.places[:_MOST_COLUMNS_TRIED] if self._are_names(layout, at))
        return replace(layout, names_at=next(later, None)) if layout.names_at is None else layout

    def _are_names(self, layout: Layout, at: int) -> bool:
        title = layout.header.at(at)
        is_free = not self._titles.role(title) and meaning(title) is not Meaning.REMARK
        return is_free and are_names(layout.column(at), self._judge)

    def _past_index(self, layout: Layout) -> Layout:
        """Where a column of numbers is followed by one of distinct words, those are the names."""
        at = layout.names_at or 0
        numbers, title = rough_values(layout.column(at)), layout.header.at(at)
        is_index = (title == "" or meaning(title) is Meaning.INDEX) and is_whole(numbers)
        is_passed = is_index and self._are_names(layout, at + 1)
        return replace(layout, names_at=at + 1) if is_passed else layout

    def _declared(self, header: Row) -> Layout:
        """A frame's names are in a column that says so, in a first column of text, or its index."""
        layout = Layout(header, self._titled_names(header), 0, self._grid.first_rows, True)
        if layout.names_at is not None or not header.cells:
            return layout
        if self._grid.has_index:
            return self._past_index(replace(layout, names_at=0))
        firsts = layout.column(0)
        is_text = any(isinstance(cell, str) and not self._judge.is_value(cell) for cell in firsts)
        is_titled = header.cells[0] == "" or _PLACE_TITLE.fullmatch(str(header.cells[0]))
        are_places = len(firsts) > 1 and {*map(text_of, firsts)} <= {
            *map(text_of, header.cells[1:])
        }
        is_index = is_titled or (are_places and isinstance(self._judge, Distances))
        has_names = is_text or (is_index and len(set(firsts)) == len(firsts))
        return (
            self._past_index(replace(layout, names_at=0))
            if has_names
            else self._with_later_names(layout)
        )

    def _untitled(self, rows: list[Row], margin: int, may_have_names: bool) -> Layout:
        width = len(rows[0].cells)
        if _is_staircase(rows):
            width += sum(1 for _ in self._grid.rows(rows[0].line)) - 1
        elif may_have_names:
            width = max(width, len(numbered_header(rows).cells))
        header = Row(0, [str(at + 1) for at in range(width)])
        layout = Layout(header, self._titled_names(header, margin), margin, rows)
        if may_have_names and layout.names_at is None:
            is_text = not all(map(self._judge.is_value, layout.column(margin)))
            return replace(layout, names_at=margin if is_text else None)
        return layout

    def _titled_names(self, header: Row, margin: int = 0) -> int | None:
        roles = self._titles.roles(header)
        return roles.index(self._role, margin) if self._role in roles[margin:] else None

    def _is_corner(self, cell: Cell) -> bool:
        return self._titles.role(cell) is self._role

    def _are_values(self, cells: list[Cell]) -> bool:
        return is_filled(cells) and all(map(self._judge.is_value, cells))

    def _first_line(self, sample: list[Row]) -> int:
        """Skip any title: the header is the first of the widest lines above the values."""
        titled = (cells for _, cells in sample if filled_width(cells) > 1)
        corners = (at for cells in titled for at, cell in enumerate(cells) if self._is_corner(cell))
        place = next(corners, 0)
        sample = [_moved_first(row, place) for row in sample]
        if _is_staircase(sample) and self._judge.is_bare(sample[0].cells):
            return sample[0].line
        for row, below in pairwise(sample):
            is_titled = self._is_corner(row.cells[0]) and filled_width(row.cells) > 1
            is_names = is_titled and not self._are_values(row.cells[1:])
            if is_names and self._are_values(below.cells[1:]):
                return row.line
        leading: list[Row] = []
        for row, below in zip_longest(sample, sample[1:], fillvalue=Row(0, [])):
            corner = row.cells[0]
            is_bare = len(row.cells) == len(below.cells) > 1 and self._judge.is_bare(row.cells)
            is_bare = is_bare and all(map(self._judge.is_value, below.cells)) and below.at(0) != ""
            if (
                is_bare
                or self._are_values(row.cells[1:])
                or self._titles.role(corner) is Role.COSTS
            ):
                widest = max((filled_width(above.cells) for above in leading), default=0)
                is_wider = filled_width(row.cells) > widest
                if self._is_corner(corner) or widest <= 1 or (is_wider and corner == ""):
                    return row.line
                break
            leading.append(row)
        return max(leading, key=_likeness_to_header).line if leading else 1

    def _is_header(self, first: Row, rows: list[Row]) -> bool:
        if self._is_corner(first.cells[0]):
            return True
        if isinstance(self._judge, Marks):
            if [*map(text_of, first.cells)] == ["0", "1"]:  # what pandas calls two unnamed columns
                place = self._grid.place(first.line)
                note(f"{place}: 0 and 1 are taken as an element's row, not as sets' names")
            return not self._judge.is_bare(first.cells)
        if not all(map(self._judge.is_value, first.cells)):
            return True
        if self._judge[first.cells[0]] in (BLANK, FILLER):
            return self._is_headed_by_numbers(first, rows)
        return self._are_numbered_sites(first, rows)

    def _is_headed_by_numbers(self, first: Row, rows: list[Row]) -> bool:
        """A first line of numbers after a blank: the sites' names, or a row with a gap?"""
        titles = rough_values(first.cells[1 : filled_width(first.cells)])
        firsts = [row.cells[0] for row in rows]
        if self._role in self._titles.given or not all(map(self._judge.is_value, firsts)):
            return True
        are_names = is_whole(titles) and len(set(titles.tolist())) == len(titles)
        diagonal = {self._judge[row.at(at)] for at, row in enumerate(rows, 1)}
        if len(rows) > 1 and diagonal <= {BLANK, FILLER}:
            if not are_names:
                return False
            if is_counting(titles) or first_line_fits(first, rows) is False:
                return True
        elif diagonal == {ZERO} or (are_names and is_whole(rough_values(firsts))):
            return True
        names = Hint("they are the places' names", {f"{self._kind}_column": "1"})
        cause = "these numbers may be distances or names"
        raise at_line(first.line, cause, names, FIRST_LINE_IS_DATA)

    def _are_numbered_sites(self, first: Row, rows: list[Row]) -> bool:
        """Whether a first line of numbers is a header. A doubt about that is refused."""
        titles, corner = rough_values(first.cells), text_of(first.cells[0])
        is_square = len(rows) > 1 and _has_zero_diagonal([first, *rows])
        if self._options.as_given:
            return False
        firsts = rough_values([row.cells[0] for row in rows])
        fits = first_line_fits(first, rows) if is_square else None
        are_rising = is_whole(titles[1:]) and bool((np.diff(titles[1:]) > 0).all())
        are_repeated = are_rising and np.array_equal(firsts, titles[1 : len(firsts) + 1])
        are_repeated = are_repeated and (len(rows) > 4 or titles[1] > np.ptp(titles[1:]))
        are_indices = is_counting(titles[1:]) and is_counting(firsts)
        if (are_indices and not fits) or (are_repeated and fits is False):
            cause = "the first row and the first column may be distances or names"
            hints = [Hint("they are names", {f"{self._kind}_column": corner})]
            if not (are_indices and fits is False):
                hints.append(Hint("they are distances", {"as_given": True}))
            raise at_line(first.line, cause, *hints)
        if is_square:
            return False
        are_keys = is_whole(titles) and (np.diff(titles) > 0).all() and _has_zero_diagonal(rows)
        if are_keys and len(rows) > 3 and titles[0] > np.ptp(titles):
            note(f"{self._grid.place(first.line)} is taken as the sites' numbers")
            return True
        if is_counting(titles) and (len(titles) > 3 or _has_zero_diagonal(rows)):
            note(
                f"{self._grid.place(first.line)} counts the columns, so it is taken as their names"
            )
            return True
        if is_counting(titles) or (is_whole(titles) and _has_zero_diagonal(rows)):
            cause = "these may be distances or the sites' names"
            advice = "for names, put the places' names in a first column, with nothing above them"
            raise at_line(first.line, f"{cause}; {advice}", FIRST_LINE_IS_DATA)
        return False

    def _header_cells(self, first: Row, rows: list[Row]) -> list[Cell]:
        cells = first.cells[: filled_width(first.cells)]
        if cells[0] != "" and all(len(row.cells) == len(first.cells) + 1 for row in rows):
            if any(row.cells[-1] == "" for row in rows) or self._are_values(rows[0].cells[:1]):
                check_width(rows[0], 0, len(cells), self._grid.delimiter)
            else:
                cells = ["", *cells]  # R leaves the corner out
        elif filled_width(rows[0].cells) - 2 == _width_without_sides(rows[0]) == len(cells):
            cells = [*cells, "", ""]  # a sign and a right-hand side need no titles
        elif filled_width(rows[0].cells) <= len(first.cells):
            cells = first.cells[: max(len(cells), filled_width(rows[0].cells))]
        return cells

    def _starts_with_names(self, layout: Layout) -> bool:
        """Whether the first column names the rows, or already holds values."""
        header, margin = layout.header, layout.margin
        corner, role = header.cells[margin], self._titles.role(header.cells[margin])
        firsts = layout.column(margin)
        if role is Role.IGNORED or (role is Role.COSTS and self._role is Role.SET_NAMES):
            return False
        if role in OF_ELEMENTS and self._role is Role.ELEMENT_NAMES:
            return False
        is_right_side = other_problems.is_right_side(str(corner)) and is_whole(rough_values(firsts))
        if is_right_side and self._with_later_names(layout).names_at is not None:
            return False
        if corner == "" or not all(map(self._judge.is_value, firsts)):
            return True
        if isinstance(self._judge, Distances):
            is_titled = _PLACE_TITLE.fullmatch(str(corner)) or meaning(corner) is Meaning.INDEX
            if is_titled or {*map(text_of, firsts)} <= {*map(text_of, header.cells[margin + 1 :])}:
                return True
            own = [Row(line, cells[margin:]) for line, cells in layout.first_rows]
            if _has_zero_diagonal(own) or not all(text_of(cell).isdecimal() for cell in firsts):
                return False
        if len(set(firsts)) < len(firsts) or "" in firsts or self._options.as_given:
            return False
        raise self._names_or_values(header, margin)

    def _names_or_values(self, header: Row, at: int) -> Refusal:
        kind, title = self._kind, title_at(header, at)
        other = "a set" if kind == "element" else "an element"
        return at_line(
            header.line,
            f"column {quoted(title)} may be {other} or the {kind}s' names",
            Hint(f"it names the {kind}s", {f"{kind}_column": title}),
            Hint(f"it is {other}", {"as_given": True}),
        )


def are_names(cells: list[Cell], judge: Judge) -> bool:
    """Whether a column is distinct words."""
    words = [cell for cell in cells if judge[cell] == TEXT and not str(cell)[0].isdigit()]
    return "" not in cells and len(set(cells)) == len(cells) < 2 * len(words)


def first_line_fits(first: Row, rows: list[Row]) -> bool | None:
    """In a square of numbers, whether the first line could be distances to the other places."""
    count = min(len(rows), len(first.cells) - 1, _MOST_PLACES_COMPARED)
    places = range(1, count + 1)
    square = np.array([rough_values([row.at(at) for at in places]) for row in rows[:count]])
    return fits_among(rough_values(first.cells[1 : count + 1]), square)


def _likeness_to_header(row: Row) -> tuple[int, bool]:
    """A heading that is merged over several columns repeats, and the titles under it do not."""
    return _width_without_sides(row), all(a != b or a == "" for a, b in pairwise(row.cells))


def _width_without_sides(row: Row) -> int:
    """A row is no wider than its header for having a sign and a right-hand side."""
    cells = row.cells[: filled_width(row.cells)]
    return len(cells) - 2 * (len(cells) > 2 and cells[-2] in _AT_LEAST)


def _has_zero_diagonal(rows: list[Row]) -> bool:
    return len(rows) > 1 and all(0 in possible_values(row.at(at)) for at, row in enumerate(rows))


def _is_staircase(rows: list[Row]) -> bool:
    """Whether each row is one cell longer than the last, as in a lower triangle."""
    return len(rows) > 2 and all(len(b.cells) == len(a.cells) + 1 for a, b in pairwise(rows))


def _margin(sample: list[Row]) -> int:
    """The number of empty columns to the left of the table, whatever stands there in a title."""
    rows = [cells for _, cells in sample if len(cells) - cells.count("") > 1]
    if not rows or not all(len(cells) == len(rows[0]) for cells in rows):
        return 0
    return min(next(at for at, cell in enumerate(cells) if cell != "") for cells in rows)


def _moved_first(row: Row, place: int) -> Row:
    line, cells = row
    if place == 0 or place >= len(cells):
        return row
    return Row(line, [cells[place], *cells[:place], *cells[place + 1 :]])
