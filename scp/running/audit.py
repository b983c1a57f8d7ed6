"""The check that each cover behind a run's trace does cover every row.

Covers wait, and are checked after the clock stops. Only when the waiting covers outgrow their
memory allowance are they checked during the run. Each is checked by its difference from the one
before it, which is small for a local search.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import SolverError
from scp.instance import Instance, name_rows
from scp.support.numbers import plain

MAX_WAITING_BYTES = 32 * 2**20
_ARRAY_OVERHEAD_BYTES = 128


class _Coverage(NamedTuple):
    chosen: NDArray[np.bool_]
    columns_per_row: NDArray[np.int32]


class CoverAudit:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._waiting: list[NDArray[np.intp]] = []
        self._waiting_bytes = 0
        self._coverage: _Coverage | None = None

    def add(self, columns: NDArray[np.intp]) -> None:
        """Take distinct, valid columns. Raise ``SolverError`` if earlier ones were no cover."""
        if self._waiting_bytes > MAX_WAITING_BYTES:
            self.check()
        self._waiting.append(columns)
        self._waiting_bytes += columns.nbytes + _ARRAY_OVERHEAD_BYTES

    def check(self, except_for: NDArray[np.intp] | None = None) -> None:
        """Raise ``SolverError`` if any waiting columns are no cover, now and on each later call."""
        # Taken out while it changes, so that Ctrl-C or an error cannot leave it half updated.
        coverage, self._coverage = self._coverage, None
        for columns in self._waiting:
            if columns is not except_for:
                coverage = self._checked(columns, coverage)
        self._waiting, self._waiting_bytes, self._coverage = [], 0, coverage

    def _checked(self, columns: NDArray[np.intp], before: _Coverage | None) -> _Coverage:
        instance, one = self._instance, np.int32(1)
        chosen = np.zeros(instance.n_columns, bool)
        chosen[columns] = True
        if before is None:
            counts = np.zeros(instance.n_rows, np.int32)
            np.add.at(counts, self._rows_of(columns), one)
            covered = counts.all()
        else:
            counts = before.columns_per_row
            changed = np.flatnonzero(chosen != before.chosen)
            added = chosen[changed]
            rows_at_risk = self._rows_of(changed[~added])
            np.add.at(counts, self._rows_of(changed[added]), one)
            np.subtract.at(counts, rows_at_risk, one)
            covered = counts[rows_at_risk].all()
        if not covered:
            raise SolverError(
                f"what the solver recorded at cost {plain(instance.cost_of(columns))} is not a "
                f"cover: it misses {name_rows(instance, np.flatnonzero(counts == 0))}"
            )
        return _Coverage(chosen, counts)

    def _rows_of(self, columns: NDArray[np.intp]) -> NDArray[np.uint32]:
        """The rows of each column, one column after another."""
        starts = self._instance.column_starts[columns].astype(np.intp)
        sizes = self._instance.column_starts[columns + 1] - starts
        entries = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        entries += np.arange(len(entries))
        return self._instance.column_rows[entries]
