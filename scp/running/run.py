"""One run of a solver: its seed, its clock, its limits, and what it has found so far."""

import math
from collections.abc import Iterable
from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError, SolverError
from scp.instance import Instance, distinct_columns
from scp.result import Result, verified_result


class _Best(NamedTuple):
    cost: float
    cover: NDArray[np.intp] | None
    trace_length: int


class Run:
    """What a solver is told, and where it reports. ``scp.solve`` makes it and starts its clock."""

    def __init__(
        self,
        instance: Instance,
        seed: int,
        time_limit: float | None = None,
        target: float | None = None,
        start: NDArray[np.intp] | None = None,
    ) -> None:
        self.seed = seed
        self.time_limit = time_limit
        self.target = target
        self.start = start
        self._instance = instance
        self._best = _Best(math.inf, None, 0)
        self._trace: list[tuple[float, float]] = []
        self._lower_bound: float | None = None
        self._self_timed = False
        self._started = perf_counter()

    @property
    def best_cost(self) -> float:
        """The cost of the best cover recorded; infinite before the first."""
        return self._best.cost

    @property
    def sufficient_cost(self) -> float:
        """The cost at which to stop: the target or the lower bound, whichever is higher."""
        return max(self.target or 0.0, self._lower_bound or 0.0)

    def elapsed(self) -> float:
        return perf_counter() - self._started

    def remaining(self) -> float:
        """The seconds left; infinite when there is no time limit."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def should_stop(self) -> bool:
        """Whether time is up, the target is met, or the best cover is proved optimal."""
        return self._best.cost <= self.sufficient_cost or self.remaining() == 0

    def record(self, cover: Iterable[int]) -> None:
        """Keep a cover, as 0-based columns, if it is the cheapest so far."""
        seconds = self.elapsed()
        columns = self._checked(cover)
        cost = self._instance.cost_of(columns)
        if cost < self._best.cost:
            self._trace.append((seconds, cost))
            # One assignment, so that Ctrl-C cannot part a cover from its cost.
            self._best = _Best(cost, columns, len(self._trace))

    def record_bound(self, bound: float) -> None:
        """Keep a proved lower bound. With whole costs it is rounded up, so take off any error."""
        if not math.isfinite(bound):
            return
        if self._instance.has_integral_costs:
            bound = math.ceil(bound)
        self._lower_bound = max(float(bound), self._lower_bound or 0.0)

    def _record_history(
        self, cover: Iterable[int], history: Iterable[tuple[float, float]], self_timed: bool
    ) -> None:
        """Keep the answer of a solver that tells its ``(seconds, cost)`` steps, but one cover."""
        now = self.elapsed()
        columns = self._checked(cover)
        cost = self._instance.cost_of(columns)
        trace: list[tuple[float, float]] = []
        found = None
        for seconds, step in history:
            seconds = max(seconds, trace[-1][0] if trace else 0.0)
            if math.isclose(step, cost, rel_tol=1e-9):
                found = seconds
                break
            if cost < step < (trace[-1][1] if trace else math.inf):
                trace.append((seconds, step))
        trace.append((max(now, trace[-1][0] if trace else 0.0) if found is None else found, cost))
        self._trace, self._self_timed = trace, self_timed
        self._best = _Best(cost, columns, len(trace))

    def _checked(self, cover: Iterable[int]) -> NDArray[np.intp]:
        try:
            return distinct_columns(self._instance, cover)
        except InputError as error:
            raise SolverError(f"the solver's answer is not a cover: {error}") from None

    def _result(self) -> Result:
        total_time = self.elapsed()
        trace = tuple(self._trace[: self._best.trace_length])
        return verified_result(
            self._instance, self._best.cover, self._lower_bound, trace, total_time, self._self_timed
        )
