"""The textbook ILP of each goal. It shares nothing with our solvers, so that it can check them.

A binary x_j says that column j is chosen, and a binary y_i that row i is covered.

| Goal | Objective | Each row | Limit |
|---|---|---|---|
| `cover_all`, `times` | min c·x | Σ x_j ≥ times_i | |
| `at_least` | min c·x | Σ x_j ≥ y_i | v·y ≥ amount |
| `budget` | max v·y | Σ x_j ≥ y_i | c·x ≤ budget |
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.objective import Objective, objective_of
from scp.instance import Instance, exact_costs, exact_values
from scp.instance.goals import GOAL_NAMES, AtLeast, Budget, Times
from scp.running.protocol import Solver
from scp.running.run import Run

Floats = NDArray[np.float64]

# The most bits of a limit's largest coefficient, and of their sum, which an MPS file must hold.
_COEFFICIENT_BITS, _SUM_BITS = 24, 40
# A variable may be a millionth off a whole number. Times a digit, that stays far below 1.
_DIGIT_BITS = 10


@dataclass(frozen=True)
class Model:
    """Minimise ``weights`` over whole variables within their bounds. The columns' come first.

    Constraint k gives ``variables[starts[k]:starts[k + 1]]`` their ``coefficients``, and asks for
    a sum of ``needs[k]`` or more.
    """

    objective: Objective
    weights: Floats
    lower: Floats
    upper: Floats
    starts: NDArray[np.int32]
    variables: NDArray[np.int32]
    coefficients: Floats
    needs: Floats

    def with_variables(self, upper: Floats) -> "Model":
        zeros = np.zeros(len(upper))
        weights, lower = np.append(self.weights, zeros), np.append(self.lower, zeros)
        return replace(self, weights=weights, lower=lower, upper=np.append(self.upper, upper))

    def with_constraint(self, coefficients: Floats, need: int) -> "Model":
        """Add one with a coefficient for each variable."""
        used = np.flatnonzero(coefficients).astype(np.int32)
        return replace(
            self,
            starts=np.append(self.starts, self.starts[-1:] + len(used)),
            variables=np.append(self.variables, used),
            coefficients=np.append(self.coefficients, coefficients[used]),
            needs=np.append(self.needs, need),
        )


class IlpSolver(Solver):
    goals: ClassVar[tuple[str, ...]] = GOAL_NAMES

    def solve(self, instance: Instance, run: Run) -> None:
        for model in models_of(instance):
            if self._solve_model(model, run) or run.should_stop():
                return

    @abstractmethod
    def _solve_model(self, model: Model, run: Run) -> bool:
        """Record what the solver finds, and say whether its last answer was a valid solution."""


class _Limit(NamedTuple):
    """The exact ``sizes`` of the items that count add up to ``most`` or less."""

    variables: NDArray[np.intp]
    counts_at_zero: bool
    """An uncovered row counts, where a chosen column does."""
    sizes: NDArray[Any]
    most: int

    def imposed(self, model: Model, carries: dict[int, int]) -> Model:
        """The model with this limit, to whose ``most`` these variables add so much each."""
        coefficients = np.zeros(len(model.weights))
        coefficients[self.variables] = self.sizes if self.counts_at_zero else -self.sizes
        coefficients[list(carries)] = list(carries.values())
        total = int(self.sizes.sum()) if self.counts_at_zero else 0
        return model.with_constraint(coefficients, total - self.most)


def models_of(instance: Instance) -> Iterator[Model]:
    """The textbook model, and then a strict one for when its answer is no valid solution.

    Both admit every valid solution, so the bounds of both hold. The first may admit a little more,
    by the solver's tolerances and by the low bits that its limit drops.
    """
    objective, goal = objective_of(instance), instance.goal
    lower = np.zeros(instance.n_columns)
    lower[list(instance.required)] = 1
    model = Model(
        objective,
        np.zeros(instance.n_columns) if goal.maximises else objective.weights,
        lower,
        np.ones(instance.n_columns),
        instance.row_starts.view(np.int32),
        instance.row_columns.view(np.int32),
        np.ones(instance.n_entries),
        goal.times.astype(float) if isinstance(goal, Times) else np.ones(instance.n_rows),
    )
    if not isinstance(goal, AtLeast | Budget):
        yield model
        return
    model, limit = _without_misfits(_with_optional_rows(model), _limit_of(instance, goal))
    largest, total = int(limit.sizes.max(initial=0)), int(limit.sizes.sum())
    if total <= limit.most:
        yield model
        return
    shift = max(0, largest.bit_length() - _COEFFICIENT_BITS, total.bit_length() - _SUM_BITS)
    yield limit._replace(sizes=limit.sizes >> shift, most=limit.most >> shift).imposed(model, {})
    yield _digit_by_digit(model, limit)


def _with_optional_rows(model: Model) -> Model:
    instance, ends = model.objective.instance, model.starts[1:]
    rows = np.arange(instance.n_rows, dtype=np.int32)
    model = replace(
        model.with_variables(np.ones(len(rows))),
        starts=(model.starts + np.arange(len(model.starts))).astype(np.int32),
        variables=np.insert(model.variables, ends, instance.n_columns + rows),
        coefficients=np.insert(model.coefficients, ends, -1.0),
        needs=np.zeros(len(rows)),
    )
    if instance.goal.maximises:
        model.weights[instance.n_columns :] = model.objective.weights
    return model


def _limit_of(instance: Instance, goal: AtLeast | Budget) -> _Limit:
    if isinstance(goal, Budget):
        costs, required = exact_costs(instance), list(instance.required)
        free = np.delete(np.arange(instance.n_columns), required)
        most = costs.most_grains(float(goal.budget)) - int(costs.grains[required].sum())
        return _Limit(free, False, costs.grains[free], most)
    values = exact_values(instance)
    most = int(values.grains.sum()) - math.ceil(goal.amount / values.grain)
    return _Limit(instance.n_columns + np.arange(instance.n_rows), True, values.grains, most)


def _without_misfits(model: Model, limit: _Limit) -> tuple[Model, _Limit]:
    """Rule out the items that break the limit alone, since they would drown the others."""
    fits = limit.sizes <= min(limit.most, int(limit.sizes.sum()))
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[limit.variables[~fits]] = upper[limit.variables[~fits]] = limit.counts_at_zero
    limit = limit._replace(variables=limit.variables[fits], sizes=limit.sizes[fits])
    return replace(model, lower=lower, upper=upper), limit


def _digit_by_digit(model: Model, limit: _Limit) -> Model:
    """The limit as a long addition, with a constraint for each digit and a variable to carry."""
    base = 2**_DIGIT_BITS
    carries: dict[int, int] = {}
    while limit.most >= base:
        carry = len(model.weights)
        model = model.with_variables(np.array([len(limit.sizes)], float))
        digit = limit._replace(sizes=limit.sizes % base, most=limit.most % base)
        model = digit.imposed(model, carries | {carry: base})
        limit = limit._replace(sizes=limit.sizes // base, most=limit.most // base)
        carries = {carry: -1}
    return limit.imposed(model, carries)
