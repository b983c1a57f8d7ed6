"""The gap against time on one instance."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from scp.errors import InputError
from scp.harness.metrics import GapReference
from scp.harness.records import Campaign, RunRecord
from scp.report.content.text import KINDS, bound_text, cost_text
from scp.report.plots import figures, labels, scales
from scp.report.plots.palette import looks
from scp.report.statistics.analysis import Analysis
from scp.report.statistics.measures import duration, improvements

Array = NDArray[np.float64]

_MOST_STEPS = 120
_USUAL_TOP = 25.0  # percent; an ILP's first covers may be thousands off, and would flatten the rest


def plot_convergence(
    campaign: Campaign, instance: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Plot the gap against log time: the median over seeds, within a band of the quartiles.

    A run's gap is infinite until it has a cover, so a line starts once most runs have one.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.
        instance: The instance's name. It may be left out when the campaign has only one.
        ax: The Matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The campaign has no such instance.

    Example:
        ```python
        scp.report.plot_convergence(campaign, "cyc5").figure.savefig("cyc5.pdf")
        ```
    """
    analysis = Analysis(campaign)
    if instance is None and len(analysis.instances) != 1:
        raise InputError("name the instance to plot: the campaign does not have exactly one")
    name = labels.known_instance(analysis, analysis.instances[0] if instance is None else instance)
    reference, solvers = analysis.references[name], analysis.solvers_on(name)
    ax = figures.prepared(ax, name, solvers)
    starts, finals, times = [], [], []
    known = looks(campaign)
    for solver in solvers:
        seconds, losses = _quartiles(analysis.runs[name, solver])
        if not len(seconds):
            continue
        low, median, high = _heights(losses, reference)
        look = known[solver]
        ax.fill_between(seconds, low, high, step="post", color=look.color, alpha=0.16, linewidth=0)
        ax.step(
            seconds,
            median,
            where="post",
            markevery=[-1],
            markersize=4.5,
            label=solver,
            **look._asdict(),
        )
        starts.append(median[0])
        finals.append(median[-1])
        times += [*seconds[:2], seconds[-1]]

    scales.time_axis(ax, times)
    if finals:
        top = max(min(max(starts), max(3 * max(finals), _USUAL_TOP)), 0) or 1.0
        _draw_levels(ax, reference, min(0, *finals), top)
    else:
        labels.say_empty(ax, "No solver found a cover in most of its runs")
    height = reference.direction.score_name.capitalize()
    if reference.value:
        height = f"{reference.direction.gap_name} {labels.reference_name(analysis, [name])} (%)"
    labels.label(ax, labels.time_label(analysis, [name]), height)
    figures.add_legend(ax, analysis, solvers)
    return ax


def _quartiles(runs: Sequence[RunRecord]) -> tuple[Array, Array]:
    """The times from the median's first cover on, and the quartiles of the losses at them.

    A loss is a score, with the sign that makes less better.
    """
    direction = runs[0].direction
    traces = [np.array([(-1.0, direction.worst), *improvements(run)]) for run in runs]
    traces = [trace * (1, direction.sign) for trace in traces]
    events = np.concatenate([*(trace[1:, 0] for trace in traces), [max(map(duration, runs))]])
    seconds = np.unique(np.maximum(events, scales.SHORTEST_TIME))
    if len(seconds) > _MOST_STEPS:
        seconds = np.append(seconds[0], np.geomspace(seconds[1], seconds[-1], _MOST_STEPS))
    losses = np.sort(
        [trace[np.searchsorted(trace[:, 0], seconds, side="right") - 1, 1] for trace in traces],
        axis=0,
    )
    # Whole runs stand for the quartiles, since interpolating towards infinity gives nothing.
    quarter = len(runs) // 4
    quartiles = np.array([losses[quarter], np.median(losses, axis=0), losses[-1 - quarter]])
    covered = np.isfinite(quartiles[1])
    return seconds[covered], quartiles[:, covered]


def _heights(losses: Array, reference: GapReference) -> Array:
    heights = (
        100 * (losses / reference.value - reference.direction.sign) if reference.value else losses
    )
    return np.minimum(heights, 1e3 * (abs(heights[1, 0]) + 100))  # off the plot, but drawable


def _draw_levels(ax: Axes, reference: GapReference, bottom: float, top: float) -> None:
    """Draw the reference and the bound, and fit the y axis around them."""

    def note(text: str, height: float, below: bool) -> None:
        ax.annotate(
            text,
            (0, height),
            xycoords=ax.get_yaxis_transform(),
            xytext=(4, -3 if below else 3),
            textcoords="offset points",
            va="top" if below else "bottom",
            color=labels.INK,
            fontsize="small",
        )

    text = f"{KINDS[reference.kind]} {cost_text(reference.value)}"
    ax.axhline(
        0,
        color=labels.INK,
        linewidth=0.9,
        linestyle="-" if reference.kind == "optimal" else "--",
        zorder=1.5,
    )
    if reference.value and reference.bound is not None and reference.kind != "optimal":
        height = reference.gap_pct(reference.bound) or 0.0
        bound = f"{reference.direction.bound_name} {bound_text(reference)}"
        if height < -top:
            text += f"; {bound}, off the scale"
        else:
            ax.axhline(height, color=labels.INK, linewidth=0.9, linestyle=":", zorder=1.5)
            bottom = min(bottom, height)
            if height > -0.1 * top:
                text += f"; {bound}"
            else:
                note(bound, height, below=True)
    note(text, 0, below=True)
    ax.set_ylim(bottom - 0.11 * (top - bottom), top + 0.05 * (top - bottom))
