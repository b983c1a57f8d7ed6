"""The elements' values and times, from the cells that hold them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.inputs.cells import Cell, text_of
from scp.inputs.limits import MAX_TIMES
from scp.inputs.messages import at_line, quoted
from scp.inputs.numerals import Place, parse_values
from scp.inputs.roles.element_numbers import times_in
from scp.inputs.roles.titles import Role

NOUNS = {Role.VALUES: "value", Role.TIMES: "number of times"}


def element_numbers(
    role: Role,
    cells: Sequence[Cell],
    lines: Iterable[int],
    owners: Iterable[Hashable],
    point_is_decimal: bool,
) -> NDArray[np.float64]:
    """The number in each cell of a line of values or of times."""
    places = first_places(cells, lines, owners)
    if "" in places:
        line, owner = places[""]
        raise at_line(line, f"element {quoted(owner)} has no {NOUNS[role]}; write 0 for none")
    numbers = _times(places) if role is Role.TIMES else parse_values(places, point_is_decimal)
    return np.array([numbers[cell] for cell in cells], dtype=np.float64)


def as_fields(numbers: Mapping[Role, NDArray[np.float64]]) -> dict[str, Any]:
    """As the arguments of an ``Incidence``."""
    return {"values": numbers.get(Role.VALUES), "times": numbers.get(Role.TIMES)}


def first_places(
    cells: Iterable[Cell], lines: Iterable[int], owners: Iterable[Hashable]
) -> dict[Cell, Place]:
    places: dict[Cell, Place] = {}
    for cell, line, owner in zip(cells, lines, owners, strict=True):
        if cell not in places:
            places[cell] = Place(line, owner)
    return places


def _times(places: Mapping[Cell, Place]) -> dict[Cell, float]:
    numbers = {}
    for cell, (line, owner) in places.items():
        times = times_in(cell)
        if times is None or not 0 <= times <= MAX_TIMES or times % 1:
            cause = f"element {quoted(owner)} is to be covered {quoted(text_of(cell))} times"
            raise at_line(line, f"{cause}; that must be a whole number of sets, and not negative")
        numbers[cell] = times
    return numbers
