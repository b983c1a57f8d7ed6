"""The lines beside a matrix: costs, a right-hand side, signs, remarks, and what is ignored."""

import numpy as np

from scp.errors import InputError
from scp.inputs import other_problems
from scp.inputs.cells import Cell, text_of
from scp.inputs.messages import Hint, at_line, note, on_line, quoted
from scp.inputs.numerals import Place, possible_values
from scp.inputs.roles.matrix.body import Body, Line
from scp.inputs.roles.matrix.outline import Outline
from scp.inputs.roles.titles import (
    Meaning,
    Role,
    column_name,
    folded,
    ignoring,
    meaning,
    nothing_to_ignore,
    title_at,
)
from scp.inputs.verdicts import (
    BLANK,
    FILLER,
    NEAR,
    TEXT,
    Marks,
)


def take_side_rows(outline: Outline, body: Body) -> None:
    titles = outline.titles
    names = body.row_names or []
    sides = {at: role for at, name in enumerate(names) if (role := outline.row_role(name))}
    found = {folded(names[at]) for at in sides}
    found |= {folded(title_at(outline.header, at)) for at in outline.sides}
    for key in titles.ignored.keys() - found:
        raise nothing_to_ignore(titles.ignored[key])
    if (title := titles.given.get(Role.COSTS)) and folded(title) not in found:
        raise InputError(f"no row or column is titled {quoted(title)}")
    for at, role in sides.items():
        if role is Role.COSTS:
            _read_cost_row(outline, body, at)
        elif role is Role.TIMES:
            row = body.row(at)
            with on_line(row.line, *body.hints(Line(True, at))[:1]):
                for cell in dict.fromkeys(row.at(place) for place in body.places):
                    _check_right_side(str(names[at]), cell)
            note(f"row {quoted(names[at])} is taken as the right-hand side, and not as a set")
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
        if role is Role.TIMES and possible_values(row.at(place)) - {0}:
            cause = f"column {column_name(outline.header, place)} may be the right-hand side"
            advice = "clear the cost, or rename the set"
            raise at_line(line, f"{cause} or a set, as it has a cost; {advice}")
    names = body.column_names or [str(place + 1) for place in body.places]
    body.costs = [(cell, Place(line, name)) for cell, name in zip(cells, names, strict=True)]


def read_side_columns(outline: Outline, body: Body) -> None:
    for at, role in outline.sides.items():
        if role is Role.IGNORED:
            continue
        cells, name = body.kept_columns[at], column_name(outline.header, at)
        if role is Role.COSTS:
            owners = body.row_names or range(1, len(cells) + 1)
            body.costs = list(zip(cells, map(Place, body.lines, owners), strict=True))
            continue
        firsts = dict(zip(reversed(cells), reversed(body.lines), strict=True))
        for cell, line in sorted(firsts.items(), key=lambda item: item[1]):
            with on_line(line, *[ignoring(outline.header, at)] * (role is Role.TIMES)):
                if role is Role.TIMES:
                    _check_right_side(text_of(outline.header.cells[at]) or "the last column", cell)
                elif not other_problems.is_sense(cell):
                    raise InputError(f"{quoted(cell)} is not a sign such as >=")
                else:
                    other_problems.check_sense(cell)
        if role is Role.TIMES:
            note(f"column {name} is taken as the right-hand side, and not as a set")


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
        has_cost = bool(body.costs) and not outline.has_sets_in_rows and body.costs[at][0] != ""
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


def _check_right_side(title: str, cell: Cell) -> None:
    number = cell.removeprefix(">=").removeprefix("≥").strip() if isinstance(cell, str) else cell
    value = 1 if Marks()[number] == NEAR else max(possible_values(number), default=None)
    other_problems.check_right_side(title, text_of(cell), value)
