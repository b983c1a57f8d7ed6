"""How soon solvers reach a target: time-to-target distributions and performance profiles."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from scp.errors import InputError
from scp.harness.records import Campaign
from scp.report.plots import figures, labels, scales
from scp.report.plots.palette import looks
from scp.report.statistics.analysis import Analysis
from scp.report.statistics.measures import duration, expected_time, time_to_target
from scp.support.wording import counted


def plot_time_to_target(
    campaign: Campaign,
    instance: str | None = None,
    *,
    within_pct: float = 0,
    ax: Axes | None = None,
) -> Axes:
    """Plot the share of runs that have reached the target against log time.

    The target is ``within_pct`` percent worse than the reference. Runs that miss it keep the line
    below 100%. With no ``instance``, all those that every solver has run on are pooled.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.
        instance: The instance's name. By default, all that every solver has run on.
        within_pct: The target is this many percent worse than the reference.
        ax: The Matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The campaign has no such instance, or ``within_pct`` is negative.

    Example:
        ```python
        scp.report.plot_time_to_target(campaign, within_pct=1).figure.savefig("times.pdf")
        ```
    """
    analysis = Analysis(campaign)
    if instance is None:
        names, solvers = analysis.shared, analysis.solvers
        title = f"Time to target, {counted(len(names), 'instance')}"
    else:
        names, solvers = [labels.known_instance(analysis, instance)], analysis.solvers_on(instance)
        title = instance
    targets = _targets(analysis, names, within_pct)
    ax = figures.prepared(ax, title, solvers)
    # Each instance weighs the same, however many runs it has.
    steps = {
        solver: [
            (time_to_target(run, targets[name]), 1 / len(analysis.runs[name, solver]) / len(names))
            for name in names
            for run in analysis.runs[name, solver]
        ]
        for solver in solvers
    }
    ends = [duration(run) for name in names for s in solvers for run in analysis.runs[name, s]]
    hits = [time for own in steps.values() for time, _ in own]
    right = scales.time_axis(ax, [*hits, max(ends, default=1.0)])
    _draw_shares(ax, analysis, steps, right)
    goal = _goal(analysis, names, within_pct)
    labels.label(ax, labels.time_label(analysis, names), f"Runs {goal} (%)")
    return ax


def plot_profile(campaign: Campaign, *, within_pct: float = 0, ax: Axes | None = None) -> Axes:
    """Plot Dolan and Moré's performance profile of the expected time to target.

    At τ, a line gives the share of instances on which that solver takes at most τ times as long
    as the quickest. An instance on which it never reaches the target counts against it.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.
        within_pct: The target is this many percent worse than the reference.
        ax: The Matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: ``within_pct`` is negative.

    Example:
        ```python
        scp.report.plot_profile(campaign).figure.savefig("profile.pdf")
        ```
    """
    analysis = Analysis(campaign)
    names, solvers = analysis.shared, analysis.solvers
    ax = figures.prepared(ax, "Performance profile", solvers)
    steps: dict[str, list[tuple[float, float]]] = {solver: [] for solver in solvers}
    for name, target in _targets(analysis, names, within_pct).items():
        times = [
            max(expected_time(analysis.runs[name, s], target), scales.SHORTEST_TIME)
            for s in solvers
        ]
        for solver, time in zip(solvers, times, strict=True):
            steps[solver].append((time / min(times) if time < math.inf else time, 1 / len(names)))
    ratios = [ratio for own in steps.values() for ratio, _ in own if ratio < math.inf]
    right = 1.5 * max([4.0, *ratios])
    scales.log_axis(ax, 1, right, lambda ratio: f"{ratio:g}")
    _draw_shares(ax, analysis, steps, right)
    labels.label(
        ax,
        "Expected time, as a multiple of the quickest solver's",
        f"Instances {_goal(analysis, names, within_pct)} (%)",
    )
    return ax


def _targets(
    analysis: Analysis, names: Sequence[str], within_pct: float
) -> dict[str, float | None]:
    if not 0 <= within_pct < math.inf:
        raise InputError(f"within_pct must be 0 or more, not {within_pct!r}")
    known = {name: analysis.references[name] for name in names}
    return {name: r.value and r.direction.eased(r.value, within_pct) for name, r in known.items()}


def _goal(analysis: Analysis, names: Sequence[str], within_pct: float) -> str:
    reference = labels.reference_name(analysis, names)
    return f"within {within_pct:.3g}% of {reference}" if within_pct else f"at {reference}"


def _draw_shares(
    ax: Axes, analysis: Analysis, steps: dict[str, list[tuple[float, float]]], right: float
) -> None:
    """Draw each solver's cumulative share, from pairs of a position and its weight."""
    known = looks(analysis.campaign)
    left = ax.get_xlim()[0]
    for place, (solver, own) in enumerate(steps.items()):
        reached = sorted(step for step in own if step[0] < math.inf)
        xs = np.array([left, *(max(x, left) for x, _ in reached), right])
        shares = 100 * np.cumsum([0, *(weight for _, weight in reached), 0])
        look = known[solver]
        ax.step(xs, shares, where="post", color=look.color, linestyle=look.linestyle, label=solver)
        # Staggered markers show the lines that lie on top of each other.
        marks = left * (right / left) ** ((np.arange(3) + (place + 0.5) / len(steps)) / 3)
        heights = shares[np.searchsorted(xs, marks, side="right") - 1]
        ax.plot(marks, heights, linestyle="", marker=look.marker, color=look.color, markersize=4.5)
    if all(x == math.inf for own in steps.values() for x, _ in own):
        labels.say_empty(ax, "No run reached the target")
    ax.set_ylim(-4, 104)
    ax.set_yticks([0, 25, 50, 75, 100])
    figures.add_legend(ax, analysis, list(steps))
