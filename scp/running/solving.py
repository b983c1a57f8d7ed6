"""Run one solver on one instance, under the clock, and verify what it found."""

import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral, Real

from scp.errors import InputError, Interrupted
from scp.instance import Instance, distinct_columns, name_rows, require_feasible
from scp.result import Result
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.running.spec import parse_spec

MAX_SEED = 2**31 - 1  # the most that every solver takes


def solve(
    instance: Instance,
    solver: str | Solver = "auto",
    *,
    seed: int = 1,
    time_limit: float | None = None,
    target: float | None = None,
    start: Iterable[int] | None = None,
) -> Result:
    """Find a cheap cover.

    ``solver`` is a SPEC such as ``"grasp:alpha=0.8"``, or a ``Solver``. The run ends at the
    first limit reached: ``time_limit`` seconds, a cover that costs ``target`` or less, or the
    solver's own budget. ``start`` is a cover to improve on, as 0-based columns.

    Ctrl-C raises ``Interrupted``, a ``KeyboardInterrupt`` that carries the result so far.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not {type(instance).__name__}; see scp.read")
    if not isinstance(solver, str | Solver):
        raise InputError(f"the solver is a SPEC such as 'grasp', or a Solver, not {solver!r}")
    check_limits(seed, time_limit, target)
    chosen = parse_spec(solver).create() if isinstance(solver, str) else solver
    require_feasible(instance)
    if start is not None:
        if not chosen.accepts_start:
            raise InputError(f"solver {solver!r} takes no starting cover; auto and weighting do")
        start = distinct_columns(instance, start)
        if len(missed := instance.uncovered_rows(start)):
            raise InputError(f"the starting cover misses {name_rows(instance, missed)}")

    unlabelled = instance
    if instance.row_labels is not None or instance.column_labels is not None:
        unlabelled = replace(instance, row_labels=None, column_labels=None)
    chosen.prepare()
    run = Run(instance, int(seed), time_limit, target, start)
    try:
        if instance.n_rows == 0:
            run.record([])
        else:
            chosen.solve(unlabelled, run)
    except KeyboardInterrupt:
        raise Interrupted(run._result()) from None
    return run._result()


def check_limits(seed: object, time_limit: object, target: object) -> None:
    if not (isinstance(seed, Integral) and 0 <= int(seed) <= MAX_SEED):
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED}, not {seed!r}")
    if time_limit is not None and not (
        isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf
    ):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if target is not None and not (isinstance(target, Real) and 0 <= float(target) < math.inf):
        raise InputError(f"the target must be a cost of 0 or more, not {target!r}")
