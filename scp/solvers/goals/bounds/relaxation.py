"""Raising the bound, in rounds of iterations.

After each round its mean multipliers are judged. They and the mean usages also set the next
round's steps, so that each variable moves in proportion to its own size.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from scp.solvers.goals.bounds.judging import Judge, Verdict
from scp.solvers.goals.bounds.steps import COST_RATE, VALUE_RATE, Columns, Rows, add_up, iterate
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.sparse import matrix_of

_FIRST_ITERATIONS, _MORE_ITERATIONS, _MOST_ITERATIONS = 10, 10, 80
_USAGE_STEP, _MULTIPLIER_STEP = 5.0, 0.3
_IDLE_WORTH = 0.85  # an unused column sits a round out if it is worth less than this of its price
_WILD_ROUNDS, _WILD_IDLE_WORTH = 5, 0.3
_LARGEST = 1e300


@dataclass(frozen=True, eq=False)
class Guide:
    """What a search can learn from the relaxation. All but ``usage`` is in grains of the loss."""

    problem: Problem
    rounds: int
    value: float
    """The bound before it is rounded up, with the problem's base."""
    multipliers: Array
    reduced_costs: Array
    usage: Array
    price: float
    """What one more grain of the limit would save."""
    is_short: Array
    """The rows whose multipliers are nearer their ceilings than 0: those that may be left out."""


class Relaxation:
    """The problem has a row, and a solution."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._judge = problem, Judge(problem)
        instance, costs, values = problem.instance, self._judge.costs, self._judge.values
        self.rounds, self.value = 0, Fraction(-(2**2200))
        """The best bound on the loss, without the problem's base."""
        self._moving = COST_RATE if problem.has_budget else VALUE_RATE if problem.limit else -1
        limited = costs if problem.has_budget else values
        self._limit = limited.in_units(problem.limit)
        if problem.has_budget:
            usage = min(1.0, (self._limit + 1e-9) / (costs.floats.sum() + 1e-9))
            self._multipliers, value_rate = values.floats / 2, 1.0
        else:
            usage = problem.times.sum() / instance.n_entries
            start = np.quantile(costs.floats / np.diff(instance.column_starts), 0.1) + 1e-6
            self._multipliers = np.full(instance.n_rows, start)
            value_rate = start if problem.limit else 2.0**100
        self._usages = np.full(instance.n_columns, usage)
        self._rates = np.array([1.0, value_rate])
        self._mean_multipliers, self._mean_usages = self._multipliers, self._usages.copy()
        self._value_rate = value_rate
        self._verdict = Verdict(None, np.zeros(instance.n_columns), 0.0)

    @property
    def bound(self) -> int:
        """A loss that no solution goes below."""
        return self._problem.base + max(0, math.ceil(self.value))

    def with_rows(self, problem: Problem, kept: Array) -> "Relaxation":
        """Go on with a problem that has the same columns, the ``kept`` rows, and then new rows."""
        new, zeros = Relaxation(problem), np.zeros(len(problem.times) - len(kept))
        new.rounds, new._usages, new._mean_usages = self.rounds, self._usages, self._mean_usages
        new._multipliers = new._mean_multipliers = np.append(self._mean_multipliers[kept], zeros)
        new._value_rate, new._verdict = self._value_rate, self._verdict
        return new

    def guide(self) -> Guide:
        """By the last round."""
        problem, costs, values = self._problem, self._judge.costs, self._judge.values
        cost_rate = self._verdict.cost_rate
        if problem.has_budget:
            unit, price = _float(values.unit), cost_rate / _float(costs.unit)
        else:
            unit = min(_float(costs.unit) / (cost_rate or 1.0), _LARGEST)
            price = self._value_rate / _float(values.unit) if problem.limit else 0.0
        with np.errstate(over="ignore"):
            return Guide(
                problem,
                self.rounds,
                _float(problem.base + max(self.value, Fraction(0))),
                self._mean_multipliers * unit,
                (cost_rate * costs.floats - self._verdict.worths) * unit,
                self._mean_usages,
                price * unit,
                self._mean_multipliers > self._value_rate * values.floats / 2,
            )

    def improve(self) -> Pausable[None]:
        """Make one more round."""
        instance = self._problem.instance
        one_pass = instance.n_entries + 30 * (instance.n_rows + instance.n_columns)
        columns = self._columns()
        yield one_pass
        rows = self._rows(columns)
        yield one_pass
        work = int(np.diff(instance.column_starts)[columns.numbers].sum()) // 2
        work += 6 * (len(columns.numbers) + instance.n_rows)
        iterations = min(_FIRST_ITERATIONS + _MORE_ITERATIONS * self.rounds, _MOST_ITERATIONS)
        chunk, matrix = max(1, SLICE_ENTRIES // work), matrix_of(instance)
        for done in range(0, iterations, chunk):
            count = min(chunk, iterations - done)
            iterate(matrix, columns, rows, self._rates, self._moving, self._limit, count)
            yield count * work
        self._usages[columns.numbers] = columns.usages
        self._mean_usages = np.zeros(instance.n_columns)
        self._mean_usages[columns.numbers] = columns.sums / iterations
        self._multipliers, self._mean_multipliers = rows.multipliers, rows.sums / iterations
        if not self._problem.has_budget:  # the least rate that the mean multipliers allow
            self._value_rate = float((self._mean_multipliers / (rows.values + 1e-100)).max())
        self._verdict = self._judge.verdict(self._mean_multipliers, self._value_rate)
        if self._verdict.bound is not None:
            self.value = max(self.value, self._verdict.bound)
        self.rounds += 1
        yield one_pass

    @property
    def _usage_scales(self) -> Array:
        scales: Array = self._mean_usages + self._mean_usages.mean() + 1e-9
        return scales

    @property
    def _multiplier_scales(self) -> Array:
        means, ceilings = self._mean_multipliers, self._value_rate * self._judge.values.floats
        scales: Array = means + 0.3 * np.minimum(ceilings, 5 * means.mean()) + 1e-9
        return scales

    def _columns(self) -> Columns:
        instance, costs = self._problem.instance, self._judge.costs.floats
        # While the multipliers still swing, idle columns would let them overshoot.
        is_steady = self.rounds >= _WILD_ROUNDS and self._verdict.bound == self.value
        prices = self._verdict.cost_rate * costs * (_IDLE_WORTH if is_steady else _WILD_IDLE_WORTH)
        is_active = (self._mean_usages > 0) | (self._verdict.worths >= prices)
        numbers = np.flatnonzero(is_active).astype(np.uint32)
        sums = _sums(instance.column_starts, instance.column_rows, self._multiplier_scales)
        steps = _USAGE_STEP * self._usage_scales[numbers] / sums[numbers]
        spare = np.zeros((2, len(numbers)))
        return Columns(numbers, costs[numbers], steps, self._usages[numbers], *spare)

    def _rows(self, columns: Columns) -> Rows:
        instance, scales = self._problem.instance, np.zeros(len(self._usages))
        scales[columns.numbers] = self._usage_scales[columns.numbers]
        sums = _sums(instance.row_starts, instance.row_columns, scales)
        steps = _MULTIPLIER_STEP * self._multiplier_scales / np.maximum(sums, 0.5)
        covered = _sums(instance.row_starts, instance.row_columns, self._usages)
        multipliers, spare = self._multipliers.astype(np.float32), np.zeros((2, len(steps)))
        values = self._judge.values.floats
        return Rows(values, steps, multipliers, self._problem.times - covered, *spare)


def _sums(starts: Array, entries: Array, numbers: Array) -> Array:
    """Each line's sum, a little too great, so that none is 0."""
    scale, sums = 2.0**60 / (numbers.sum() + 1e-9), np.zeros(len(starts) - 1, np.int64)
    add_up(starts, entries, (numbers * scale).astype(np.int64) + 1, sums)
    floats: Array = sums / scale
    return floats


def _float(number: int | Fraction) -> float:
    return float(min(number, _LARGEST))
