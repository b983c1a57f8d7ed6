"""Signs that what was taken for a matrix is a list of pairs, of trips or of points."""

from collections.abc import Sequence
from itertools import combinations, groupby, pairwise
from typing import Any

import numpy as np

from scp.inputs.cells import Row, filled_width
from scp.inputs.geometry import Values
from scp.inputs.messages import Hint, Refusal
from scp.inputs.numerals import is_counting, is_whole, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.layout import FIRST_LINE_IS_DATA, Layout
from scp.inputs.roles.pair_hints import MOST_COLUMNS, holds_numbers, is_word, pair_hints
from scp.inputs.roles.titles import (
    Meaning,
    column_name,
    folded,
    meaning,
    title_at,
)
from scp.inputs.verdicts import TEXT, Judge

ALL_DISTANCES = Hint("they are all distances", {"as_given": True})


_AXES = {"east north", "e n", "row col", "row column"}

_FEW_COLUMNS = 5


def check_radius_is_bare(options: ReadingOptions, others: Sequence[Hint] = ()) -> None:
    if (radius := options.radius) and radius.unit:
        cause = "--within takes a unit only for latitudes and longitudes, and none are found"
        bare = f"{radius.length:.15g}"
        own = Hint(f"the cells are distances in {radius.unit}", {"within": bare})
        raise Refusal(cause, None, [*others, own])


def is_list_of_pairs(layout: Layout, places: list[int], rows: list[Row], judge: Judge) -> bool:
    """Whether the first rows are too few values and too many names to be a matrix."""

    def is_text(at: int) -> bool:
        texts = [row for row in rows if judge[row.at(at)] == TEXT and is_word(row.at(at))]
        return 2 * len(texts) >= len(rows) > 0

    def repeats(at: int) -> bool:
        cells = [row.at(at) for row in rows]
        return len(set(cells)) < len(cells) and "" not in cells

    if len(places) > MOST_COLUMNS:
        return False
    texts, names_at = list(filter(is_text, places)), layout.names_at
    has_repeats = names_at is not None and repeats(names_at)
    if len(places) - len(texts) < 2:
        return bool(texts) or has_repeats
    if len(places) - len(texts) > _FEW_COLUMNS or not (ends := list(filter(repeats, texts))):
        return False
    if names_at is None or has_repeats:
        return True
    has_length = any(meaning(layout.header.cells[at], True) is Meaning.DISTANCE for at in places)
    return not is_text(names_at) and (len(ends) > 1 or has_length)


def refuse_other_shapes(layout: Layout, places: list[int], options: ReadingOptions) -> None:
    """Refuse a few columns of distances that look like numbered trips, or like coordinates."""
    if not 2 <= len(places) <= _FEW_COLUMNS or len(layout.first_rows) < 3:
        return
    values = {at: rough_values(layout.column(at)) for at in places}
    line = layout.first_rows[0].line
    for first, second in combinations(places[:3], 2) if len(places) > 2 else ():
        if layout.names_at is None and _are_trip_ends(values[first], values[second]):
            ends = " and ".join(column_name(layout.header, at) for at in (first, second))
            cause = f"columns {ends} may be distances, or number the two ends of each trip"
            raise Refusal(cause, line, [*pair_hints(layout, options), ALL_DISTANCES])
    measured = [at for at in places if not is_counting(values[at])]
    for first, second in pairwise(measured):
        titles = [folded(layout.header.cells[at]) for at in (first, second)]
        is_untitled = not layout.is_titled and len(layout.first_rows) > 4
        is_alone = (is_untitled and len(measured) == 2) or _are_axes(*titles)
        is_numbered = is_untitled and len(measured) == 2 and measured == places[1:]
        if is_numbered or _are_coordinates(values[first], values[second], is_alone):
            raise _points_or_distances(layout, (first, second), options)


def coordinate_hints(
    layout: Layout, options: ReadingOptions, need_fractions: bool = False
) -> list[Hint]:
    """The ways to read a table as points, by its first two columns that could be coordinates."""
    values = {at: rough_values(layout.column(at)) for at in layout.places[:MOST_COLUMNS]}
    places = [at for at, own in values.items() if np.isfinite(own).all() and not is_counting(own)]
    places = [at for at in places if not (need_fractions and is_whole(values[at]))]
    return _coordinate_hints(layout, places[:2], options) if len(places) > 1 else []


def _coordinate_hints(layout: Layout, places: Sequence[int], options: ReadingOptions) -> list[Hint]:
    header, radius = layout.header, options.radius
    if layout.is_titled and holds_numbers([header.cells[at] for at in places]):
        return [FIRST_LINE_IS_DATA]
    titles = [title_at(header, at) for at in places]
    more: dict[str, Any] = {} if layout.is_titled or options.no_header else {"no_header": True}
    both, reverse = ({**more, "coordinates": ",".join(pair)} for pair in (titles, titles[::-1]))
    named = "columns " + " and ".join(column_name(header, at) for at in places)
    hints, unit, within = [], "", {}
    if radius and radius.unit is None:
        hints = [Hint(f"{named} are x and y", both)]
        unit, within = ", with the radius in km", {"within": f"{radius.length:.15g}km"}
    return [
        *hints,
        Hint(f"{named} are latitude and longitude{unit}", both | within),
        Hint(f"{named} are longitude and latitude{unit}", reverse | within),
    ]


def _points_or_distances(layout: Layout, places: Sequence[int], options: ReadingOptions) -> Refusal:
    both = " and ".join(column_name(layout.header, at) for at in places)
    cause = f"columns {both} look like coordinates, and not like distances"
    hints = _coordinate_hints(layout, places, options)
    if hints != [FIRST_LINE_IS_DATA]:
        if not layout.is_titled and layout.names_at is None and places[0] == layout.margin + 1:
            numbered = {"no_header": True, "element_column": str(places[0]), "as_given": True}
            hints.append(Hint("they are distances, after the places' numbers", numbered))
        hints.append(ALL_DISTANCES)
    elif filled_width(layout.first_rows[0].cells) != len(layout.header.cells):
        cause, hints = f"{cause}; replace the first line with titles such as x and y", []
    return Refusal(cause, layout.header.line or layout.first_rows[0].line, hints)


def _are_axes(first: str, second: str) -> bool:
    """Whether two titles fit coordinates as well as sites."""
    is_pair = first[:-1] == second[:-1] and first[:-1].strip("_ ") in ("pos", "coord")
    return is_pair or not _AXES.isdisjoint({f"{first} {second}", f"{second} {first}"})


def _are_trip_ends(firsts: Values, seconds: Values) -> bool:
    """Whether two columns go through pairs of numbered places, each pair once."""
    count, pairs = len(firsts), set(zip(firsts.tolist(), seconds.tolist(), strict=True))
    if not (count > 3 and is_whole(firsts) and is_whole(seconds) and len(pairs) == count):
        return False
    distinct = [set(column.tolist()) for column in (firsts, seconds)]
    if len(distinct[0]) * len(distinct[1]) <= 1.5 * count:
        return min(map(len, distinct)) > 1 or count > 20
    numbers = distinct[0] | distinct[1]
    is_dense = min(numbers) <= 1 and max(numbers) <= 2 * len(numbers)
    is_grouped = any(
        len(list(groupby(column.tolist()))) == len(own) <= 0.7 * count
        for column, own in zip((firsts, seconds), distinct, strict=True)
    )
    return is_dense and is_grouped


def _are_coordinates(firsts: Values, seconds: Values, is_alone: bool) -> bool:
    """Coordinates lie far from 0 for their spread, or do not close triangles as distances do."""
    if not (np.isfinite(firsts).all() and np.isfinite(seconds).all()):
        return False
    low, high = sorted((np.abs(firsts), np.abs(seconds)), key=np.min)
    spread = max(np.ptp(low), np.ptp(high))
    margin = 2 if len(firsts) > 4 else 8  # a few distances are far apart by chance
    if spread > 0 and max(high.min() - low.max(), low.min() / 3) > margin * spread:
        return True
    is_open = np.abs(firsts - seconds).max() > 1.5 * (firsts + seconds).min()
    return is_alone and bool(is_open) and low.min() + high.min() > 0
