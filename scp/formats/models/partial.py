"""Recognise the textbook's models of a budget and of a value to reach.

Each element has a column y of its own, and a row that says "the sum of its sets is at least y". One
more row limits the sets' cost while the value of y is maximised, or the other way round.
"""

from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.formats.models.model import Model, Reals
from scp.inputs.messages import note, quoted
from scp.support.numbers import plain


class Partial(NamedTuple):
    covering: Model
    """The model in which every element must be covered, at the least cost."""
    values: Reals
    goal: dict[str, Any]
    """``budget`` or ``at_least``."""


def as_partial(model: Model) -> Partial | None:
    # With these signs, each element's row reads "... >= 0".
    signs = np.where(np.isinf(model.row_lower), -1.0, 1.0)
    factors = model.values * signs[model.rows]
    is_one_sided = np.isinf(model.row_lower) | np.isinf(model.row_upper)
    is_link = is_one_sided & ((model.row_lower == 0) | (model.row_upper == 0))
    is_link &= (model.row_sums(factors == -1) == 1) & (model.row_sums(np.abs(factors) != 1) == 0)
    others = np.flatnonzero(~is_link)
    if len(others) > 1 or len(is_link) < 2 or len(model.quadratic_columns):
        return None
    total = int(others[0]) if len(others) else len(is_link) - 1  # x <= 0 looks like a link
    is_link[total] = False
    is_mark = is_link[model.rows] & (factors < 0)
    marks = model.columns[is_mark][np.argsort(model.rows[is_mark])]
    is_set = np.ones(len(model.costs), dtype=bool)
    is_set[marks] = False
    is_entry = is_link[model.rows] & ~is_mark
    are_own = np.count_nonzero(~is_set) == len(marks) and is_set[model.columns[is_entry]].all()
    are_shares = (model.column_lower[marks] == 0) & (model.column_upper[marks] == 1)
    if not (are_own and are_shares.all() and (read := _goal(model, total, is_set))):
        return None
    costs, values, goal = read
    sizes = np.bincount(model.columns[is_entry], minlength=len(is_set))[is_set]
    covering = replace(
        model,
        maximises=False,
        costs=costs[is_set],
        is_integer=model.is_integer[is_set],
        column_lower=model.column_lower[is_set],
        column_upper=model.column_upper[is_set],
        column_names=list(compress(model.column_names, is_set)),
        row_lower=np.ones(len(marks)),
        row_upper=np.full(len(marks), np.inf),
        row_names=list(compress(model.row_names, is_link)),
        starts=np.cumsum([0, *sizes], dtype=np.int32),
        rows=(np.cumsum(is_link, dtype=np.int32) - 1)[model.rows[is_entry]],
        values=factors[is_entry],
    )
    return Partial(covering, values[marks], goal)


def _goal(
    model: Model, row: int, is_set: NDArray[np.bool_]
) -> tuple[Reals, Reals, dict[str, Any]] | None:
    """Every column's cost and value, and the goal that the objective and the total row spell."""
    total = np.zeros(len(is_set))
    total[model.columns[model.rows == row]] = model.values[model.rows == row]
    lower, upper = model.row_lower[row], model.row_upper[row]
    if (total < 0).any():
        total, lower, upper = 0.0 - total, 0.0 - upper, 0.0 - lower
    gains = model.costs if model.maximises else 0.0 - model.costs
    if (total < 0).any():
        return None
    if lower >= 0 and np.isinf(upper):
        is_ours = not (total[is_set].any() or gains[~is_set].any() or (gains > 0).any())
        return (0.0 - gains, total, {"at_least": lower}) if is_ours else None
    if total[~is_set].any() or gains[is_set].any() or (gains < 0).any() or not 0 <= upper < np.inf:
        return None
    if lower > 0:
        # "Exactly p sites" covers as much as "at most p", since a further site does no harm.
        allowed = np.count_nonzero(model.column_upper[is_set] >= 1)
        if lower != upper or upper % 1 or upper > allowed or (total[is_set] != 1).any():
            return None
        name = quoted(model.row_names[row])
        note(f"row {name} asks for exactly {plain(upper)} sets, but needless ones are left out")
    return total, gains, {"budget": upper}
