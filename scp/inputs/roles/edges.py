"""The roles in a table of a graph's edges: which two columns are an edge's ends."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scp.errors import InputError
from scp.inputs.cells import Grid, Row, error_is_no_name, filled_width, first_error
from scp.inputs.messages import Hint, at_line, quoted
from scp.inputs.names import end_places
from scp.inputs.numerals import is_counting, rough_values
from scp.inputs.options import DOMINATING_SET, ReadingOptions
from scp.inputs.roles.pair_hints import list_separator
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
from scp.inputs.verdicts import FAR, NEAR, Marks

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
            if (at := first_error(cells)) is not None:
                raise at_line(row.line, error_is_no_name(cells[at]))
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
    if not titles.given:
        _check_is_no_matrix(grid.first_rows)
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
        _check_first_is_an_end(header, rows, places[has_index:], known is not None)
    is_asked = known or titles.given or titles.ignored
    is_titled = bool(is_asked or end_places(header.cells))
    if len(ends) == 2 and is_titled:
        _check_are_no_lists(header, rows, ends)
    if len(ends) != 2 or not (is_asked or has_index or (len(places) > 2 and is_titled)):
        return None
    for at in sorted({*places} - {*ends}):
        _check_all_are_edges(header, rows, at)
    for at in places if options.problem == DOMINATING_SET else ():
        if at not in ends and any(folded(row.at(at)) == "directed" for row in rows):
            cause = f"column {column_name(header, at)} says that edges are directed"
            hint = ignoring(header, at)._replace(condition="they may count both ways")
            raise at_line(rows[0].line, f"{cause}, and a graph in a table is undirected", hint)
    if not rows:
        raise InputError("there are no edges")
    return EdgeTable(grid, header, rows[0].line, (ends[0], ends[1]))


def _check_is_no_matrix(rows: list[Row]) -> None:
    """A square of weights has its vertices' names both in the header and in the first column."""
    titles, names = rows[0].cells[1:], [row.cells[0] for row in rows[1:]]
    if len(titles) > 2 and len(names) > 1 and titles[: len(names)] == names:
        cause = (
            "it seems to be a matrix of weights or distances, and an adjacency matrix has 0 and 1"
        )
        advice = "write 1 for each edge, or for distances give a radius instead of --problem"
        raise at_line(rows[0].line, f"{cause}; {advice}")


def _check_are_no_lists(header: Row, rows: list[Row], ends: list[int]) -> None:
    names = [row.at(at) for row in rows for at in ends]
    if (separator := list_separator(names)) not in (None, " "):
        example = next(name for name in names if separator in str(name))
        cause = f"{quoted(example)} may be a list of vertices; give each edge a row of its own"
        raise at_line(header.line, cause)


def _check_all_are_edges(header: Row, rows: list[Row], at: int) -> None:
    """A matrix that was melted into a list has a row for each pair, edge or not."""
    marks = Marks()
    if {marks[row.at(at)] for row in rows} == {NEAR, FAR}:
        line = next(row.line for row in rows if marks[row.at(at)] == FAR)
        cause = f"column {column_name(header, at)} may say that this is no edge"
        hint = ignoring(header, at)._replace(condition="every row is an edge")
        raise at_line(line, f"{cause}; if it does, keep only the rows that are", hint)


def _check_first_is_an_end(header: Row, rows: list[Row], places: list[int], is_known: bool) -> None:
    """The two ends share their names. An index, a year or a road's name has others."""
    if len(places) < 3:
        return
    first, second, third = ({row.at(at) for row in rows} for at in places[:3])
    titles = [header.at(at) for at in places[:3]]
    are_numbers = not np.isnan(rough_values([*third, titles[2]])).any()
    is_index = is_counting(rough_values([row.at(places[0]) for row in rows]))
    is_apart = first.isdisjoint(second | third) and not are_numbers
    if second.isdisjoint(third) or not (is_apart or (is_index and not are_numbers)):
        return
    is_data = not is_known and not (second | third).isdisjoint(titles[1:])
    more = {"no_header": True} if is_data else {}
    names = [str(at + 1) if is_data else title_at(header, at) for at in places[:3]]
    raise at_line(
        rows[0].line,
        "the first column may label the edges, or be one of their ends",
        Hint("it labels them", {**more, "ignore": names[:1]}),
        Hint("it is an end", {**more, "set_column": names[0], "element_column": names[1]}),
    )
