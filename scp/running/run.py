"""One run of a solver: its seed, its clock, its limits, and what it has found so far."""

import math
import threading
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError, SolverError
from scp.instance import Instance, distinct_columns, exact_costs
from scp.result import Result, verified_result
from scp.running.audit import CoverAudit
from scp.running.clock import Clock

ClockWatcher = Callable[["Run", bool], None]
"""Is told True when a run's clock starts or runs again, and False when it stops."""


class _Best(NamedTuple):
    cost: float
    exact_cost: Fraction
    cover: NDArray[np.intp] | None
    trace_length: int


class Run:
    """What a solver is told, and where it reports. ``scp.solve`` makes it and starts its clock.

    Every method may be called from several threads at once.

    Attributes:
        seed: The seed for all of the solver's random choices.
        time_limit: The seconds allowed, or None.
        target: A cost that is low enough for the user, or None. ``should_stop`` heeds it.
        start: A verified cover to improve on, as 0-based columns, or None. Only a solver that
            sets ``accepts_start`` is given one. It is not recorded until the solver records it.
        threads: The most threads that the solver may keep busy.

    Example:
        ```python
        def solve(self, instance, run):
            rng = random.Random(run.seed)
            for _ in range(100):
                run.record(rng.choice(instance.row(row)) for row in range(instance.n_rows))
                if run.should_stop():
                    break
        ```
    """

    def __init__(
        self,
        instance: Instance,
        seed: int,
        time_limit: float | None = None,
        target: float | None = None,
        start: NDArray[np.intp] | None = None,
        threads: int = 1,
        *,
        _watcher: ClockWatcher | None = None,
        _own_solver: bool = True,
    ) -> None:
        self.seed = seed
        self.time_limit = time_limit
        self.target = target
        self.start = start
        self.threads = threads
        self._instance = instance
        self._costs = exact_costs(instance)
        self._lock = threading.RLock()
        self._best = _Best(math.inf, Fraction(0), None, 0)
        self._trace: list[tuple[float, float]] = []
        self._audit = CoverAudit(instance)
        self._lower_bound: float | None = None
        self._exact_bound: float | Fraction = 0.0
        self._notes: list[str] = []
        self._counters: dict[str, int] = {}
        self._unused: dict[str, str] = {}  # why each method of a plan that did not run did not
        self._own_solver = _own_solver
        self._self_timed = False
        self._watcher = _watcher
        self._clock = Clock(self._tell_watcher)
        self._tell_watcher(True)

    @property
    def best_cost(self) -> float:
        """The cost of the best cover recorded; infinite before the first."""
        return self._best.cost

    @property
    def lower_bound(self) -> float | None:
        """The highest lower bound recorded; None before the first."""
        return self._lower_bound

    @property
    def sufficient_cost(self) -> float:
        """The cost at which to stop: the target or the lower bound, whichever is higher."""
        return max(float(self.target or 0), self._lower_bound or 0.0)

    def elapsed(self) -> float:
        """The seconds on the run's clock."""
        return self._clock.elapsed()

    def remaining(self) -> float:
        """The seconds left; infinite when there is no time limit."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def should_stop(self) -> bool:
        """Whether time is up, the target is met, or the best cover is proved optimal."""
        best = self._best
        # Rounding keeps the order, so only a cover that passes in floats needs a closer look.
        if best.cost <= self.sufficient_cost and (
            self._is_proved(best) or self._costs.is_at_most(best.exact_cost, self.target or 0.0)
        ):
            return True
        return self.remaining() == 0

    def record(self, cover: Iterable[int]) -> None:
        """Keep a cover if it is the cheapest so far, and add it to the trace.

        Every cover that is kept is checked, as a rule after the clock has stopped. If one of
        them misses a row, the whole run fails.

        Args:
            cover: 0-based columns, in any order. They are copied.

        Raises:
            SolverError: An index is not a column, or an earlier cover was found to miss a row.
        """
        seconds = self.elapsed()
        columns = self._valid_columns(cover)
        cost = float(exact_cost := self._costs.cost_of(columns))
        with self._lock:
            if self._best.cover is None or exact_cost < self._best.exact_cost:
                self._audit.add(columns)
                del self._trace[self._best.trace_length :]
                step = max(seconds, self._trace[-1][0] if self._trace else 0.0), cost
                if cost == self._best.cost:  # too small a gain for a float to show
                    self._trace[-1] = step
                else:
                    self._trace.append(step)
                # One assignment, so that Ctrl-C cannot part a cover from its cost.
                self._best = _Best(cost, exact_cost, columns, len(self._trace))

    def record_bound(self, bound: float | Fraction) -> None:
        """Keep a lower bound if it is the highest so far.

        Args:
            bound: A cost that the solver has proved no cover goes below. With whole costs or
                short decimals it is rounded up, so subtract any numerical error first. An
                ``int`` or a ``Fraction`` is taken exactly.
        """
        if not math.isfinite(bound):
            return
        if isinstance(bound, Rational):
            bound = self._costs.lifted(Fraction(int(bound.numerator), int(bound.denominator)))
        else:
            bound = self._costs.lifted(float(bound))
        with self._lock:
            self._exact_bound = max(self._exact_bound, bound)
            self._lower_bound = max(float(bound), self._lower_bound or 0.0)

    def note(self, text: str) -> None:
        """Tell the user something, in ``Result.notes``. The same text is kept only once."""
        with self._lock:
            if str(text) not in self._notes:
                self._notes.append(str(text))

    def count(self, name: str, amount: int = 1) -> None:
        """Add to a counter in ``Result.counters``, such as ``"nodes"`` or ``"iterations"``."""
        with self._lock:
            self._counters[str(name)] = self._counters.get(str(name), 0) + int(amount)

    def off_the_clock(self) -> AbstractContextManager[None]:
        """Stop the clock for a ``with`` block that does no searching.

        It is for compiling code that only this instance needs, or for handing the instance to
        another program. The clock stops for all threads. Nobody can check what the block does,
        so the run of a solver from outside scpbench is then marked ``self_timed``.
        """
        self._self_timed |= not self._own_solver
        return self._clock.stopped()

    def record_history(
        self, cover: Iterable[int], history: Iterable[tuple[float, float]], self_timed: bool = True
    ) -> None:
        """Keep the answer of a program that tells its costs as it goes, but only its last cover.

        It replaces whatever was recorded before.

        Args:
            cover: The last cover, as 0-based columns.
            history: ``(seconds, cost)`` for each improvement. These costs cannot be checked.
            self_timed: False if the seconds were read from ``elapsed``. The run of a solver from
                outside scpbench is marked ``self_timed`` either way.

        Raises:
            SolverError: An index is not a column.
        """
        now = self.elapsed()
        columns = self._valid_columns(cover)
        cost = float(exact_cost := self._costs.cost_of(columns))
        trace: list[tuple[float, float]] = []
        found = None
        for seconds, step in history:
            seconds = max(seconds, trace[-1][0] if trace else 0.0)
            if self._costs.agrees(step, cost):
                found = seconds
                break
            if cost < step < (trace[-1][1] if trace else math.inf):
                trace.append((seconds, step))
        trace.append((max(now, trace[-1][0] if trace else 0.0) if found is None else found, cost))
        with self._lock:
            self._audit.add(columns)
            self._self_timed |= self_timed or not self._own_solver
            self._trace, self._best = trace, _Best(cost, exact_cost, columns, len(trace))

    def _is_proved(self, best: _Best) -> bool:
        return self._costs.is_at_most(best.exact_cost, self._exact_bound)

    def _tell_watcher(self, running: bool) -> None:
        if self._watcher is not None:
            self._watcher(self, running)

    def _valid_columns(self, cover: Iterable[int]) -> NDArray[np.intp]:
        try:
            return distinct_columns(self._instance, cover)
        except InputError as error:
            raise SolverError(f"the solver's answer is not a cover: {error}") from None

    def _result(self) -> Result:
        with self._lock:
            total_time, best = self.elapsed(), self._best
            trace = tuple(self._trace[: best.trace_length])
            bound = self._lower_bound
            if bound == best.cost and not self._is_proved(best):
                # They differ by less than a float shows, and equal floats would mean `optimal`.
                bound = math.nextafter(best.cost, 0)
            result = verified_result(
                self._instance, best.cover, bound, trace, total_time, self._self_timed
            )
            self._audit.check(except_for=best.cover)
            return replace(
                result,
                notes=tuple(self._notes),
                counters=dict(self._counters),
                _unused=self._unused,
            )
