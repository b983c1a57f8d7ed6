"""How often some columns cover each row: from scratch, or by the change from earlier columns."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scp.instance import Instance

Columns = NDArray[np.intp]
"""Valid column indices, without repeats."""

_ONE = np.int32(1)


def rows_of(instance: Instance, columns: NDArray[Any]) -> NDArray[np.uint32]:
    """The rows of each column, one column after another."""
    starts = instance.column_starts[columns].astype(np.intp)
    sizes = instance.column_starts[columns + 1] - starts
    entries = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
    entries += np.arange(len(entries))
    return instance.column_rows[entries]


def line_sums(numbers: NDArray[Any], sizes: NDArray[Any]) -> NDArray[Any]:
    """The sum of each run of numbers, for runs of these sizes. Any may be empty."""
    sums, is_filled = np.zeros(len(sizes), numbers.dtype), sizes > 0
    sums[is_filled] = np.add.reduceat(numbers, (np.cumsum(sizes) - sizes)[is_filled])
    return sums


def column_sums(instance: Instance, columns: Columns, numbers: NDArray[Any]) -> NDArray[Any]:
    """For each column, the sum of its rows' numbers."""
    sizes = instance.column_starts[columns + 1] - instance.column_starts[columns]
    return line_sums(numbers[rows_of(instance, columns)], sizes.astype(np.intp))


def coverage(instance: Instance, columns: Columns) -> NDArray[np.intp]:
    """For each row, how many of the columns cover it."""
    return np.bincount(rows_of(instance, columns), minlength=instance.n_rows)


def covered_value(instance: Instance, columns: Columns) -> Fraction:
    is_covered = np.zeros(instance.n_rows, np.bool_)
    is_covered[rows_of(instance, columns)] = True
    return instance._exact_values.cost_of(is_covered)


def coverable_value(instance: Instance) -> Fraction:
    """What all the columns together cover."""
    return instance._exact_values.cost_of(instance.row_starts[1:] > instance.row_starts[:-1])


class Tally:
    """Follows a search's solutions, at a price that goes by how much each differs from the last.

    Attributes:
        counts: For each row, how many of the current columns cover it.
        covered: The value that they cover, if ``sums_values``.
    """

    def __init__(self, instance: Instance, sums_values: bool) -> None:
        self._instance = instance
        self._sums_values = sums_values
        self._chosen: NDArray[np.bool_] | None = None
        self.counts = np.zeros(0, np.int32)
        self.covered = Fraction(0)

    def move_to(self, columns: Columns) -> NDArray[np.uint32] | slice:
        """Make these the current columns. Return the rows whose counts may have fallen."""
        instance = self._instance
        chosen = np.zeros(instance.n_columns, np.bool_)
        chosen[columns] = True
        # Taken out meanwhile, so that after Ctrl-C the next call starts afresh.
        before, self._chosen = self._chosen, None
        changed = columns if before is None else np.flatnonzero(chosen != before)
        at_risk: NDArray[np.uint32] | slice = slice(None)
        if len(changed) >= len(columns):
            self.counts = coverage(instance, columns).astype(np.int32)
            if self._sums_values:
                self.covered = instance._exact_values.cost_of(self.counts > 0)
        else:
            is_added = chosen[changed]
            gaining = rows_of(instance, changed[is_added])
            at_risk = rows_of(instance, changed[~is_added])
            if self._sums_values:
                self.covered += self._value_of_uncovered(gaining)
            np.add.at(self.counts, gaining, _ONE)
            np.subtract.at(self.counts, at_risk, _ONE)
            if self._sums_values:
                self.covered -= self._value_of_uncovered(at_risk)
        self._chosen = chosen
        return at_risk

    def _value_of_uncovered(self, rows: NDArray[np.uint32]) -> Fraction:
        rows = np.sort(rows[self.counts[rows] == 0])
        is_first = np.ones(len(rows), np.bool_)
        is_first[1:] = rows[1:] != rows[:-1]
        return self._instance._exact_values.cost_of(rows[is_first])
