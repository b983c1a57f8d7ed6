"""The report for a terminal: a block for each instance, then the notices and the verdict.

Rich's tables crop or fold what does not fit, so the layout is done here: a long name gets a
line of its own, and columns that do not fit go on to a second table.
"""

import sys
import textwrap
from collections.abc import Iterator

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from scp.harness.records import Campaign, InstanceRecord
from scp.report.content.cells import (
    PAPER_METRICS,
    PAPER_NAMES,
    Cells,
    budget_notes,
    instance_cells,
    mark_notes,
    published_cells,
)
from scp.report.content.notices import notices
from scp.report.content.table import Cell
from scp.report.content.text import KINDS, bound_text, cost_text, exact_text, listed, time_text
from scp.report.content.verdict import verdict
from scp.report.statistics.analysis import Analysis
from scp.support.wording import printable

_TITLES = [*PAPER_METRICS, "Gap", "Gap*", "Max", "Hits"]
_KEY = (
    "M.R, M.R*: best and mean cost. T.M.R, T.M.R*: seconds to M.R, and mean seconds to a run's "
    "best. T.T.M: mean seconds per run. Gap, Gap*: % above the reference, of M.R and M.R*. "
    "Max: most % that M.R can be off, by the lower bound. Hits: runs that reached the reference."
)
_PAPER_KEY = "paper -O, -M: as published for grasp and grasp-dual, on a 3 GHz Core i5."
_KIND_STYLES = {"optimal": "green", "best_known": "yellow"}
_NOTICE_STYLES = {
    "Below the catalogue": "bold green",
    "Unfinished": "bold yellow",
    "Claim": "bold",
    "Note": "bold",
}
_PROSE_WIDTH = 100

Rows = list[tuple[str, Cells]]


def print_report(campaign: Campaign) -> None:
    """Print the tables, the notices and the verdict to standard output."""
    console = Console()
    width = console.width if sys.stdout.isatty() else 80
    report = Text("\n").join(_lines(Analysis(campaign), width))
    console.print(report, soft_wrap=True)


def report_text(campaign: Campaign) -> str:
    """The same as plain text, 80 columns wide."""
    return "\n".join(line.plain for line in _lines(Analysis(campaign), 80))


def _lines(analysis: Analysis, width: int) -> Iterator[Text]:
    instances = analysis.campaign.instances
    blocks = [_rows(analysis, instance) for instance in instances]
    everything = [row for rows in blocks for row in rows]
    # One layout for all blocks lines them up, unless some instance's numbers are too wide.
    uniform = _Layout(everything, width)
    for instance, rows in zip(instances, blocks, strict=True):
        yield from _heading(analysis, instance, width)
        if rows:
            yield from (uniform if len(uniform.parts) == 1 else _Layout(rows, width)).lines(rows)
        yield Text()
    if everything:
        marks = mark_notes(cell for _, cells in everything for cell in cells.values())
        keys = [_KEY, *budget_notes(analysis), *marks]
        for key in keys + [_PAPER_KEY] * any(map(published_cells, instances)):
            yield Text(_wrapped(key, width), "dim")
        yield Text()
    if found := notices(analysis):
        for notice in found:
            line = Text(_wrapped(f"{notice.kind}: {notice.text}", width, indent="  "))
            line.stylize(_NOTICE_STYLES.get(notice.kind, "bold red"), 0, len(notice.kind) + 1)
            yield line
        yield Text()
    answer = verdict(analysis)
    yield Text(_wrapped(answer.headline, width), "bold")
    if answer.findings:
        yield Text(_wrapped(" ".join(answer.findings), width))
    for pair in answer.pairs:
        yield Text(_wrapped(f"- {pair}", width, indent="  "))
    if answer.caveats:
        yield Text(_wrapped(" ".join(answer.caveats), width), "dim")


def _rows(analysis: Analysis, instance: InstanceRecord) -> Rows:
    ours = instance_cells(analysis, instance.name)
    published = published_cells(instance) if ours else {}
    return [
        *(
            (_shown(solver), {title: cells[title] for title in _TITLES})
            for solver, cells in ours.items()
        ),
        *((PAPER_NAMES[solver], cells) for solver, cells in published.items()),
    ]


def _heading(analysis: Analysis, instance: InstanceRecord, width: int) -> Iterator[Text]:
    reference = analysis.references[instance.name]
    facts = [
        Text(_shown(instance.name), "bold"),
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
        facts.append(Text(_shown(f"proved by {listed(list(reference.proved_by))}")))
    for exact in instance.exact_solves:
        ending = f"{exact_text(exact)} in {time_text(exact.total_time)} s"
        cover = "" if exact.score is None else f"{cost_text(exact.score)}, "
        facts.append(Text(_shown(f"{exact.solver}: {cover}{ending}")))
    line = Text.assemble(facts[0])
    for fact in facts[1:]:
        if line.cell_len + 2 + fact.cell_len > width:
            yield line
            line = Text()
        line = Text.assemble(line, "  ", fact)
    yield line


class _Layout:
    def __init__(self, rows: Rows, width: int) -> None:
        self.widths = {
            title: max(
                [len(title), *(len(cells[title].text) for _, cells in rows if title in cells)]
            )
            for title in _TITLES
        }
        figures = sum(self.widths.values())
        indents = [2 + cell_len(label) for label in ["solver", *(label for label, _ in rows)]]
        # Close the columns up if that keeps every name on its row, or the figures in one table.
        tight, loose = (width - figures - space * len(_TITLES) for space in (1, 2))
        self.space = 1 if loose < max(indents) <= tight or loose < 2 <= tight else 2
        room = tight if self.space == 1 else loose
        self.indent = max((indent for indent in indents if indent <= room), default=2)
        self.parts: list[list[str]] = [[]]
        used = self.indent
        for title in _TITLES:
            used += self.space + self.widths[title]
            if used > width and self.parts[-1]:
                self.parts.append([])
                used = self.indent + self.space + self.widths[title]
            self.parts[-1].append(title)

    def lines(self, rows: Rows) -> Iterator[Text]:
        for titles in self.parts:
            header = self._line(
                "solver" * self._fits("solver"), {t: Cell(t) for t in titles}, titles
            )
            header.stylize("dim")
            yield header
            for label, cells in rows:
                if titles[0] not in cells:
                    continue
                if not self._fits(label):
                    yield Text(f"  {label}")
                yield self._line(label * self._fits(label), cells, titles)

    def _fits(self, label: str) -> bool:
        return 2 + cell_len(label) <= self.indent

    def _line(self, label: str, cells: Cells, titles: list[str]) -> Text:
        line = Text(f"  {label}" + " " * (self.indent - 2 - cell_len(label)))
        for title in titles:
            if cell := cells.get(title):
                line.append(cell.text.rjust(self.space + self.widths[title]), "bold" * cell.best)
        return line


def _shown(text: str) -> str:
    """Text that this terminal can show, whatever its encoding."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def _wrapped(text: str, width: int, indent: str = "") -> str:
    return textwrap.fill(
        _shown(text),
        min(width, _PROSE_WIDTH),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
