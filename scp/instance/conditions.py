"""Side conditions that leave a problem set covering, and the plain instance that is equivalent.

A forbidden column is taken out. A required column gets an extra row that only it covers. A skipped
row is taken out. A cover then costs the same in both instances, so solvers, bounds, targets and
traces need to know nothing of the conditions. Under the other goals an extra row would count as an
element, so there the required columns stay a list, in ``Instance.required``.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InfeasibleError, InputError
from scp.instance import (
    Instance,
    as_csr,
    asking,
    distinct_columns,
    exact_values,
    from_rows,
    name_rows,
    outward_name,
)
from scp.instance.checks import frozen
from scp.instance.costs import ExactCosts
from scp.instance.goals import COVER_ALL, AtLeast, Times
from scp.instance.tally import coverage

_MOST_NAMES_COMPARED = 10_000
_ADVICE = {
    Times.name: "; with --skip-uncoverable, such a row takes all the sets that it has",
    AtLeast.name: "; ask for less, or with --skip-uncoverable for a share of what can be covered",
}


@dataclass(frozen=True, eq=False)
class PosedInstance:
    """An instance as the user gave it, with the side conditions that go with it."""

    given: Instance
    required: tuple[int, ...] = ()
    forbidden: tuple[int, ...] = ()
    skips_uncoverable: bool = False

    def __post_init__(self) -> None:
        if self.given.required:
            required = tuple(sorted({*self.required, *self.given.required}))
            object.__setattr__(self, "required", required)
        if both := set(self.required) & set(self.forbidden):
            raise InputError(f"set {self._name(min(both))!r} is both required and forbidden")

    def with_conditions(
        self, require: Any, forbid: Any, skip_uncoverable: bool, first_number: int
    ) -> "PosedInstance":
        """Add conditions, by label. Columns without labels count from ``first_number``."""
        required = _columns_named(self.given, require, "require", first_number)
        forbidden = _columns_named(self.given, forbid, "forbid", first_number)
        posed = PosedInstance(
            self.given,
            tuple(sorted({*self.required, *required})),
            tuple(sorted({*self.forbidden, *forbidden})),
            self.skips_uncoverable or bool(skip_uncoverable),
        )
        goal = self.given.goal
        if isinstance(goal, AtLeast) and goal.share is not None and len(posed.dropped_rows):
            goal = replace(goal, amount=goal.share * posed.total_value)  # of what is left
            posed = replace(posed, given=replace(self.given, goal=goal))
        return posed

    def with_goal(
        self, times: Any = None, budget: Any = None, at_least: Any = None, values: Any = None
    ) -> "PosedInstance":
        """Check and set what is not None. A share omits skipped rows."""
        given = self.given
        if given._stand_ins and any(new is not None for new in (times, budget, at_least, values)):
            return self.without_stand_ins().with_goal(times, budget, at_least, values)
        if values is not None:
            if isinstance(given.goal, AtLeast) and at_least is None:
                raise InputError("new values change what the goal means; give at_least again too")
            valued = replace(self, given=asking.with_values(given, values))
            return valued.with_goal(times, budget, at_least)
        if times is None and budget is None and at_least is None:
            return self
        given = asking.with_goal(given, times, budget, at_least, self._values)
        return replace(self, given=given)

    def unicost(self) -> "PosedInstance":
        return replace(self, given=self.given.unicost())

    @cached_property
    def uncoverable_rows(self) -> NDArray[np.intp]:
        """The rows that no allowed column covers, or under ``times`` too few."""
        goal = self.given.goal
        return np.flatnonzero(self._reach < (goal.times if isinstance(goal, Times) else 1))

    @property
    def skipped_rows(self) -> NDArray[np.intp]:
        return self.uncoverable_rows if self.skips_uncoverable else np.empty(0, dtype=np.intp)

    @cached_property
    def dropped_rows(self) -> NDArray[np.intp]:
        """The skipped rows that have no column at all. The others take all that they have."""
        return self.skipped_rows[self._reach[self.skipped_rows] == 0]

    @property
    def short_rows(self) -> NDArray[np.intp]:
        """The skipped rows that are not dropped."""
        return self.skipped_rows[self._reach[self.skipped_rows] > 0]

    @cached_property
    def equivalent(self) -> Instance:
        """The instance without conditions that has the same solutions, with the same scores."""
        given, goal, dropped = self.given, self.given.goal, self.dropped_rows
        forced = self.required if goal == COVER_ALL else ()
        required = np.subtract(self.required, np.searchsorted(self.forbidden, self.required))
        held = () if forced else tuple(required.tolist())
        rows = np.delete(np.arange(given.n_rows), dropped)
        if isinstance(goal, Times) and len(self.skipped_rows):
            goal = Times(frozen(np.minimum(goal.times, self._reach)[rows].astype(np.int32)))
        if not (forced or self.forbidden or len(dropped)):
            is_same = goal is given.goal and held == given.required
            return given if is_same else replace(given, goal=goal, required=held)
        columns = self._allowed_columns
        matrix = as_csr(given)[rows][:, columns]
        row_labels: Sequence[Hashable] | None = given.row_labels
        if forced or len(dropped):
            row_labels = self._with_requirements(_names(given.row_labels, rows), forced)
        instance = from_rows(
            np.concatenate((matrix.indptr, matrix.nnz + 1 + np.arange(len(forced)))),
            np.concatenate((matrix.indices, np.searchsorted(columns, forced))),
            len(columns),
            given.costs[columns],
            row_labels,
            _names(given.column_labels, columns) if self.forbidden else given.column_labels,
        )
        stand_ins = int((rows >= given.n_rows - given._stand_ins).sum()) + len(forced)
        values = given.values
        if values is not None:
            values = frozen(np.concatenate((values[rows], np.zeros(len(forced)))))
        geography = given.geography and given.geography.of_part(rows, columns, len(forced))
        instance = replace(instance, values=values, geography=geography, _stand_ins=stand_ins)
        return replace(instance, goal=goal, required=held)

    def require_feasible(self) -> None:
        if self.given.goal != COVER_ALL:
            if obstacle := self.equivalent.goal.obstacle(self.equivalent):
                advice = "" if self.skips_uncoverable else _ADVICE.get(self.given.goal.name, "")
                raise InfeasibleError(f"infeasible: {obstacle}{advice}")
        elif len(self.uncoverable_rows) and not self.skips_uncoverable:
            kind = "allowed column" if self.forbidden else "column"
            rows = name_rows(self.given, self.uncoverable_rows)
            advice = "--skip-uncoverable covers the rest"
            raise InfeasibleError(f"infeasible: no {kind} covers {rows}; {advice}")

    @cached_property
    def total_value(self) -> Fraction:
        """What the rows are worth that are not dropped."""
        return self._values.cost_of(slice(None))

    def value_without(self, missed: NDArray[np.intp]) -> Fraction:
        """What a solution covers that misses these rows."""
        return self.total_value - self._values.cost_of(missed)

    def missed_rows(self, columns: Iterable[int]) -> NDArray[np.intp]:
        """The rows that these given columns leave uncovered, apart from the dropped ones."""
        missed = self.given.uncovered_rows(columns)
        return np.setdiff1d(missed, self.dropped_rows) if len(self.dropped_rows) else missed

    def broken_condition(self, columns: Iterable[int]) -> str | None:
        """In words, a condition that these given columns break."""
        chosen = set(columns)
        if taken := chosen.intersection(self.forbidden):
            return f"holds the forbidden set {self._name(min(taken))!r}"
        if lacking := set(self.required) - chosen:
            return f"lacks the required set {self._name(min(lacking))!r}"
        return None

    def equivalent_start(self, start: Iterable[int]) -> NDArray[np.intp]:
        """Check a starting cover of given columns, and number it as ``equivalent`` does."""
        columns = distinct_columns(self.given, start)
        if broken := self.broken_condition(columns.tolist()):
            raise InputError(f"the starting cover {broken}")
        return self.equivalent_cover(columns)

    def equivalent_cover(self, columns: NDArray[np.intp]) -> NDArray[np.intp]:
        """Number allowed columns of the given instance as ``equivalent`` does."""
        return columns - np.searchsorted(self.forbidden, columns)

    def given_cover(self, cover: Iterable[int]) -> tuple[int, ...]:
        """Number columns of ``equivalent`` as the given instance does."""
        return tuple(self._allowed_columns[list(cover)].tolist() if self.forbidden else cover)

    @cached_property
    def _allowed_columns(self) -> NDArray[np.intp]:
        return np.delete(np.arange(self.given.n_columns), list(self.forbidden))

    @cached_property
    def _reach(self) -> NDArray[np.intp]:
        """For each row, how many allowed columns cover it."""
        sizes = np.diff(self.given.row_starts).astype(np.intp)
        return sizes - coverage(self.given, np.array(self.forbidden, np.intp))

    @cached_property
    def _values(self) -> ExactCosts:
        """The rows' values, with 0 for the dropped ones."""
        if not len(self.dropped_rows):
            return exact_values(self.given)
        values = (
            np.ones(self.given.n_rows) if self.given.values is None else self.given.values.copy()
        )
        values[self.dropped_rows] = 0
        return ExactCosts(values)

    def without_stand_ins(self) -> "PosedInstance":
        """Undo ``equivalent``'s extra rows, which another goal would count as elements."""
        given = self.given
        if not given._stand_ins:
            return self
        n_rows = given.n_rows - given._stand_ins
        starts, labels = given.row_starts[: n_rows + 1], given.row_labels or ()
        elements, forced = np.split(given.row_columns, [starts[-1]])
        instance = from_rows(
            starts,
            elements,
            given.n_columns,
            given.costs,
            tuple(labels)[:n_rows],
            given.column_labels,
        )
        values = None if given.values is None else given.values[:n_rows]
        geography = given.geography and given.geography.of_part(slice(n_rows), slice(None), 0)
        instance = replace(instance, values=values, geography=geography)
        return replace(self, given=replace(instance, required=tuple(forced.tolist())))

    def _name(self, column: int) -> Hashable:
        return outward_name(self.given.column_labels, column)

    def _with_requirements(
        self, row_labels: list[Hashable], forced: tuple[int, ...]
    ) -> list[Hashable]:
        taken = set(row_labels)
        for column in forced:
            label = f"required_{self._name(column)}"
            while label in taken:
                label += "_"
            taken.add(label)
            row_labels.append(label)
        return row_labels


def _names(labels: Sequence[Hashable] | None, indices: NDArray[np.intp]) -> list[Hashable]:
    return [outward_name(labels, index) for index in indices.tolist()]


def _columns_named(instance: Instance, names: Any, verb: str, first_number: int) -> list[int]:
    if names is None:
        return []
    names = [names] if isinstance(names, str) or not np.iterable(names) else list(names)
    if not names:
        return []
    if instance.column_labels is None:
        return [_column_numbered(instance, name, verb, first_number) for name in names]
    by_label = {label: column for column, label in enumerate(instance.column_labels)}
    by_text = {str(label): column for label, column in by_label.items()}
    columns = []
    for name in names:
        column = by_label.get(name) if isinstance(name, Hashable) else None
        if column is None and (column := by_text.get(str(name))) is None:
            advice = _advice_for_unknown(str(name), by_text, instance)
            raise InputError(f"cannot {verb} {name!r}: no set has that name{advice}")
        columns.append(column)
    return columns


def _advice_for_unknown(name: str, set_names: Collection[str], instance: Instance) -> str:
    if all(part.strip() in set_names for part in name.split(",")) and "," in name:
        return "; give each set separately"
    if namesakes := [other for other in set_names if other.startswith(f"{name} (row ")]:
        return f"; choose among {', '.join(map(repr, namesakes[:10]))}"
    if name in map(str, instance.row_labels or ()):
        return ", but an element does"
    compared = set_names if len(set_names) <= _MOST_NAMES_COMPARED else ()
    nearest = get_close_matches(name, compared, n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def _column_numbered(instance: Instance, name: Any, verb: str, first_number: int) -> int:
    is_whole = isinstance(name, Integral) and not isinstance(name, bool)
    is_digits = isinstance(name, str) and name.isdecimal() and len(name) < 20
    if (is_whole or is_digits) and 0 <= int(name) - first_number < instance.n_columns:
        return int(name) - first_number
    numbers = f"{first_number} to {first_number + instance.n_columns - 1}"
    raise InputError(f"cannot {verb} {name!r}: the sets have no names, only the numbers {numbers}")
