"""The roles in a table of a graph's edges: which two columns are an edge's ends."""

from collections.abc import Iterator
from typing import NamedTuple

from scp.errors import InputError
from scp.inputs.cells import Grid, Row, filled_width, text_of
from scp.inputs.messages import Hint, at_line
from scp.inputs.names import end_places
from scp.inputs.numerals import is_counting, rough_values
from scp.inputs.options import DOMINATING_SET, ReadingOptions
from scp.inputs.roles.titles import (
    Role,
    Titles,
    column_name,
    described,
    folded,
    ignoring,
    known_header,
    nothing_to_ignore,
    title_at,
)
from scp.inputs.verdicts import Marks

_MOST_TITLE_LINES = 3


class EdgeTable(NamedTuple):
    grid: Grid
    header: Row
    first_line: int
    ends: tuple[int, int]

    def edges(self) -> Iterator[Row]:
        """The rows, cut down to the two ends."""
        for row in self.grid.rows(self.first_line):
            cells = [row.at(at) for at in self.ends]
            if "" in cells:
                raise at_line(row.line, "a name is missing")
            yield Row(row.line, cells)

    def shown(self) -> dict[str, list[str]]:
        roles = dict.fromkeys(self.ends, Role.NAMES)
        others = (at for at, title in enumerate(self.header.cells) if title != "")
        return described(
            self.header, roles | {at: Role.IGNORED for at in others if at not in roles}
        )


def is_adjacency(grid: Grid) -> bool:
    rows, marks = [cells[1:] for _, cells in grid.first_rows[1:]], Marks()
    is_square = len(rows) > 1 and len(rows) <= len(rows[0]) and len(rows[0]) > 1
    return is_square and all(all(map(marks.is_mark, cells)) for cells in rows)


def edge_table(grid: Grid, options: ReadingOptions) -> EdgeTable | None:
    """None for a plain list, whose lines start with the two ends and have no titled columns."""
    titles, known = Titles(options), known_header(grid, options)
    candidates = [known] if known else grid.first_rows[:_MOST_TITLE_LINES]
    if not candidates or (not (known or titles.given) and is_adjacency(grid)):
        return None
    if titles.given:
        header = titles.likeliest_header(candidates)
        for role in titles.given:
            titles.require(role, header)
    else:
        titled = (row for row in candidates if end_places(row.cells) or titles.count_found([row]))
        header = next(titled, candidates[0])
    roles, rows = titles.roles(header), grid.rows_under(header)
    for key in titles.ignored.keys() - {folded(title_at(header, at)) for at in range(len(roles))}:
        raise nothing_to_ignore(titles.ignored[key])
    places = [at for at in range(filled_width(header.cells)) if roles[at] is not Role.IGNORED]
    has_index = bool(places) and header.at(places[0]) == "" and len(places) > 2
    named = [at for at in places if roles[at] in (Role.SET_NAMES, Role.ELEMENT_NAMES)]
    ends = named if len(named) == 2 else [at for at in end_places(header.cells) if at in places]
    if len(ends) != 2:
        ends = places[has_index:][:2]
        _check_first_is_no_index(header, rows, places[has_index:], known is not None)
    is_asked = known or titles.given or titles.ignored
    if len(ends) != 2 or not (
        is_asked or has_index or (len(places) > 2 and end_places(header.cells))
    ):
        return None
    for at in places if options.problem == DOMINATING_SET else ():
        if at not in ends and any(folded(row.at(at)) == "directed" for row in rows):
            cause = f"column {column_name(header, at)} says that edges are directed"
            hint = ignoring(header, at)._replace(condition="they may count both ways")
            raise at_line(rows[0].line, f"{cause}, and a graph in a table is undirected", hint)
    if not rows:
        raise InputError("there are no edges")
    return EdgeTable(grid, header, rows[0].line, (ends[0], ends[1]))


def _check_first_is_no_index(
    header: Row, rows: list[Row], places: list[int], is_known: bool
) -> None:
    if len(places) < 3:
        return
    first, second, third = ([row.at(at) for row in rows] for at in places[:3])
    numbers = rough_values(first)
    if not (is_counting(numbers) or is_counting(rough_values([header.at(places[0]), *first]))):
        return
    are_names = not set(second).isdisjoint(third)
    if are_names and (set(first).isdisjoint(second + third) or header.at(places[0]) not in first):
        is_data = not is_known and text_of(header.at(places[0])).isdecimal()
        if is_data and not set(first).isdisjoint(second + third):
            return  # numbered vertices in order, with weights
        more = {"no_header": True} if is_data else {}
        titles = [str(at + 1) if is_data else title_at(header, at) for at in places[:3]]
        raise at_line(
            rows[0].line,
            "the first column may number the edges, or be one of their ends",
            Hint("it numbers them", {**more, "ignore": titles[:1]}),
            Hint("it is an end", {**more, "set_column": titles[0], "element_column": titles[1]}),
        )
