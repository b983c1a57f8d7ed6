"""The curve, as a chain of budgets. Each search starts from the best that its neighbours offer."""

import math
from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np

from scp.curve import Curve, CurvePoint
from scp.errors import InputError, Interrupted
from scp.explaining.budgets import allowing, given_budgets, spread_budgets
from scp.explaining.ceilings import Ceilings
from scp.explaining.draft import Draft
from scp.explaining.session import Floor, Progress, Session, cut_down, least_seconds
from scp.instance import Instance, exact_costs, exact_values, require_feasible
from scp.instance.conditions import PosedInstance
from scp.instance.goals import COVER_ALL, AtLeast, Budget, Times
from scp.instance.tally import Columns, coverable_value, covered_value
from scp.running.protocol import Solver
from scp.running.solving import check_limits, labelled

DEFAULT_SECONDS = 10
# Shares of the time that is left
_END_SHARE, _FIRST_SWEEP_SHARE, _BOUND_SHARE = 0.1, 0.3, 0.4
_FEW_POINTS = 8  # so few have the time to find their own bounds
_NEARLY_ALL = Fraction(998, 1000)


def curve_of(
    posed: PosedInstance,
    budgets: Any,
    solver: str | Solver,
    *,
    seed: int,
    time_limit: float | None,
    threads: int,
    progress: Progress | None = None,
) -> Curve:
    """A goal of the instance says where the curve ends."""
    check_limits(seed, time_limit, None, threads)
    goal = posed.given.goal
    if isinstance(goal, Times):
        raise InputError(f"a curve counts each element once, but the goal is to {goal.wording()}")
    if budgets is not None:
        budgets = given_budgets(budgets)
    if goal == COVER_ALL or budgets:
        plain = replace(posed, given=replace(posed.given, goal=COVER_ALL))
        posed = plain.with_goal(at_least=0)
    instance = replace(posed.equivalent, row_labels=None, column_labels=None)
    require_feasible(replace(instance, goal=Budget(budgets[0])) if budgets else instance)
    session = Session(solver, Budget(0), seed, threads, time_limit or DEFAULT_SECONDS, progress)
    chain = _Chain(session, instance)
    if budgets:
        chain.begin_at(budgets)
    else:
        chain.begin_up_to(goal)
    with session.part(1.0):
        chain.improve()
    points = chain.points(posed)
    coverable = float(coverable_value(instance))
    if not budgets:  # a search may have reached the end for less than the first guess
        end = float(goal.amount) if isinstance(goal, AtLeast) else coverable
        points = points[: next((k + 1 for k, p in enumerate(points) if p.covered >= end), None)]
    curve = Curve(tuple(points), float(posed.total_value), coverable, session.elapsed())
    if session.is_interrupted:
        raise Interrupted(curve)
    return curve


class _Chain:
    def __init__(self, session: Session, instance: Instance) -> None:
        self._session = session
        self._instance = replace(instance, goal=Budget(0))
        self._draft, self._coverable = Draft(self._instance), coverable_value(instance)
        self._required = np.array(instance.required, np.intp)

    def begin_at(self, budgets: list[float]) -> None:
        self._draft.mended(self._required, Budget(budgets[-1]))
        self._fill(budgets)
        if _NEARLY_ALL * self._coverable < self._best[-1][0] < self._coverable:
            self._take_end(*self._cheapest(self._coverable), self._coverable)

    def begin_up_to(self, goal: Any) -> None:
        instance, amount = self._instance, self._coverable
        if isinstance(goal, Budget):
            cover = self._draft.mended(self._required, goal)
            if cover is not None and covered_value(instance, cover) < amount:
                budgets = spread_budgets(instance, Fraction(goal.budget))
                self._fill([*(b for b in budgets if b < goal.budget), goal.budget])
                return
        elif isinstance(goal, AtLeast):
            amount = goal.amount
        cover, floor = self._cheapest(amount)
        self._fill(spread_budgets(instance, exact_costs(instance).cost_of(cover)))
        self._take_end(cover, floor, amount)

    def improve(self) -> None:
        session, sweep, goes_on = self._session, 0, False
        with session.part(_FIRST_SWEEP_SHARE):
            goes_on = self._sweep(sweep)
        if len(self._open()) > _FEW_POINTS:
            with session.part(_BOUND_SHARE):
                self._relax()
        while goes_on and session.remaining():
            goes_on = self._sweep(sweep := sweep + 1)

    def points(self, posed: PosedInstance) -> list[CurvePoint]:
        points, covered, cover = [], Fraction(-1), self._required
        for budget, own, ceiling in zip(
            self._budgets, self._best, self._ceilings.values, strict=True
        ):
            if own[0] > covered:
                covered, cover = (
                    own[0],
                    self._instance.goal.without_needless(self._instance, own[1]),
                )
            bound = float(ceiling)
            if ceiling > covered and bound == float(covered):  # equal floats would mean a proof
                bound = math.nextafter(bound, math.inf)
            given = posed.given_cover(cover.tolist())
            labels = labelled(posed.given.column_labels, given)
            cost = self._instance.cost_of(cover)
            points.append(CurvePoint(budget, cost, float(covered), bound, given, labels))
        return points

    def _cheapest(self, amount: Fraction) -> tuple[Columns, Floor]:
        """A cheap solution that covers so much, and a floor under the cost of any."""
        instance, session = self._instance, self._session
        variant = replace(instance, goal=AtLeast(amount))
        cover = self._draft.mended(self._required, variant.goal)
        if cover is None or variant.goal.fault(variant, cover):
            cover = np.arange(instance.n_columns)
        cover = variant.goal.without_needless(variant, cover)
        floor: Floor = -math.inf
        session.tell("looking for the end of the curve")
        if amount == self._coverable and session.solver.takes(COVER_ALL):
            # Plain covering has better methods.
            rows = (np.diff(instance.row_starts) > 0) & (exact_values(instance).grains > 0)
            variant = cut_down(instance, rows, ())
        with session.part(_END_SHARE):
            outcome = session.search(variant, math.inf, start=cover, held=instance.required)
            floor, costs = outcome.floor, exact_costs(instance)
            if outcome.cover is not None:
                cover = min(outcome.cover, cover, key=costs.cost_of)
        return cover, floor

    def _take_end(self, cover: Columns, floor: Floor, amount: Fraction) -> None:
        costs, grain = exact_costs(self._instance), exact_values(self._instance).grain
        below = [
            k for k, b in enumerate(self._budgets) if costs.most_grains(b) * costs.grain < floor
        ]
        if below:
            self._ceilings.lower(below[-1], (math.ceil(amount / grain) - 1) * grain)
        cost = allowing(self._instance, costs.cost_of(cover))
        point = min(int(np.searchsorted(self._budgets, cost)), len(self._budgets) - 1)
        with self._session.part(_END_SHARE):
            self._offer(point, self._draft.mended(cover, Budget(self._budgets[point])))

    def _fill(self, budgets: list[float]) -> None:
        """Give each budget a first solution: as many of the draft's last picks as fit."""
        instance, costs = self._instance, exact_costs(self._instance)
        self._budgets, self._ceilings = budgets, Ceilings(instance, budgets)
        self._best = [(covered_value(instance, self._required), self._required)] * len(budgets)
        order = np.array([*instance.required, *self._draft.picks], np.intp)
        spent, slack = list(accumulate(costs.grains[order].tolist())), []
        for point, budget in enumerate(budgets):
            count = bisect_right(spent, most := costs.most_grains(budget))
            self._keep(point, np.sort(order[:count]))
            if not count or spent[count - 1] < most:
                slack.append(point)
        with self._session.part(_END_SHARE):
            for point in slack:
                if self._session.remaining():
                    self._keep(
                        point, self._draft.mended(self._best[point][1], Budget(budgets[point]))
                    )

    def _sweep(self, number: int) -> bool:
        """Search at the open points, up or down by turns. Say whether more time might help."""
        session, least = self._session, least_seconds(self._instance)
        points, goes_on = self._open()[:: -1 if number % 2 else 1], False
        # If time is short, leave points out evenly. They gain from their neighbours.
        stride = max(1, int(len(points) * least / max(session.remaining(), least)))
        are_decimal = exact_values(self._instance).are_decimal  # else a target is rounded
        is_quick = self._instance.n_entries < 10_000
        points = points if is_quick else points[stride // 2 :: stride]
        for place, point in enumerate(points):
            if not session.remaining():
                return True
            if self._is_open(point):
                self._tell()
                outcome = session.search(
                    replace(self._instance, goal=Budget(self._budgets[point])),
                    max(session.remaining() / (len(points) - place), least),
                    start=self._best[point][1],
                    enough=-self._ceilings.values[point] if are_decimal else None,
                )
                if outcome.floor > -math.inf:
                    self._ceilings.lower(point, -Fraction(outcome.floor))
                self._offer(point, outcome.cover)
                goes_on |= outcome.ran_out
        return goes_on or (stride > 1 and not is_quick)

    def _relax(self) -> None:
        """Work on the bound where the gap is widest, and not near a point that had its turn."""
        distances = dict.fromkeys(self._open(), len(self._budgets))
        while self._session.remaining() and distances:
            self._tell()
            point = max(distances, key=lambda point: self._gap(point) * distances[point])
            self._ceilings.relax(point, self._best[point][0], self._session.remaining)
            distances = {k: min(d, abs(k - point)) for k, d in distances.items() if k != point}

    def _offer(self, point: int, cover: Columns | None) -> None:
        """Keep a better solution, and pass it along the chain both ways for as long as it gains."""
        if not self._keep(point, cover):
            return
        for step, end in ((1, len(self._budgets)), (-1, -1)):
            for other in range(point + step, end, step):
                neighbour = self._instance.goal.without_needless(
                    self._instance, self._best[other - step][1]
                )
                if not self._session.remaining() or not self._keep(
                    other, self._draft.mended(neighbour, Budget(self._budgets[other]))
                ):
                    break

    def _keep(self, point: int, cover: Columns | None) -> bool:
        goal = Budget(self._budgets[point])
        if cover is None or goal.fault(self._instance, cover):
            return False
        if (covered := covered_value(self._instance, cover)) <= self._best[point][0]:
            return False
        self._best[point] = covered, cover
        return True

    def _gap(self, point: int) -> Fraction:
        return 1 - self._best[point][0] / (self._ceilings.values[point] or 1)

    def _is_open(self, point: int) -> bool:
        return self._best[point][0] < self._ceilings.values[point]

    def _open(self) -> list[int]:
        return list(filter(self._is_open, range(len(self._budgets))))

    def _tell(self) -> None:
        count, gaps = len(self._budgets), list(map(self._gap, self._open()))
        self._session.tell(
            f"{count - len(gaps)} of {count} points proved, mean gap {float(sum(gaps)) / count:.2%}"
        )
