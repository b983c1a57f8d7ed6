"""From what a user asks for, such as ``at_least="95%"``, to checked values and a goal."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.inputs.labels import outward_name
from scp.inputs.limits import MAX_TIMES
from scp.inputs.messages import note
from scp.inputs.options import flag
from scp.instance.checks import frozen
from scp.instance.costs import ExactCosts, as_written
from scp.instance.goals import COVER_ALL, AtLeast, Budget, Times
from scp.instance.instance import Instance
from scp.support.numbers import plain


def with_values(instance: Instance, values: Any) -> Instance:
    numbers = _for_each_row(instance, values, "values")
    with np.errstate(over="ignore"):
        if not np.isfinite(numbers.sum()):
            raise InputError("the values add up to more than a float can hold")
    return replace(instance, values=frozen(numbers))


def with_times(instance: Instance, times: Any) -> Instance:
    counts = _times(instance, times)
    return replace(instance, goal=COVER_ALL if (counts == 1).all() else Times(counts))


def with_goal(
    instance: Instance, times: Any, budget: Any, at_least: Any, values: ExactCosts
) -> Instance:
    """Set the goal that is not None. A share is one of the sum of ``values``."""
    asked = {"times": times, "budget": budget, "at_least": at_least}
    names = [name for name, value in asked.items() if value is not None]
    if len(names) > 1:
        raise InputError(f"{' and '.join(map(flag, names))} are different goals; choose one")
    if instance.goal != COVER_ALL:
        own = f"the instance's own goal, to {instance.goal.wording()}"
        if instance.goal.name != names[0]:
            raise InputError(f"{flag(names[0])} cannot be combined with {own}")
        note(f"{flag(names[0])} replaces {own}")
    if times is not None:
        return with_times(instance, times)
    if budget is not None:
        return replace(instance, goal=Budget(checked_budget(budget)))
    return replace(instance, goal=_at_least(at_least, values))


def checked_budget(budget: Any) -> float:
    if (number := _number(budget)) is None:
        raise InputError(f"the budget must be a cost of 0 or more, not {_refused(budget)}")
    return number


def _times(instance: Instance, times: Any) -> NDArray[np.int32]:
    if isinstance(times, str) or not np.iterable(times):
        number = _number(times)
        if number is None or not number.is_integer() or not 1 <= number <= MAX_TIMES:
            raise InputError(f"--times takes a whole number of 1 or more, not {_shown(times)}")
        return frozen(np.full(instance.n_rows, number, np.int32))
    numbers = _for_each_row(instance, times, "times")
    if len(bad := np.flatnonzero((numbers != np.floor(numbers)) | (numbers > MAX_TIMES))):
        name = outward_name(instance.row_labels, bad[0])
        raise InputError(f"element {name!r} cannot be covered {numbers[bad[0]]:g} times")
    return frozen(numbers.astype(np.int32))


def _at_least(at_least: Any, values: ExactCosts) -> AtLeast:
    total = values.cost_of(slice(None))
    is_share = isinstance(at_least, str) and at_least.strip().endswith("%")
    number = _number(at_least.strip()[:-1] if is_share else at_least)
    if number is None or (is_share and number > 100):
        raise InputError(
            "--at-least takes a share from 0% to 100%, or an amount of 0 or more, "
            f"not {_refused(at_least)}"
        )
    if is_share:
        part = as_written(number) / 100
        return AtLeast(total * part, part)
    if 0 < number < 1 and values.are_whole:
        share = plain(float(as_written(number) * 100))
        raise InputError(
            f"--at-least {number} would be an amount, and less than any element is worth; "
            f"for a share, write {share}%"
        )
    if 1 <= number <= 100 and not number <= total <= 1000 * number:
        note(f"--at-least {plain(number)} is an amount; for a share, write {plain(number)}%")
    return AtLeast(_meant_amount(values, number, total))


def _meant_amount(values: ExactCosts, number: float, total: Fraction) -> Fraction:
    if values.are_decimal:
        return as_written(number)
    # No float holds the sums of such values, so a float stands for all that round to it.
    least = max(Fraction(0), Fraction(number) - Fraction(math.ulp(number)) / 2)
    return min(least, total) if values.agrees(number, float(total)) else least


def _number(given: Any) -> float | None:
    """A finite number of 0 or more, or the text of one. None for anything else."""
    if isinstance(given, bool | np.bool_) or not hasattr(given, "__float__"):
        if not isinstance(given, str):
            return None
    elif np.ndim(given) or np.iscomplexobj(given):
        return None
    try:
        number = float(given) + 0.0
    except (TypeError, ValueError, OverflowError):
        return None
    return number if 0 <= number < math.inf else None


def _for_each_row(instance: Instance, given: Any, what: str) -> NDArray[np.float64]:
    """Numbers of 0 or more: by position, or by name from a dict or a pandas Series."""
    if isinstance(given, str):
        option = f"{what.replace('values', 'value')}_column"
        raise InputError(
            f"{what} must be a number for each element; to read them from the column "
            f"{_shown(given)}, give scp.read or the constructor {option}"
        )
    if isinstance(given, bytes | set | frozenset) or not np.iterable(given):
        raise InputError(
            f"{what} must be a list, dict or Series with a number for each element, "
            f"not {_shown(given)}"
        )
    if len(shape := getattr(given, "shape", ())) > 1:
        raise InputError(f"{what} must be flat, not of shape {shape}")
    items = _by_name(instance, given, what) if hasattr(given, "items") else given
    items = items if isinstance(items, np.ndarray) else list(items)
    if len(items) != instance.n_rows:
        raise InputError(f"{instance.n_rows:,} elements need as many {what}, not {len(items):,}")
    if isinstance(items, np.ndarray) and items.dtype.kind in "iuf":
        numbers = np.ma.filled(items.astype(np.float64), np.nan) + 0.0
    else:
        numbers = np.array([_real(item) for item in items], np.float64)
    if len(bad := np.flatnonzero(~np.isfinite(numbers) | (numbers < 0))):
        name = outward_name(instance.row_labels, bad[0])
        raise InputError(
            f"{what} must be numbers of 0 or more, but element {name!r} has {_shown(items[bad[0]])}"
        )
    return numbers


def _real(item: Any) -> float:
    number = None if isinstance(item, str) else _number(item)
    return math.nan if number is None else number


def _by_name(instance: Instance, given: Any, what: str) -> Any:
    names = range(instance.n_rows) if instance.row_labels is None else instance.row_labels
    by_name = dict(given.items())
    if len(by_name) < len(given):
        repeated = given.index[given.index.duplicated()][0]
        raise InputError(f"the {what} name element {_shown(repeated)} twice")
    by_text = {str(name): number for name, number in by_name.items()}
    if missing := [name for name in names if name not in by_name and str(name) not in by_text]:
        is_numbered = not isinstance(given, Mapping) and list(by_name) == list(range(len(names)))
        if is_numbered and len(missing) == len(names):
            return list(by_name.values())  # a Series that only has pandas' own numbering
        more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        advice = "; to give them by position, pass a list" * is_numbered
        raise InputError(f"the {what} lack element {missing[0]!r}{more}{advice}")
    return [by_name[name] if name in by_name else by_text[str(name)] for name in names]


def _refused(amount: Any) -> str:
    has_separators = isinstance(amount, str) and re.search(r"\d[,' ]\d", amount)
    return _shown(amount) + "; write a number as in 12500 or 99.5" * bool(has_separators)


def _shown(given: Any) -> str:
    given = given.item() if isinstance(given, np.generic) else given
    is_number = isinstance(given, Real) and not isinstance(given, bool | int)
    text = repr(plain(given) if is_number else given)
    return text if len(text) <= 40 else f"{text[:40]}..."
