"""A matrix's rows and columns while they get their roles. A line is a row or a column."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scp.inputs.cells import Cell, Grid, Row, Scan, both_ends, text_of
from scp.inputs.geometry import Values
from scp.inputs.messages import Hint, quoted
from scp.inputs.numerals import Place, rough_values
from scp.inputs.roles.layout import Layout
from scp.inputs.roles.titles import Meaning, Role, column_name, meaning, title_at
from scp.inputs.verdicts import Verdicts

_MOST_CELLS_SAMPLED = 200


class Line(NamedTuple):
    is_row: bool
    at: int
    """Its position among the rows, or among the columns, that are still in the matrix."""


class Body:
    """The cells of a matrix that are marks or distances, as far as is known."""

    def __init__(
        self, grid: Grid, layout: Layout, scan: Scan, places: list[int], has_sets_in_rows: bool
    ) -> None:
        self.grid, self.layout, self.has_sets_in_rows = grid, layout, has_sets_in_rows
        self.verdicts: Verdicts = scan.verdicts
        self.lines: Sequence[int] = scan.lines
        """Each row's line in the grid."""
        self.places = places
        """Each column's position in the grid."""
        self.kept_columns = scan.columns
        self.roles: dict[str, list[str]] = {}
        self.costs: list[tuple[Cell, Place]] = []
        self.number_lines: dict[Role, Row | int] = {}
        """The row with the elements' values or times, or the position of that column."""

    @cached_property
    def row_names(self) -> list[Hashable] | None:
        at = self.layout.names_at
        return None if at is None else self.grid.names(self.kept_columns[at])

    @cached_property
    def column_names(self) -> list[Hashable] | None:
        are_first = self.places == self.layout.places[: len(self.places)]
        if not self.layout.is_titled and self.layout.names_at is None and are_first:
            return None
        return self.grid.names(self.layout.header.cells[at] for at in self.places)

    def names(self, is_row: bool) -> list[Hashable] | None:
        """The names that the user wrote, and not a column's number."""
        return self.row_names if is_row else self.column_names if self.layout.is_titled else None

    def title(self, line: Line) -> Cell:
        names = self.names(line.is_row)
        return "" if names is None else names[line.at]

    def in_words(self, line: Line) -> str:
        if not line.is_row:
            return f"column {column_name(self.layout.header, self.places[line.at])}"
        return "the row" if self.title(line) == "" else f"row {quoted(self.title(line))}"

    def line_number(self, line: Line) -> int:
        return self.lines[line.at] if line.is_row else self.layout.header.line or self.lines[0]

    def verdicts_of(self, line: Line) -> Verdicts:
        return self.verdicts[line.at] if line.is_row else self.verdicts[:, line.at]

    def row(self, at: int) -> Row:
        return self.grid.row_at(self.lines[at])

    def sampled_rows(self) -> dict[int, Row]:
        """The rows at both ends, which are at hand, by position."""
        rows = both_ends(self.layout.first_rows, self.grid.last_rows)
        positions = np.searchsorted(self.lines, [row.line for row in rows]).tolist()
        return {
            at: row
            for at, row in zip(positions, rows, strict=True)
            if at < len(self.lines) and self.lines[at] == row.line
        }

    def values(self, line: Line) -> Values:
        """The numbers at the start of a line."""
        if line.is_row:
            row = self.row(line.at)
            return rough_values([row.at(at) for at in self.places[:_MOST_CELLS_SAMPLED]])
        rows = self.sampled_rows()
        first = (row for count, (at, row) in enumerate(rows.items()) if at == count)
        return rough_values([row.at(self.places[line.at]) for row in first])

    def number_cells(self, role: Role) -> tuple[list[Cell], Sequence[int]]:
        """Each element's cell of values or of times, and its line."""
        own = self.number_lines[role]
        if isinstance(own, int):
            return self.kept_columns[own], self.lines
        return [own.at(place) for place in self.places], [own.line] * len(self.places)

    def remove(self, lines: Sequence[Line], role: Role | None) -> None:
        for line in lines if role else ():
            self.roles.setdefault(str(role), []).append(self.in_words(line))
        if rows := {line.at for line in lines if line.is_row}:
            kept = [at for at in range(len(self.lines)) if at not in rows]
            is_head = not kept or kept[-1] == len(kept) - 1
            self.verdicts = self.verdicts[: len(kept)] if is_head else self.verdicts[kept]
            self.lines = [self.lines[at] for at in kept]
            columns = self.kept_columns.items()
            self.kept_columns = {place: [cells[at] for at in kept] for place, cells in columns}
            vars(self).pop("row_names", None)
        if columns_gone := {line.at for line in lines if not line.is_row}:
            self.verdicts = np.delete(self.verdicts, sorted(columns_gone), axis=1)
            self.places = [place for at, place in enumerate(self.places) if at not in columns_gone]
            vars(self).pop("column_names", None)

    def hints(self, line: Line) -> list[Hint]:
        """The options that give a line another role than that of a set or an element."""
        if line.is_row and self.row_names is None:
            return []
        header = self.layout.header
        title = text_of(self.title(line)) if line.is_row else title_at(header, self.places[line.at])
        if not title:
            return []
        subject, says = self.in_words(line), meaning(self.title(line), True)
        more = {} if self.layout.is_titled or self.grid.is_array else {"no_header": True}
        hints = [Hint(f"{subject} is not wanted", {**more, "ignore": [title]})]
        is_index = not line.is_row and line.at == 0 and self.layout.names_at is None
        if is_index and says in (None, Meaning.INDEX, Meaning.NAME):
            kind = "set" if self.has_sets_in_rows else "element"
            names = {**more, f"{kind}_column": title}
            hints.insert(0, Hint(f"{subject} names the {kind}s", names))
        is_like_set = line.is_row == self.has_sets_in_rows
        if says is Meaning.VALUE and is_like_set and Role.VALUES not in self.number_lines:
            values = {**more, "value_column": title}
            hints.append(Hint(f"{subject} holds the elements' values", values))
        if says not in (None, Meaning.COST) or str(Role.COSTS) in self.roles:
            return hints
        costs = {**more, "cost_row" if line.is_row else "cost_column": title}
        if line.is_row != self.has_sets_in_rows:
            hints.insert(is_index, Hint(f"{subject} holds the costs", costs))
        elif not line.is_row:
            condition = f"the sets are in the rows, and {subject} holds their costs"
            at = 0 if says else len(hints)
            hints.insert(at, Hint(condition, {"transpose": True, **costs}))
        return hints
