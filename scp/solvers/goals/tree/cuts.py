"""{0, 1/2} cuts (Caprara and Fischetti 1996), for the goal `times`.

Add up some rows, halve the sum, and round both sides up. All solutions satisfy the result. It is
a row like the others, except that a column may count several times, and so has several entries.
"""

from dataclasses import replace

import numpy as np

from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.restriction import frozen_instance, offsets

_MOST_SURPLUS = 0.3  # of a row that goes into a cut
_MOST_ROWS = 25
_MOST_ODD_COLUMNS = 12
_LEAST_VIOLATION = 0.03
_ROWS_PER_CUT = 8  # a round adds one cut for so many rows, at most
_PYTHON_STEP = 300  # the work of one step in Python

Cut = tuple[Array, int]
"""Its entries, and its times."""


def find_cuts(problem: Problem, usages: Array, surpluses: Array) -> Pausable[list[Cut]]:
    """Cuts that the usages violate, the deepest first."""
    rated, is_high = [], usages > 0.5
    for rows in (yield from _odd_sums(problem, usages, surpluses)):
        entries, times = halved_sum(problem, np.array(rows), is_high)
        if (violation := times - usages[entries].sum()) > _LEAST_VIOLATION:
            rated.append((violation**2 / max(len(entries), 1), (entries, times)))
        yield 100 * _PYTHON_STEP
    rated.sort(key=lambda pair: -pair[0])
    return [cut for _, cut in rated[: 1 + len(surpluses) // _ROWS_PER_CUT]]


def halved_sum(problem: Problem, rows: Array, is_high: Array) -> Cut:
    """An odd count is rounded up; or, as no column is taken twice, down with the times."""
    entries, _ = entries_of(problem.instance.row_starts, problem.instance.row_columns, rows)
    columns, counts = np.unique(entries, return_counts=True)
    lowered = counts & is_high[columns]
    times = int(problem.times[rows].sum()) - int(lowered.sum())
    return np.repeat(columns, (counts - lowered + 1) // 2), (times + 1) // 2


def with_cuts(problem: Problem, rows: Array, cuts: list[Cut]) -> Problem:
    """Keep some rows, and add the cuts. Only the tree can use the result."""
    instance = problem.instance
    entries, sizes = entries_of(instance.row_starts, instance.row_columns, rows)
    entries = np.concatenate([entries, *(cut for cut, _ in cuts)])
    sizes = np.array([*sizes, *(len(cut) for cut, _ in cuts)])
    owners = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)
    column_starts = offsets(np.bincount(entries, minlength=instance.n_columns))
    by_column = column_starts, owners[np.argsort(entries, kind="stable")]
    return replace(
        problem,
        instance=frozen_instance(offsets(sizes), entries, *by_column, instance.costs),
        times=np.array([*problem.times[rows], *(times for _, times in cuts)], np.int32),
        values=np.ones(len(sizes), np.int64),
    )


def _odd_sums(problem: Problem, usages: Array, surpluses: Array) -> Pausable[list[list[int]]]:
    """Sets of rows that may give a violated cut, by Gaussian elimination modulo 2.

    A cut is violated if its sum has odd times, and its rows' surpluses and its odd columns'
    distances from 0 or 1 add up to less than 1. So the most distant columns are eliminated first.
    """
    instance, distances = problem.instance, np.minimum(usages, 1 - usages).tolist()
    odd: dict[int, set[int]] = {}  # each sum's fractional columns with an odd count
    holders: dict[int, set[int]] = {c: set() for c, far in enumerate(distances) if far > 1e-6}
    parts, parity, surplus = {}, {}, np.maximum(surpluses, 0).tolist()
    is_high = (usages > 0.5).tolist()
    for row in np.flatnonzero(surpluses < _MOST_SURPLUS).tolist():
        odd[row], parts[row], parity[row] = set(), {row}, int(problem.times[row])
        for column in instance.row(row).tolist():
            parity[row] += is_high[column]
            if column in holders:
                odd[row] ^= {column}
                holders[column] ^= {row}
    yield instance.n_entries * _PYTHON_STEP // 4
    found: dict[tuple[int, ...], float] = {}
    for column in sorted(holders, key=lambda column: -distances[column]):
        sums = sorted(holders[column], key=lambda row: (round(surplus[row], 3), len(parts[row])))
        if not sums or surplus[pivot := sums[0]] > distances[column]:
            continue
        for row in sums[1:]:
            odd[row] ^= odd[pivot]
            parts[row] ^= parts[pivot]
            parity[row] += parity[pivot]
            surplus[row] += surplus[pivot]
            is_short = len(odd[row]) < _MOST_ODD_COLUMNS and len(parts[row]) <= _MOST_ROWS
            if is_short and parity[row] % 2:
                found[tuple(sorted(parts[row]))] = surplus[row] + sum(
                    distances[other] for other in odd[row]
                )
        for other in odd[pivot]:
            holders[other].symmetric_difference_update(sums)
        yield (len(sums) + 1) * (len(odd[pivot]) + 20) * _PYTHON_STEP // 6
    promising = sorted((rows for rows in found if found[rows] < 0.9), key=found.__getitem__)
    return list(map(list, promising[: len(surpluses) // 2]))
