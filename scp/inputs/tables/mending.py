"""Half-filled tables of distances, whose rows and columns are the same places.

Two things are mended: a wholly missing diagonal is 0, and a table that gives each distance in one
direction only is mirrored. What is nearly like that, and so may mean either, is refused.
"""

from collections.abc import Hashable, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.inputs.labels import Labels, outward_name
from scp.inputs.messages import Hint, Refusal, note, quoted
from scp.inputs.names import are_numbers, are_positions, shared_places
from scp.inputs.verdicts import BLANK, FAR, FILLER, ZERO, Verdicts, covers

Mask = NDArray[np.bool_]

LEAST_MIRRORED = 4
"""With fewer places, a triangle is full or empty by chance."""
_LITERALLY = Hint("the table is meant as it stands", {"as_given": True})


class Square(NamedTuple):
    verdicts: Verdicts
    rows: Labels | None
    columns: Labels | None


def mended(table: Square, may_grow: bool, is_list: bool = False) -> Square:
    """With ``may_grow``, a triangle may lack its one empty row and its one empty column."""
    verdicts, rows, columns = table
    height, width = verdicts.shape
    shared = shared_places(rows, columns) if rows and columns else {}
    if not shared and height == width and (are_positions(rows) or are_positions(columns)):
        shared = dict(enumerate(range(height)))
    elif may_grow and (grown := _with_missing_ends(table, shared)):
        return mended(grown, may_grow=False)
    if not len(shared) == height == width:
        if not is_list:
            _refuse_half_filled(verdicts)
        if shared and rows:
            diagonal = verdicts[list(shared), list(shared.values())]
            check_own_distances(
                diagonal, [rows[row] for row in shared], 2 * len(shared) >= min(height, width) > 1
            )
        return table
    order = np.fromiter(shared.values(), np.intp, height)
    is_in_order = bool((order == np.arange(height)).all())
    names = rows if rows and columns and not are_positions(rows) else None
    square = _mirrored(verdicts if is_in_order else verdicts[:, order], bool(names), is_list)
    if _has_missing_diagonal(square, None if is_list else names):
        square = square.copy()
        np.fill_diagonal(square, ZERO)
    elif is_list and rows:
        check_own_distances(square.diagonal(), rows, are_many=False)
    return Square(square if is_in_order else square[:, np.argsort(order)], rows, columns)


def check_own_distances(diagonal: Verdicts, names: Sequence[Hashable], are_many: bool) -> None:
    """Where only some places are sites, no distance is filled in, but a missing one is a doubt."""
    if are_numbers(names) or not len(missing := np.flatnonzero(_is_gap(diagonal))):
        return
    cause = f"{quoted(names[missing[0]])} has no distance to itself"
    if are_many and len(missing) == len(names):
        raise Refusal(f"{cause}; write 0 for each place that covers itself", None, [_LITERALLY])
    note(f"{cause}, and so does not cover itself")


def is_diagonal_mended(diagonal: Verdicts) -> bool:
    if is_missing := len(diagonal) > 1 and bool(_is_gap(diagonal).all()):
        note("no place has a distance to itself, so that is taken as 0; --as-given leaves it out")
    return is_missing


def _has_missing_diagonal(square: Verdicts, names: Labels | None) -> bool:
    diagonal = square.diagonal()
    if is_diagonal_mended(diagonal):
        return True
    if names is None or are_numbers(names) or covers(diagonal).all():
        return False
    # A place that covers nothing at all is one where no site may be.
    is_site = covers(square).any(axis=0) & covers(square).any(axis=1)
    is_odd = is_site & (diagonal == BLANK)
    if len(square) > 2 and (diagonal == FAR).all():
        is_odd = is_site
    if is_odd.any():
        name = quoted(outward_name(names, int(np.argmax(is_odd))))
        raise Refusal(f"{name} does not reach itself; write 0 if it does", None, [_LITERALLY])
    return False


def _mirrored(square: Verdicts, is_named: bool, is_list: bool) -> Verdicts:
    count = len(square)
    pairs = count * (count - 1) // 2
    if count < 2 or 2 * np.count_nonzero(square >= BLANK) < pairs:
        return square
    upper, is_off = ~np.tri(count, dtype=bool), ~np.eye(count, dtype=bool)
    gaps, zeros = _is_gap(square) & is_off, (square == ZERO) & is_off
    halves = [gaps] if np.count_nonzero(gaps ^ gaps.T) == 2 * pairs else []
    if not gaps.any() and np.count_nonzero(zeros) < 2 * pairs:
        halves += [half for half in (upper, upper.T) if zeros[half].all()]
        halves += [zeros] if np.count_nonzero(zeros ^ zeros.T) == 2 * pairs else []
    if halves and count >= LEAST_MIRRORED:
        if not is_named and (square.diagonal() < BLANK).all():
            cause = "the table is a triangle with no 0 on its diagonal, so it may lack a place"
            raise Refusal(f"{cause}; add each place's distance to itself", None, [_LITERALLY])
        note("each distance is given one way only, so it counts both ways; --as-given does not")
        return np.where(halves[0], square.T, square)
    for half in (upper, upper.T) if count > 2 and not is_list else ():
        is_mostly_full = 3 * np.count_nonzero(~(gaps | zeros)[half.T]) >= 2 * pairs
        is_empty = (gaps | zeros)[half].all() and (count >= LEAST_MIRRORED or zeros[half].all())
        if is_empty and is_mostly_full:
            cause = "one half of the table is blank or 0, but it is too small or gappy to mirror"
            raise Refusal(f"{cause}; give each distance both ways", None, [_LITERALLY])
    _check_zeros(square, zeros)
    is_given = ~gaps & is_off
    if is_given.any() and not (is_given & is_given.T).any():
        note("no distance is given both ways, and each counts in one direction only")
    return square


def _check_zeros(square: Verdicts, zeros: Mask) -> None:
    """Places that are 0 apart are at one spot, and so are 0 from the same others."""
    count = len(square)
    if count < LEAST_MIRRORED or 4 * np.count_nonzero(zeros) < count * (count - 1):
        return
    at_spot = zeros | np.eye(count, dtype=bool)
    if (square.diagonal() >= BLANK).all() and (at_spot != at_spot[at_spot.argmax(axis=1)]).any():
        cause = "many different places are 0 apart; if 0 means no way between them, leave it blank"
        raise Refusal(cause, None, [_LITERALLY])


def _with_missing_ends(table: Square, shared: dict[int, int]) -> Square | None:
    """A road atlas leaves out the first place's row and the last place's column."""
    verdicts, rows, columns = table
    if not (rows and columns and shared):
        return None
    new_columns = [row for row in range(len(rows)) if row not in shared]
    new_rows = sorted({*range(len(columns))} - {*shared.values()})
    count = len(rows) + len(new_rows)
    is_short = len(new_rows) + len(new_columns) > 0 and max(len(new_rows), len(new_columns)) == 1
    if not is_short or count < LEAST_MIRRORED:
        return None
    grown = np.full((count, count), BLANK, dtype=np.uint8)
    grown[len(new_rows) :, : len(columns)] = verdicts
    places = shared | dict.fromkeys(new_columns, len(columns))
    gaps = _is_gap(grown[:, new_rows + [places[row] for row in range(len(rows))]])
    if np.count_nonzero(gaps ^ gaps.T) < count * (count - 1):
        return None
    if not _is_gap(verdicts[list(shared), list(shared.values())]).all():
        return None
    all_rows = [*(columns[at] for at in new_rows), *rows]
    return Square(grown, all_rows, [*columns, *(rows[at] for at in new_columns)])


def _refuse_half_filled(verdicts: Verdicts) -> None:
    """A triangle, or a missing diagonal, says that the places are the same. The names do not."""
    height, width = verdicts.shape
    if min(height, width) < LEAST_MIRRORED - 1 or abs(height - width) > 1:
        return
    is_empty = verdicts >= BLANK
    if 4 * np.count_nonzero(is_empty) < min(height, width):
        return
    upper, lower = ~np.tri(height, width, dtype=bool), np.tri(height, width, -1, dtype=bool)
    halves = upper, lower
    is_half = any(is_empty[a].all() and not is_empty[b].any() for a, b in permutations(halves))
    is_hollow = height == width and np.array_equal(_is_gap(verdicts), ~(upper | lower))
    if max(height, width) >= LEAST_MIRRORED and (is_half or is_hollow):
        cause = "the table is half filled, but its rows and columns do not name the same places"
        raise Refusal(f"{cause}; name them alike, or fill it in", None, [_LITERALLY])


def _is_gap(verdicts: Verdicts) -> Mask:
    return (verdicts == BLANK) | (verdicts == FILLER)
