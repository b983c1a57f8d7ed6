"""The report as GitHub's Markdown, for a pull request."""

import re
from collections.abc import Iterable, Iterator

from scp.harness.records import Campaign
from scp.report.content.document import document
from scp.report.content.table import Cell, Table
from scp.report.statistics.analysis import Analysis
from scp.support.wording import printable

_MOST_COLUMNS = 13
_UNFOLDED = {"standings", "costs"}


def markdown(campaign: Campaign) -> str:
    report = document(Analysis(campaign))
    answer = report.verdict
    blocks = [
        f"## {_escaped(report.title)}",
        f"**{_escaped(answer.headline.strip())}** {_escaped(' '.join(answer.findings))}".strip(),
        _escaped(" ".join(answer.caveats)),
        "\n".join(f"- **{notice.kind}:** {_escaped(notice.text)}" for notice in report.notices),
    ]
    for table in report.tables:
        parts = table.parts(lambda part: len(part.columns) <= _MOST_COLUMNS)
        body = [*("\n".join(_rows(part)) for part in parts), _escaped(" ".join(table.notes))]
        blocks += (
            [f"### {table.title}", *body] if table.key in _UNFOLDED else _folded(table.title, body)
        )
    commands = "\n".join(f"    {printable(command)}" for command in report.commands)
    setup = "\n".join(
        f"- **{_escaped(name.strip())}:** {_escaped(value)}" for name, value in report.setup
    )
    blocks += _folded("How to reproduce this", [commands, setup])
    return "\n\n".join(filter(None, blocks)) + "\n"


def _folded(title: str, blocks: list[str]) -> list[str]:
    return [f"<details><summary>{title}</summary>", *blocks, "</details>"]


def _rows(table: Table) -> Iterator[str]:
    yield _row(_escaped(" ".join(filter(None, [c.group, c.title]))) for c in table.columns)
    yield _row("--:" if column.numeric else ":--" for column in table.columns)
    for row in table.rows:
        yield _row(map(_cell, row))


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _cell(cell: Cell) -> str:
    text = _escaped(cell.text)
    if cell.kind not in (None, "optimal"):
        return f"*{text}*"
    return f"**{text}**" if cell.best else text


def _escaped(text: str) -> str:
    # The colon is that of an emoji's name, such as :x:.
    return re.sub(r"[\\`*_\[\]<>|&$~#]|(?<!\d):(?=[\w+-]+:)", r"\\\g<0>", printable(text))
