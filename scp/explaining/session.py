"""Many runs of one solver, on variants of an instance, within one time limit.

Here a *loss* is a score with its sign chosen so that less is better, and a *floor* is a loss that
no solution goes below. Both are exact. Where there is no solution the floor is infinite.
"""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import Interrupted
from scp.instance import Indices, Instance, exact_costs
from scp.instance.checks import frozen
from scp.instance.costs import SUM_TOLERANCE
from scp.instance.goals import COVER_ALL, Goal
from scp.instance.tally import Columns, coverage
from scp.result import Result
from scp.running.clock import Clock
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.running.solving import MAX_SEED, chosen_solver, solve_watched
from scp.support.jit.waiting import stopping

Floor = Fraction | float
Progress = Callable[[str], None]
"""Is given a line about the work whenever that changes."""

_START_UP, _START_UP_PER_ENTRY = 0.02, 1.5e-7  # seconds; a shorter run hardly gets to search


class Outcome(NamedTuple):
    cover: Columns | None
    floor: Floor
    ran_out: bool = False
    """Whether more time might have given more."""


def signed(instance: Instance, score: Fraction) -> Fraction:
    """The loss of a score, or the score of a loss."""
    return -score if instance.goal.maximises else score


def loss_of(instance: Instance, cover: Columns) -> Fraction:
    return signed(instance, instance.goal.score(instance, cover))


def floor_of(instance: Instance, result: Result) -> Fraction:
    """What a result proves. Its bound is rounded, so it counts only by the next grain below."""
    if result.cover is not None and result.status == "optimal":
        return loss_of(instance, np.array(result.cover, np.intp))
    ideal = signed(instance, instance.goal.ideal(instance))
    if result.bound is None:
        return ideal
    floor, grain = signed(instance, Fraction(result.bound)), instance.goal.scale(instance).grain
    return max(ideal, math.ceil((floor - abs(floor) * Fraction(SUM_TOLERANCE)) / grain) * grain)


def least_seconds(instance: Instance) -> float:
    return _START_UP + _START_UP_PER_ENTRY * instance.n_entries


def cut_down(instance: Instance, rows: NDArray[np.bool_], banned: Collection[int]) -> Instance:
    """Keep the rows of a mask, and empty the banned columns. Numbers and costs stay as they are."""
    is_allowed = np.ones(instance.n_columns, np.bool_)
    is_allowed[list(banned)] = False
    in_rows = np.repeat(rows, np.diff(instance.row_starts)) & is_allowed[instance.row_columns]
    in_columns = np.repeat(is_allowed, np.diff(instance.column_starts))
    column_rows = instance.column_rows
    if not rows.all():
        in_columns &= rows[column_rows]
        column_rows = (np.cumsum(rows) - 1).astype(np.uint32)[column_rows]
    by_row = _kept(instance.row_starts[np.append(rows, True)], instance.row_columns, in_rows)
    by_column = _kept(instance.column_starts, column_rows, in_columns)
    return Instance(*by_row, *by_column, instance.costs)


def _kept(starts: Indices, entries: Indices, mask: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    starts = starts - np.searchsorted(np.flatnonzero(~mask), starts).astype(np.uint32)
    return frozen(starts), frozen(entries[mask])


class Session:
    def __init__(
        self,
        solver: str | Solver,
        goal: Goal,
        seed: int,
        threads: int,
        seconds: float,
        progress: Progress | None,
    ) -> None:
        self.random = np.random.default_rng(seed)
        self.tell = progress or (lambda line: None)
        self.deadline = seconds
        self.is_interrupted = False
        self.solver, self._threads = chosen_solver(solver, goal), threads
        self.solver.prepare()
        self._clock = Clock(lambda running: None)
        self._pause = ExitStack()

    def elapsed(self) -> float:
        """As on a run's clock, compiling is left out."""
        return self._clock.elapsed()

    def remaining(self) -> float:
        return 0.0 if self.is_interrupted else max(0.0, self.deadline - self.elapsed())

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Give the block a share of the remaining time. Ctrl-C ends it, and leaves no time."""
        deadline = self.deadline
        self.deadline = self.elapsed() + share * self.remaining()
        try:
            with stopping(self._clock.stopped):
                yield
        except KeyboardInterrupt:
            self.is_interrupted = True
        finally:
            self.deadline = deadline

    def search(
        self,
        instance: Instance,
        seconds: float,
        *,
        start: Columns | None = None,
        enough: Floor | None = None,
        held: Collection[int] = (),
        banned: Collection[int] = (),
    ) -> Outcome:
        """Look for the best solution that has the ``held`` columns and none of the ``banned``.

        The search ends early at a loss of ``enough``.
        """
        variant, paid = _variant(instance, held, banned)
        if variant.goal.obstacle(variant):
            return Outcome(None, math.inf)
        if not (seconds := min(seconds, self.remaining())):
            return Outcome(None, -math.inf, ran_out=True)
        if start is not None and len(paid):
            start = np.setdiff1d(start, paid)
        paid_cost = exact_costs(instance).cost_of(paid)
        target = None if enough is None else signed(instance, Fraction(enough)) - paid_cost
        try:
            result = solve_watched(
                variant,
                self.solver,
                seed=int(self.random.integers(MAX_SEED)),
                time_limit=seconds,
                target=None if target is None or target < 0 else float(target),
                start=start if self.solver.accepts_start else None,
                threads=self._threads,
                watcher=self._follow,
            )
        except Interrupted as interruption:
            result, self.is_interrupted = interruption.result, True
        cover = None
        if result.cover is not None:
            cover = np.array(sorted({*result.cover, *paid.tolist()} - {*banned}), np.intp)
        return Outcome(cover, floor_of(variant, result) + paid_cost, result.total_time >= seconds)

    def _follow(self, run: Run, is_running: bool) -> None:
        if is_running:
            self._pause.close()
        else:
            self._pause.enter_context(self._clock.stopped())


def _variant(
    instance: Instance, held: Collection[int], banned: Collection[int]
) -> tuple[Instance, Columns]:
    """The instance under these conditions, and the held columns that it does not know of."""
    rows, paid = np.ones(instance.n_rows, np.bool_), np.zeros(0, np.intp)
    if instance.goal == COVER_ALL:
        paid = np.array(sorted(held), np.intp)
        rows, held = coverage(instance, paid) == 0, ()
    matrix = cut_down(instance, rows, banned) if banned or len(paid) else instance
    if instance.goal == COVER_ALL:
        return matrix, paid
    required = tuple(sorted({*instance.required, *held}))
    return replace(matrix, values=instance.values, goal=instance.goal, required=required), paid
