"""Figures with fixed margins, and their legends. Nothing here touches pyplot."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from scp.report.plots.labels import AS_TYPED, folded
from scp.report.plots.palette import looks
from scp.report.statistics.analysis import Analysis

WIDTH, HEIGHT = 4.8, 3.0

_AXES_HEIGHT = 2.2
_LEGEND_LETTERS = 76
_TITLE_LETTERS = 48
# In inches, for text of 10 points.
_LINE, _LEFT, _RIGHT, _TOP, _BOTTOM = 0.165, 0.72, 0.17, 0.14, 0.6


class _OwnFigure(Figure):
    """A figure made here, which has room for a legend below its axes."""


def prepared(ax: Axes | None, title: str, solvers: Sequence[str]) -> Axes:
    """The given axes, or else those of a new figure with fixed margins.

    Fitting the margins would draw the figure again, and a page has dozens of them.
    """
    title = folded(title, _TITLE_LETTERS)
    if ax is None:
        top = _inches(_TOP + _LINE * (1 + title.count("\n")))
        bottom = _inches(_BOTTOM) + legend_height(solvers)
        height = top + _AXES_HEIGHT + bottom
        figure = _OwnFigure(figsize=(WIDTH, height))
        figure.subplots_adjust(
            _inches(_LEFT) / WIDTH, bottom / height, 1 - _inches(_RIGHT) / WIDTH, 1 - top / height
        )
        ax = figure.add_subplot()
    ax.set_title(title, loc="left", fontsize="medium", fontweight="bold", y=1, **AS_TYPED)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e6e6e6", linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def fitted(width: float, height: float) -> Axes:
    """The axes of a new figure whose margins fit its labels."""
    return _OwnFigure(figsize=(width, height), layout="constrained").add_subplot()


def legend_height(solvers: Sequence[str]) -> float:
    lines = sum(1 + folded(solver).count("\n") for solver in solvers)
    return _inches(_LINE) * math.ceil(lines / _legend_columns(solvers))


def add_legend(ax: Axes, analysis: Analysis, solvers: Sequence[str]) -> None:
    """Below the axes in our own figures, and within them in the caller's."""
    if not solvers:
        return
    known = looks(analysis.campaign)
    handles = [Line2D([], [], markersize=4.5, **known[solver]._asdict()) for solver in solvers]
    # The names go in afterwards, as Matplotlib would drop one that starts with an underscore.
    blanks = ["x"] * len(handles)
    style: dict[str, Any] = {"fontsize": "small", "columnspacing": 1.2, "labelspacing": 0.35}
    if isinstance(ax.figure, _OwnFigure):
        columns = _legend_columns(solvers)
        legend = ax.figure.legend(
            handles, blanks, loc="outside lower center", ncols=columns, frameon=False, **style
        )
    else:
        legend = ax.legend(handles, blanks, loc="best", **style)
    for text, solver in zip(legend.get_texts(), solvers, strict=True):
        text.set(text=folded(solver), **AS_TYPED)


def _inches(length: float) -> float:
    return length * rcParams["font.size"] / 10


def _legend_columns(solvers: Sequence[str]) -> int:
    most = max(1, _LEGEND_LETTERS // (max(map(len, solvers), default=0) + 6))
    return math.ceil(len(solvers) / math.ceil(len(solvers) / most)) if solvers else 1
