"""Solve, and then spend the rest of the time on the questions about the solution."""

from contextlib import ExitStack
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from scp.errors import InputError, Interrupted
from scp.instance.conditions import PosedInstance
from scp.result import Result, verified_result
from scp.running.protocol import Solver
from scp.running.solving import as_posed, check_limits, labelled, solve_posed

if TYPE_CHECKING:
    from scp.explaining.pool import Pool
    from scp.explaining.session import Progress

_FIRST_SHARE = 2 / 3  # of a time limit, at most, for the solution itself
# Without a time limit, the questions get what is left of these seconds, or a share on top.
_USUAL_SECONDS, _LEAST_SHARE = 8, 0.2


def check_questions(alternatives: Any, explain: object) -> None:
    is_count = isinstance(alternatives, Integral) and not isinstance(alternatives, bool)
    if alternatives is not None and not (is_count and int(alternatives) >= 1):
        raise InputError(f"--alternatives takes a whole number of 1 or more, not {alternatives!r}")
    if not isinstance(explain, bool | np.bool_):
        raise InputError(f"explain is True or False, not {explain!r}")


def solve_and_explain(
    posed: PosedInstance,
    solver: str | Solver,
    *,
    alternatives: int | None,
    explain: bool,
    seed: int,
    time_limit: float | None,
    threads: int,
    progress: "Progress | None" = None,
    checkpoint: object = None,
    scheduler: object = None,
    **settings: Any,
) -> Result:
    """``solve_posed``, with the result's ``alternatives`` and ``sets`` if they are asked for."""
    check_limits(seed, time_limit, None, threads)
    check_questions(alternatives, explain)
    has_questions = explain or alternatives is not None
    first_limit = time_limit * _FIRST_SHARE if time_limit and has_questions else time_limit
    with ExitStack() as stack:
        first_solver = solver
        if checkpoint is not None or scheduler is not None:
            from scp.long_proofs.solver import long_exact

            equipped = long_exact(solver, posed.equivalent, checkpoint, scheduler)
            first_solver = stack.enter_context(equipped)
        result = solve_posed(
            posed, first_solver, seed=seed, time_limit=first_limit, threads=threads, **settings
        )
    if not has_questions or result.cover is None:
        return result

    from scp.explaining.alternatives import Alternatives
    from scp.explaining.draft import Draft
    from scp.explaining.pool import Pool
    from scp.explaining.session import Session, floor_of
    from scp.explaining.worth import Worth

    instance, spent = posed.equivalent, result.total_time
    seconds = max(_USUAL_SECONDS - spent, _LEAST_SHARE * spent)
    if time_limit is not None:
        seconds = time_limit - spent
    session = Session(solver, instance.goal, seed, threads, seconds, progress)
    cover = posed.equivalent_cover(np.array(result.cover, np.intp))
    first = replace(result, cover=tuple(cover.tolist()))
    pool, draft = Pool(instance, cover, floor_of(instance, first), session.elapsed), Draft(instance)
    worth = Worth(session, pool, draft)
    others = Alternatives(session, pool, draft, alternatives or 0)
    if explain:
        with session.part(1.0):  # a figure for each set comes before all else
            worth.mend()
        with session.part(0.5 if alternatives else 0.95):
            worth.work()
    if alternatives:
        with session.part(0.95 if explain else 1.0):
            others.work()
    if explain:  # the best solution may have changed
        with session.part(1.0):
            worth.mend()

    result = _with_best(posed, result, pool, session.elapsed())
    names = posed.given.column_labels
    if explain:
        chosen = zip(worth.sets(), result.cover or (), result.labels or (), strict=True)
        sets = (replace(entry, column=column, set=name) for entry, column, name in chosen)
        result = replace(result, sets=tuple(sets))
    if alternatives:
        covers = tuple(posed.given_cover(other.tolist()) for other in others.chosen())
        result = replace(
            result,
            alternatives=covers,
            alternative_labels=tuple(labelled(names, other) for other in covers),
            alternatives_complete=others.is_complete,
        )
    if session.is_interrupted:
        raise Interrupted(result)
    return result


def _with_best(posed: PosedInstance, first: Result, pool: "Pool", seconds: float) -> Result:
    """The first result, with any better solution or proof that the later searches found."""
    instance, trace = pool.instance, first.trace
    score = float(instance.goal.score(instance, pool.best.cover))
    if score != first.score:
        trace += ((first.total_time + pool.best_time, score),)
    bound = score if pool.floor >= pool.best.loss else first.bound
    total_time = first.total_time + seconds
    result = verified_result(instance, pool.best.cover, bound, trace, total_time, first.self_timed)
    result = replace(result, notes=first.notes, counters=first.counters, _unused=first._unused)
    return as_posed(posed, result)
