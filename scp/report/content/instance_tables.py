"""The tables with a row for each instance."""

from collections.abc import Iterator

from scp.harness.records import InstanceRecord
from scp.instance.goals import COVER_ALL
from scp.report.content.cells import (
    PAPER_METRICS,
    PAPER_NAMES,
    Cells,
    budget_notes,
    instance_cells,
    mark_notes,
    published_cells,
)
from scp.report.content.table import Cell, Column, Table
from scp.report.content.text import (
    KINDS,
    MISSING,
    bound_text,
    cost_text,
    exact_text,
    interval_text,
    listed,
    loosened_text,
    time_text,
)
from scp.report.statistics import inference
from scp.report.statistics.analysis import Analysis

_KINDS_NOTE = (
    "The reference is optimal (proved), best known (published, not proved) or best found "
    "(by these runs, not proved). Bound is the best proved lower bound."
)
_EXACT_NOTE = (
    "Proved by says who proved the bound. Once an optimum is proved, the later exact solvers get "
    "less time. Their covers and bounds are still checked against it."
)
_EXACT_TITLES = ("Status", "Cover", "Bound", "Seconds")
_REFERENCE = [Column("Ref."), Column("Kind", numeric=False), Column("Bound")]
_INSTANCE = Column("Instance", numeric=False)


def result_tables(analysis: Analysis) -> list[Table]:
    if not analysis.runs:
        return []
    cells = {name: instance_cells(analysis, name) for name in analysis.instances}

    def table(key: str, title: str, metrics: list[str], reference: int, *notes: str) -> Table:
        """``reference`` is how many of the reference's three columns to show."""
        columns = [Column(metric, solver) for solver in analysis.solvers for metric in metrics]
        figures = {name: _pick(cells[name], columns) for name in analysis.instances}
        rows = [
            [Cell(name), *_reference_cells(analysis, name)[:reference], *row]
            for name, row in figures.items()
        ]
        marks = mark_notes(cell for row in figures.values() for cell in row)
        heads = [_INSTANCE, *_REFERENCE[:reference], *columns]
        return Table(key, title, heads, rows, [*notes, *marks])

    tables = [
        table(
            "costs",
            " and ".join(f"{name}s" for name in analysis.score_name.split(" and ")).capitalize(),
            ["M.R", "M.R*"],
            3,
            "M.R is the best cost over the runs and M.R* the mean; the best of each row is bold.",
            _KINDS_NOTE,
            *budget_notes(analysis),
        ),
        table(
            "gaps",
            "Gaps, in percent",
            ["Gap", "Gap*", "Max"],
            2,
            "Gap and Gap* are how far M.R and M.R* lie above the reference. Max is the most by "
            "which M.R can be off: its distance from the lower bound, as a share of M.R.",
            *budget_notes(analysis),
        ),
        table(
            "times",
            "Times, in seconds",
            PAPER_METRICS[2:],
            0,
            "T.M.R is when M.R was first found, T.M.R* the mean time at which a run found its "
            "own best, and T.T.M the mean length of a run. Bold is the quickest among the solvers "
            "with the row's best M.R (for T.M.R) or M.R* (for the others).",
        ),
        *_published_tables(analysis, cells),
        table(
            "targets",
            "Reaching the reference",
            ["Hits", "ERT", "PI"],
            2,
            "Hits are the runs that reached the reference. ERT is the expected time to reach it "
            "with restarts, and PI the mean primal integral up to the end of the instance's "
            "longest run, both in seconds.",
        ),
    ]
    if _add_intervals(analysis, cells):
        note = (
            "The mean gap with its bootstrap interval, which needs "
            f"{inference.FEWEST_FOR_INTERVAL} runs and a cover from each."
        )
        tables.append(
            table("intervals", "Spread over seeds, in percent", ["Gap*", "95% CI"], 2, note)
        )
    return tables


def instances_table(analysis: Analysis) -> Table:
    instances = analysis.campaign.instances
    exact_solvers = sorted(
        {solve.solver for instance in instances for solve in instance.exact_solves}
    )
    has_goals = any(instance.goal_text for instance in instances)
    columns = [
        _INSTANCE,
        *map(Column, ["Rows", "Columns", "Entries"]),
        Column("Costs", numeric=False),
        *[Column("Goal", numeric=False)] * has_goals,
        *_REFERENCE,
        Column("Proved by", numeric=False),
        *(
            Column(title, exact_solver, title != "Status")
            for exact_solver in exact_solvers
            for title in _EXACT_TITLES
        ),
    ]
    rows = [
        [
            Cell(instance.name),
            *(Cell(str(n), n) for n in (instance.n_rows, instance.n_columns, instance.n_entries)),
            Cell("unit" if instance.unit_costs else "weighted"),
            *[Cell(instance.goal_text or COVER_ALL.wording())] * has_goals,
            *_reference_cells(analysis, instance.name),
            Cell(listed(list(analysis.references[instance.name].proved_by)) or MISSING),
            *(
                cell
                for exact_solver in exact_solvers
                for cell in _exact_cells(instance, exact_solver)
            ),
        ]
        for instance in instances
    ]
    notes = [_KINDS_NOTE, _EXACT_NOTE, *budget_notes(analysis)]
    return Table("instances", "Instances", columns, rows, notes)


def _pick(cells: dict[str, Cells], columns: list[Column]) -> list[Cell]:
    return [cells.get(c.group or "", {}).get(c.title, Cell(MISSING)) for c in columns]


def _reference_cells(analysis: Analysis, instance: str) -> list[Cell]:
    reference = analysis.references[instance]
    return [
        Cell(cost_text(reference.value), reference.value, kind=reference.kind),
        Cell(KINDS[reference.kind], kind=reference.kind),
        Cell(bound_text(reference), reference.bound),
    ]


def _exact_cells(instance: InstanceRecord, exact_solver: str) -> list[Cell]:
    solve = next((solve for solve in instance.exact_solves if solve.solver == exact_solver), None)
    if solve is None:
        return [Cell(exact_text(None)), *[Cell(MISSING)] * 3]
    return [
        Cell(exact_text(solve)),
        Cell(cost_text(solve.score), solve.score),
        Cell(loosened_text(solve.bound, solve.direction, solve.status == "optimal"), solve.bound),
        Cell(time_text(solve.total_time), solve.total_time),
    ]


def _add_intervals(analysis: Analysis, cells: dict[str, dict[str, Cells]]) -> bool:
    """Add the cells of the intervals over seeds, and say whether there are any."""
    added = False
    for (instance, solver), row in analysis.summaries.items():
        if row.mean_gap_pct is not None and (
            interval := inference.mean_interval(analysis.scores[instance, solver])
        ):
            cells[instance][solver]["95% CI"] = Cell(interval_text(interval), interval[0])
            added = True
    return added


def _published_tables(analysis: Analysis, cells: dict[str, dict[str, Cells]]) -> Iterator[Table]:
    published = {
        i.name: found for i in analysis.campaign.instances if (found := published_cells(i))
    }
    for algorithm, heading in PAPER_NAMES.items() if published else ():
        ours = [
            Column(metric, solver.label)
            for solver in analysis.campaign.solvers
            if solver.name == algorithm and solver.label in analysis.solvers
            for metric in PAPER_METRICS
        ]
        rows = [
            [
                Cell(name),
                *figures[algorithm].values(),
                *(cell._replace(best=False) for cell in _pick(cells[name], ours)),
            ]
            for name, figures in published.items()
        ]
        notes = [
            "Published by Rolim e Souza (2014): unit costs, five runs, seconds of C++ on one "
            "thread of a 3 GHz Core i5.",
            *mark_notes(cell for row in rows for cell in row[1:]),
        ]
        columns = [_INSTANCE, *(Column(metric, heading) for metric in PAPER_METRICS), *ours]
        yield Table(
            f"paper-{algorithm}", f"Published figures for {algorithm}", columns, rows, notes
        )
