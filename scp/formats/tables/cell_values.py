"""What a matrix's cell says: a mark that a set covers an element, or the distance between them."""

import math
import re
from functools import lru_cache

from scp.errors import InputError
from scp.formats.tables.costs import possible_values, values_by_mark
from scp.formats.text.delimited import Record
from scp.inputs.messages import quoted
from scp.support.numbers import plain

_WORDS = {"x": True, "true": True, "yes": True, "": False, "false": False, "no": False}
_BARE = re.compile(r"[01](?:[.,]0+)?(?:e\+0+)?|true|false", re.IGNORECASE)
_OUT_OF_REACH = {"", "na", "n/a", "nan", "null", "none", "inf", "+inf", "infinity", "∞"}
_MOST_CELLS_SAMPLED = 500


@lru_cache(maxsize=256)
def mark(cell: str) -> bool | None:
    """Whether a cell says 1 or 0, in any spelling; None if it says neither."""
    values = possible_values(cell)
    return 1 in values if values & {0, 1} else _WORDS.get(cell.lower())


def is_distance(cell: str) -> bool:
    return cell.lower() in _OUT_OF_REACH or bool(possible_values(cell))


class Marks:
    expected = "0 or 1"

    def is_value(self, cell: str) -> bool:
        return mark(cell) is not None

    def is_bare(self, cells: list[str]) -> bool:
        """Whether a row is 0s and 1s as programs write them, and so holds no names."""
        return all(map(_BARE.fullmatch, cells))

    def covering(self, cells: list[str]) -> list[int] | None:
        """The places of the cells that cover; None if some cell is no value."""
        if not all(map(self.is_value, set(cells))):
            return None
        return [at for at, cell in enumerate(cells) if cell != "0" and mark(cell)]


MARKS = Marks()


class Distances:
    expected = "a distance of 0 or more, or blank"

    def __init__(self, radius: float, delimiter: str, sample: list[Record]) -> None:
        self.radius = float(radius)
        self.decimal_mark = _decimal_mark(sample, delimiter)
        self.is_near = lru_cache(maxsize=2**14)(self._is_near)

    def is_value(self, cell: str) -> bool:
        return is_distance(cell)

    def is_bare(self, cells: list[str]) -> bool:
        return bool(cells[0]) and all(map(is_distance, cells))

    def covering(self, cells: list[str]) -> list[int] | None:
        verdicts = list(map(self.is_near, cells))
        return None if None in verdicts else [at for at, near in enumerate(verdicts) if near]

    def _is_near(self, cell: str) -> bool | None:
        """None for a cell that is no distance."""
        if cell.lower() in _OUT_OF_REACH:
            return False
        values = values_by_mark(cell)
        if not values or min(values.values()) < 0:
            return None
        if self.decimal_mark is None and len(values) == 1:
            self.decimal_mark = next(iter(values))
        if self.decimal_mark is not None:
            if self.decimal_mark not in values:
                cause = f"{quoted(cell)} does not fit the decimal mark {self.decimal_mark!r}"
                raise InputError(f"{cause} of the other distances; use one")
            return values[self.decimal_mark] <= self.radius
        small, large = sorted(values.values())
        if small <= self.radius < large < math.inf:
            cause = f"the distance {quoted(cell)} is ambiguous: {plain(small)} or {plain(large)}?"
            raise InputError(f"{cause} Either write {plain(large)}, or {cell}0 for the decimal")
        return small <= self.radius


def _decimal_mark(sample: list[Record], delimiter: str) -> str | None:
    """The mark that the first rows show, if they do."""
    has_points = False
    for _, cells in sample[1:]:
        row = cells[1:_MOST_CELLS_SAMPLED]
        for cell in row if all(map(is_distance, row)) else ():
            if len(values := values_by_mark(cell)) == 1:
                return next(iter(values))
            has_points |= "." in cell
    # Where commas separate the cells, a point is a decimal point.
    return "." if delimiter == "," and has_points else None
