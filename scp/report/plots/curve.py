"""A picture of coverage against the budget."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from scp.curve import Curve
from scp.report.plots.figures import fitted, prepared
from scp.report.plots.gallery import Plot, rendered
from scp.support.numbers import amount_text

_FOUND, _BOUND = "#0072b2", "#d55e00"
_MOST_MARKERS = 30


def curve_picture(curve: Curve, title: str, format: str) -> bytes:
    return rendered(Plot("curve", "", partial(_draw, curve, title)), format)


def _draw(curve: Curve, title: str) -> Axes:
    ax, total = prepared(fitted(6.4, 4.0), title, ()), curve.total_value or 1
    budgets = [point.budget for point in curve.points]
    shares = [point.covered / total for point in curve.points]
    if not all(point.proved for point in curve.points):
        bounds = [point.upper_bound / total for point in curve.points]
        ax.plot(budgets, bounds, color=_BOUND, linestyle="--", linewidth=1, label="upper bound")
    marker = "o" if len(budgets) <= _MOST_MARKERS else ""
    ax.plot(budgets, shares, color=_FOUND, marker=marker, markersize=3, label="best found")
    # Milestones crowd at the top, so the legend names them and the curve only marks them.
    for (name, point), shape in zip(curve.milestones().items(), "sD^v*", strict=False):
        label = f"{name} for {amount_text(point.budget)}"
        ax.plot(
            point.budget, point.covered / total, shape, color="black", markersize=5, label=label
        )
    ax.legend(loc="lower right", frameon=False)
    ax.set(xlabel="budget", ylabel=f"share covered, of {amount_text(curve.total_value)}")
    ax.set(xlim=(0, 1.04 * budgets[-1] or 1), ylim=(0, 1.03))
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=budgets[-1] >= 2, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax
