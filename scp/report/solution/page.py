"""One file with a solution or a curve, which asks the network for nothing."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from scp.curve import Curve
from scp.formats.solutions.contributions import Contribution, contributions
from scp.instance.conditions import PosedInstance
from scp.report.content.table import Table
from scp.report.content.text import time_text
from scp.report.renderers.templates import template
from scp.report.solution import answer, tables
from scp.report.solution.chart import chart
from scp.report.solution.map import View, map_data
from scp.report.solution.subject import Subject
from scp.result import Result
from scp.support.numbers import amount_text
from scp.support.wording import counted

_INTERRUPTED = "The search was interrupted, so a longer one may do better."


def solution_page(posed: PosedInstance, result: Result, details: Mapping[str, Any]) -> str:
    subject = Subject(posed, details)
    shares, findings = _shares(subject, result), ""
    if result.alternatives_complete is not None and not result.alternatives:
        findings = "No alternative was found, but there may be some."
        findings = "It is the only optimal solution." if result.alternatives_complete else findings
    own_tables = (
        tables.chosen_table(subject, shares),
        tables.uncovered_table(subject, result),
        tables.worth_table(subject, result),
        tables.alternatives_table(subject, result),
    )
    return _page(
        subject,
        own_tables,
        result.total_time,
        question=answer.question(subject),
        headline=answer.headline(subject, result),
        findings=findings,
        figures=list(answer.figures(subject, result)),
        chart=None,
        map=map_data(subject, _views(subject, result, shares)),
    )


def curve_page(posed: PosedInstance, curve: Curve, details: Mapping[str, Any]) -> str:
    subject = Subject(posed, details)
    views = [
        View(f"Budget {amount_text(p.budget)}: {subject.share(p.covered)} covered", p.cover)
        for p in curve.points
    ]
    telling = curve.milestones().get("90%")
    first = curve.points.index(telling) if telling else len(views) - 1
    return _page(
        subject,
        [tables.curve_table(subject, curve)],
        curve.total_time,
        question="coverage against cost",
        headline=answer.curve_headline(subject, curve),
        findings=answer.curve_findings(subject, curve),
        figures=[],
        chart=chart(curve),
        map=map_data(subject, views, first),
    )


def notebook_map(posed: PosedInstance, result: Result) -> str:
    """A frame of its own keeps the map's styles and script apart from the notebook's."""
    subject = Subject(posed, {})
    if not (data := map_data(subject, _views(subject, result, _shares(subject, result)))):
        return ""
    page = escape(template("map_frame.html").render(map=data))
    style = "width: 100%; height: 560px; border: 0"
    return f'<iframe title="Map" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


def _page(
    subject: Subject, own_tables: Iterable[Table | None], seconds: float, **parts: Any
) -> str:
    return template("solution.html").render(
        subject=subject,
        name=subject.details.get("instance"),
        notice=_INTERRUPTED * bool(subject.details.get("interrupted")),
        tables=list(filter(None, own_tables)),
        facts=[*subject.facts(), ("Time", f"{time_text(seconds)} s")],
        looks={},
        **parts,
    )


def _shares(subject: Subject, result: Result) -> tables.Shares:
    cover = result.cover or ()
    shares = zip(cover, contributions(subject.instance, cover), strict=True)
    return sorted(shares, key=lambda share: (-share[1].own_value, -share[1].value))


def _views(subject: Subject, result: Result, shares: tables.Shares) -> list[View]:
    def remarks(own: Contribution) -> list[str]:
        places = f"Covers {counted(len(own.rows), 'place')}, {len(own.own_rows):,} of them its own"
        value = f"{subject.value.capitalize()} covered: {amount_text(own.value)}"
        return [places, *[value] * subject.has_values]

    first = View("The answer", result.cover or (), {column: remarks(own) for column, own in shares})
    others = enumerate(result.alternatives, 1)
    return [first, *(View(f"Alternative {number}", cover) for number, cover in others)]
