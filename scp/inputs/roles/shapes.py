"""Signs that what was taken for a matrix is a list of pairs, of trips or of points."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise, permutations
from typing import Any

import numpy as np

from scp.inputs.cells import Cell, Row, filled_width, is_filled, text_of
from scp.inputs.geometry import Values
from scp.inputs.hints import ANY_RADIUS
from scp.inputs.messages import Hint, Refusal, quoted
from scp.inputs.numerals import is_counting, is_whole, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.layout import FIRST_LINE_IS_DATA, Layout
from scp.inputs.roles.titles import (
    Meaning,
    Role,
    Titles,
    column_name,
    folded,
    heading,
    meaning,
    title_at,
)
from scp.inputs.verdicts import TEXT, Judge, Marks

ALL_DISTANCES = Hint("they are all distances", {"as_given": True})

_MEASURES = Meaning.COST, Meaning.VALUE, Meaning.DISTANCE, Meaning.REMARK
_BETWEEN_ITEMS = re.compile(r"\s*[,;|\n]\s*|(?<=\d) +(?=\d)")
_NO_NAME = re.compile(r"#|\(.\)$|[\d.,]+ *[a-z]{1,7}\b[\d: ]*$")
_AXES = {"east north", "e n", "row col", "row column"}
_MOST_COLUMNS = 30
_FEW_COLUMNS = 5


def check_radius_is_bare(options: ReadingOptions, others: Sequence[Hint] = ()) -> None:
    if (radius := options.radius) and radius.unit:
        cause = "--within takes a unit only for latitudes and longitudes, and none are found"
        bare = f"{radius.length:.15g}"
        own = Hint(f"the cells are distances in {radius.unit}", {"within": bare})
        raise Refusal(cause, None, [*others, own])


def pair_hints(layout: Layout, options: ReadingOptions) -> list[Hint]:
    """The ways to read a table as a list in which each row names a set and what it covers."""
    header, rows = layout.header, layout.first_rows
    if len(header.cells) > _MOST_COLUMNS:
        return []
    hints: list[Hint] = []
    is_titled = layout.is_header_known or (layout.is_titled and _is_titles(header, rows))
    if layout.is_titled and Titles(options).count_found([header]):
        is_titled = True
    if is_titled is not False:
        hints += _PairColumns(header, rows, options).hints()
    if not is_titled:
        numbered = Row(0, [str(at + 1) for at in range(len(header.cells))])
        rows = [header, *rows] if layout.is_titled else rows
        first = [] if options.no_header else [FIRST_LINE_IS_DATA]
        for condition, more in _PairColumns(numbered, rows, options).hints():
            words = ", and ".join([*(hint.condition for hint in first), condition])
            hints.append(Hint(words, {**(first[0].options if first else {}), **more}))
    return hints


def _is_titles(header: Row, rows: list[Row]) -> bool | None:
    """Whether a list's first line is its titles; None if it may as well be data."""
    columns = [[row.at(at) for row in rows] for at in range(len(header.cells))]
    for title, cells in zip(header.cells, columns, strict=True):
        is_word_over_numbers = _are_numbers(cells) and not _are_numbers([title])
        if title != "" and (is_word_over_numbers or meaning(title)) and title not in cells:
            return True
    pairs = [(title, cells) for title, cells in zip(header.cells, columns, strict=True) if title]
    if any(title in cells or _are_numbers([title, *cells]) for title, cells in pairs):
        return False
    return True if "" in header.cells or any(map(heading, header.cells)) else None


class _PairColumns:
    def __init__(self, header: Row, rows: list[Row], options: ReadingOptions) -> None:
        self._header, self._options = header, options
        self._roles = Titles(options).roles(header)
        self._cells = {at: [row.at(at) for row in rows] for at in range(len(header.cells))}
        is_mark = Marks().is_mark if len(header.cells) > 2 else lambda cell: cell == ""
        has_index = header.at(0) == "" and len(header.cells) > 2
        filled = [at for at, cells in self._cells.items() if not all(map(is_mark, cells))]
        self._count_of_marks = sum(
            at not in filled and is_filled(own) for at, own in self._cells.items()
        )
        self._open = [at for at in filled if self._roles[at] is None and at >= has_index]

    def hints(self) -> Iterator[Hint]:
        if self._count_of_marks > 1:  # as pairs, the table would lose its matrix
            return
        roles = Role.SET_NAMES, Role.ELEMENT_NAMES
        known = {role: self._roles.index(role) for role in roles if role in self._roles}
        lacking = [role for role in roles if role not in known]
        for chosen in permutations(self._name_columns(len(lacking)), len(lacking)):
            places = known | dict(zip(lacking, chosen, strict=True))
            set_at, element_at = places[Role.SET_NAMES], places[Role.ELEMENT_NAMES]
            options = {f"{r.split()[0]}_column": title_at(self._header, places[r]) for r in lacking}
            sets, elements = self._cells[set_at], self._cells[element_at]
            if self._are_spread(set_at, element_at):
                continue
            is_one_row_each = len(set(sets)) == len(sets)
            if is_one_row_each and list_separator(sets) and not list_separator(elements):
                continue
            mark = list_separator(elements) or (is_one_row_each and _separator(elements))
            if mark and not self._options.split:
                yield from self._variants(set_at, element_at, {**options, "split": mark})
            if self._options.split or not list_separator(elements):
                yield from self._variants(set_at, element_at, options)

    def _are_spread(self, set_at: int, element_at: int) -> bool:
        """Whether a further column holds more of the same names, which pairs would lose."""
        names = {cell for at in (set_at, element_at) for cell in self._cells[at] if is_word(cell)}
        others = (at for at in self._open if at not in (set_at, element_at))
        return any(not names.isdisjoint(self._cells[at]) for at in others)

    def _name_columns(self, wanted: int) -> list[int]:
        """The columns that look most like names: text, then whole numbers that repeat."""

        def unlikeness(at: int) -> int:
            cells, title = self._cells[at], self._header.cells[at]
            if meaning(title, True) in _MEASURES:
                return 4
            if not _are_numbers(cells):
                return 0
            values = rough_values(cells)
            return 4 if not is_whole(values) else 3 if title == "" else 1 + is_counting(values)

        ranked = sorted(self._open, key=unlikeness)
        texts = sum(unlikeness(at) == 0 for at in ranked)
        ranked = [
            at
            for at in ranked
            if is_whole(rough_values(self._cells[at])) or not _are_numbers(self._cells[at])
        ]
        return sorted(ranked[: max(wanted, min(texts, 3))])

    def _variants(self, set_at: int, element_at: int, options: dict[str, Any]) -> Iterator[Hint]:
        sets, elements = (self._name(at) for at in (set_at, element_at))
        condition = f"each {sets} covers the {elements} on its row"
        if self._header.line == 0:
            condition = f"{sets} has the sets and {elements} what they cover"
        condition += ", which is a list" * ("split" in options)
        for at in self._open:
            cells, says = self._cells[at], meaning(self._header.cells[at], True)
            if at in (set_at, element_at) or not _are_numbers(cells):
                continue
            if says is Meaning.DISTANCE and self._options.within is None:
                reach = f"{condition} up to a distance R in {self._name(at)}"
                title = title_at(self._header, at)
                yield Hint(reach, {**options, "within": ANY_RADIUS, "distance_column": title})
            may_cost = Role.COSTS not in self._roles and says in (None, Meaning.COST)
            is_index = at < set_at and is_counting(rough_values(cells))
            if may_cost and not is_index and is_one_for_each(self._cells[set_at], cells):
                priced = f"{condition}, at the cost in {self._name(at)}"
                yield Hint(priced, {**options, "cost_column": title_at(self._header, at)})
        yield Hint(condition, options)

    def _name(self, at: int) -> str:
        return quoted(self._header.cells[at]) if self._header.line else f"column {at + 1}"


def is_one_for_each(owners: Sequence[Cell], cells: Sequence[Cell]) -> bool:
    """Whether each owner always has the same cell beside it, as a set has its cost."""
    pairs = {pair for pair in zip(owners, cells, strict=True) if pair[1] != ""}
    return len(pairs) == len({owner for owner, _ in pairs})


def list_separator(cells: Sequence[Cell]) -> str | None:
    """What separates the items, if the cells are lists and not names that hold a comma.

    A surname or a state may recur in names too, but only in one position, and never alone.
    """
    positions: dict[str, set[int]] = {}
    lists = {cell: list_items(cell) for cell in cells if isinstance(cell, str)}
    for items in lists.values():
        for at, item in enumerate(items):
            positions.setdefault(item, set()).add(at if len(items) > 1 else -1)
    for cell, items in lists.items():
        if len(items) > 1 and any(len(positions[item]) > 1 for item in items):
            return _separator([cell]) or " "
    return None


def list_items(cell: str) -> list[str]:
    return _BETWEEN_ITEMS.split(cell.strip("[]{}()"))


def is_word(cell: Cell) -> bool:
    """Whether a cell could be a name, unlike a dash, an error, ``NA``, ``0:04`` or ``4 km``."""
    text = str(cell)
    return text not in ("NA", "N/A") and any(map(str.isalpha, text)) and not _NO_NAME.match(text)


def is_list_of_pairs(layout: Layout, places: list[int], rows: list[Row], judge: Judge) -> bool:
    """Whether the first rows are too few values and too many names to be a matrix."""

    def is_text(at: int) -> bool:
        texts = [row for row in rows if judge[row.at(at)] == TEXT and is_word(row.at(at))]
        return 2 * len(texts) >= len(rows) > 0

    def repeats(at: int) -> bool:
        cells = [row.at(at) for row in rows]
        return len(set(cells)) < len(cells) and "" not in cells

    if len(places) > _MOST_COLUMNS:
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
    values = {at: rough_values(layout.column(at)) for at in layout.places[:_MOST_COLUMNS]}
    places = [at for at, own in values.items() if np.isfinite(own).all() and not is_counting(own)]
    places = [at for at in places if not (need_fractions and is_whole(values[at]))]
    return _coordinate_hints(layout, places[:2], options) if len(places) > 1 else []


def _coordinate_hints(layout: Layout, places: Sequence[int], options: ReadingOptions) -> list[Hint]:
    header, radius = layout.header, options.radius
    if layout.is_titled and _are_numbers([header.cells[at] for at in places]):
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


def _separator(cells: list[Cell]) -> str | None:
    marks = Counter(mark for cell in cells for mark in ",;|" if mark in text_of(cell))
    return max(marks, key=marks.__getitem__, default=None)


def _are_numbers(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return bool(filled) and not np.isnan(rough_values(filled)).any()
