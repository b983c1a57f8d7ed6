"""report.html: one page with everything in it, which asks the network for nothing."""

import re
from typing import NamedTuple

from markupsafe import Markup

from scp.harness.records import Campaign
from scp.report.content.document import document
from scp.report.plots.gallery import Plot, instance_plots, overall_plots, rendered, standings_plot
from scp.report.plots.palette import looks
from scp.report.renderers.templates import template
from scp.report.statistics.analysis import Analysis

# Drawing is most of the time that a page takes.
MOST_PLOTTED = 20
_MOST_CURVES = 160


class Picture(NamedTuple):
    name: str
    caption: str
    svg: Markup


def page(campaign: Campaign) -> str:
    analysis = Analysis(campaign)
    affordable = max(2, _MOST_CURVES // max(1, len(analysis.solvers)))
    chosen = analysis.most_telling(min(MOST_PLOTTED, affordable))
    return template("page.html").render(
        report=document(analysis),
        looks=looks(campaign),
        standings=_standings(analysis),
        pictures=list(map(_picture, overall_plots(analysis))),
        instance_pictures={
            name: list(map(_picture, instance_plots(analysis, name))) for name in chosen
        },
        unplotted=len({instance for instance, _ in analysis.runs}) - len(chosen),
    )


def notebook_view(campaign: Campaign) -> str:
    """The verdict, its picture and the tables as HTML that takes the notebook's own style."""
    analysis = Analysis(campaign)
    return template("notebook.html").render(
        report=document(analysis), standings=_standings(analysis)
    )


def _standings(analysis: Analysis) -> Picture | None:
    plot = standings_plot(analysis)
    return None if plot is None else _picture(plot)


def _picture(plot: Plot) -> Picture:
    """Matplotlib escapes the text. Its XML preamble and repeated ids have no place in a page."""
    svg = rendered(plot, "svg").decode()
    svg = re.sub(
        r'(?s)^.*?<svg [^>]*?(viewBox="[^"]*")[^>]*>', r'<svg role="img" \1>', svg, count=1
    )
    svg = re.sub(r'<g id="[^"]*"', "<g", re.sub(r">\n +<", "><", svg))
    return Picture(plot.name, plot.caption, Markup(svg))
