"""The report for a terminal: the verdict and a line for each solver, and then the tables."""

import sys
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

from rich.console import Console
from rich.text import Text

from scp.harness.records import Campaign, InstanceRecord
from scp.report.content.cells import (
    PAPER_METRICS,
    PAPER_NAMES,
    budget_notes,
    instance_cells,
    mark_notes,
    published_cells,
)
from scp.report.content.notices import notices
from scp.report.content.solver_tables import brief_standings, comparisons_table
from scp.report.content.table import Table
from scp.report.content.text import KINDS, bound_text, cost_text, exact_text, listed, time_text
from scp.report.content.verdict import verdict
from scp.report.renderers.terminal_text import Layout, Rows, shown, wrapped
from scp.report.statistics.analysis import Analysis

_TITLES = [*PAPER_METRICS, "Gap", "Gap*", "Max", "Hits"]
_KEY = {
    "M.R, M.R*": "the best and the mean cost over the runs",
    "T.M.R, T.M.R*": "seconds to M.R, and mean seconds to a run's own best",
    "T.T.M": "mean seconds per run",
    "Gap, Gap*": "% above the reference, of M.R and M.R*",
    "Max": "the most % that M.R can be off, by the lower bound",
    "Hits": "runs that reached the reference",
}
_PAPER_KEY = "paper -O, -M: as published for grasp and grasp-dual, on a 3 GHz Core i5."
_KIND_STYLES = {"optimal": "green", "best_known": "yellow"}
_NOTICE_STYLES = {
    "Below the catalogue": "bold green",
    "Unfinished": "bold yellow",
    "Claim": "bold",
    "Note": "bold",
}


def print_summary(campaign: Campaign) -> None:
    """Print the verdict, a line for each solver and the notices to standard output."""
    _print(_summary, campaign)


def print_report(campaign: Campaign) -> None:
    """Print the summary, and then the tables."""
    _print(_report, campaign)


def report_text(campaign: Campaign) -> str:
    """The same as plain text, 80 columns wide."""
    return "\n".join(line.plain for line in _report(Analysis(campaign), 80))


def _print(view: Callable[[Analysis, int], Iterator[Text]], campaign: Campaign) -> None:
    console = Console()
    width = console.width if sys.stdout.isatty() else 80
    console.print(Text("\n").join(view(Analysis(campaign), width)), soft_wrap=True)


def _summary(analysis: Analysis, width: int) -> Iterator[Text]:
    answer = verdict(analysis)
    yield Text(wrapped(answer.headline, width), "bold")
    if answer.findings:
        yield Text(wrapped(" ".join(answer.findings), width))
    if analysis.standings and analysis.has_cover:
        table = brief_standings(analysis)
        titles, rows = _figures(table, name_place=0)
        yield from (Text(), *Layout("solver", titles, rows, width).lines(rows), Text())
        yield Text(wrapped(" ".join([*answer.caveats, *table.notes]), width), "dim")
    if found := notices(analysis):
        yield Text()
    for notice in found:
        line = Text(wrapped(f"{notice.kind}: {notice.text}", width, indent="  "))
        line.stylize(_NOTICE_STYLES.get(notice.kind, "bold red"), 0, len(notice.kind) + 1)
        yield line


def _report(analysis: Analysis, width: int) -> Iterator[Text]:
    yield from _summary(analysis, width)
    if (pairs := comparisons_table(analysis)).rows:
        yield from (Text(), Text(pairs.title, "bold underline"))
        yield Text(wrapped(" ".join(pairs.notes), width), "dim")
        yield from _pairs(pairs, width)
    instances = analysis.campaign.instances
    blocks = [_rows(analysis, instance) for instance in instances]
    if everything := [row for rows in blocks for row in rows]:
        yield from (Text(), Text("Each instance", "bold underline"))
        yield from _key(analysis, everything, width)
    # One layout for all blocks lines them up, unless some instance's numbers are too wide.
    uniform = Layout("solver", _TITLES, everything, width)
    for instance, rows in zip(instances, blocks, strict=True):
        yield from (Text(), *_heading(analysis, instance, width))
        if rows:
            layout = uniform if len(uniform.parts) == 1 else Layout("solver", _TITLES, rows, width)
            yield from layout.lines(rows)


def _figures(table: Table, name_place: int) -> tuple[list[str], Rows]:
    """The titles and the cells that follow a column of names."""
    titles = [column.title for column in table.columns[name_place + 1 :]]
    return titles, [
        (shown(row[name_place].text), dict(zip(titles, row[name_place + 1 :], strict=True)))
        for row in table.rows
    ]


def _pairs(table: Table, width: int) -> Iterator[Text]:
    """A block for each first solver, since two names seldom fit on a line."""
    titles, rows = _figures(table, name_place=1)
    layout = Layout("against", titles, rows, width)
    firsts = [row[0].text for row in table.rows]
    for first, block in groupby(zip(firsts, rows, strict=True), itemgetter(0)):
        yield from (Text(), Text(shown(first), "bold"), *layout.lines([row for _, row in block]))


def _key(analysis: Analysis, rows: Rows, width: int) -> Iterator[Text]:
    room = max(map(len, _KEY))
    for titles, meaning in _KEY.items():
        yield Text(wrapped(f"  {titles:{room}}  {meaning}", width, " " * (room + 4)), "dim")
    notes = [*budget_notes(analysis), *mark_notes(c for _, cells in rows for c in cells.values())]
    for note in notes + [_PAPER_KEY] * any(map(published_cells, analysis.campaign.instances)):
        yield Text(wrapped(note, width), "dim")


def _rows(analysis: Analysis, instance: InstanceRecord) -> Rows:
    ours = instance_cells(analysis, instance.name)
    published = published_cells(instance) if ours else {}
    return [
        *(
            (shown(solver), {title: cells[title] for title in _TITLES})
            for solver, cells in ours.items()
        ),
        *((PAPER_NAMES[solver], cells) for solver, cells in published.items()),
    ]


def _heading(analysis: Analysis, instance: InstanceRecord, width: int) -> Iterator[Text]:
    reference = analysis.references[instance.name]
    facts = [
        Text(shown(instance.name), "bold"),
        Text(f"{instance.n_rows} x {instance.n_columns}"),
        *[Text(instance.goal_text)] * bool(instance.goal_text),
        Text("no reference")
        if reference.value is None
        else Text(
            f"reference {cost_text(reference.value)} ({KINDS[reference.kind]})",
            _KIND_STYLES.get(reference.kind or "", ""),
        ),
    ]
    if reference.bound is not None:
        facts.append(Text(f"{reference.direction.bound_name} {bound_text(reference)}"))
        facts.append(Text(shown(f"proved by {listed(list(reference.proved_by))}")))
    for exact in instance.exact_solves:
        ending = f"{exact_text(exact)} in {time_text(exact.total_time)} s"
        cover = "" if exact.score is None else f"{cost_text(exact.score)}, "
        facts.append(Text(shown(f"{exact.solver}: {cover}{ending}")))
    line = Text.assemble(facts[0])
    for fact in facts[1:]:
        if line.cell_len + 2 + fact.cell_len > width:
            yield line
            line = Text()
        line = Text.assemble(line, "  ", fact)
    yield line
