"""A table apart from its markup: the page, Markdown and LaTeX all draw the same ones."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, pairwise, takewhile
from typing import NamedTuple


class Column(NamedTuple):
    title: str
    group: str | None = None
    """The heading, usually a solver, that spans this column and its neighbours."""
    numeric: bool = True


class Cell(NamedTuple):
    text: str
    value: float | None = None
    """What a numeric column sorts by."""
    best: bool = False
    kind: str | None = None
    """The kind of the reference, in the cells that show it."""


@dataclass(frozen=True)
class Table:
    """Columns outside any group come first, and name the rows."""

    key: str
    title: str
    columns: list[Column]
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)

    @property
    def groups(self) -> list[tuple[str | None, list[int]]]:
        """Each heading with the places of its columns."""
        spans = groupby(range(len(self.columns)), lambda place: self.columns[place].group)
        return [(group, list(places)) for group, places in spans]

    def parts(self, fits: Callable[["Table"], bool]) -> Iterator["Table"]:
        """Split between groups into tables that fit, each with the columns that name the rows.

        What is still too wide is split between its columns, and repeats only the names.
        """
        naming, *groups = (places for _, places in self.groups)
        for part in self._packed(naming, groups, fits):
            names = len(list(takewhile(lambda column: not column.numeric, part.columns)))
            singles = [[place] for place in range(names, len(part.columns))]
            yield from [part] if fits(part) else part._packed(list(range(names)), singles, fits)

    def _packed(
        self, naming: list[int], blocks: list[list[int]], fits: Callable[["Table"], bool]
    ) -> list["Table"]:
        def table(chosen: list[list[int]]) -> "Table":
            return self._only([*naming, *chain(*chosen)])

        packs: list[list[list[int]]] = [[]]
        for block in blocks:
            if packs[-1] and not fits(table([*packs[-1], block])):
                packs.append([])
            packs[-1].append(block)
        # Two and two look better than three and one.
        cuts = [math.ceil(len(blocks) * n / len(packs)) for n in range(len(packs) + 1)]
        even = [table(blocks[start:end]) for start, end in pairwise(cuts)]
        return even if all(map(fits, even)) else list(map(table, packs))

    def _only(self, places: list[int]) -> "Table":
        rows = [[row[place] for place in places] for row in self.rows]
        return replace(self, columns=[self.columns[place] for place in places], rows=rows)
