"""A heat map of a solver whose parameters were varied in a grid."""

from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from scp.errors import InputError, unknown_name
from scp.harness.records import Campaign, SolverRecord
from scp.report.content.text import gap_text, setting_text
from scp.report.plots import figures, labels
from scp.report.statistics.analysis import Analysis
from scp.support.wording import counted


class Grid(NamedTuple):
    down: str
    across: str
    solvers: dict[tuple[str, str], SolverRecord]
    """By the two parameters' values, as a SPEC writes them."""


def grids(campaign: Campaign) -> dict[str, Grid]:
    """By solver name, the solvers that differ in exactly two parameters and in nothing else."""
    families: dict[str, list[SolverRecord]] = {}
    for solver in campaign.solvers:
        families.setdefault(solver.name, []).append(solver)
    found = {}
    for name, family in families.items():
        keys = sorted({key for solver in family for key in solver.parameters})
        varied = [key for key in keys if len({_value(solver, key) for solver in family}) > 1]
        if len(varied) == 2 and len({solver.time_limit for solver in family}) == 1:
            down, across = varied
            cells = {(_value(solver, down), _value(solver, across)): solver for solver in family}
            if len(cells) == len(family) > 2:
                found[name] = Grid(down, across, cells)
    return found


def plot_grid(campaign: Campaign, solver: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Plot the mean gap over a grid of two parameters, with the best setting in bold.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.
        solver: A name such as ``"grasp"``. It may be left out when there is only one grid.
        ax: The Matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The solver's settings do not differ in exactly two parameters.

    Example:
        ```python
        scp.report.plot_grid(campaign, "grasp").figure.savefig("grid.pdf")
        ```
    """
    found = grids(campaign)
    if not found:
        raise InputError("the campaign has no solver that varies in exactly two parameters")
    if solver is None and len(found) > 1:
        raise InputError(f"name the solver to plot: {', '.join(found)}")
    name = next(iter(found)) if solver is None else solver
    if name not in found:
        raise InputError(unknown_name("grid", name, found))
    grid, analysis = found[name], Analysis(campaign)
    started = {at: s.label for at, s in grid.solvers.items() if s.label in analysis.solvers}
    shared = analysis.shared_by(list(started.values()))
    downs, acrosses = (
        sorted(set(values), key=_order) for values in zip(*grid.solvers, strict=True)
    )
    gaps = np.full((len(downs), len(acrosses)), np.nan)
    for (down, across), label in started.items() if shared else ():
        gaps[downs.index(down), acrosses.index(across)] = fmean(analysis.mean_gaps(label, shared))

    size = (
        max(figures.WIDTH, 1.5 + 0.5 * len(acrosses)),
        max(figures.HEIGHT + 0.2, 1 + 0.3 * len(downs)),
    )
    title = f"{name} on {counted(len(shared), 'instance')}"
    ax = figures.prepared(ax or figures.fitted(*size), title, [])
    ax.grid(False)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    low, high = (np.nanmin(gaps), np.nanmax(gaps)) if shared else (0, 0)
    mesh = ax.pcolormesh(
        gaps,
        cmap="cividis_r",
        vmin=low,
        vmax=high if high > low else low + 1,
        edgecolors="white",
        linewidth=1,
    )
    for (line, place), gap in np.ndenumerate(gaps):
        ax.text(
            place + 0.5,
            line + 0.5,
            gap_text(None if np.isnan(gap) else gap),
            ha="center",
            va="center",
            color="white" if gap > low + 0.55 * (high - low) else "black",
            fontweight="bold" if np.isclose(gap, low, rtol=1e-10, atol=0) else "normal",
        )
    for axis, values in ((ax.xaxis, acrosses), (ax.yaxis, downs)):
        texts = [labels.folded(value, 12) for value in values]
        axis.set_ticks(np.arange(len(values)) + 0.5, texts, **labels.AS_TYPED)
    bar = ax.figure.colorbar(mesh, ax=ax)
    bar.set_label(f"Mean gap to {labels.reference_name(analysis, shared)} (%)", **labels.AS_TYPED)
    if bar.solids is not None:
        bar.solids.set(rasterized=False, edgecolor="face")
    labels.label(ax, grid.across, grid.down)
    return ax


def _value(solver: SolverRecord, key: str) -> str:
    return setting_text(solver.parameters.get(key))


def _order(value: str) -> tuple[bool, Any]:
    """Numbers by size, and then words."""
    try:
        return False, float(value)
    except ValueError:
        return True, value
