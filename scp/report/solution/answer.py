"""The answer in one sentence with its bound, and its main figures."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from scp.curve import Curve
from scp.instance.goals import AtLeast, Budget, Times
from scp.report.solution.subject import Subject
from scp.result import Result
from scp.support.numbers import amount_text
from scp.support.wording import counted


class Figure(NamedTuple):
    title: str
    number: str
    remark: str


def headline(subject: Subject, result: Result) -> str:
    count, instance = len(result.cover or ()), subject.instance
    chosen = counted(count, subject.set)
    if not instance.has_unit_costs:
        chosen += f" costing {amount_text(result.cost or 0)}"
    within = f" within {subject.radius}" if subject.geography else ""
    covers = f"cover{'s' * (count == 1)} {_covered(subject, result)}{within}"
    if len(subject.posed.skipped_rows) > len(subject.posed.dropped_rows):
        covers += " and the rest as often as possible"  # which the bound speaks of too
    return f"{chosen} {covers}{_bound(subject, result)}{_proviso(subject)}."


def question(subject: Subject) -> str:
    goal = subject.instance.goal
    if isinstance(goal, AtLeast):
        return f"cover at least {subject.share(float(goal.amount))} at the least cost"
    return goal.wording().replace("element", subject.element)


def figures(subject: Subject, result: Result) -> Iterator[Figure]:
    instance, goal, cover = subject.instance, subject.instance.goal, result.cover or ()
    sets = f"{subject.set}s".capitalize()
    yield Figure(f"{sets} chosen", f"{len(cover):,}", f"of {instance.n_columns:,} possible")
    if not instance.has_unit_costs:
        limit = f"of a budget of {amount_text(goal.budget)}" if isinstance(goal, Budget) else ""
        yield Figure("Cost", amount_text(result.cost or 0), limit or "in all")
    short = int(subject.is_short(cover).sum())
    if subject.has_values:
        of = f"{amount_text(result.covered or 0)} of {amount_text(subject.total)}"
        yield Figure(
            f"{subject.value.capitalize()} covered", subject.share(result.covered or 0), of
        )
    rest = "left short" if isinstance(goal, Times) else "left uncovered"
    title = f"{subject.element}s covered".capitalize()
    yield Figure(
        title, f"{instance.n_rows - short:,}", f"{short:,} {rest}" if short else "all of them"
    )
    score, bound = result.score or 0, _telling_bound(subject, result)
    if result.status == "optimal":
        yield Figure("Quality", "Optimal", "proved: nothing is better")
    elif bound is None:
        yield Figure("Quality", "Valid", "checked, but with no bound")
    else:
        gap = _share_rounded_up(abs(score - bound), max(score, bound))
        side = "upper" if goal.maximises else "lower"
        yield Figure("Gap to the best", f"≤ {gap}", f"{side} bound {amount_text(bound)}")


def curve_headline(subject: Subject, curve: Curve) -> str:
    if not curve.points:
        return "No budget was solved in the time."
    last, within = curve.points[-1], f" within {subject.radius}" if subject.geography else ""
    earlier = (curve.milestones().get(share) for share in ("90%", "50%"))
    first = next((point for point in earlier if point and point.covered < last.covered), None)

    def price(cost: float) -> str:
        if subject.instance.has_unit_costs:
            return counted(int(cost), subject.set)
        return f"a cost of {amount_text(cost)}"

    share, rest = subject.share((first or last).covered), ""
    if first:
        rest = f", and {subject.share(last.covered)} with {price(last.cost)}"
    cost = price((first or last).cost)
    return f"{share} of {subject.whole} is covered{within} with {cost}{rest}."


def curve_findings(subject: Subject, curve: Curve) -> str:
    unproved = [point for point in curve.points if not point.proved]
    if not unproved:
        claim = f"At every budget it is proved that nothing covers more{_proviso(subject)}."
        return claim * bool(curve.points)
    most = max(point.upper_bound - point.covered for point in unproved)
    proved = f"{len(curve.points) - len(unproved):,} of the {counted(len(curve.points), 'budget')}"
    gap = _share_rounded_up(most, curve.total_value)
    return (
        f"The curve is proved best at {proved}, "
        f"and is nowhere short by over {gap} of the total{_proviso(subject)}."
    )


def _proviso(subject: Subject) -> str:
    """A bound holds only under the side conditions."""
    posed = subject.posed
    kinds = ["required"] * bool(posed.required) + ["forbidden"] * bool(posed.forbidden)
    plural = "s" * (len(posed.required) + len(posed.forbidden) > 1)
    return f", given the {' and '.join(kinds)} {subject.set}{plural}" if kinds else ""


def _covered(subject: Subject, result: Result) -> str:
    instance, goal = subject.instance, subject.instance.goal
    if goal.is_partial:
        return f"{subject.share(result.covered or 0)} of {subject.whole}"
    count = instance.n_rows - len(subject.posed.skipped_rows)
    elements = f"all {counted(count, subject.element)}"
    if count < instance.n_rows or count < 2:
        elements = f"{count:,} of {counted(instance.n_rows, subject.element)}"
    if not isinstance(goal, Times):
        return elements
    if (times := goal.times.max()) != goal.times.min():
        return f"{elements} as often as each needs"
    return f"{elements} {'twice' if times == 2 else f'{times} times'}"


def _bound(subject: Subject, result: Result) -> str:
    goal, bound, is_optimal = (
        subject.instance.goal,
        _telling_bound(subject, result),
        result.status == "optimal",
    )
    are_alike = subject.instance.has_unit_costs
    if isinstance(goal, Budget):
        limit = f"within the budget of {amount_text(goal.budget)}"
        if are_alike:
            limit = f"of {counted(int(min(goal.budget, subject.instance.n_columns)), subject.set)}"
        if bound is None:
            return f", but another choice {limit} may cover more"
        excess = "" if is_optimal else f" than {_share_rounded_up(bound, subject.total)}"
        return f", and no choice {limit} covers more{excess}"
    task = f"reach {subject.share(float(goal.amount))}" if isinstance(goal, AtLeast) else "do that"
    if bound is None:
        return f", but {'fewer' if are_alike else 'a cheaper choice'} may {task} too"
    if is_optimal:
        return f", and no {'fewer' if are_alike else 'cheaper choice'} can {task}"
    if are_alike:
        return f", and it takes at least {math.ceil(bound):,} to {task}"
    return f", and it costs at least {amount_text(bound)} to {task}"


def _telling_bound(subject: Subject, result: Result) -> float | None:
    """None for a bound that says nothing: no cost at all, or everything covered."""
    empty = subject.total if subject.instance.goal.maximises else 0
    return None if result.bound == empty and result.status != "optimal" else result.bound


def _share_rounded_up(part: float, whole: float) -> str:
    """A bound must not claim more than was proved."""
    return f"{math.ceil(part / whole * 10_000 - 1e-9) / 100:g}%"
