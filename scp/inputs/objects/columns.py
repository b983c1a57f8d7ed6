"""Pairs in a frame, or in the dict of lists that ``frame.to_dict("list")`` gives."""

import re
from collections.abc import Hashable, Mapping
from itertools import combinations, groupby
from typing import Any

from scp.inputs.cells import Grid, ListGrid, Row
from scp.inputs.incidence import Incidence
from scp.inputs.messages import Hint, Refusal, quoted
from scp.inputs.objects.values import as_label, is_missing
from scp.inputs.options import ReadingOptions
from scp.inputs.roles import header_of_pairs
from scp.inputs.roles.layout import Layout
from scp.inputs.roles.pair_hints import pair_hints
from scp.inputs.roles.titles import Role, Titles, heading
from scp.inputs.tables import Spelling, explained, incidence_of_table

_SET_NAME = re.compile(r"[A-Z]|.*\d")
_MOST_COLUMNS = 8


class _ColumnGrid(ListGrid):
    are_cells_names = True

    def place(self, line: int) -> str:
        return f"item {line - 1} of the lists" if line > 1 else ""


def grid_of_columns(lists: Any, options: ReadingOptions) -> Grid | None:
    """A dict of lists as a table, if the options say that it is one, or if it looks like one."""
    is_asked = bool(options.set_column or options.element_column)
    if not isinstance(lists, Mapping) or not (is_asked or 2 <= len(lists) <= _MOST_COLUMNS):
        return None
    columns = list(lists.values())
    if not all(
        isinstance(cells, list | tuple) and len(cells) == len(columns[0]) for cells in columns
    ):
        return None
    if not all(isinstance(cell, Hashable) for cells in columns for cell in cells):
        return None
    if not (is_asked or (not options.as_given and _look_like_columns(list(lists), columns))):
        return None
    rows = [
        Row(line, ["" if is_missing(cell) else as_label(cell, "") for cell in cells])
        for line, cells in enumerate(zip(*columns, strict=True), 2)
    ]
    return _ColumnGrid(rows, Row(1, list(lists)))


def read_pairs(grid: Grid, options: ReadingOptions, spell: Spelling) -> Incidence:
    """Read a table that can only be a list of pairs."""

    def read(grid: Grid, own: ReadingOptions) -> Any:
        header = grid.header
        assert header is not None
        if header_of_pairs(grid, own):
            return incidence_of_table(grid, own)
        if is_dict and own.as_given and not options.as_given:
            return None  # a trial of the hint below, with which the lists are sets
        for role in (Role.SET_NAMES, Role.ELEMENT_NAMES):
            Titles(own).require(role, header)
        hints = pair_hints(Layout(header, None, 0, grid.first_rows, is_header_known=True), own)
        if is_dict:
            titles = " and ".join(map(quoted, header.cells))
            hints.append(Hint("they are sets", {"as_given": True}))
            raise Refusal(f"{titles} may be sets, or the columns of a table of pairs", None, hints)
        cause = "a frame of sets has the columns set and element; give a 0/1 frame to from_matrix"
        is_matrix = all(cell in (0, 1, "") for row in grid.first_rows for cell in row.cells[1:])
        raise Refusal(cause, None, [] if is_matrix else hints)

    is_dict = isinstance(grid, _ColumnGrid)
    return explained(read, grid, options, spell)


def _look_like_columns(titles: list[Any], columns: list[Any]) -> bool:
    """A set has no need to list an element twice, and a column of pairs has."""
    if {Role.SET_NAMES, Role.ELEMENT_NAMES} <= set(map(heading, titles)):
        return True
    if all(_SET_NAME.fullmatch(str(title)) for title in titles):
        return False
    distinct = [set(cells) for cells in columns]
    count = len(columns[0])
    for (first, one), (second, other) in combinations(zip(columns, distinct, strict=True), 2):
        repeating = (len(one) < count) + (len(other) < count)
        is_listing = len(set(zip(first, second, strict=True))) > 0.8 * count
        is_grouped = len(list(groupby(first))) == len(one) and count > 4
        if is_listing and repeating and (one.isdisjoint(other) or (repeating == 2 and is_grouped)):
            return not one | other <= {0, 1}
    return False
