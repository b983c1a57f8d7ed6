"""Each solver's mean gap with its interval: the picture that goes with the verdict."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from scp.report.content.outcomes import beyond_verdict
from scp.report.content.text import gap_text
from scp.report.plots import figures, labels
from scp.report.plots.palette import looks
from scp.report.statistics.analysis import Analysis
from scp.support.wording import counted

_NAME_LETTERS = 28
# In inches.
_WIDTH, _MARGINS, _ROW, _LINE = 5.4, 0.8, 0.3, 0.17


def plot_standings(analysis: Analysis) -> Axes:
    gaps, known = analysis.standings, looks(analysis.campaign)
    names = [labels.folded(solver, _NAME_LETTERS) for solver in gaps]
    row = max(_ROW, _LINE * max(1 + name.count("\n") for name in names))
    title = f"Mean gap on {counted(len(analysis.shared), 'instance')}"
    ax = figures.prepared(figures.fitted(_WIDTH, _MARGINS + row * len(gaps)), title, ())
    ends = [0.0, *gaps.values()]
    for line, (solver, gap) in enumerate(gaps.items()):
        look = known[solver]
        if interval := analysis.intervals[solver]:
            ax.hlines(line, *interval, color=look.color, linewidth=5, alpha=0.35)
            ends += interval
        ax.plot(gap, line, marker=look.marker, color=look.color, markersize=6, label=solver)

    span = max(ends) - min(ends) or 1
    ax.set_xlim(min(ends) - 0.03 * span, min(ends) + 1.03 * span)
    ax.set_ylim(len(gaps) - 0.5, -0.5)
    ax.axvline(0, color=labels.INK, linewidth=0.9, zorder=1.5)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.set_yticks(range(len(gaps)), names, **labels.AS_TYPED)
    ax.grid(False, axis="y")
    values = ax.secondary_yaxis("right")
    outcomes = beyond_verdict(analysis)
    texts = [f"{gap_text(gap)}% {outcomes.get(solver, '')}".strip() for solver, gap in gaps.items()]
    values.set_yticks(range(len(gaps)), texts)
    for side, axes in (("left", ax), ("right", values)):
        axes.spines[side].set_visible(False)
        axes.tick_params(axis="y", length=0)
    labels.label(ax, f"Gap to {labels.reference_name(analysis, analysis.shared)} (%)", "")
    return ax
