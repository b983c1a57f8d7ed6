"""Run one solver on one instance, under the clock, and verify what it found."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from scp.errors import InputError, Interrupted
from scp.inputs.messages import note
from scp.instance import Instance, Labels, distinct_columns, require_feasible
from scp.instance.conditions import PosedInstance
from scp.result import Result
from scp.running.protocol import Solver, require_goal
from scp.running.run import ClockWatcher, Run
from scp.running.spec import parse_spec
from scp.support.jit.waiting import stopping

MAX_SEED = 2**31 - 1  # the most that every solver takes
MAX_THREADS = 1024
_OWN_PACKAGES = ("scp", "baselines")

PerElement = Mapping[Any, float] | Iterable[float]


def solve(
    instance: Instance,
    solver: str | Solver = "auto",
    *,
    seed: int = 1,
    time_limit: float | None = None,
    target: float | None = None,
    start: Iterable[int] | None = None,
    threads: int = 1,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    skip_uncoverable: bool = False,
    times: int | PerElement | None = None,
    budget: float | None = None,
    at_least: float | str | None = None,
    values: PerElement | None = None,
) -> Result:
    """Find a cheap cover, or the best solution for one of the three other goals.

    The run ends at the first limit reached: the time limit, the target, a proof that the cover
    is optimal, or the solver's own budget.

    Args:
        instance: What to cover, from ``scp.read`` or one of ``Instance``'s constructors.
        solver: A SPEC such as ``"grasp:alpha=0.8"``, or a ``Solver``.
        seed: The seed of the search, from 0 to 2**31 - 1.
        time_limit: Stop after this many seconds. Compiling does not count.
        target: Stop at a cover that costs this or less; under a budget, that covers this much.
        start: A cover to improve on, as 0-based columns.
        threads: The most threads to use. Not every solver uses more than one.
        require: Sets that the cover must hold, by name. Sets without names count from 0.
        forbid: Sets that the cover must not hold.
        skip_uncoverable: Leave out the elements that no allowed set covers, and list them in
            the result's ``skipped``. With ``times``, an element that has too few sets takes all
            that it has, and is listed too.
        times: Cover each element with this many different sets: one number, or one for each
            element, as for ``values``.
        budget: Cover the most value that this cost allows. Required sets count against it.
        at_least: Cover this much value at the least cost: a share such as ``"95%"``, or an amount.
        values: What each element is worth: by position, or by name in a dict or a pandas Series.
            By default the instance's own values, or else 1.

    Returns:
        The best cover found, verified, with the solver's lower bound if it proves one.

    Raises:
        InputError: An argument is wrong.
        InfeasibleError: No solution meets the goal, as when no column covers some row.
        SolverError: The solver reported something that does not hold.
        Interrupted: Ctrl-C was pressed. Its ``result`` is the result up to that moment.

    Example:
        ```python
        instance = scp.Instance.from_sets([{1, 2}, {2, 3}, {3}])
        result = scp.solve(instance, time_limit=1)
        print(result.summary())
        ```
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not {type(instance).__name__}; see scp.read")
    posed = PosedInstance(instance).with_conditions(require, forbid, skip_uncoverable, 0)
    posed = posed.with_goal(times, budget, at_least, values)
    if values is not None:
        note_idle_values(posed)
    return solve_posed(
        posed,
        solver,
        seed=seed,
        time_limit=time_limit,
        target=target,
        start=start,
        threads=threads,
    )


def note_idle_values(posed: PosedInstance) -> None:
    """For a user who gave values, and may have forgotten the goal."""
    if not posed.given.goal.is_partial:
        note("the values change nothing without --budget or --at-least: all elements are covered")


def solve_posed(
    posed: PosedInstance, solver: str | Solver, start: Iterable[int] | None = None, **settings: Any
) -> Result:
    """Solve under side conditions. The start and the result speak of the given instance."""

    def as_posed(result: Result) -> Result:
        given = posed.given
        skipped = _labelled(given.row_labels, posed.skipped_rows.tolist())
        result = replace(result, skipped=skipped, total_value=float(posed.total_value))
        if result.cover is None:
            return result
        cover = posed.given_cover(result.cover)
        missed = posed.missed_rows(cover) if result.uncovered else np.empty(0, np.intp)
        return replace(
            result,
            cover=cover,
            labels=_labelled(given.column_labels, cover),
            covered=float(posed.value_without(missed)),
            uncovered=_labelled(given.row_labels, missed.tolist()),
        )

    posed.require_feasible()
    start = None if start is None else posed.equivalent_start(start)
    try:
        return as_posed(solve_watched(posed.equivalent, solver, start=start, **settings))
    except Interrupted as interruption:
        raise Interrupted(as_posed(interruption.result)) from None


def _labelled(labels: Labels | None, indices: Iterable[int]) -> tuple[Hashable, ...]:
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
    """``solve``, for a caller that follows the run while it goes on."""
    if not isinstance(solver, str | Solver):
        raise InputError(f"the solver is a SPEC such as 'grasp', or a Solver, not {solver!r}")
    check_limits(seed, time_limit, target, threads)
    chosen = parse_spec(solver).create() if isinstance(solver, str) else solver
    require_goal(
        chosen, solver if isinstance(solver, str) else type(solver).__name__, instance.goal
    )
    require_feasible(instance)
    if start is not None:
        if not chosen.accepts_start:
            raise InputError(f"solver {solver!r} takes no starting cover; auto and weighting do")
        start = distinct_columns(instance, start)
        if fault := instance.goal.fault(instance, start):
            raise InputError(f"the starting cover {fault}")

    unlabelled = instance
    if instance.row_labels is not None or instance.column_labels is not None:
        unlabelled = replace(instance, row_labels=None, column_labels=None)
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
    return run._result()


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
