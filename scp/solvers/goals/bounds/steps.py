"""The primal-dual hybrid gradient method (Chambolle and Pock 2011) on the linear relaxation.

Its primal variables are the *usages*: a value from 0 to 1 for each column. Both they and the
multipliers are projected so that the limit holds, at a *price* that Newton's method finds.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import Array, FixedIndices, Float32s, Floats, Integers, Uint32s
from scp.solvers.toolkit.sparse import Matrix, span
from scp.support.jit import inlined, kernel

COST_RATE, VALUE_RATE = range(2)
_MOST_TRIALS, _TOLERANCE = 40, 1e-5


class Columns(NamedTuple):
    """Only those that may be used in this round."""

    numbers: Uint32s
    costs: Floats
    steps: Floats
    usages: Floats
    aims: Floats  # the next usages, before the costs and the projection
    sums: Floats  # of the round's usages


class Rows(NamedTuple):
    values: Floats
    steps: Floats
    multipliers: Float32s
    shortfalls: Floats  # the times less the usages of the row's columns
    aims: Floats
    sums: Floats


@kernel
def add_up(starts: FixedIndices, entries: FixedIndices, numbers: Integers, sums: Integers) -> None:
    """For each row or column, add up the numbers of its entries."""
    for line in range(len(sums)):
        total = 0
        for entry in span(starts, line):
            total += numbers[entries[entry]]
        sums[line] = total


@kernel
def iterate(
    matrix: Matrix, columns: Columns, rows: Rows, rates: Floats, moving: int, limit: float, n: int
) -> None:
    """Make ``n`` iterations. ``moving`` is the rate that follows the limit, if either does."""
    for _ in range(n):
        for place, column in enumerate(columns.numbers):
            worth = _worth(matrix, rows.multipliers, column)
            columns.aims[place] = columns.usages[place] + columns.steps[place] * worth
        if moving == COST_RATE:
            rates[COST_RATE] = _cost_rate(columns, limit, rates[COST_RATE])
        for row in range(len(rows.aims)):
            rows.aims[row] = rows.multipliers[row] - rows.steps[row] * rows.shortfalls[row]
        for place, column in enumerate(columns.numbers):
            usage = min(max(_usage(columns, place, rates[COST_RATE]), 0.0), 1.0)
            change = usage - columns.usages[place]
            if change != 0:
                for entry in span(matrix.column_starts, column):
                    rows.shortfalls[matrix.column_rows[entry]] -= change
            columns.usages[place] = usage
            columns.sums[place] += usage
        for row in range(len(rows.aims)):
            rows.aims[row] += 2 * rows.steps[row] * rows.shortfalls[row]
        if moving == VALUE_RATE:
            rates[VALUE_RATE] = _value_rate(rows, limit, rates[VALUE_RATE])
        for row in range(len(rows.aims)):
            multiplier = min(max(rows.aims[row], 0.0), rates[VALUE_RATE] * rows.values[row])
            rows.multipliers[row] = multiplier
            rows.sums[row] += multiplier


@inlined
def _worth(matrix: Matrix, multipliers: Array, column: int) -> float:
    """Four sums at once, since each addition must wait for the last one to its sum."""
    rows, one = matrix.column_rows, np.uint64(1)
    entry, end = np.uint64(matrix.column_starts[column]), matrix.column_starts[column + 1]
    first = second = third = fourth = np.float32(0)
    while entry + np.uint64(4) <= end:
        first += multipliers[rows[entry]]
        second += multipliers[rows[entry + one]]
        third += multipliers[rows[entry + np.uint64(2)]]
        fourth += multipliers[rows[entry + np.uint64(3)]]
        entry += np.uint64(4)
    while entry < end:
        first += multipliers[rows[entry]]
        entry += one
    return float(first + second + third + fourth)


@inlined
def _usage(columns: Columns, place: int, rate: float) -> float:
    return float(columns.aims[place] - rate * columns.steps[place] * columns.costs[place])


@inlined
def _cost_rate(columns: Columns, budget: float, rate: float) -> float:
    """The rate at which the next usages spend the budget."""
    low, high = -1.0, np.inf
    for _ in range(_MOST_TRIALS):
        excess, slope = -budget, 1e-300
        for place, cost in enumerate(columns.costs):
            usage = _usage(columns, place, rate)
            excess += cost * min(max(usage, 0.0), 1.0)
            slope += (0 < usage < 1) * cost * cost * columns.steps[place]
        if abs(excess) <= _TOLERANCE * budget or (excess < 0 and rate == 0):
            break
        low, high = (rate, high) if excess > 0 else (low, rate)
        rate = min(max(rate + excess / slope, 0.0), 4 * rate + 1e-3)
        if not low < rate < high:
            rate = (max(low, 0.0) + high) / 2
    return rate


@inlined
def _value_rate(rows: Rows, spare: float, rate: float) -> float:
    """The rate at which the rows whose multipliers it caps leave just the spare value uncovered."""
    for _ in range(_MOST_TRIALS):
        excess, slope = -spare, 0.0
        for row, value in enumerate(rows.values):
            over, weight = rows.aims[row] - rate * value, value / rows.steps[row]
            excess += weight * max(over, 0.0)
            slope += (over > 0) * weight * value
        if abs(excess) <= _TOLERANCE * spare or (excess < 0 and rate == 0):
            break
        rate = max(rate + excess / slope, 0.0) if slope > 0 else rate / 2
    return rate
