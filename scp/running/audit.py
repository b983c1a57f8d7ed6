"""The check that each cover behind a run's trace does meet the goal.

Covers wait, and are checked after the clock stops. Only when the waiting covers outgrow their
memory allowance are they checked during the run. Each is checked by its difference from the one
before it, which is small for a local search.
"""

import numpy as np
from numpy.typing import NDArray

from scp.errors import SolverError
from scp.instance import Instance
from scp.support.numbers import plain

MAX_WAITING_BYTES = 32 * 2**20
_ARRAY_OVERHEAD_BYTES = 128


class CoverAudit:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._waiting: list[NDArray[np.intp]] = []
        self._waiting_bytes = 0
        self._passes = instance.goal.checker(instance)

    def add(self, columns: NDArray[np.intp]) -> None:
        """Take distinct, valid columns. Raise ``SolverError`` if earlier ones were no cover."""
        if self._waiting_bytes > MAX_WAITING_BYTES:
            self.check()
        self._waiting.append(columns)
        self._waiting_bytes += columns.nbytes + _ARRAY_OVERHEAD_BYTES

    def check(self, except_for: NDArray[np.intp] | None = None) -> None:
        """Raise ``SolverError`` if any waiting columns are no cover, now and on each later call."""
        instance = self._instance
        # A checker relies on its last columns having passed, so Ctrl-C or an error retires it.
        passes, self._passes = self._passes, instance.goal.checker(instance)
        required = np.array(instance.required, np.intp)
        for columns in self._waiting:
            if columns is except_for:
                continue
            if not passes(columns) or (len(required) and not np.isin(required, columns).all()):
                raise SolverError(
                    f"what the solver recorded at cost {plain(instance.cost_of(columns))} is not "
                    f"{instance.goal.solution}: it {instance.goal.fault(instance, columns)}"
                )
        self._waiting, self._waiting_bytes, self._passes = [], 0, passes
