"""What the options, the titles and the first rows say of a matrix, before all of it is read."""

from collections.abc import Hashable

from scp.inputs import other_problems
from scp.inputs.cells import Cell, Grid
from scp.inputs.messages import note, quoted
from scp.inputs.numerals import is_counting, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.layout import Layout, LayoutFinder
from scp.inputs.roles.titles import (
    OF_ELEMENTS,
    Meaning,
    Role,
    Titles,
    column_name,
    folded,
    meaning,
    title_at,
)
from scp.inputs.verdicts import (
    BAD_NUMBER,
    Distances,
    Judge,
    Marks,
)

_MOST_MARKS_SAMPLED = 100


class Outline:
    def __init__(self, grid: Grid, options: ReadingOptions) -> None:
        self.grid, self.options, self.titles = grid, options, Titles(options)
        self.has_sets_in_rows = options.transpose or bool(options.set_column)
        self.kinds = ("set", "element") if self.has_sets_in_rows else ("element", "set")
        self.names_role = Role.SET_NAMES if self.has_sets_in_rows else Role.ELEMENT_NAMES
        self.judge = self._new_judge()
        self.layout = self._find_layout()
        self.header = self.layout.header
        self.sides = self._side_columns()
        """The columns that options or titles set apart from the sets or elements."""
        self.places = [at for at in self.layout.places if at not in self.sides]

    def name_of(self, cells: list[Cell]) -> Cell:
        at = self.layout.names_at
        return cells[at] if at is not None and at < len(cells) else ""

    def row_role(self, name: Cell) -> Role | None:
        if (role := self._titled_role(name)) in (Role.IGNORED, Role.COSTS):
            return role
        if role in OF_ELEMENTS and self.has_sets_in_rows:
            return role
        is_right_side = self.has_sets_in_rows and other_problems.is_right_side(str(name))
        return Role.TIMES if is_right_side else None

    def repeated(self, name: Hashable, line: int) -> str:
        return f"{self.kinds[0]} {quoted(name)} is on {self.grid.place(line)} too"

    def _new_judge(self) -> Judge:
        rows = self.grid.first_rows
        if (radius := self.options.radius) is None:
            return Marks(row.cells[:_MOST_MARKS_SAMPLED] for row in rows)
        sample = [] if self.grid.is_array else [row.cells[1:] for row in rows[1:]]
        return Distances(radius.length, self.grid.point_is_decimal, sample)

    def _find_layout(self) -> Layout:
        layout = LayoutFinder(self.grid, self.judge, self.options, self.names_role).find()
        if self.names_role in self.titles.given and layout.first_rows:
            header = layout.header
            if self.names_role not in self.titles.roles(header):
                header = self.titles.likeliest_header([header, *self.grid.first_rows])
            self.titles.require(self.names_role, header)
        return layout

    def _side_columns(self) -> dict[int, Role]:
        layout, header, sides = self.layout, self.header, {}
        rows = [row for row in layout.first_rows if not self.row_role(self.name_of(row.cells))]
        titled_roles = self.titles.roles(header)
        if self.grid.header is not None:
            titled_roles = [
                self._titled_role(title_at(header, at)) for at in range(len(header.cells))
            ]
        titled_sides = Role.IGNORED, Role.COSTS, *(() if self.has_sets_in_rows else OF_ELEMENTS)
        for at in layout.places:
            if self.grid.is_array and titled_roles[at] is None:
                continue
            if titled_roles[at] in titled_sides:
                sides[at] = titled_roles[at] or Role.IGNORED
            elif at == layout.margin and layout.names_at and self._is_index(at):
                sides[at] = Role.IGNORED
            elif self.has_sets_in_rows:
                continue
            elif rows and all(other_problems.is_sense(row.at(at)) for row in rows):
                sides[at] = Role.SIGNS
                if at - 1 in layout.places and at - 1 not in sides and self._is_left_side(at - 1):
                    note(f"column {column_name(header, at - 1)} is taken as a sum, not a set")
                    sides[at - 1] = Role.IGNORED
            elif (
                other_problems.is_right_side(str(header.cells[at]))
                or sides.get(at - 1) is Role.SIGNS
            ):
                sides[at] = Role.TIMES
        return sides

    def _is_index(self, at: int) -> bool:
        """Whether a column before the names is the index that pandas and R write."""
        title, values = self.header.cells[at], rough_values(self.layout.column(at))
        is_titled = title == "" or (meaning(title) is Meaning.INDEX and is_counting(values))
        return is_titled or self.grid.has_index

    def _is_left_side(self, at: int) -> bool:
        """Whether the column before the signs counts how often each element is covered."""
        title, cells = self.header.cells[at], self.layout.column(at)
        is_titled = title == "" or meaning(title) is Meaning.SUMMARY
        return is_titled or any(self.judge[cell] == BAD_NUMBER for cell in cells[:-1])

    def _titled_role(self, title: Cell) -> Role | None:
        """A frame's labels are often features, so ``weight`` and ``price`` are no costs there."""
        role = self.titles.role(title)
        is_label = self.grid.header is not None and Role.COSTS not in self.titles.given
        return None if role is Role.COSTS and is_label and folded(title) != "cost" else role
