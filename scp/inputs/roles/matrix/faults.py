"""Cells that are no marks or distances, and names that are missing or repeated."""

from collections.abc import Hashable

import numpy as np

from scp.inputs import other_problems
from scp.inputs.cells import ends_early, error_is_no_name, first_error, text_of
from scp.inputs.hints import ANY_RADIUS
from scp.inputs.messages import Hint, Refusal, at_line, quoted
from scp.inputs.numerals import possible_values
from scp.inputs.roles import element_numbers, shapes
from scp.inputs.roles.layout import FIRST_LINE_IS_DATA
from scp.inputs.roles.matrix.body import Body, Line
from scp.inputs.roles.matrix.outline import Outline
from scp.inputs.roles.pair_hints import is_word, pair_hints
from scp.inputs.roles.titles import (
    Role,
    column_name,
    folded,
    meaning,
)
from scp.inputs.verdicts import (
    BAD_NUMBER,
    BLANK,
    FILLER,
    TEXT,
    Distances,
    Marks,
    is_distance,
)


def first_fault(outline: Outline, body: Body) -> Refusal | None:
    """Refuse a cell that is no value. A gap in a table of distances is returned instead."""
    verdicts = body.verdicts
    if (worst := verdicts.max(initial=0)) < FILLER:
        return None
    may_be_mended = isinstance(outline.judge, Distances) and not outline.options.as_given
    if worst > FILLER or not may_be_mended:
        raise _fault(outline, body, verdicts >= (BAD_NUMBER if may_be_mended else FILLER))
    return _fault(outline, body, verdicts == FILLER)


def _fault(outline: Outline, body: Body, is_bad: np.ndarray) -> Refusal:
    judge = outline.judge
    row_at, at = divmod(int(np.argmax(is_bad)), is_bad.shape[1])
    row, place = body.row(row_at), body.places[at]
    if place >= len(row.cells):
        cause = ends_early(row, len(outline.header.cells))
    else:
        cause = judge.fault(row.cells[place], column_name(outline.header, place))
    if other_problems.is_budget(str(outline.name_of(row.cells))):
        cause += f"; {other_problems.BUDGET_ADVICE}"
    is_amount = isinstance(judge, Marks) and body.verdicts[row_at, at] == BAD_NUMBER
    hints: list[Hint] = []
    for line in (Line(True, row_at), Line(False, at)):
        if _stands_apart(body, line, is_bad):
            hints += body.hints(line) + (_number_hints(outline, body, line) if is_amount else [])
    if is_amount and not hints and Role.TIMES in body.number_lines:
        cause += f"; {other_problems.AMOUNTS}"
    is_numbers = all(is_distance(row.at(own)) for own in body.places[:50])
    if isinstance(judge, Marks) and is_numbers and not hints and is_bad.sum() > 1:
        hints.append(Hint("the cells are distances", {"within": ANY_RADIUS}))
    if outline.grid.is_surely_matrix:
        cause = f"the matrix holds {row.cells[place]} at [{row_at}, {at}], not {judge.expected}"
        return Refusal(cause + "; give distances to from_distances" * isinstance(judge, Marks))
    is_named = judge[outline.name_of(row.cells)] == TEXT and is_numbers and len(body.places) > 1
    is_narrow = len(body.places) < 5 and not is_named and not outline.grid.is_array
    is_like_name = is_word(row.at(place)) or bool(possible_values(row.at(place)))
    if is_narrow and is_like_name and is_bad[:, at].mean() > 0.3:
        hints += pair_hints(outline.layout, outline.options)
        if isinstance(judge, Distances) and body.verdicts[row_at, at] == BAD_NUMBER:
            hints += shapes.coordinate_hints(outline.layout, outline.options)
    return at_line(row.line, cause, *hints)


def _number_hints(outline: Outline, body: Body, line: Line) -> list[Hint]:
    """Among marks, a line of numbers under an unknown title may hold values or times."""
    title = text_of(body.title(line))
    is_open = meaning(title, True) is None or folded(title) == "times"
    if line.is_row != body.has_sets_in_rows or not (title and is_open):
        return []
    hints = element_numbers.number_hints(body.in_words(line), title, outline.options)
    are_few = np.nanmax(body.values(line), initial=0) <= element_numbers.MOST_LIKELY_TIMES
    return [hint for hint in hints if are_few or "value_column" in hint.options]


def _stands_apart(body: Body, line: Line, is_bad: np.ndarray) -> bool:
    """Whether the faults lie along this line and few others, so that it is of another kind."""
    is_bad = is_bad if line.is_row else is_bad.T
    own, count = is_bad[line.at], len(is_bad)
    is_full = not np.isin(body.verdicts_of(line), (0, BLANK)).any()
    is_telling = meaning(body.title(line), True) is not None
    is_edge = line.at in (0, count - 1)
    is_whole = own.mean() > 0.5 or is_telling or (is_edge and (is_full or own.sum() > 1))
    is_index = not line.is_row and line.at == 0 and body.layout.names_at is None
    is_few = is_telling or 3 * max(1, (is_bad.mean(axis=1) > 0.5).sum()) <= count
    return bool((is_whole or (is_index and own[-1])) and is_few)


def check_names(outline: Outline, body: Body) -> None:
    for is_row, kind in zip((True, False), outline.kinds, strict=True):
        names = body.names(is_row) or []
        if (at := first_error(names)) is not None:
            raise at_line(body.line_number(Line(is_row, at)), error_is_no_name(names[at]))
        if len(distinct := set(names)) == len(names) and "" not in distinct:
            continue
        seen: dict[Hashable, int] = {}
        for at, name in enumerate(names):
            line = body.line_number(Line(is_row, at))
            if name == "" and is_row:
                raise at_line(line, f"the {kind}'s name is missing")
            if name == "":
                cause = f"cell {body.places[at] + 1} of the header names no {kind}"
                raise at_line(line, cause, *body.hints(Line(False, at)))
            if name in seen and is_row:
                hints = pair_hints(outline.layout, outline.options)
                raise at_line(line, outline.repeated(name, seen[name]), *hints)
            if name in seen:
                hints = [FIRST_LINE_IS_DATA] * outline.judge.is_value(name)
                raise at_line(line, f"two {kind}s are named {quoted(name)}", *hints)
            seen[name] = line
