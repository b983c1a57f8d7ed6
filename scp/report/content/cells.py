"""One solver's figures on one instance as table cells, and which solver's are the best."""

import math
from collections.abc import Callable, Iterable

from scp.harness.direction import LESS_IS_BETTER, MORE_IS_BETTER, Direction, gap_pct
from scp.harness.metrics import SummaryRow
from scp.harness.records import InstanceRecord
from scp.library import paper
from scp.report.content.table import Cell
from scp.report.content.text import MISSING, cost_text, gap_text, mean_text, time_text
from scp.report.statistics.analysis import Analysis
from scp.report.statistics.measures import expected_time

PAPER_METRICS = ["M.R", "M.R*", "T.M.R", "T.M.R*", "T.T.M"]
PAPER_NAMES = {"grasp": "paper -O", "grasp-dual": "paper -M"}
SELF_TIMED = "~"

Cells = dict[str, Cell]

_BUDGET_NOTE = (
    "Under a budget the figures are the value covered, so more is better: a gap is a shortfall, "
    "the bound is an upper bound, and Max is a share of that bound."
)
_RANKED = [*PAPER_METRICS, "Gap", "Gap*", "Hits", "ERT", "PI"]
_TIMES = {*PAPER_METRICS[2:], "ERT", "PI"}
# A time is only the best among the solvers that got as far: quick and poor is not the best.
_ONLY_AMONG = {"T.M.R": "M.R", "T.M.R*": "M.R*", "T.T.M": "M.R*"}


def instance_cells(analysis: Analysis, instance: str) -> dict[str, Cells]:
    """For each solver with runs on the instance, its cells by column title."""
    by_solver = {
        solver: _cells(analysis, instance, solver) for solver in analysis.solvers_on(instance)
    }
    rivals = list(by_solver.values())
    if len(rivals) > 1:
        directions = dict.fromkeys(("M.R", "M.R*"), analysis.references[instance].direction)
        directions["Hits"] = MORE_IS_BETTER
        for title in _RANKED:
            among = _ONLY_AMONG.get(title)
            entrants = [cells for cells in rivals if not among or cells[among].best]
            _mark_best(entrants, title, directions.get(title, LESS_IS_BETTER))
    return by_solver


def published_cells(instance: InstanceRecord) -> dict[str, Cells]:
    """The paper's figures for this instance, by the name of our solver for its algorithm."""
    name = instance.catalogue_name
    if not instance.unit_costs or name not in paper.INSTANCES:
        return {}
    return {
        solver: {
            title: Cell(cost_text(value), value)
            for title, value in zip(PAPER_METRICS, results[name], strict=True)
        }
        for solver, results in paper.RESULTS.items()
    }


def budget_notes(analysis: Analysis) -> list[str]:
    """How the notes on costs are to be read where more is better."""
    return [_BUDGET_NOTE] * analysis.has_budgets


def mark_notes(cells: Iterable[Cell]) -> list[str]:
    """Explain the marks that these cells carry."""
    texts = [cell.text for cell in cells if cell.kind is None]
    notes = []
    if any(text.startswith("(") for text in texts):
        notes.append("A mean in parentheses leaves out the runs that found no cover.")
    if any(text.endswith(SELF_TIMED) for text in texts):
        notes.append(f"{SELF_TIMED} marks times that the solver reported itself.")
    return notes


def _cells(analysis: Analysis, instance: str, solver: str) -> Cells:
    row = analysis.summaries[instance, solver]
    expected = expected_time(analysis.runs[instance, solver], row.reference)
    return {
        "M.R": Cell(cost_text(row.best), row.best),
        "M.R*": _mean(row, row.mean_of_covers, lambda mean: mean_text(mean, row.best)),
        "T.M.R": _trace_time(row, row.time_to_best),
        "T.M.R*": _trace_time(row, row.mean_time_to_best),
        "T.T.M": Cell(time_text(row.mean_total_time), row.mean_total_time),
        "Gap": Cell(gap_text(row.gap_pct), row.gap_pct),
        "Gap*": _mean(row, analysis.references[instance].gap_pct(row.mean_of_covers), gap_text),
        "Max": Cell(gap_text(row.bound_gap_pct), row.bound_gap_pct),
        "Hits": Cell(f"{row.hits}/{row.runs}", row.hits / row.runs),
        "ERT": _trace_time(row, expected),
        "PI": _trace_time(row, analysis.primal_integrals[instance, solver]),
    }


def _mean(row: SummaryRow, value: float | None, write: Callable[[float], str]) -> Cell:
    if value is None:
        return Cell(MISSING)
    return Cell(f"({write(value)})") if row.mean is None else Cell(write(value), value)


def _trace_time(row: SummaryRow, seconds: float | None) -> Cell:
    if seconds is None or seconds == math.inf:
        return Cell(time_text(seconds))
    return Cell(time_text(seconds) + SELF_TIMED * row.self_timed, seconds)


def _mark_best(rivals: list[Cells], title: str, direction: Direction) -> None:
    best = direction.best(cells[title].value for cells in rivals)
    if title == "Hits" and not best:
        return
    winners = [cells[title] for cells in rivals if gap_pct(cells[title].value, best) == 0]
    # A difference in time too small to show is noise; one in cost is not.
    alike = {cell.text.removesuffix(SELF_TIMED) for cell in winners if title in _TIMES}
    for cells in rivals:
        if cells[title] in winners or cells[title].text.removesuffix(SELF_TIMED) in alike:
            cells[title] = cells[title]._replace(best=True)
