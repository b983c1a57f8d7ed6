"""The keys that version 2 adds to a JSON instance: values, a goal and side conditions."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from scp.errors import InputError
from scp.formats.text.amounts import written_amount
from scp.formats.text.documents import is_name
from scp.inputs.messages import quoted
from scp.instance import Instance, outward_name
from scp.instance.conditions import PosedInstance
from scp.instance.goals import AtLeast, Budget, Times
from scp.support.numbers import plain

VERSION = 2
GOAL_KEYS = ("times", "budget", "at_least")
KEYS = ("values", *GOAL_KEYS, "require", "forbid")


def posed(instance: Instance, document: dict[str, Any], listed: set[str]) -> PosedInstance:
    """``listed`` has the elements of all sets as text, even those outside the universe."""
    goal = {key: document[key] for key in GOAL_KEYS if document.get(key) is not None}
    if len(goal) > 1:
        raise InputError(f"{' and '.join(map(quoted, goal))} are different goals; keep one")
    for key in ("budget", "at_least"):
        if key in goal and type(goal[key]) not in (int, float, str):
            raise InputError(f'"{key}" must be a number, not {quoted(goal[key])}')
    for key in ("require", "forbid"):
        names = document.get(key) or []
        if not (isinstance(names, list) and all(map(is_name, names))):
            raise InputError(f'"{key}" must be a list of sets, not {quoted(names)}')
    values, times = (_in_order(instance, key, document, listed) for key in ("values", "times"))
    conditions = document.get("require"), document.get("forbid"), False
    with_conditions = PosedInstance(instance).with_conditions(*conditions, first_number=1)
    return with_conditions.with_goal(**goal | {"times": times}, values=values)


def members(
    instance: Instance, elements: Sequence[Hashable], sets: Sequence[Hashable]
) -> Iterator[tuple[str, Any]]:
    """What a file needs of these keys. ``elements`` and ``sets`` are the names that it uses."""
    goal, names = instance.goal, list(map(str, elements))
    if instance.values is not None:
        yield "values", dict(zip(names, map(plain, instance.values.tolist()), strict=True))
    if isinstance(goal, Times):
        times = goal.times.tolist()
        is_one_number = len(set(times)) == 1 and times[0] > 0
        yield "times", times[0] if is_one_number else dict(zip(names, times, strict=True))
    elif isinstance(goal, Budget):
        yield "budget", plain(goal.budget)
    elif isinstance(goal, AtLeast):
        yield "at_least", written_amount(instance, goal)
    if instance.required:
        yield "require", [sets[column] for column in instance.required]


def _in_order(instance: Instance, key: str, document: dict[str, Any], listed: set[str]) -> Any:
    """Numbers by name become a list. An object's keys are text, even for numbered elements."""
    given = document.get(key)
    if not isinstance(given, dict):
        return given
    names = [str(outward_name(instance.row_labels, row)) for row in range(instance.n_rows)]
    for name in sorted(given.keys() - {*names} - listed):
        advice = 'list it under "universe" if it is one'
        raise InputError(f'"{key}" has {quoted(name)}, which is no element; {advice}')
    for name in (name for name in names if name not in given):
        raise InputError(f'element {quoted(name)} is missing from "{key}"')
    return [given[name] for name in names]
