"""What the page, Markdown and LaTeX say, in the order in which they say it."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from scp.harness.records import Campaign, ExactRecord, Invocation, SolverRecord
from scp.report.content.instance_tables import instances_table, result_tables
from scp.report.content.notices import Notice, exact_failures, notices
from scp.report.content.solver_tables import comparisons_table, standings_table
from scp.report.content.table import Table
from scp.report.content.text import cost_text, setting_text
from scp.report.content.verdict import Verdict, verdict
from scp.report.statistics.analysis import Analysis
from scp.support.wording import counted


@dataclass(frozen=True)
class Document:
    title: str
    size: str
    verdict: Verdict
    notices: list[Notice]
    tables: list[Table]
    commands: list[str]
    setup: list[tuple[str, str]]
    """What it takes to repeat the campaign, besides its commands."""


def document(analysis: Analysis) -> Document:
    campaign = analysis.campaign
    tables = [
        standings_table(analysis),
        *result_tables(analysis),
        comparisons_table(analysis),
        instances_table(analysis),
    ]
    sizes = {"instance": campaign.instances, "solver": campaign.solvers, "run": campaign.runs}
    return Document(
        title=campaign.title,
        size=", ".join(counted(len(items), noun) for noun, items in sizes.items()),
        verdict=verdict(analysis),
        notices=notices(analysis),
        tables=[table for table in tables if table.rows],
        commands=list(dict.fromkeys(shlex.join(call.command) for call in campaign.invocations)),
        setup=[(name, value) for name, value in dict.fromkeys(_setup(campaign)) if value],
    )


def _setup(campaign: Campaign) -> list[tuple[str, str]]:
    calls = campaign.invocations
    exact = [solve for instance in campaign.instances for solve in instance.exact_solves]
    machines = campaign.machines or [call.machine for call in calls]
    versions = campaign.versions or [call.versions for call in calls]
    return [
        ("Seeds", _ranges(sorted({run.seed for run in campaign.runs}))),
        ("Rows and columns", "shuffled for each seed" if campaign.shuffled else "not shuffled"),
        *((s.label, _solver(s, s.time_limit or campaign.time_limit)) for s in campaign.solvers),
        *_exact_solvers(exact),
        *(("Exact solve failed", failure) for failure in exact_failures(campaign)),
        *(("Started", _started(call)) for call in calls),
        *(("Machine", _facts(*(f"{k}: {v}" for k, v in m.items()))) for m in machines),
        *(("Versions", _facts(*(f"{k} {v}" for k, v in own.items()))) for own in versions),
    ]


def _exact_solvers(solves: list[ExactRecord]) -> Iterator[tuple[str, str]]:
    limits: dict[tuple[str, str, int], list[float]] = {}
    for solve in solves:
        limits.setdefault((solve.solver, solve.version, solve.threads), []).append(solve.time_limit)
    for (solver, version, threads), own in limits.items():
        span = " to ".join(dict.fromkeys(map(cost_text, (min(own), max(own)))))
        yield f"Exact solver {solver}", _facts(version, f"time limit {span} s", _threads(threads))


def _threads(count: int) -> str:
    return f"{count} threads" if count > 1 else ""


def _started(call: Invocation) -> str:
    # A cluster may have had no worker yet.
    return call.started + (f", with {counted(call.jobs, 'job')}" if call.jobs else "")


def _solver(solver: SolverRecord, limit: float | None) -> str:
    settings = ", ".join(f"{key}={setting_text(v)}" for key, v in solver.parameters.items())
    time = "no time limit" if limit is None else f"time limit {cost_text(limit)} s"
    return _facts(
        f"{solver.name} {solver.version}".strip(), settings, time, _threads(solver.threads)
    )


def _facts(*facts: str) -> str:
    return "; ".join(filter(None, facts))


def _ranges(seeds: list[int]) -> str:
    """``1 to 5, 9``."""
    spans = [
        [seed for _, seed in span] for _, span in groupby(enumerate(seeds), lambda p: p[1] - p[0])
    ]
    return ", ".join(f"{span[0]} to {span[-1]}" if span[1:] else str(span[0]) for span in spans)
