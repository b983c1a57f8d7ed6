"""The public functions that solve: they pose the user's question, and hand it on."""

import os
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any

from scp.answer import remembering
from scp.curve import Curve
from scp.errors import InputError
from scp.explaining.answering import solve_and_explain
from scp.instance import Instance
from scp.instance.conditions import PosedInstance
from scp.result import Result
from scp.running.protocol import Solver
from scp.running.solving import note_idle_values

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
    alternatives: int | None = None,
    explain: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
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
        alternatives: Also find up to this many other solutions that are as good.
        explain: Also find the best solution without each chosen set, for the result's ``sets``.
            This and ``alternatives`` get at least a third of the time limit.
        checkpoint: With ``"exact"``, a folder in which to keep the proof. The same call resumes.
        scheduler: With ``"exact"``, the address of a Dask scheduler to spread the proof over.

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
    posed = _posed("solve", instance, require, forbid, skip_uncoverable)
    posed = posed.with_goal(times, budget, at_least, values)
    if values is not None:
        note_idle_values(posed)
    work = partial(
        solve_and_explain,
        posed,
        solver,
        alternatives=alternatives,
        explain=explain,
        checkpoint=checkpoint,
        scheduler=scheduler,
        seed=seed,
        time_limit=time_limit,
        target=target,
        start=start,
        threads=threads,
    )
    return remembering(posed, work)


def coverage_curve(
    instance: Instance,
    budgets: Iterable[float] | None = None,
    solver: str | Solver = "auto",
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int = 1,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    skip_uncoverable: bool = False,
    budget: float | None = None,
    at_least: float | str | None = None,
    values: PerElement | None = None,
) -> Curve:
    """Find the most that each of many budgets can cover, with a bound for each.

    Args:
        instance: What to cover. If it has a budget or a share to reach, the curve ends there.
        budgets: The points. By default there are at most 100, up to the cost of a full cover.
        solver: A SPEC, or a ``Solver`` that takes budgets.
        seed: The seed of the searches.
        time_limit: The seconds for the whole curve; by default 10. Compiling does not count.
        threads: The most threads to use.
        require: Sets that every point must hold, as in ``scp.solve``.
        forbid: Sets that no point may hold.
        skip_uncoverable: Leave the elements that no allowed set covers out of the total.
        budget: End the curve at this cost.
        at_least: End the curve where it reaches this share, such as ``"95%"``, or this amount.
        values: What each element is worth, as in ``scp.solve``.

    Returns:
        The curve. Each point's solution is verified.

    Raises:
        InputError: An argument is wrong.
        InfeasibleError: The required sets cost more than one of the budgets.
        Interrupted: Ctrl-C was pressed. Its ``result`` is the curve up to that moment.

    Example:
        ```python
        curve = scp.coverage_curve(scp.Instance.from_sets([{1, 2, 3}, {3, 4}, {5}]))
        print(curve)
        print([(point.budget, point.covered) for point in curve.points])
        ```
    """
    from scp.explaining.budgets import check_one_end
    from scp.explaining.sweeping import curve_of

    check_one_end(budgets, budget, at_least)
    posed = _posed("coverage_curve", instance, require, forbid, skip_uncoverable)
    posed = posed.with_goal(budget=budget, at_least=at_least, values=values)
    work = partial(
        curve_of, posed, budgets, solver, seed=seed, time_limit=time_limit, threads=threads
    )
    return remembering(posed, work)


def _posed(
    function: str, instance: Instance, require: Any, forbid: Any, skip_uncoverable: bool
) -> PosedInstance:
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"{function} takes an Instance, not {kind}; see scp.read")
    return PosedInstance(instance).with_conditions(require, forbid, skip_uncoverable, 0)
