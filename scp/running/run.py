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
from scp.inputs.messages import note
from scp.instance import Instance, distinct_columns, exact_costs
from scp.result import Result, verified_result
from scp.running import slips
from scp.running.audit import CoverAudit
from scp.running.clock import Clock

LONG_SECONDS = 15.0
"""A run with no time limit gets a warning after this long."""

ClockWatcher = Callable[["Run", bool], None]
"""Is told True when a run's clock starts or runs again, and False when it stops."""


class _Best(NamedTuple):
    score: float
    exact_score: Fraction
    cost: float
    cover: NDArray[np.intp] | None
    trace_length: int


class Run:
    """What a solver is told, and where it reports. ``scp.solve`` makes it and starts its clock.

    A *score* is a cover's cost, or under a budget the value that it covers. Every method may
    be called from several threads at once.

    Attributes:
        seed: The seed for all of the solver's random choices.
        time_limit: The seconds allowed, or None.
        target: A score that is good enough for the user, or None. ``should_stop`` heeds it.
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
        self._goal = goal = instance.goal
        self._sign = -1 if goal.maximises else 1  # times a score, so that less is better
        self._scale = goal.scale(instance)
        self._score_of = goal.scorer(instance)
        self._lock = threading.RLock()
        self._best = _Best(self._sign * math.inf, Fraction(0), math.inf, None, 0)
        self._trace: list[tuple[float, float]] = []
        self._audit = CoverAudit(instance)
        self._bound: float | None = None
        self._exact_bound: float | Fraction = goal.ideal(instance)
        self._rounded_bound = float(self._exact_bound)
        self._notes: list[str] = []
        self._counters: dict[str, int] = {}
        self._unused: dict[str, str] = {}  # why each method of a plan that did not run did not
        self._outlook: tuple[float, float] | None = None  # a proof's share done, and seconds left
        self._own_solver = _own_solver
        self._may_be_endless = time_limit is None and not _own_solver
        self._self_timed = False
        self._watcher = _watcher
        self._clock = Clock(self._tell_watcher)
        self._tell_watcher(True)

    @property
    def best_cost(self) -> float:
        """The cost of the best cover recorded; infinite before the first."""
        return self._best.cost

    @property
    def best_score(self) -> float:
        """``best_cost``; or under a budget the most value covered, from minus infinity."""
        return self._best.score

    @property
    def lower_bound(self) -> float | None:
        """The highest lower bound recorded; None before the first, and under a budget."""
        return None if self._goal.maximises else self._bound

    @property
    def upper_bound(self) -> float | None:
        """Under a budget, the lowest upper bound recorded. Otherwise None."""
        return self._bound if self._goal.maximises else None

    @property
    def sufficient_cost(self) -> float:
        """The cost at which to stop: the target or the lower bound. It is 0 under a budget."""
        return 0.0 if self._goal.maximises else max(float(self.target or 0), self._bound or 0.0)

    def elapsed(self) -> float:
        """The seconds on the run's clock."""
        return self._clock.elapsed()

    def remaining(self) -> float:
        """The seconds left; infinite when there is no time limit."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def should_stop(self) -> bool:
        """Whether time is up, the target is met, or the best cover is proved optimal.

        With no time limit it may never be true, so a solver also needs an end of its own.
        """
        best = self._best
        if best.cover is not None and (self._is_proved(best) or self._meets_target(best)):
            return True
        if self._may_be_endless and self.elapsed() > LONG_SECONDS:
            self._may_be_endless = False
            note(
                f"the solver has run for {LONG_SECONDS:g} s with no time limit. If it waits for "
                "run.should_stop(), it may never end; Ctrl-C ends it"
            )
        return self.remaining() == 0

    def record(self, cover: Iterable[int]) -> None:
        """Keep a cover if it has the best score so far, and add it to the trace.

        Every cover that is kept is checked, as a rule after the clock has stopped. If one of
        them misses the goal, the whole run fails. Of two that cover as much within a budget, the
        cheaper is kept.

        Args:
            cover: 0-based columns, in any order. They are copied.

        Raises:
            SolverError: An index is not a column, a 0/1 vector was given in place of indices,
                or an earlier cover was found to be invalid.
        """
        seconds = self.elapsed()
        columns = self._valid_columns(cover)
        with self._lock:
            best, exact_score = self._best, self._score_of(columns)
            if best.cover is None or self._sign * exact_score < self._sign * best.exact_score:
                self._audit.add(columns)
                del self._trace[best.trace_length :]
                score = float(exact_score)
                step = max(seconds, self._trace[-1][0] if self._trace else 0.0), score
                if score == best.score:  # too small a gain for a float to show
                    self._trace[-1] = step
                else:
                    self._trace.append(step)
                # One assignment, so that Ctrl-C cannot part a cover from its score.
                self._best = self._as_best(columns, exact_score, len(self._trace))
            elif self._goal.maximises and exact_score == best.exact_score:
                equal = self._as_best(columns, exact_score, best.trace_length)
                if equal.cost < best.cost:
                    self._audit.add(columns)
                    self._best = equal

    def record_bound(self, bound: float | Fraction) -> None:
        """Keep a bound on the score if it is the tightest so far.

        Args:
            bound: A cost that the solver has proved no cover goes below. With whole costs or
                short decimals it is rounded up, so subtract any numerical error first. An
                ``int`` or a ``Fraction`` is taken exactly. Under a budget it is a value that no
                solution exceeds, and is rounded down.
        """
        if not math.isfinite(bound):
            return
        if isinstance(bound, Rational):
            bound = Fraction(int(bound.numerator), int(bound.denominator))
        else:
            bound = float(bound)
        is_upper = self._goal.maximises
        bound = self._scale.lowered(bound) if is_upper else self._scale.lifted(bound)
        with self._lock:
            self._exact_bound = (min if is_upper else max)(self._exact_bound, bound)
            self._bound = self._rounded_bound = float(self._exact_bound)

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
            history: ``(seconds, score)`` for each improvement. These scores cannot be checked.
            self_timed: False if the seconds were read from ``elapsed``. The run of a solver from
                outside scpbench is marked ``self_timed`` either way.

        Raises:
            SolverError: An index is not a column.
        """
        now = self.elapsed()
        columns = self._valid_columns(cover)
        score = float(exact_score := self._goal.score(self._instance, columns))
        trace: list[tuple[float, float]] = []
        found, sign = None, self._sign
        for seconds, step in history:
            seconds = max(seconds, trace[-1][0] if trace else 0.0)
            if self._scale.agrees(step, score):
                found = seconds
                break
            if sign * score < sign * step < (sign * trace[-1][1] if trace else math.inf):
                trace.append((seconds, step))
        trace.append((max(now, trace[-1][0] if trace else 0.0) if found is None else found, score))
        with self._lock:
            self._audit.add(columns)
            self._self_timed |= self_timed or not self._own_solver
            self._trace, self._best = trace, self._as_best(columns, exact_score, len(trace))

    def _as_best(self, columns: NDArray[np.intp], score: Fraction, trace_length: int) -> _Best:
        cost = exact_costs(self._instance).cost_of(columns) if self._goal.maximises else score
        return _Best(float(score), score, float(cost), columns, trace_length)

    @property
    def _has_proof(self) -> bool:
        return self._is_proved(self._best)

    def _is_proved(self, best: _Best) -> bool:
        # Rounding keeps the order, so only a cover that passes in floats needs a closer look.
        if self._sign * best.score > self._sign * self._rounded_bound:
            return False
        if self._goal.maximises:
            return self._scale.is_at_least(best.exact_score, self._exact_bound)
        return self._scale.is_at_most(best.exact_score, self._exact_bound)

    def _meets_target(self, best: _Best) -> bool:
        if self.target is None or self._sign * best.score > self._sign * float(self.target):
            return False
        reaches = self._scale.is_at_least if self._goal.maximises else self._scale.is_at_most
        return reaches(best.exact_score, self.target)

    def _tell_watcher(self, running: bool) -> None:
        if self._watcher is not None:
            self._watcher(self, running)

    def _valid_columns(self, cover: Iterable[int]) -> NDArray[np.intp]:
        instance, answer = self._instance, cover if isinstance(cover, np.ndarray) else list(cover)
        try:
            columns = distinct_columns(instance, answer)
        except InputError as error:
            fault = f"it is {slips.VECTOR}" if slips.is_vector(instance, answer) else error
            raise SolverError(f"the solver's answer is not a cover: {fault}") from None
        # A vector of whole numbers reads as the columns 0 and 1. If they will do, they stand.
        if len(columns) <= 2 and not self._own_solver and slips.is_vector(instance, answer):
            if self._goal.fault(instance, columns):
                raise SolverError(f"the solver's answer is not a cover: it is {slips.VECTOR}")
            if slips.reads_better_as_vector(instance, answer, columns):
                self.note(f"an answer was read as column indices, but may be {slips.VECTOR}")
        return columns

    def _result(self) -> Result:
        with self._lock:
            total_time, best = self.elapsed(), self._best
            trace = tuple(self._trace[: best.trace_length])
            bound = self._bound
            if bound == best.score and not self._is_proved(best):
                # They differ by less than a float shows, and equal floats would mean `optimal`.
                bound = math.nextafter(best.score, -self._sign * math.inf)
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
