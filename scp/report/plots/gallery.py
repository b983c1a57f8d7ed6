"""Which plots a campaign gets, and how they are written out."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scp.errors import InputError, unknown_name
from scp.harness.records import Campaign
from scp.report.content.outcomes import beyond_verdict, outcome_key
from scp.report.plots.convergence import plot_convergence
from scp.report.plots.gaps import plot_gaps
from scp.report.plots.grid import grids, plot_grid
from scp.report.plots.standings import plot_standings
from scp.report.plots.targets import plot_profile, plot_time_to_target
from scp.report.statistics.analysis import Analysis
from scp.report.statistics.inference import FEWEST_FOR_INTERVAL
from scp.support.files import replacing

# Without dates, the same campaign gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_STYLE = {
    "font.size": 9,
    "axes.edgecolor": "#555555",
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
}
_MOST_PIXELS = 30_000
_MOST_ROWS = 100


class Plot(NamedTuple):
    name: str
    caption: str
    draw: Callable[[], Axes]


def standings_plot(analysis: Analysis) -> Plot | None:
    """The picture that goes with the verdict, if any solver has a mean gap."""
    if not analysis.shared or not analysis.has_cover:
        return None
    caption = "Each solver's mean gap; lower is better. "
    if not any(analysis.intervals.values()):
        caption += f"An interval needs {FEWEST_FOR_INTERVAL} instances."
    else:
        caption += "A bar is its 95% interval: how far it might move on other instances like these."
        if analysis.comparisons:
            caption += (
                " Bars may overlap where one solver is steadily ahead, as some instances are "
                "harder for all."
            )
    if rivals := beyond_verdict(analysis):
        caption += f" Each is compared with the first. {outcome_key(rivals.values())}"
    return Plot("mean-gaps", caption, partial(plot_standings, analysis))


def overall_plots(analysis: Analysis) -> Iterator[Plot]:
    campaign = analysis.campaign
    # With no hit at all these two plots would be empty, so they get a target within reach.
    nearest = [gap for name in analysis.shared if (gap := _nearest(analysis, name)) is not None]
    slack = max(nearest) if nearest and 0 not in nearest else 0
    target, why = "the reference", ""
    if slack:
        target = "the target"
        why = " No run reached a reference, so the target is the least gap met on every instance."
    if len(analysis.shared) > 1:
        yield Plot(
            "time-to-target",
            f"The share of all runs that have reached {target} by a given time. "
            f"Runs that miss it keep a line below 100%.{why}",
            partial(plot_time_to_target, campaign, within_pct=slack),
        )
    if analysis.shared and len(analysis.solvers) > 1:
        yield Plot(
            "profile",
            f"The share of instances on which a solver's expected time to {target} is within "
            f"a factor of the quickest solver's (Dolan and Moré). Higher is better.{why}",
            partial(plot_profile, campaign, within_pct=slack),
        )
    for name in grids(campaign) if analysis.runs else ():
        yield Plot(
            f"grid-{name}",
            "The mean gap for each setting of the two parameters; the lowest is bold.",
            partial(plot_grid, campaign, name),
        )
    if names := analysis.most_telling(_MOST_ROWS):
        caption = "The mean final gap, with a bar from the best run to the worst"
        if len(names) == _MOST_ROWS < len(analysis.instances):
            caption += f", on the {_MOST_ROWS} instances on which the solvers differ most"
        yield Plot("gaps", f"{caption}.", partial(plot_gaps, analysis.restricted(names)))


def instance_plots(analysis: Analysis, name: str) -> Iterator[Plot]:
    if not analysis.solvers_on(name):
        return
    # Each plot analyses the campaign that it is given, so give it this instance alone.
    alone = analysis.restricted([name])
    yield Plot(
        f"convergence-{name}",
        "The median gap over seeds, within a band of the quartiles. "
        "A marker ends each solver's longest run.",
        partial(plot_convergence, alone),
    )
    nearest = _nearest(analysis, name) or 0
    caption = "The share of runs that have reached the target by a given time. "
    yield Plot(
        f"time-to-target-{name}",
        caption + "No run reached the reference, so the target is the best run's result."
        if nearest
        else caption + "The target is the reference.",
        partial(plot_time_to_target, alone, name, within_pct=nearest),
    )


def _nearest(analysis: Analysis, name: str) -> float | None:
    """By how many percent the best run misses the reference; None if no run has a gap."""
    gaps = [analysis.summaries[name, solver].gap_pct for solver in analysis.solvers_on(name)]
    return min((max(0, gap) for gap in gaps if gap is not None), default=None)


def rendered(plot: Plot, format: str) -> bytes:
    """The plot in the report's own style. The caller's settings are back in place afterwards."""
    style = {**_STYLE, "svg.hashsalt": ascii(plot.name)}
    with matplotlib.style.context(["default", style]), warnings.catch_warnings():
        if format == "svg":  # it holds text, for which the viewer finds a font
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = cast(Figure, plot.draw().figure)
        dpi = min(200, _MOST_PIXELS / max(figure.get_size_inches()))
        content = io.BytesIO()
        figure.savefig(content, format=format, dpi=dpi, metadata=_METADATA[format])
    return content.getvalue()


def save_plots(campaign: Campaign, folder: str | Path, format: str = "svg") -> list[Path]:
    """Save every plot of the campaign as ``svg``, ``pdf`` or ``png``, and give the paths.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.
        folder: Where to save them. It is made if it does not exist.
        format: ``"svg"``, ``"pdf"`` or ``"png"``.

    Returns:
        The paths of the files.

    Raises:
        InputError: The format is unknown, or the folder is a file.

    Example:
        ```python
        scp.report.save_plots(campaign, "figures", "pdf")
        ```
    """
    if format not in _METADATA:
        raise InputError(unknown_name("plot format", format, _METADATA))
    folder = Path(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"cannot save plots in {folder}: it is not a folder")
    analysis = Analysis(campaign)
    plots = list(filter(None, [standings_plot(analysis), *overall_plots(analysis)]))
    plots += [plot for name in analysis.instances for plot in instance_plots(analysis, name)]
    folder.mkdir(parents=True, exist_ok=True)
    paths: dict[str, Path] = {}
    for plot in plots:
        stem = plain_stem = re.sub(r"[^A-Za-z0-9_-]+", "_", plot.name)[:100]
        copy = 1
        while stem.lower() in paths:
            copy += 1
            stem = f"{plain_stem}-{copy}"
        path = paths[stem.lower()] = folder / f"{stem}.{format}"
        content = rendered(plot, format)
        with replacing(path) as file:
            file.write(content)
    return list(paths.values())
