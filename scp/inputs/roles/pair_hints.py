"""The options that would read a table as a list of pairs, going by its first rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

import numpy as np

from scp.inputs.cells import Cell, Row, is_filled, text_of
from scp.inputs.hints import ANY_RADIUS
from scp.inputs.messages import Hint, quoted
from scp.inputs.numerals import is_counting, is_whole, rough_values
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.layout import FIRST_LINE_IS_DATA, Layout
from scp.inputs.roles.titles import (
    Meaning,
    Role,
    Titles,
    heading,
    meaning,
    title_at,
)
from scp.inputs.verdicts import Marks

_MEASURES = Meaning.COST, Meaning.VALUE, Meaning.DISTANCE, Meaning.REMARK
_BETWEEN_ITEMS = re.compile(r"\s*[,;|\n]\s*|(?<=\d) +(?=\d)")
_NO_NAME = re.compile(r"#|\(.\)$|[\d.,]+ *[a-z]{1,7}\b[\d: ]*$")
MOST_COLUMNS = 30


def pair_hints(layout: Layout, options: ReadingOptions) -> list[Hint]:
    """The ways to read a table as a list in which each row names a set and what it covers."""
    header, rows = layout.header, layout.first_rows
    if len(header.cells) > MOST_COLUMNS:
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
        is_word_over_numbers = holds_numbers(cells) and not holds_numbers([title])
        if title != "" and (is_word_over_numbers or meaning(title)) and title not in cells:
            return True
    pairs = [(title, cells) for title, cells in zip(header.cells, columns, strict=True) if title]
    if any(title in cells or holds_numbers([title, *cells]) for title, cells in pairs):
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
            if not holds_numbers(cells):
                return 0
            values = rough_values(cells)
            return 4 if not is_whole(values) else 3 if title == "" else 1 + is_counting(values)

        ranked = sorted(self._open, key=unlikeness)
        texts = sum(unlikeness(at) == 0 for at in ranked)
        ranked = [
            at
            for at in ranked
            if is_whole(rough_values(self._cells[at])) or not holds_numbers(self._cells[at])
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
            if at in (set_at, element_at) or not holds_numbers(cells):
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


def _separator(cells: list[Cell]) -> str | None:
    marks = Counter(mark for cell in cells for mark in ",;|" if mark in text_of(cell))
    return max(marks, key=marks.__getitem__, default=None)


def holds_numbers(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return bool(filled) and not np.isnan(rough_values(filled)).any()
