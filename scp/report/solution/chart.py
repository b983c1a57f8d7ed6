"""The curve's place on a page: where its lines, dots and labels go."""

import math
from typing import NamedTuple

from scp.curve import Curve
from scp.support.numbers import amount_text, share_text


class Mark(NamedTuple):
    """``x`` and ``y`` are percentages of the chart, from its top left."""

    x: float
    y: float
    text: str


class Chart(NamedTuple):
    line: str
    bound: str
    """Empty where every point is proved."""
    dots: list[Mark]
    milestones: list[tuple[Mark, float]]
    """Each with the length of the line that leads down to its label."""
    ticks: list[Mark]


def chart(curve: Curve) -> Chart | None:
    if not curve.points:
        return None
    width, total = curve.points[-1].budget or 1, curve.total_value or 1

    def mark(budget: float, value: float, text: str = "") -> Mark:
        return Mark(round(100 * budget / width, 3), round(100 - 100 * value / total, 3), text)

    def joined(marks: list[Mark]) -> str:
        return " ".join(f"{x},{y}" for x, y, _ in marks)

    dots = [
        mark(p.budget, p.covered, f"Budget {amount_text(p.budget)}: {share_text(p.covered, total)}")
        for p in curve.points
    ]
    bounds = [mark(point.budget, point.upper_bound) for point in curve.points]
    milestones = [
        mark(point.budget, point.covered, f"{name} at {amount_text(point.budget)}")
        for name, point in curve.milestones().items()
    ]
    power = 10.0 ** math.floor(math.log10(width / 6))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if width / (power * factor) <= 6)
    step = max(step, 1) if all(point.budget % 1 == 0 for point in curve.points) else step
    ticks = [mark(step * at, 0, amount_text(step * at)) for at in range(int(width / step) + 1)]
    is_proved = all(point.proved for point in curve.points)
    # Of several shares that one point reaches, the highest is shown.
    milestones = list({own.x: own for own in milestones}.values())
    # The high ones are close together, so each label gets a level of its own.
    levels = [(own, max(10, 14 + 8 * at - own.y)) for at, own in enumerate(milestones)]
    return Chart(joined(dots), "" if is_proved else joined(bounds), dots, levels, ticks)
