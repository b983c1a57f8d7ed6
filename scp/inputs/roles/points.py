"""The roles in a table of points: two coordinates, perhaps names, costs, values and times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scp.errors import InputError
from scp.inputs import other_problems
from scp.inputs.cells import FIRST_ROWS, Cell, Grid, Row, filled_width, text_of
from scp.inputs.messages import Hint, at_line, note, quoted
from scp.inputs.numerals import has_currency, is_counting, is_whole, rough_values
from scp.inputs.options import ReadingOptions, flag
from scp.inputs.roles import element_numbers
from scp.inputs.roles.titles import (
    OF_ELEMENTS,
    Meaning,
    Role,
    Titles,
    column_name,
    described,
    folded,
    heading,
    ignoring,
    is_total,
    known_header,
    meaning,
    no_such_column,
    title_at,
)
from scp.inputs.verdicts import TEXT, Marks

_DEGREES, _PLANE = (Meaning.LATITUDE, Meaning.LONGITUDE), (Meaning.X, Meaning.Y)
_FOREIGN_OPTIONS = "transpose", "split", "cost_row", "distance_column"
_MOST_TITLE_LINES = 20
_SITE = re.compile(
    r"(?:is |can )?(?:candidate|site|facility|facilities|depot|warehouse|station|supply)s?"
    r"(?: site)?|can host|eligible|allowed|available|existing"
)
_CUSTOMER = re.compile(r"(?:demand|customer|client|place)s?(?: point)?")


@dataclass(frozen=True)
class PointTable:
    grid: Grid
    header: Row
    first_line: int
    coordinates: tuple[int, int]
    """Latitude and longitude, or x and y."""
    are_degrees: bool
    names_at: int | None
    cost_at: int | None
    numbers_at: dict[Role, int]
    """The columns of the places' values and times."""
    ignored_rows: set[str]
    """What the user wants ignored that is no column's title."""
    roles: dict[int, Role]

    def rows(self) -> Iterator[Row]:
        return self.grid.rows(self.first_line)

    def shown(self) -> dict[str, list[str]]:
        return described(self.header, self.roles)


def header_of_points(grid: Grid, options: ReadingOptions) -> Row | None:
    """The header that has the titles of two coordinates, unless they name places of a matrix."""
    known = known_header(grid, options)
    for header in [known] if known else grid.first_rows[:_MOST_TITLE_LINES]:
        kinds = _coordinate_kinds(header, options)
        if kinds and not (kinds == [_PLANE] and options.as_given):
            below = [row for row in grid.first_rows + grid.last_rows if row.line > header.line]
            names = {text_of(row.cells[0]) for row in below if row.cells}
            shared = names & {text_of(title) for title in header.cells[1:] if title != ""}
            has_cost_row = any(heading(name) is Role.COSTS for name in names) and kinds == [_PLANE]
            return None if len(shared) > 1 or has_cost_row else header
    return None


def has_degrees(header: Row) -> bool:
    return _DEGREES in _coordinate_kinds(header, ReadingOptions())


def point_table(grid: Grid, options: ReadingOptions, are_sites: bool = False) -> PointTable:
    """With ``sites`` among the options, the table holds either the sites or the places."""
    for name in set(_FOREIGN_OPTIONS) & set(options.given()):
        raise InputError(f"{flag(name)} does not apply to points")
    header = _header(grid, options)
    rows = grid.rows_under(header)
    if not rows:
        raise at_line(header.line, "there are no points under the header")
    return _PointRoles(grid, header, rows, options, are_sites).table()


def _header(grid: Grid, options: ReadingOptions) -> Row:
    known = known_header(grid, options)
    rows = [known] if known else grid.first_rows
    if options.coordinates:
        for row in rows:
            if len(_named_places(row, options)) == 2:
                return row
    # With sites in another file, the user's titles may be meant for just one of the two.
    if not options.coordinates or options.sites:
        for row in rows:
            if _coordinate_kinds(row, options):
                return row
    header = max(rows, key=lambda row: filled_width(row.cells))
    titles = {folded(title_at(header, at)) for at in range(len(header.cells))}
    for title in options.coordinates or ():
        if folded(title) not in titles:
            raise no_such_column(title, header)
    usual = "latitude and longitude, or x and y"
    raise at_line(header.line, f"no columns are titled {usual}; name them with --coordinates")


def _named_places(header: Row, options: ReadingOptions) -> list[int]:
    titles = [folded(title_at(header, at)) for at in range(len(header.cells))]
    if header.line:  # a number stands for a column only where that has no title
        titles = [folded(title) for title in header.cells]
    return [titles.index(key) for key in map(folded, options.coordinates or ()) if key in titles]


def _meanings(header: Row, options: ReadingOptions) -> list[Meaning | None]:
    ignored = set(map(folded, options.ignore))
    return [
        None if ignored and folded(title) in ignored else meaning(title, True)
        for title in header.cells
    ]


def _coordinate_kinds(header: Row, options: ReadingOptions) -> list[tuple[Meaning, Meaning]]:
    if len(header.cells) > FIRST_ROWS:
        return []
    meanings = set(_meanings(header, options))
    return [kind for kind in (_DEGREES, _PLANE) if meanings.issuperset(kind)]


class _PointRoles:
    def __init__(
        self, grid: Grid, header: Row, rows: list[Row], options: ReadingOptions, are_sites: bool
    ) -> None:
        self._grid, self._header, self._rows, self._options = grid, header, rows, options
        self._has_sites = are_sites or options.sites is None
        self._has_places = not are_sites
        self._titles = Titles(options)
        self._titled_roles = self._titles.roles(header)
        self._meanings = _meanings(header, options)
        self._numbers_at: dict[Role, int] = {}
        self._line = header.line or rows[0].line
        radius = options.radius
        assert radius is not None
        self._radius, self._length = radius, f"{radius.length:.15g}"

    def table(self) -> PointTable:
        coordinates = self._coordinates()
        roles = dict.fromkeys(coordinates, Role.COORDINATES)
        roles |= {at: role for at, role in enumerate(self._titled_roles) if role is Role.IGNORED}
        self._numbers_at = self._given_numbers()
        roles |= {at: role for role, at in self._numbers_at.items()}
        if {*coordinates} & {*self._numbers_at.values()}:
            raise InputError("a column of coordinates cannot hold the values or the times too")
        if (cost_at := self._cost_place()) is not None:
            roles[cost_at] = Role.COSTS
        if (names_at := self._names_place(self._open_places(roles))) is not None:
            roles[names_at] = Role.NAMES
        for at in self._open_places(roles):
            if role := self._spare_role(at):
                roles[at] = role
        columns = {folded(title_at(self._header, at)) for at in range(len(self._header.cells))}
        ignored = {title for key, title in self._titles.ignored.items() if key not in columns}
        if names_at is not None:
            self._check_last_is_no_total(names_at, ignored)
        place = self._grid, self._header, self._rows[0].line
        columns_at = names_at, cost_at, self._numbers_at
        return PointTable(*place, coordinates, bool(self._radius.unit), *columns_at, ignored, roles)

    def _given_numbers(self) -> dict[Role, int]:
        roles = [role for role in OF_ELEMENTS if role in self._titles.given and self._has_places]
        return {role: self._titles.only_place(role, self._header) for role in roles}

    def _check_last_is_no_total(self, names_at: int, ignored: set[str]) -> None:
        for row in [] if self._options.as_given else self._grid.last_rows[-1:]:
            if is_total(name := row.at(names_at)) and name not in ignored:
                hints = Hint("it is a total", {"ignore": [name]}), Hint("not", {"as_given": True})
                raise at_line(row.line, f"row {quoted(name)} may be a total, or a point", *hints)

    def _open_places(self, roles: dict[int, Role]) -> list[int]:
        return [at for at in range(filled_width(self._header.cells)) if at not in roles]

    def _cells(self, at: int) -> list[Cell]:
        return [row.at(at) for row in self._rows]

    def _coordinates(self) -> tuple[int, int]:
        named = _named_places(self._header, self._options)
        first, second = named if len(named) == 2 else self._titled_coordinates()
        says, titles = (self._meanings[first], self._meanings[second]), self._pair(first, second)
        both = f"{column_name(self._header, first)} and {column_name(self._header, second)}"
        if set(says) == set(_DEGREES) and not self._radius.unit:
            cause = f"{both} are degrees, so --within needs a unit: m, km or mi"
            hint = Hint(f"{self._length} is in kilometres", {"within": f"{self._length}km"})
            raise at_line(self._line, cause, hint, *self._as_distances(first, second))
        is_reversed = says == _DEGREES[::-1] and not self._options.as_given
        if is_reversed and np.nanmax(np.abs(rough_values(self._cells(second))), initial=0) <= 90:
            raise at_line(
                self._line,
                f"--coordinates takes the latitude first, and is given {both}",
                Hint("the titles are right", {"coordinates": self._pair(second, first)}),
                Hint("they are the wrong way round", {"as_given": True}),
            )
        if says == _PLANE and self._radius.unit and len(named) < 2:
            degrees = [
                Hint("they are longitude and latitude", {"coordinates": self._pair(second, first)}),
                Hint("they are latitude and longitude", {"coordinates": titles}),
            ]
            values = np.abs(rough_values(self._cells(first) + self._cells(second)))
            if np.nanmax(values, initial=0) <= 180 and not is_whole(values):
                raise at_line(
                    self._line, f"it is not clear which of {both} is the latitude", *degrees
                )
            # The radius serves the places too, so it cannot be changed for the sites alone.
            bare = self._bare_radii() if self._has_places else []
            cause = f"{both} are in a unit of their own, so --within takes a bare number"
            raise at_line(self._line, cause, *bare, *degrees)
        return first, second

    def _as_distances(self, *coordinates: int) -> list[Hint]:
        """A table of distances may have its places' coordinates beside them."""
        others = [at for at, says in enumerate(self._meanings[1:], 1) if says is None]
        if sum(np.isfinite(rough_values(self._cells(at))).all() for at in others) < 2:
            return []
        titles = [title_at(self._header, at) for at in coordinates]
        return [Hint("the other columns hold distances", {"ignore": titles})]

    def _bare_radii(self) -> list[Hint]:
        lengths = {self._radius.unit: self._length, "m": f"{self._radius.metres:.15g}"}
        return [Hint(f"they are in {unit}", {"within": own}) for unit, own in lengths.items()]

    def _titled_coordinates(self) -> tuple[int, int]:
        kinds = _coordinate_kinds(self._header, self._options)
        kind = kinds[0] if self._radius.unit else kinds[-1]
        firsts, seconds = (
            [at for at, says in enumerate(self._meanings) if says is wanted] for wanted in kind
        )
        choices = [
            Hint(
                f"{column_name(self._header, first)} and {column_name(self._header, second)} are",
                {"coordinates": self._pair(first, second)},
            )
            for first, second in zip(firsts, seconds, strict=False)
        ]
        if len(firsts) > 1 or len(seconds) > 1:
            raise at_line(self._line, "several columns may be the coordinates", *choices)
        letters = [t for t in map(text_of, self._header.cells) if len(t) == 1 and t.isalpha()]
        is_series = len(letters) > 2 and ("z" in letters or "".join(letters).isupper())
        if kind == _PLANE and is_series and not self._grid.is_surely_points:
            cause = f"columns {', '.join(letters)} may be coordinates, or sites with distances"
            raise at_line(self._line, cause, *choices, Hint("they are sites", {"as_given": True}))
        return firsts[0], seconds[0]

    def _pair(self, first: int, second: int) -> str:
        return f"{title_at(self._header, first)},{title_at(self._header, second)}"

    def _cost_place(self) -> int | None:
        if not self._has_sites:
            return None
        self._titles.require(Role.COSTS, self._header)
        places = [at for at, role in enumerate(self._titled_roles) if role is Role.COSTS]
        if Role.COSTS in self._titles.given:
            return places[0]
        # Among points, a weight is more often the demand at a place than the cost of a site.
        sure = [at for at in places if self._meanings[at] is Meaning.COST]
        likely = [
            at
            for at, says in enumerate(self._meanings)
            if self._titled_roles[at] not in (Role.IGNORED, *OF_ELEMENTS)
            and (says is Meaning.COST or at in places or has_currency(self._cells(at)[0]))
            and np.isfinite(rough_values(self._cells(at))).any()
        ]
        if len(sure) == 1 or not likely:
            return sure[0] if sure else None
        names = " or ".join(column_name(self._header, at) for at in likely)
        titles = [title_at(self._header, at) for at in likely]
        raise at_line(
            self._line,
            f"column {names} may hold the sites' costs",
            *(Hint(f"{quoted(title)} does", {"cost_column": title}) for title in titles),
            *(
                Hint(f"{quoted(title)} holds the places' values", {"value_column": title})
                for at, title in zip(likely, titles, strict=True)
                if self._may_hold_values(at)
            ),
            Hint("each site costs 1", {"ignore": titles}),
        )

    def _may_hold_values(self, at: int) -> bool:
        is_free = self._has_places and not self._options.value_column
        return is_free and self._meanings[at] is Meaning.VALUE

    def _names_place(self, places: list[int]) -> int | None:
        wanted = [Role.ELEMENT_NAMES] * self._has_places + [Role.SET_NAMES] * self._has_sites
        for role in sorted(wanted, key=lambda role: role not in self._titles.given):
            self._titles.require(role, self._header)
            if role in self._titled_roles:
                return self._titled_roles.index(role)

        if self._grid.has_index and 0 in places and not is_counting(rough_values(self._cells(0))):
            return 0

        def unlikeness(at: int) -> int:
            cells, says = self._cells(at), self._meanings[at]
            values = rough_values(cells)
            distinct = len(set(cells) - {""})
            if says is Meaning.NAME and distinct:
                return 0
            if other_problems.is_right_side(str(self._header.cells[at])):
                return 9
            if says not in (None, Meaning.INDEX) or distinct <= len(cells) / 2:
                return 9
            if np.isnan(values).all():
                return 1
            is_key = distinct == len(cells) and (is_whole(values) or np.isnan(values).any())
            is_own_index = self._header.cells[at] == ""
            return 9 if not is_key else 2 if says else 3 + is_own_index if at <= 1 else 9

        best = min(places, key=unlikeness, default=None)
        if best is not None and unlikeness(best) == 3 and best > min(self._coordinates()):
            return None  # numbers after the coordinates measure something
        return None if best is None or unlikeness(best) == 9 else best

    def _spare_role(self, at: int) -> Role | None:
        header, cells = self._header, self._cells(at)
        subject, title = f"column {column_name(header, at)}", title_at(header, at)
        if self._has_places and other_problems.is_right_side(title):
            return self._right_side(at, subject, title)
        if self._has_sites and (self._options.value_column or self._options.times_column):
            element_numbers.check_is_no_capacity(subject, title, self._line)
        if header.cells[at] == "" and (at == 0 or cells.count("") == len(cells)):
            return None
        if self._has_sites and self._has_places and _tells_sites(header.cells[at], cells):
            cause = f"column {column_name(header, at)} may say which points are sites"
            advice = "if it does, move those to a file of their own, for --sites"
            hint = ignoring(header, at)._replace(condition="every point is a site")
            raise at_line(self._line, f"{cause}; {advice}", hint)
        advice = element_numbers.advice_on_unused(title, self._options) * self._has_places
        note(f"{subject} is not used{advice}")
        return Role.IGNORED

    def _right_side(self, at: int, subject: str, title: str) -> Role:
        lines: dict[Cell, int] = {}
        for row in self._grid.rows(self._rows[0].line):
            lines.setdefault(row.at(at), row.line)
        gives_times = element_numbers.is_right_side(subject, title, lines, self._options, False)
        if gives_times and self._numbers_at.setdefault(Role.TIMES, at) != at:
            raise element_numbers.two_right_sides(subject, title, self._line)
        return Role.TIMES


def _tells_sites(title: Cell, cells: list[Cell]) -> bool:
    def words(cell: Cell) -> str:
        return folded(cell).replace("_", " ").strip("?")

    kinds, marks = set(map(words, cells)), Marks()
    if _SITE.fullmatch(words(title)) and len(kinds) > 1:
        return all(marks[cell] != TEXT for cell in cells) and len(kinds) <= 3
    has_kind = any(_SITE.fullmatch(kind) or _CUSTOMER.fullmatch(kind) for kind in kinds)
    return has_kind and len(kinds) == 2
