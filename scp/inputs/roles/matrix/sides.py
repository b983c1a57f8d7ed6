"""The lines beside a matrix: costs, values, times, signs, remarks, and what is ignored."""

import numpy as np

from scp.errors import InputError
from scp.inputs import other_problems
from scp.inputs.cells import Cell, Row, both_ends, text_of
from scp.inputs.messages import Hint, Refusal, at_line, note, on_line, quoted
from scp.inputs.numerals import Place, possible_values
from scp.inputs.roles import element_numbers
from scp.inputs.roles.matrix.body import Body, Line
from scp.inputs.roles.matrix.outline import Outline
from scp.inputs.roles.titles import (
    OF_ELEMENTS,
    Meaning,
    Role,
    column_name,
    folded,
    meaning,
    no_such_column,
    nothing_to_ignore,
    title_at,
)
from scp.inputs.verdicts import (
    BLANK,
    FILLER,
    TEXT,
)


def check_numbers_are_no_other_line(outline: Outline) -> None:
    """Refuse values or times that lie along an element, which would give one to each set."""
    titles, is_turned = outline.titles, outline.has_sets_in_rows
    for role in (role for role in OF_ELEMENTS if role in titles.given):
        rows = both_ends(outline.layout.first_rows, outline.grid.last_rows)
        is_row = any(titles.role(outline.name_of(row.cells)) is role for row in rows)
        is_column = role in titles.roles(outline.header)
        title = quoted(titles.given[role])
        if is_turned and is_column and not is_row:
            cause = f"the sets are in the rows, so {title} must be a row, and not a column"
            raise at_line(outline.header.line, cause)
        if not is_turned and role not in outline.sides.values():
            if not is_row:
                raise no_such_column(titles.given[role], outline.header)
            cause = f"the sets are in the columns, so {title} must be a column, and not a row"
            raise Refusal(cause, None, [Hint("the sets are in the rows", {"transpose": True})])


def take_side_rows(outline: Outline, body: Body) -> None:
    titles = outline.titles
    names = body.row_names or []
    sides = {at: role for at, name in enumerate(names) if (role := outline.row_role(name))}
    found = {folded(names[at]) for at in sides}
    found |= {folded(title_at(outline.header, at)) for at in outline.sides}
    for key in titles.ignored.keys() - found:
        raise nothing_to_ignore(titles.ignored[key])
    for title in map(titles.given.get, (Role.COSTS, *OF_ELEMENTS)):
        if title and folded(title) not in found:
            raise InputError(f"no row or column is titled {quoted(title)}")
    for at, role in sides.items():
        if role is Role.COSTS:
            _read_cost_row(outline, body, at)
        elif role in OF_ELEMENTS:
            _read_number_row(outline, body, at, role)
    for role in dict.fromkeys(sides.values()):
        names = body.row_names or []
        own = [Line(True, at) for at, name in enumerate(names) if outline.row_role(name) is role]
        body.remove(own, role)


def _read_cost_row(outline: Outline, body: Body, at: int) -> None:
    row = body.row(at)
    title, line = text_of(outline.name_of(row.cells)), row.line
    cells, unwanted = [row.at(place) for place in body.places], {"ignore": [title]}
    if outline.has_sets_in_rows:
        advice = "leave out --transpose, or move the costs to a column"
        cause = f"row {quoted(title)} shows that the sets are in columns; {advice}"
        raise at_line(line, cause, Hint("the row is not wanted", unwanted))
    if body.costs:
        raise at_line(line, "there are two rows of costs", Hint("this is not one", unwanted))
    texts = set(map(text_of, cells))
    if "0" in texts and texts <= {"0", "1"} and Role.COSTS not in outline.titles.given:
        cause = f"row {quoted(title)} may be the costs, or an element to rename"
        raise at_line(line, cause, Hint("it holds the costs", {"cost_row": title}))
    for place, role in outline.sides.items():
        is_given = outline.titles.role(title_at(outline.header, place)) is role
        if role is Role.TIMES and not is_given and possible_values(row.at(place)) - {0}:
            cause = f"column {column_name(outline.header, place)} may be the right-hand side"
            advice = "clear the cost, or rename the set"
            raise at_line(line, f"{cause} or a set, as it has a cost; {advice}")
    names = body.column_names or [str(place + 1) for place in body.places]
    body.costs = [(cell, Place(line, name)) for cell, name in zip(cells, names, strict=True)]


def _read_number_row(outline: Outline, body: Body, at: int, role: Role) -> None:
    row, line = body.row(at), Line(True, at)
    title = text_of(body.title(line))
    # What stands under a column of remarks says nothing of the row.
    is_text = np.delete(body.verdicts, at, axis=0).max(axis=0, initial=0) == TEXT
    places = [place for place, is_out in zip(body.places, is_text, strict=True) if not is_out]
    cells = dict.fromkeys(map(row.at, places), row.line)
    if outline.titles.role(title) is role or element_numbers.is_right_side(
        body.in_words(line), title, cells, outline.options, is_sure=False
    ):
        _take_numbers(body, role, row, body.in_words(line), title)


def read_side_columns(outline: Outline, body: Body) -> None:
    for at, role in outline.sides.items():
        if role is Role.IGNORED:
            continue
        cells, title = body.kept_columns[at], title_at(outline.header, at)
        subject = f"column {column_name(outline.header, at)}"
        firsts = dict(zip(reversed(cells), reversed(body.lines), strict=True))
        has_signs = outline.sides.get(at - 1) is Role.SIGNS
        if role is Role.COSTS:
            owners = body.row_names or range(1, len(cells) + 1)
            body.costs = list(zip(cells, map(Place, body.lines, owners), strict=True))
        elif role is Role.SIGNS:
            _check_signs(firsts)
        elif outline.titles.role(title) is role or element_numbers.is_right_side(
            subject, title, firsts, outline.options, is_sure=has_signs
        ):
            _take_numbers(body, role, at, subject, title)


def _check_signs(lines: dict[Cell, int]) -> None:
    for cell, line in sorted(lines.items(), key=lambda item: item[1]):
        with on_line(line):
            if not other_problems.is_sense(cell):
                raise InputError(f"{quoted(cell)} is not a sign such as >=")
            other_problems.check_sense(cell)


def _take_numbers(body: Body, role: Role, own: Row | int, subject: str, title: str) -> None:
    if body.number_lines.setdefault(role, own) != own:
        line = own.line if isinstance(own, Row) else body.layout.header.line
        if role is Role.TIMES:
            raise element_numbers.two_right_sides(subject, title, line)
        raise at_line(line, f"{subject} occurs twice")


def leave_out_remarks(outline: Outline, body: Body) -> None:
    """A column of words can be no set or element, and an untitled blank one is a gap."""
    if outline.grid.is_array:
        return
    worst = body.verdicts.max(axis=0, initial=0)
    remarks, gaps = [], []
    for at, place in enumerate(body.places):
        line, title = Line(False, at), outline.header.cells[place]
        if title != "" and worst[at] != TEXT:
            continue
        verdicts = body.verdicts_of(line)
        is_empty = np.isin(verdicts, (BLANK, FILLER))
        has_cost = (
            body.costs and not outline.has_sets_in_rows and possible_values(body.costs[at][0])
        )
        if title == "" and is_empty.all():
            gaps.append(line)
        elif (
            worst[at] == TEXT
            and not has_cost
            and _is_remarks(outline, place, (is_empty | (verdicts == TEXT)).all())
        ):
            note(f"{body.in_words(line)} holds text, and is not used")
            remarks.append(line)
    for line in remarks:
        body.roles.setdefault(str(Role.IGNORED), []).append(body.in_words(line))
    if body.costs and not outline.has_sets_in_rows:
        gone = {line.at for line in remarks + gaps}
        body.costs = [cost for at, cost in enumerate(body.costs) if at not in gone]
    body.remove(remarks + gaps, None)


def _is_remarks(outline: Outline, place: int, is_all_text: bool) -> bool:
    if meaning(outline.header.cells[place]) is Meaning.REMARK:
        return True
    texts = {str(cell) for cell in outline.layout.column(place)} - {""}
    # One short word may be a mark that we do not know, and "3 min" is a faulty distance.
    is_mark = len(texts) < 3 and all(len(text) < 5 for text in texts)
    return is_all_text and not is_mark and not any(text[0] in "0123456789#" for text in texts)
