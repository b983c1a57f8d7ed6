"""Run one solver on one instance, under the clock, and verify what it found."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from importlib import import_module
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from scp.errors import InputError, Interrupted
from scp.inputs.messages import note
from scp.instance import Instance, Labels, distinct_columns, require_feasible
from scp.instance.conditions import PosedInstance
from scp.instance.goals import Goal
from scp.result import Result
from scp.running.protocol import Solver, require_goal
from scp.running.run import ClockWatcher, Run
from scp.running.slips import forgotten_dataclass
from scp.running.spec import parse_spec
from scp.support.jit.waiting import stopping

MAX_SEED = 2**31 - 1  # the most that every solver takes
MAX_THREADS = 1024
_OWN_PACKAGES = ("scp", "baselines")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "solve":  # it was released here
            return import_module("scp").solve
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def note_idle_values(posed: PosedInstance) -> None:
    """For a user who gave values, and may have forgotten the goal."""
    if not posed.given.goal.is_partial:
        note("the values change nothing without --budget or --at-least: all elements are covered")


def solve_posed(
    posed: PosedInstance, solver: str | Solver, start: Iterable[int] | None = None, **settings: Any
) -> Result:
    """Solve under side conditions. The start and the result speak of the given instance."""

    posed.require_feasible()
    start = None if start is None else posed.equivalent_start(start)
    try:
        return as_posed(posed, solve_watched(posed.equivalent, solver, start=start, **settings))
    except Interrupted as interruption:
        raise Interrupted(as_posed(posed, interruption.result)) from None


def as_posed(posed: PosedInstance, result: Result) -> Result:
    """Make a result of the equivalent instance speak of the given one."""
    given = posed.given
    skipped = labelled(given.row_labels, posed.skipped_rows.tolist())
    result = replace(result, skipped=skipped, total_value=float(posed.total_value))
    if result.cover is None:
        return result
    cover = posed.given_cover(result.cover)
    missed = posed.missed_rows(cover) if result.uncovered else np.empty(0, np.intp)
    return replace(
        result,
        cover=cover,
        labels=labelled(given.column_labels, cover),
        covered=float(posed.value_without(missed)),
        uncovered=labelled(given.row_labels, missed.tolist()),
    )


def labelled(labels: Labels | None, indices: Iterable[int]) -> tuple[Hashable, ...]:
    return tuple(indices if labels is None else (labels[index] for index in indices))


def solve_watched(
    instance: Instance,
    solver: str | Solver,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    target: float | None = None,
    start: Iterable[int] | None = None,
    threads: int = 1,
    watcher: ClockWatcher | None = None,
) -> Result:
    """Solve an instance without side conditions. A ``watcher`` can follow the run."""
    check_limits(seed, time_limit, target, threads)
    chosen = chosen_solver(solver, instance.goal)
    require_feasible(instance)
    if start is not None:
        if not chosen.accepts_start:
            raise InputError(f"solver {solver!r} takes no starting cover; auto and weighting do")
        start = distinct_columns(instance, start)
        if fault := instance.goal.fault(instance, start):
            raise InputError(f"the starting cover {fault}")

    unlabelled = instance
    if instance.row_labels is not None or instance.column_labels is not None or instance.geography:
        unlabelled = replace(instance, row_labels=None, column_labels=None, geography=None)
    chosen.prepare()
    own = type(chosen).__module__.partition(".")[0] in _OWN_PACKAGES
    run = Run(
        instance,
        int(seed),
        time_limit,
        target,
        start,
        int(threads),
        _watcher=watcher,
        _own_solver=own,
    )
    try:
        if instance.n_entries == 0:
            run.record(instance.required)
        else:
            with stopping(run._clock.stopped):
                chosen.solve(unlabelled, run)
    except KeyboardInterrupt:
        raise Interrupted(run._result()) from None
    except AttributeError as error:
        if error.obj is chosen and (fault := forgotten_dataclass(type(chosen), [error.name or ""])):
            raise InputError(fault) from error
        raise
    return run._result()


def chosen_solver(solver: str | Solver, goal: Goal) -> Solver:
    if not isinstance(solver, str | Solver):
        raise InputError(f"the solver is a SPEC such as 'grasp', or a Solver, not {solver!r}")
    chosen = parse_spec(solver).create() if isinstance(solver, str) else solver
    require_goal(chosen, solver if isinstance(solver, str) else type(solver).__name__, goal)
    return chosen


def check_limits(seed: object, time_limit: object, target: object, threads: object = 1) -> None:
    if not (isinstance(threads, Integral) and 1 <= int(threads) <= MAX_THREADS):
        raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}")
    if not (isinstance(seed, Integral) and 0 <= int(seed) <= MAX_SEED):
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED}, not {seed!r}")
    if time_limit is not None and not (
        isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf
    ):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if target is not None and not (isinstance(target, Real) and 0 <= float(target) < math.inf):
        raise InputError(f"the target must be a cost or a value of 0 or more, not {target!r}")
