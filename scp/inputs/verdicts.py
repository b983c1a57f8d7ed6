"""What a matrix's cell says, as one byte: a mark that a set covers an element, or a distance."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.inputs.messages import quoted
from scp.inputs.numerals import possible_values, values_by_mark
from scp.support.numbers import plain

Verdicts = NDArray[np.uint8]

# The odd ones cover.
FAR, NEAR, BLANK, ZERO = range(4)
FILLER = 4
"""A dash, or no cell at all. It is valid only where a half-filled table is mended."""
BAD_NUMBER, TEXT = 6, 8

_WORDS = {"x": NEAR, "true": NEAR, "yes": NEAR, "": BLANK, "false": FAR, "no": FAR}
_WORDS |= {sign + style: NEAR for sign in "✓✔" for style in ("", "\ufe0f")} | {"✗": FAR}
_LETTERS = {"y": NEAR, "n": FAR}
_BARE = re.compile(r"[01](?:[.,]0+)?(?:e\+0+)?|true|false", re.IGNORECASE)
_NO_DISTANCE = dict.fromkeys(("", "na", "n/a", "nan", "null", "none"), BLANK)
_NO_DISTANCE |= dict.fromkeys(("inf", "+inf", "infinity", "∞"), FAR)
_FILLERS = {"-", "--", "–", "—", "x"}
_MOST_REMEMBERED = 2**16
_MOST_CELLS_SAMPLED = 500


class Judge(dict[Any, int], ABC):
    """Maps a cell to its verdict, and remembers the answers."""

    expected: str

    def __missing__(self, cell: Any) -> int:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        verdict = self[cell] = self.verdict(cell)
        return verdict

    @abstractmethod
    def verdict(self, cell: Any) -> int: ...

    @abstractmethod
    def verdicts(self, values: NDArray[Any]) -> Verdicts:
        """``verdict`` for a whole array of numbers, in which NaN is a blank."""

    @abstractmethod
    def is_value(self, cell: Any) -> bool:
        """Whether a cell looks like one of the matrix's, and so not like a name."""

    @abstractmethod
    def is_bare(self, cells: Sequence[Any]) -> bool:
        """Whether a row is values as programs write them, and so holds no names."""

    def fault(self, cell: Any, column: str) -> str:
        return f"{quoted(cell)} in column {column} is not {self.expected}"


class Marks(Judge):
    expected = "0 or 1"

    def __init__(self, sample: Iterable[Sequence[Any]] = ()) -> None:
        # Y and N are names too. They look like marks only in a table whose body has them.
        rows = [cells[1:] for cells in sample if all(self[cell] <= ZERO for cell in cells[1:])]
        rows = [cells for cells in rows if cells.count("") < len(cells)]
        self._has_letters = any(str(c).lower() in _LETTERS for row in rows[1:] for c in row)

    def verdict(self, cell: Any) -> int:
        if values := possible_values(cell):
            return NEAR if 1 in values else FAR if 0 in values else BAD_NUMBER
        if isinstance(cell, float):  # NaN or infinity
            return BAD_NUMBER
        word = str(cell).strip().lower()
        return _WORDS.get(word, _LETTERS.get(word, TEXT))

    def verdicts(self, values: NDArray[Any]) -> Verdicts:
        verdicts = (values == 1).view(np.uint8)
        if values.dtype.kind != "b" and (is_other := (values != 0) & (values != 1)).any():
            verdicts[is_other] = np.where(np.isnan(values[is_other]), BLANK, BAD_NUMBER)
        return verdicts

    def is_mark(self, cell: Any) -> bool:
        return self[cell] <= ZERO

    def is_value(self, cell: Any) -> bool:
        return self.is_mark(cell) and (self._has_letters or str(cell).lower() not in _LETTERS)

    def is_bare(self, cells: Sequence[Any]) -> bool:
        return all(_BARE.fullmatch(str(cell)) for cell in cells)


class Distances(Judge):
    expected = "a distance of 0 or more, or blank"

    def __init__(
        self, radius: float, point_is_decimal: bool, sample: Sequence[Sequence[Any]] = ()
    ) -> None:
        """``sample`` has some rows of nothing but distances, which may show the decimal mark."""
        self.radius = float(radius)
        self.decimal_mark = _decimal_mark(sample, point_is_decimal)

    def verdict(self, cell: Any) -> int:
        if not (by_mark := values_by_mark(cell)):
            word = str(cell).strip().lower()
            return _NO_DISTANCE.get(word, FILLER if word in _FILLERS else TEXT)
        if self.decimal_mark is None and len(by_mark) == 1:
            self.decimal_mark = next(iter(by_mark))
        values = [v for mark, v in by_mark.items() if self.decimal_mark in (None, mark)]
        if not values or min(values) < 0 or min(values) <= self.radius < max(values) < math.inf:
            return BAD_NUMBER
        return ZERO if values[0] == 0 else NEAR if min(values) <= self.radius else FAR

    def verdicts(self, values: NDArray[Any]) -> Verdicts:
        # As a Python float, the radius is rounded like the distances: 0.1 is within 0.1 in float32.
        with np.errstate(over="ignore"):
            verdicts = ((values <= self.radius) & (values != np.inf)).view(np.uint8)
        if not (is_positive := values > 0).all():
            others = values[is_other := ~is_positive]
            verdicts[is_other] = np.where(
                others == 0, ZERO, np.where(others < 0, BAD_NUMBER, BLANK)
            )
        return verdicts

    def is_value(self, cell: Any) -> bool:
        return is_distance(cell) or (cell != "x" and cell in _FILLERS)

    def is_bare(self, cells: Sequence[Any]) -> bool:
        return cells[0] != "" and all(map(self.is_value, cells))

    def fault(self, cell: Any, column: str) -> str:
        values = values_by_mark(cell)
        if not values or min(values.values()) < 0:
            return super().fault(cell, column)
        if len(values) == 1:
            cause = f"{quoted(cell)} does not fit the decimal mark {self.decimal_mark!r}"
            return f"{cause} of the other distances; use one"
        small, large = sorted(map(plain, values.values()))
        cause = f"the distance {quoted(cell)} is ambiguous: {small} or {large}?"
        return f"{cause} Either write {large}, or {cell}0 for the decimal"


def is_distance(cell: Any) -> bool:
    return str(cell).lower() in _NO_DISTANCE or bool(values_by_mark(cell))


def covers(verdicts: Verdicts) -> NDArray[np.bool_]:
    return (verdicts & 1).view(np.bool_)


def _decimal_mark(sample: Sequence[Sequence[Any]], point_is_decimal: bool) -> str | None:
    has_points = False
    for cells in sample:
        row = [cell for cell in cells[:_MOST_CELLS_SAMPLED] if isinstance(cell, str)]
        for cell in row if all(map(is_distance, row)) else ():
            if len(values := values_by_mark(cell)) == 1:
                return next(iter(values))
            has_points |= "." in cell
    return "." if point_is_decimal and has_points else None
