"""Lines whose cells would pass for marks or distances, but that are unlike the other lines."""

import re
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from scp.inputs import other_problems
from scp.inputs.cells import LAST_ROWS, text_of
from scp.inputs.geometry import fits_among
from scp.inputs.messages import Hint, Refusal, at_line, note, quoted
from scp.inputs.names import are_positions, shared_places
from scp.inputs.numerals import is_counting, is_whole, rough_values
from scp.inputs.roles.matrix.body import Body, Line
from scp.inputs.roles.titles import Meaning, Role, is_no_name, is_total, meaning
from scp.inputs.verdicts import BLANK, FILLER, NEAR, ZERO, covers

_KINDS = {
    Meaning.COST: "costs",
    Meaning.VALUE: "a measure such as the population",
    Meaning.DISTANCE: "the distance of each trip",
    Meaning.INDEX: "an index",
    Meaning.SUMMARY: "a total or another summary",
    Meaning.DECISION: "a solution",
    Meaning.LATITUDE: "coordinates",
    Meaning.LONGITUDE: "coordinates",
}
_FEW_LINES = 12
_MOST_STRAYS = 4
_ENOUGH_PLACES = 5
_MOST_PLACES_COMPARED = 30
_MOST_TITLES_READ = 500


def refuse_unlike_marks(body: Body) -> None:
    has_costs = "costs" in body.roles
    for line in _edges(body):
        says, is_set = meaning(body.title(line)), line.is_row == body.has_sets_in_rows
        is_last = line.at == body.verdicts.shape[not line.is_row] - 1
        if body.title(line) == "" or not (says or is_last):
            continue
        is_whole_line = bool((body.verdicts_of(line) == NEAR).all())
        if says is Meaning.SUMMARY and _adds_up(body, line):
            raise _doubt(body, line, "it adds up the others, as a total does")
        if (
            is_last
            and not is_set
            and is_total(body.title(line))
            and Role.VALUES in body.number_lines
        ):
            raise _doubt(body, line, "its value may be the sum of the others")
        is_telling = says is Meaning.DECISION or (says is Meaning.COST and is_whole_line)
        if is_telling and not is_set and _is_alone_in_meaning(body, line):
            raise _doubt(body, line, f"its title speaks of {_KINDS[says]}")  # type: ignore[index]
        is_right_side = other_problems.is_right_side(str(body.title(line)))
        if is_last and is_right_side and is_whole_line and line.is_row and not is_set:
            cause = f"{body.in_words(line)} may be an element, or the right-hand side"
            turned = Hint("it is that, and the sets are in the rows", {"transpose": True})
            raise at_line(body.lines[-1], cause, turned, _as_given(body, line))
        if is_last and is_set and is_whole_line and not has_costs:
            _check_set_of_all(body, line)


def refuse_unlike_distances(body: Body) -> None:
    places = _same_places(body)
    shared = {Line(True, at) for at in places} | {Line(False, at) for at in places.values()}
    for line in _edges(body):
        says = meaning(body.title(line), True)
        is_apart = line not in shared or is_total(body.title(line))
        if is_apart and says in _KINDS and _is_alone_in_meaning(body, line):
            raise _doubt(body, line, f"its title speaks of {_KINDS[says]}")
    strays = [line for line in _edges(body) if line not in shared]
    is_nearly_square = 2 * len(places) + _MOST_STRAYS >= sum(body.verdicts.shape)
    if len(places) > 2 and is_nearly_square and strays:
        _check_strays(body, places, strays)
    elif not places:
        _check_zeros(body)
        for line in strays:
            if (reason := _oddity(body, line)) is not None:
                raise _doubt(body, line, reason)


def _check_zeros(body: Body) -> None:
    """A place can be at no distance from two sites only if those are at one spot."""
    zeros = body.verdicts[:_MOST_TITLES_READ, :_MOST_TITLES_READ] == ZERO
    if not body.names(True) or 3 * np.count_nonzero(zeros) < zeros.size:
        return
    together = zeros.T.astype(np.float32) @ zeros
    if ((together > 0) & (together < together.diagonal())).sum() > 2:
        cause = "many distances are 0; if that means no way between them, leave those cells blank"
        raise Refusal(cause, None, [Hint("they are distances", {"as_given": True})])


def _edges(body: Body) -> Iterator[Line]:
    """The lines where people put something other than a set or an element."""
    for is_row, count in zip((False, True), body.verdicts.shape[::-1], strict=True):
        reach = LAST_ROWS if is_row else _MOST_TITLES_READ
        reach = reach if body.names(is_row) else LAST_ROWS
        first, last = range(min(count, reach)), range(max(reach, count - reach), count)
        yield from (Line(is_row, at) for at in (*first, *last))


def _is_alone_in_meaning(body: Body, line: Line) -> bool:
    """Lines named Demand 1, Demand 2 and so on are a series of places."""
    names = (body.names(line.is_row) or [])[:_MOST_TITLES_READ]
    says = meaning(body.title(line), True)
    return len(names) < 2 or 2 * sum(meaning(name, True) is says for name in names) <= len(names)


def _adds_up(body: Body, line: Line) -> bool:
    sums = covers(body.verdicts).sum(axis=int(not line.is_row))
    return np.array_equal(sums, 2 * covers(body.verdicts_of(line)).astype(int))


def _check_set_of_all(body: Body, line: Line) -> None:
    """A right-hand side under a title that we do not know looks like a set that covers all."""
    names, title = body.names(line.is_row), body.title(line)
    if not (
        names and isinstance(title, str) and len(names) > 2 and body.verdicts.size > len(names)
    ):
        return
    is_telling = meaning(title) in (Meaning.VALUE, Meaning.SUMMARY) and title.lower() != "all"
    if other_problems.may_be_right_side(title, names) or is_telling:
        cause = f"{quoted(title)} covers every element, and may be the right-hand side"
        raise at_line(body.line_number(line), cause, *body.hints(line)[:1], _as_given(body, line))
    note(f"the last set, {quoted(title)}, covers every element")


def _same_places(body: Body) -> dict[int, int]:
    """For each row that is also a column, that column. Their cell is as a rule 0 or blank."""
    rows, columns = body.names(True), body.names(False)
    height, width = body.verdicts.shape
    if min(height, width) * 10 < max(height, width):
        return {}
    choices = [shared_places(rows, columns)] if rows and columns else []
    if (are_positions(rows) or are_positions(columns)) and abs(height - width) <= _MOST_STRAYS:
        count = min(height, width)
        for first_row, first_column in ((0, 0), (height - count, width - count), (0, 1)):
            if first_column + count <= width:
                choices.append({first_row + at: first_column + at for at in range(count)})

    def likeness(places: dict[int, int]) -> tuple[bool, bool, int]:
        diagonal = body.verdicts[list(places), list(places.values())]
        is_empty = np.isin(diagonal, (ZERO, BLANK, FILLER)).mean() > 0.5
        has_index = 0 not in places.values() and is_counting(body.values(Line(False, 0)))
        return bool(is_empty), has_index, int((diagonal == ZERO).sum())

    if (best := max(filter(None, choices), key=likeness, default=None)) and likeness(best)[0]:
        return best
    is_named = rows and columns and not are_positions(rows)
    return choices[0] if is_named else {}


def _check_strays(body: Body, places: dict[int, int], strays: list[Line]) -> None:
    """Beside a square of places, a further line is a place only if it keeps to their geometry."""
    sampled = body.sampled_rows()
    rows = [at for at in sampled if at in places][:_MOST_PLACES_COMPARED]
    columns = [body.places[places[at]] for at in rows]
    square = np.array([rough_values([sampled[at].at(place) for place in columns]) for at in rows])
    for line in strays if rows else ():
        if line.is_row:
            row = body.row(line.at)
            values = rough_values([row.at(place) for place in columns])
        else:
            values = rough_values([sampled[at].at(body.places[line.at]) for at in rows])
        names = body.names(line.is_row)
        if names and _shape_of(body.title(line)) == _series_of(names, line.at):
            continue
        fits, others = fits_among(values, square), square[square > 0]
        largest = np.fmax.reduce(values, initial=0)
        is_off_scale = len(others) and not np.median(others) / 2 < largest < 3 * others.max()
        # It is usual that only some places are sites, and so a row needs more against it.
        is_sure = fits is False and len(square) >= _ENOUGH_PLACES
        if is_sure or (not fits and (is_off_scale or (names and not line.is_row))):
            raise _doubt(body, line, "it does not fit the distances between the other places")
        if (reason := _oddity(body, line)) is not None:
            raise _doubt(body, line, reason)


def _oddity(body: Body, line: Line) -> str | None:
    """Why a first or last line's numbers are unlike distances, if they are."""
    count, names = body.verdicts.shape[not line.is_row], body.names(line.is_row)
    if count < 3 or line.at not in (0, count - 1):
        return None
    series = _series_of(names, line.at) if names else None
    if series is not None and _shape_of(body.title(line)) == series:
        return None
    values = body.values(line)
    others = [
        at
        for at in range(min(count, LAST_ROWS + 1 if line.is_row else _FEW_LINES))
        if at != line.at
    ]
    usual = np.array([body.values(Line(line.is_row, at)) for at in others])
    is_index = is_counting(values) and line.at == 0 and (len(values) > 3 or not line.is_row)
    if is_index:
        return "it counts up, as an index does"
    is_least = len(others) == count - 1 and np.array_equal(values, np.fmin.reduce(usual))
    if is_least and names and len(values) > 2 and not (usual == values).all(axis=1).any():
        return "it holds the least of the others"
    usual = usual[np.isfinite(usual)]
    if len(values) < 3 or not len(usual) or not np.isfinite(values).all():
        return None
    if names and len(values) > 3 and is_whole(values) and (usual % 1 != 0).mean() > 0.7:
        return "it alone has whole numbers"
    is_apart = values.max() < np.median(usual) / 2 or values.min() > usual.max()
    if series is not None and (is_apart or np.ptp(values) == 0):
        return "its name and its numbers are unlike the others"
    return None


def _shape_of(name: Hashable) -> str:
    return re.sub(r"\d+|\b[A-Z]$", "#", text_of(name))


def _series_of(names: Sequence[Hashable], without: int) -> str | None:
    """The shape that the other names share, such as ``Depot #``, if they do."""
    others = [name for at, name in enumerate(names[:20]) if at != without]
    shapes = set(map(_shape_of, others))
    return shapes.pop() if len(shapes) == 1 and len(others) > 1 else None


def _doubt(body: Body, line: Line, reason: str) -> Refusal:
    kind = "a set" if line.is_row == body.has_sets_in_rows else "an element"
    cause = f"{body.in_words(line)} may not be {kind}: {reason}"
    hints = body.hints(line)
    if not is_no_name(body.title(line)):
        hints.append(_as_given(body, line))
    return at_line(body.line_number(line), cause, *hints)


def _as_given(body: Body, line: Line) -> Hint:
    kind = "a set" if line.is_row == body.has_sets_in_rows else "an element"
    return Hint(f"it is {kind} like the others", {"as_given": True})
