"""The final gaps, instance by instance."""

from statistics import fmean

from matplotlib.axes import Axes

from scp.harness.metrics import cover_score
from scp.harness.records import Campaign
from scp.report.content.text import KINDS
from scp.report.plots import figures, labels
from scp.report.plots.palette import looks
from scp.report.statistics.analysis import Analysis


def plot_gaps(campaign: Campaign, *, ax: Axes | None = None) -> Axes:
    """Plot each solver's mean final gap on each instance, with a bar from best run to worst.

    A cross at the right edge stands for runs with no gap to plot: those without a cover, and
    those that miss a reference of 0. The mean is then left out, as it would flatter the solver.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.
        ax: The Matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        ```python
        scp.report.plot_gaps(campaign).figure.savefig("gaps.pdf")
        ```
    """
    analysis = Analysis(campaign)
    names, solvers = analysis.instances, analysis.solvers
    reference = labels.reference_name(analysis, names)
    ticks = names
    if reference == "reference":
        ticks = [f"{name} ({KINDS[analysis.references[name].kind]})" for name in names]
    ticks = [labels.folded(text, 26) for text in ticks]
    lines = max((text.count("\n") + 1 for text in ticks), default=1)
    row = max(0.18 * lines, min(0.06 * len(solvers), 1.0))
    height = max(figures.HEIGHT, 0.9 + row * len(names)) + figures.legend_height(solvers)
    ax = figures.prepared(ax or figures.fitted(figures.WIDTH, height), "Final gaps", solvers)
    known, crosses = looks(campaign), False
    for place, solver in enumerate(solvers):
        offset = 0.8 * ((place + 0.5) / len(solvers) - 0.5)
        means, bars, misses = [], [], []
        for line, name in enumerate(names):
            runs = analysis.runs.get((name, solver), [])
            maybe = [analysis.references[name].gap_pct(cover_score(run)) for run in runs]
            if gaps := [gap for gap in maybe if gap is not None]:
                bars.append((line + offset, min(gaps), max(gaps)))
            if len(gaps) < len(runs):
                misses.append(line + offset)
            elif gaps:
                means.append((fmean(gaps), line + offset))
        look = known[solver]
        if bars:
            heights, lows, highs = zip(*bars, strict=True)
            ax.hlines(heights, lows, highs, color=look.color, linewidth=1.2, capstyle="round")
        points = [gap for gap, _ in means], [y for _, y in means]
        ax.plot(
            *points, linestyle="", marker=look.marker, color=look.color, markersize=4, label=solver
        )
        if misses:
            crosses = True
            edge = ax.get_yaxis_transform()
            ax.plot(
                [0.985] * len(misses), misses, "x", color=look.color, markersize=4.5, transform=edge
            )

    ax.axvline(0, color=labels.INK, linewidth=0.9, zorder=1.5)
    if ax.dataLim.x0 == ax.dataLim.x1:
        ax.set_xlim(-0.05, 1)
    ax.set_ylim(max(len(names), 1) - 0.5, -0.5)
    ax.set_yticks(range(len(names)), ticks, **labels.AS_TYPED)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    borders = [line + 0.5 for line in range(len(names) - 1)]
    ax.hlines(
        borders,
        0,
        1,
        color="#e6e6e6",
        linewidth=0.6,
        transform=ax.get_yaxis_transform(),
        zorder=0.5,
    )
    across = f"Gap to {reference} (%)"
    if crosses:
        to_zero = any(known.value == 0 for known in analysis.references.values())
        across += "; × gap undefined" if to_zero else "; × no cover"
    labels.label(ax, across, "")
    figures.add_legend(ax, analysis, solvers)
    return ax
