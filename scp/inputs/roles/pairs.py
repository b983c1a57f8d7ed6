"""The roles in a list of pairs or trips: a set, an element, and perhaps some numbers."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scp.inputs import other_problems
from scp.inputs.cells import Cell, Grid, Row, filled_width
from scp.inputs.hints import ANY_RADIUS
from scp.inputs.messages import Hint, at_line, note, quoted
from scp.inputs.numerals import is_counting, possible_values, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles import element_numbers
from scp.inputs.roles.pair_hints import is_one_for_each, list_items, list_separator
from scp.inputs.roles.shapes import check_radius_is_bare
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
    meaning,
    title_at,
)
from scp.inputs.verdicts import BLANK, FAR, NEAR, Marks, is_distance

_MOST_VALUES = 20


@dataclass(frozen=True)
class PairTable:
    grid: Grid
    header: Row
    first_rows: list[Row]
    places: dict[Role, int]
    """The column that has each role."""
    spare: "SpareColumns"
    ignored_rows: set[str]
    """What the user wants ignored that is no column's title."""

    def rows(self) -> Iterator[Row]:
        return self.grid.rows(self.first_rows[0].line)

    def number_places(self) -> list[int]:
        """The columns that hold the elements' values or times, or may turn out to."""
        given = [self.places[role] for role in OF_ELEMENTS if role in self.places]
        return given + self.spare.right_sides

    def shown(self) -> dict[str, list[str]]:
        roles = {
            at: role for role, at in self.places.items() if heading(self.header.at(at)) != role
        }
        return described(self.header, dict(sorted(roles.items())) | self.spare.roles)


def pair_table(grid: Grid, header: Row, options: ReadingOptions) -> PairTable:
    check_radius_is_bare(options)
    rows = grid.rows_under(header)
    if not rows:
        raise at_line(header.line, "there are no rows under the header")
    titles = Titles(options)
    roles = titles.roles(header)
    places: dict[Role, int] = {}
    for role in (Role.SET_NAMES, Role.ELEMENT_NAMES, Role.COSTS, Role.DISTANCES, *OF_ELEMENTS):
        titles.require(role, header)
        if len(own := [at for at, other in enumerate(roles) if other is role]) > 1:
            cause = f"the header has two columns for the {role.split()[0].removesuffix('s')}"
            raise at_line(header.line, cause, *(ignoring(header, at) for at in own))
        if own:
            places[role] = own[0]
    if grid.header is None and header.line and not options.as_given:
        _check_titles_are_no_pair(header, rows, places)
    open_places = [at for at in range(filled_width(header.cells)) if roles[at] is None]
    # An untitled first column is the index that pandas and R write.
    open_places = [at for at in open_places if at or header.cells[0] != ""]
    if options.within is not None and Role.DISTANCES not in places:
        places[Role.DISTANCES] = _distance_place(header, rows, open_places, places)
    open_places = [at for at in open_places if at not in places.values()]
    spare = SpareColumns(header, rows, open_places, options)
    spare.roles |= {at: role for at, role in enumerate(roles) if role is Role.IGNORED}
    columns = {folded(title_at(header, at)) for at in range(len(header.cells))}
    ignored_rows = {title for key, title in titles.ignored.items() if key not in columns}
    if not options.as_given:
        _check_last_is_no_total(grid, places, ignored_rows, options.transpose)
    return PairTable(grid, header, rows, places, spare, ignored_rows)


class SpareColumns:
    """The columns that have no role yet. Their first few distinct cells decide it."""

    def __init__(
        self, header: Row, first_rows: list[Row], places: Sequence[int], options: ReadingOptions
    ) -> None:
        self._header, self._first_rows, self._options = header, first_rows, options
        self.right_sides = [at for at in places if other_problems.is_right_side(str(header.at(at)))]
        self._lines: dict[int, dict[Cell, int]] = {at: {} for at in places}
        self.roles: dict[int, Role] = {}

    def __bool__(self) -> bool:
        return bool(self._lines)

    def add(self, row: Row) -> None:
        for at, lines in self._lines.items():
            if len(lines) < _MOST_VALUES and at < len(row.cells):
                lines.setdefault(row.cells[at], row.line)

    def settle(self, places: dict[Role, int], is_every_pair: bool, has_own_titles: bool) -> None:
        """Refuse a column whose loss may change the answer, and leave out the others."""
        marks = Marks()
        for at in self.right_sides:
            self._settle_right_side(at, places)
        for at, lines in self._lines.items():
            name, verdicts = column_name(self._header, at), {marks[cell] for cell in lines}
            first = next((cell for cell in lines if cell != ""), "")
            if at in self.roles:
                continue
            if first != "" and verdicts <= {NEAR, FAR, BLANK} and verdicts != {NEAR}:
                line = min(line for cell, line in lines.items() if marks[cell] != NEAR)
                cause = f"column {name} may say that this set does not cover this element"
                advice = "if it does, keep only the rows that cover, and remove the column"
                hints = [] if is_every_pair else [ignoring(self._header, at)]
                raise at_line(line, f"{cause}; {advice}", *hints)
            advice = ""
            if possible_values(first):
                self._check_is_no_other_problem(at, places)
                advice = self._judge_numbers(at, places, is_every_pair, has_own_titles)
            if first != "" or self._header.cells[at] != "":
                note(f"column {name} is not used{advice}")
                self.roles[at] = Role.IGNORED

    def _settle_right_side(self, at: int, places: dict[Role, int]) -> None:
        subject, title = f"column {column_name(self._header, at)}", title_at(self._header, at)
        lines = self._lines[at]
        most = max((element_numbers.times_in(cell) or 0 for cell in lines), default=0)
        is_demand = meaning(title) is Meaning.VALUE and Role.DISTANCES in places
        if most == 0 or (is_demand and most > element_numbers.MOST_LIKELY_TIMES):
            return  # beside trips, that is a place's demand, which no one would count in sites
        self.roles[at] = Role.TIMES
        gives_times = element_numbers.is_right_side(subject, title, lines, self._options, False)
        if gives_times and places.setdefault(Role.TIMES, at) != at:
            raise element_numbers.two_right_sides(subject, title, min(lines.values()))

    def _check_is_no_other_problem(self, at: int, places: dict[Role, int]) -> None:
        """Beside the elements' demands, further numbers may be what a set gives or can serve."""
        header, line = self._header, self._header.line or self._first_rows[0].line
        subject, title = f"column {column_name(header, at)}", title_at(header, at)
        if places.keys() & OF_ELEMENTS:
            element_numbers.check_is_no_capacity(subject, title, line)
        cells, says = self._cells(at), meaning(title, True)
        is_measure = says in (None, Meaning.VALUE) and not is_counting(rough_values(cells))
        is_of_element = is_one_for_each(self._cells(places[Role.ELEMENT_NAMES]), cells)
        is_of_set = is_one_for_each(self._cells(places[Role.SET_NAMES]), cells)
        may_cost = is_of_set and says is None
        if Role.TIMES in places and is_measure and not (is_of_element or may_cost):
            cause = f"{subject} may say how much each set gives; {other_problems.AMOUNTS}"
            raise at_line(line, cause, ignoring(header, at))

    def _cells(self, at: int) -> list[Cell]:
        return [row.at(at) for row in self._first_rows]

    def _judge_numbers(
        self, at: int, places: dict[Role, int], is_every_pair: bool, has_own_titles: bool
    ) -> str:
        """Refuse a column of numbers that may be costs or distances, or say what would use it."""
        header, title = self._header, title_at(self._header, at)
        cells, sets = self._cells(at), self._cells(places[Role.SET_NAMES])
        says, name = meaning(header.cells[at], True), column_name(header, at)
        is_index = is_counting(rough_values(cells)) and (at == 0 or says is Meaning.INDEX)
        is_of_set = is_one_for_each(sets, cells)
        is_of_element = is_one_for_each(self._cells(places[Role.ELEMENT_NAMES]), cells)
        may_weigh = is_of_element and says is Meaning.VALUE
        may_cost = Role.COSTS not in places and not is_index
        may_measure = Role.DISTANCES not in places and not is_index
        may_measure = may_measure and (says is Meaning.DISTANCE or not is_of_set)
        is_unread = may_cost and not has_own_titles and (is_of_set or Role.DISTANCES not in places)
        if is_unread or (may_measure and is_every_pair):
            hints = [Hint("it holds the costs", {"cost_column": title})] * may_cost
            distances = {"within": ANY_RADIUS, "distance_column": title}
            hints += [Hint("it holds distances", distances)] * may_measure
            hints += element_numbers.number_hints("it", title, self._options)[:1] * may_weigh
            cause = f"column {name} holds numbers"
            if is_every_pair:
                cause += ", and without them every set covers every element"
            else:
                hints.append(ignoring(header, at))
            raise at_line(header.line or self._first_rows[0].line, cause, *hints)
        if may_measure and says is Meaning.DISTANCE:
            return "; to leave out the pairs that are too far apart, give --within"
        if may_weigh or other_problems.is_capacity(title):
            return element_numbers.advice_on_unused(title, self._options)
        if may_cost and is_of_set:
            return "; for costs, give --cost-column"
        has_zeros = any(possible_values(cell) == {0} for cell in self._lines[at])
        return ", and a row where it is 0 still covers" * (has_zeros and may_measure)


def check_lists(header: Row, title: Cell, labels: Sequence[Hashable]) -> None:
    """Where each set has one row, its cell may be a list of elements and not the name of one."""
    texts = [label for label in labels if isinstance(label, str)]
    for label in texts if re.match(r"\W*elements", str(title), re.IGNORECASE) else ():
        if mark := re.search(r"[,;|]", label) or re.search(r"\s", label):
            cause = f"column {quoted(title)} seems to hold lists, such as {quoted(label)}"
            hints = Hint("it does", {"split": mark[0]}), Hint("these are names", {"as_given": True})
            raise at_line(header.line, cause, *hints)
    if not any(len(list_items(label)) > 1 for label in texts):
        return
    # What convert writes is never a list, whatever its names hold.
    if header.cells != ["set", "element", "cost"] and (separator := list_separator(texts)):
        example = next(label for label in texts if separator in label or "\n" in label)
        cause = f"{quoted(example)} may be one element, or a list of several"
        is_list, is_one = {"split": separator}, {"as_given": True}
        raise at_line(header.line, cause, Hint("it is a list", is_list), Hint("not", is_one))
    counts = Counter(item for label in texts for item in set(list_items(label)))
    for label in texts:
        if len(items := list_items(label)) > 1 and any(counts[item] > 1 for item in items):
            note(f"{quoted(label)} is taken as one element, since --split is not given")
            return


def _check_titles_are_no_pair(header: Row, rows: list[Row], places: dict[Role, int]) -> None:
    named = [places[Role.SET_NAMES], places[Role.ELEMENT_NAMES]]
    for at in named:
        title = header.cells[at]
        below = (row for row in rows if row.at(at) == title and row.cells != header.cells)
        if not heading(title) and (row := next(below, None)):
            numbers = {"set_column": str(named[0] + 1), "element_column": str(named[1] + 1)}
            raise at_line(
                header.line,
                f"{quoted(title)} is taken for a title, but is also a name on line {row.line}",
                Hint("the first line is data", {"no_header": True, **numbers}),
                Hint("it is the header", {"as_given": True}),
            )


def _check_last_is_no_total(
    grid: Grid, places: dict[Role, int], ignored: set[str], is_turned: bool
) -> None:
    """A total under a list would add a set or an element. The bare word adds only an empty set."""
    named = places[Role.SET_NAMES], places[Role.ELEMENT_NAMES]
    *earlier, last = grid.last_rows or [Row(0, [])]
    for at, other in (named, named[::-1]):
        name, partner = last.at(at), last.at(other)
        if not is_total(name) or name in ignored:
            continue
        above = [row for row in grid.first_rows + earlier if row.line < last.line]
        is_bare = last.cells.count("") == len(last.cells) - 1 and not is_turned
        is_count = bool(possible_values(partner)) and folded(name) != "all"
        is_summed = is_count or (partner == "" and not is_bare)
        if is_summed and all(row.at(at) != name for row in above):
            kind = "a set" if at == named[0] else "an element"
            hints = Hint("it is a total", {"ignore": [name]}), Hint("not", {"as_given": True})
            raise at_line(last.line, f"row {quoted(name)} may be a total, or {kind}", *hints)


def _distance_place(
    header: Row, rows: list[Row], open_places: list[int], places: dict[Role, int]
) -> int:
    def cells(at: int) -> list[Cell]:
        return [row.at(at) for row in rows]

    def is_of_pair(at: int) -> bool:
        """A cost goes with the site, and a population with the place. A distance needs both."""
        owners = (cells(places[role]) for role in (Role.SET_NAMES, Role.ELEMENT_NAMES))
        is_index = is_counting(rough_values(cells(at)))
        return not is_index and not any(is_one_for_each(owner, cells(at)) for owner in owners)

    titled = [at for at in open_places if header.cells[at] != ""]
    numeric = [at for at in titled if is_distance(rows[0].at(at))]
    numeric = [at for at in numeric if not np.isnan(rough_values(cells(at))).all()]
    numeric = titled if len(titled) == 1 else numeric
    if len(numeric) > 1:
        numeric = [at for at in numeric if not other_problems.is_right_side(str(header.cells[at]))]
    says = {at: meaning(header.cells[at], True) for at in numeric}
    unnamed = [at for at in numeric if says[at] is None]
    likely = [at for at in numeric if says[at] is Meaning.DISTANCE]
    if not likely and len(numeric) == 1:
        likely = unnamed or list(filter(is_of_pair, numeric))
    if len(likely := likely or list(filter(is_of_pair, unnamed))) == 1:
        return likely[0]
    found = " and ".join(column_name(header, at) for at in likely or numeric) or "none"
    cause = "--within needs one column of distances, beside the sets, elements and costs"
    choices = likely or numeric or [at for role, at in places.items() if role is Role.COSTS]
    hints = [
        Hint(f"{column_name(header, at)} holds them", {"distance_column": title_at(header, at)})
        for at in choices
    ]
    raise at_line(header.line or rows[0].line, f"{cause}, and finds {found}", *hints)
