"""The numbers in cells. In text, one decimal mark must fit all of a column."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.inputs.messages import Refusal, at_line, quoted
from scp.support.numbers import plain

_LARGEST = sys.float_info.max
_PLAIN = re.compile(r"\d++(\.(?:\d\d?|\d{4,}))?", re.ASCII)  # the usual cases, quickly
_CURRENCY = re.compile(r"^(?:R\$|[$€£¥])\s?|\s?[$€£¥]$")


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{other} '’\xa0\u202f])\d{{3}}(?:\1\d{{3}})*"
    digits = rf"(?:(?:{grouped}|\d++)(?:[{mark}]\d*+)?|[{mark}]\d++)"
    return re.compile(rf"[-+]?{digits}(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Place(NamedTuple):
    """Where a number first occurs."""

    line: int
    owner: Any


def values_by_mark(cell: Any) -> dict[str, float]:
    """The value under each decimal mark that fits. A cell that is a number fits both."""
    if not isinstance(cell, str):
        is_number = isinstance(cell, Real | Decimal | np.bool_)
        is_number = is_number and cell == cell and -_LARGEST <= cell <= _LARGEST
        return dict.fromkeys(_PATTERNS, float(cell)) if is_number else {}
    if plain_number := _PLAIN.fullmatch(cell):
        return {".": float(cell)} if plain_number[1] else dict.fromkeys(_PATTERNS, float(cell))
    text = _CURRENCY.sub("", cell, count=1)
    return {
        mark: float((text.replace(match[1], "") if match[1] else text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if (match := pattern.fullmatch(text))
    }


def possible_values(cell: Any) -> set[float]:
    """What a cell may mean as a number; empty if it is none."""
    return set(values_by_mark(cell).values())


def rough_values(cells: Sequence[Any]) -> NDArray[np.float64]:
    """Values that are good enough to judge a line's role by, with NaN for what is no number."""
    return np.array([min(possible_values(cell), key=abs, default=math.nan) for cell in cells])


def has_currency(cell: Any) -> bool:
    return isinstance(cell, str) and _CURRENCY.search(cell) is not None


def is_whole(values: NDArray[np.float64]) -> bool:
    return bool(len(values)) and bool((np.isfinite(values) & (values == np.floor(values))).all())


def is_counting(values: NDArray[np.float64]) -> bool:
    """Whether the values are 0, 1, 2, ... or 1, 2, 3, ..., as an index is."""
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def parse_costs(places: Mapping[Any, Place], point_is_decimal: bool) -> dict[Any, float]:
    """The value of each distinct cell of costs."""
    numbers = _Column(places, "set {} costs {}")
    currency = None
    for cell, values in numbers.readings.items():
        if not values or not all(0 <= value < math.inf for value in values.values()):
            raise numbers.error(cell, "; a cost must be a finite number, and not negative")
        if isinstance(cell, str) and (sign := _CURRENCY.search(cell)):
            currency = currency or sign.group().strip()
            if sign.group().strip() != currency:
                raise numbers.error(cell, f", but other costs are in {currency}")
    return numbers.values(point_is_decimal)


def parse_values(places: Mapping[Any, Place], point_is_decimal: bool) -> dict[Any, float]:
    """The value of each distinct cell that says what an element is worth."""
    numbers = _Column(places, "element {} has the value {}")
    for cell, values in numbers.readings.items():
        if not values or not all(0 <= value < math.inf for value in values.values()):
            raise numbers.error(cell, "; a value must be a finite number, and not negative")
    return numbers.values(point_is_decimal)


def parse_coordinates(
    places: Mapping[Any, Place], point_is_decimal: bool, are_degrees: bool
) -> dict[Any, float]:
    """The value of each distinct cell of coordinates."""
    numbers = _Column(places, "the coordinate {} is {}")
    for cell, values in numbers.readings.items():
        if not values or not all(map(math.isfinite, values.values())):
            form = "decimal degrees, such as -3.75" if are_degrees else "a number"
            raise numbers.error(cell, f", and not {form}")
        if are_degrees and len(set(values.values())) > 1:  # degrees have no thousands
            del values[max(values, key=lambda mark: abs(values[mark]))]
    return numbers.values(point_is_decimal)


class _Column:
    def __init__(self, places: Mapping[Any, Place], wording: str) -> None:
        self._places, self._wording = places, wording
        self.readings = {cell: values_by_mark(cell) for cell in places}

    def values(self, point_is_decimal: bool) -> dict[Any, float]:
        marks, witness = set(_PATTERNS), ""
        for cell, values in self.readings.items():
            if not marks & values.keys():
                other = f"{quoted(witness)} on line {self._places[witness].line}"
                raise self.error(cell, f", but {other} has the other decimal mark; use one")
            if marks - values.keys():
                marks, witness = marks & values.keys(), cell
        for cell, values in self.readings.items() if len(marks) > 1 else ():
            if values["."] != values[","] and (not point_is_decimal or "," in cell):
                small, large = sorted(map(plain, values.values()))
                advice = f"Either write {large}, or {cell}0 for the decimal"
                raise self.error(cell, f", which is ambiguous: {small} or {large}? {advice}")
        mark = "." if "." in marks else ","
        return {cell: values[mark] for cell, values in self.readings.items()}

    def error(self, cell: Any, cause: str) -> Refusal:
        line, owner = self._places[cell]
        return at_line(line, self._wording.format(quoted(owner), quoted(cell)) + cause)
