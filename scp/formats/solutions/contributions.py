"""What each set of a solution contributes, under any goal."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, exact_values
from scp.instance.goals import Times
from scp.instance.tally import coverage

Worths = dict[Hashable, dict[str, float | bool | None]]


class Contribution(NamedTuple):
    rows: NDArray[np.uint32]
    own_rows: NDArray[np.uint32]
    """Those that would be left short without this set."""
    value: float
    own_value: float


def contributions(instance: Instance, cover: Sequence[int]) -> list[Contribution]:
    is_tight = coverage(instance, np.array(cover, dtype=np.intp)) <= needs(instance)
    values, found = exact_values(instance), []
    for rows in map(instance.column, cover):
        own = rows[is_tight[rows]]
        found.append(Contribution(rows, own, *(float(values.cost_of(of)) for of in (rows, own))))
    return found


def worths_by_name(details: Mapping[str, Any]) -> Worths:
    """The figures of ``--explain`` for each set, from the keys of ``solve --json``."""
    entries = map(dict, details.get("sets") or ())
    return {entry.pop("set"): entry for entry in entries}


def needs(instance: Instance) -> NDArray[np.int32] | int:
    """How many sets it takes to cover each row."""
    return instance.goal.times if isinstance(instance.goal, Times) else 1
