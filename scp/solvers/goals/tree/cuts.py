"""{0, 1/2} cuts (Caprara and Fischetti 1996).

Add up some rows, halve the sum, and round both sides up. All solutions satisfy the result.
"""

from collections import defaultdict

import numpy as np

from scp.solvers.goals.tree.rows import MOST_REPEATS, Cut, Rows
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.pacing import Pausable

_MOST_SURPLUS = 0.3  # of a row that goes into a cut
_MOST_ROWS = 25
_MOST_ODD_COLUMNS = 12
_LEAST_VIOLATION = 0.1
_ROWS_PER_CUT = 8  # a round adds one cut for so many rows that it could use, at most
_SET_WORK = 60  # of changing a Python set by one member
_ENTRIES_PER_PAUSE, _CUTS_PER_PAUSE = 20_000, 200


def find_cuts(rows: Rows, usages: Array) -> Pausable[list[Cut]]:
    """Cuts that the usages violate: those that they violate most for their length."""
    sums = _Sums(rows, usages)
    yield from sums.fill()
    found: dict[tuple[int, ...], float] = {}
    for column in sums.columns():
        sums.work = 0
        for chosen, violation in sums.eliminate(column):
            found[chosen] = violation**2 / len(chosen)
        if sums.work:
            yield sums.work
    best = sorted(found, key=lambda chosen: -found[chosen])[: 1 + sums.count // _ROWS_PER_CUT]
    cuts, is_high = list[Cut](), usages > 0.5
    for first in range(0, len(best) or 1, _CUTS_PER_PAUSE):
        some = best[first : first + _CUTS_PER_PAUSE]
        made = (halved_sum(rows, np.array(chosen), is_high) for chosen in some)
        cuts += [cut for cut in made if 0 < np.bincount(cut[0]).max(initial=0) <= MOST_REPEATS]
        yield 500 * _SET_WORK * (len(some) + (first == 0))
    return cuts


def halved_sum(rows: Rows, chosen: Array, is_high: Array) -> Cut:
    """An odd count is rounded up; or, as no column is taken twice, down with the times.

    No column counts for more than the times. The bounds' whole numbers rely on that.
    """
    entries, _ = entries_of(rows.instance.row_starts, rows.instance.row_columns, chosen)
    columns, counts = np.unique(entries, return_counts=True)
    lowered = counts & is_high[columns]
    times = (int(rows.times[chosen].sum()) - int(lowered.sum()) + 1) // 2
    return np.repeat(columns, np.minimum((counts - lowered + 1) // 2, max(times, 0))), times


class _Sums:
    """Gaussian elimination modulo 2 on the rows that have little surplus. Each starts as a sum.

    A sum with odd times gives a cut that is violated by half of what is left of 1, after its rows'
    surpluses and its odd columns' distances from 0 or 1. So the most distant columns go first.
    """

    def __init__(self, rows: Rows, usages: Array) -> None:
        starts, entries = rows.instance.row_starts, rows.instance.row_columns
        owners = np.repeat(np.arange(len(rows.times)), np.diff(starts))
        surpluses = np.bincount(owners, usages[entries]) - rows.times
        parities = np.bincount(owners, usages[entries] > 0.5).astype(int) + rows.times
        distances = np.minimum(usages, 1 - usages)
        self._surpluses, self._parities = surpluses.clip(0).tolist(), parities.tolist()
        self._distances = distances.tolist()
        self._odd = defaultdict[int, set[int]](set)  # each sum's fractional columns of odd count
        self._holders = defaultdict[int, set[int]](set)  # the same, by column
        counts = (distances[entries] > 1e-6) & (surpluses[owners] < _MOST_SURPLUS)
        self._pairs = np.column_stack((owners[counts], entries[counts]))
        self._parts: dict[int, set[int]] = {}
        self.count, self.work = 0, 5 * len(entries)

    def fill(self) -> Pausable[None]:
        for first in range(0, len(self._pairs) or 1, _ENTRIES_PER_PAUSE):
            rows, columns = self._pairs[first : first + _ENTRIES_PER_PAUSE].T.tolist()
            for row, column in zip(rows, columns, strict=True):
                self._odd[row] ^= {column}
                self._holders[column] ^= {row}
            self._parts.update({row: {row} for row in set(rows)})
            work, self.work = self.work + 4 * _SET_WORK * len(rows), 0
            yield work
        self.count = len(self._parts)

    def columns(self) -> list[int]:
        return sorted(self._holders, key=lambda column: -self._distances[column])

    def eliminate(self, column: int) -> list[tuple[tuple[int, ...], float]]:
        """Add one sum to all others in which the column is odd. Give the violated ones."""
        odd, parts, surpluses, found = self._odd, self._parts, self._surpluses, []
        sums = sorted(
            self._holders[column], key=lambda s: (round(surpluses[s], 3), len(parts[s]), s)
        )
        if not sums or surpluses[pivot := sums[0]] > self._distances[column]:
            return []
        for row in sums[1:]:
            odd[row] ^= odd[pivot]
            parts[row] ^= parts[pivot]
            self._parities[row] += self._parities[pivot]
            surpluses[row] += surpluses[pivot]
            is_short = len(odd[row]) < _MOST_ODD_COLUMNS and len(parts[row]) <= _MOST_ROWS
            if is_short and self._parities[row] % 2:
                violation = 1 - surpluses[row] - sum(self._distances[other] for other in odd[row])
                if violation > _LEAST_VIOLATION:
                    found.append((tuple(sorted(parts[row])), violation))
        for other in odd[pivot]:
            self._holders[other].symmetric_difference_update(sums)
        self.work += _SET_WORK * len(sums) * (len(odd[pivot]) + len(parts[pivot]) // 2 + 20)
        return found
