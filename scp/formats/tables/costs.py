"""Costs as spreadsheets write them. One decimal mark must fit the whole table."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from scp.errors import InputError
from scp.inputs.messages import at_line, quoted
from scp.support.numbers import plain

_CURRENCY = re.compile(r"^(?:R\$|[$€£¥])\s?|\s?[$€£¥]$")


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{other} '’\xa0\u202f])\d{{3}}(?:\1\d{{3}})*"
    digits = rf"(?:(?:{grouped}|\d++)(?:[{mark}]\d*+)?|[{mark}]\d++)"
    return re.compile(rf"[-+]?{digits}(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Place(NamedTuple):
    """Where a cost first occurs."""

    line: int
    set_name: str


def parse_costs(places: Mapping[str, Place], delimiter: str) -> dict[str, float]:
    """The value of each distinct cost text."""
    readings = {text: values_by_mark(text) for text in places}
    marks, witness, currency = set(_PATTERNS), "", None
    for text, values in readings.items():
        if not values or not all(0 <= value < math.inf for value in values.values()):
            raise _error(text, places, "; a cost must be a finite number, and not negative")
        if not marks & values.keys():
            other = f"{quoted(witness)} on line {places[witness].line}"
            raise _error(text, places, f", but {other} has the other decimal mark; use one")
        if marks - values.keys():
            marks, witness = marks & values.keys(), text
        if sign := _CURRENCY.search(text):
            currency = currency or sign.group().strip()
            if sign.group().strip() != currency:
                raise _error(text, places, f", but other costs are in {currency}")
    for text, values in readings.items() if len(marks) > 1 else ():
        # Where commas separate the cells, a point is a decimal point.
        if values["."] != values[","] and (delimiter != "," or "," in text):
            small, large = sorted(map(plain, values.values()))
            advice = f"write {large}, or {text}0 for the decimal"
            raise _error(text, places, f", which is ambiguous: {small} or {large}? Either {advice}")
    mark = "." if "." in marks else ","
    return {text: values[mark] for text, values in readings.items()}


def possible_values(text: str) -> set[float]:
    """What a cell may mean as a number; empty if it is none."""
    return set(values_by_mark(text).values())


def cost_text(cost: float, delimiter: str) -> str:
    """A cost that ``parse_costs`` cannot find ambiguous."""
    text = str(plain(cost))
    return f"{text}0" if delimiter != "," and len(possible_values(text)) > 1 else text


def values_by_mark(text: str) -> dict[str, float]:
    """The value under each decimal mark that fits."""
    text = _CURRENCY.sub("", text, count=1)
    return {
        mark: float((text.replace(match[1], "") if match[1] else text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if (match := pattern.fullmatch(text))
    }


def _error(text: str, places: Mapping[str, Place], cause: str) -> InputError:
    line, name = places[text]
    return at_line(line, f"set {quoted(name)} costs {quoted(text)}{cause}")
