"""The tables that compare solvers across instances."""

from statistics import fmean

from scp.report.content.cells import SELF_TIMED, mark_notes
from scp.report.content.outcomes import Outcome, beyond_verdict, outcome_key, outcomes
from scp.report.content.table import Cell, Column, Table
from scp.report.content.text import MISSING, gap_text, interval_text, p_text, time_text
from scp.report.content.verdict import charge_notes
from scp.report.statistics import inference
from scp.report.statistics.analysis import Analysis, Comparison
from scp.support.wording import counted


def standings_table(analysis: Analysis) -> Table:
    titles = ["Mean gap, %", "95% CI", "Success, %", "Hits", "No cover", "PI, s", "T.T.M, s"]
    rows = [_standing(analysis, solver) for solver in analysis.standings]
    notes = [
        f"Over the {counted(len(analysis.shared), 'instance')} that every solver has run on. "
        "The interval is a bootstrap over instances, and needs "
        f"{inference.FEWEST_FOR_INTERVAL}. A hit is a run that reached the reference. "
        "PI is the mean primal integral (lower is better) and T.T.M the mean length of a run.",
        *charge_notes(analysis),
        *mark_notes(cell for row in rows for cell in row[1:]),
    ]
    columns = [Column("Solver", numeric=False), *map(Column, titles)]
    return Table("standings", "Standings", columns, rows, notes)


def brief_standings(analysis: Analysis) -> Table:
    """What the verdict rests on, narrow enough for one line of a terminal for each solver."""
    solvers = list(analysis.standings)
    figures = {"mean gap": [f"{gap_text(gap)}%" for gap in analysis.standings.values()]}
    notes = ["Hits are the runs that reached the reference."]
    if any(analysis.intervals.values()):
        figures["95% interval"] = list(map(interval_text, analysis.intervals.values()))
    figures["hits"] = ["{}/{}".format(*analysis.hits(solver)) for solver in solvers]
    if any(coverless := [_coverless(analysis, solver) for solver in solvers]):
        figures["no cover"] = list(map(str, coverless))
    figures["s per run"] = [time_text(analysis.mean_total_time(solver)) for solver in solvers]
    if rivals := beyond_verdict(analysis):
        figures["outcome"] = ["", *rivals.values()]
        notes.append(f"Outcomes are against the first. {outcome_key(rivals.values())}")
    columns = [Column("solver", numeric=False), *map(Column, figures)]
    rows = [list(map(Cell, row)) for row in zip(solvers, *figures.values(), strict=True)]
    return Table("standings", "Standings", columns, rows, notes)


def comparisons_table(analysis: Analysis) -> Table:
    columns = [
        Column("Solver", numeric=False),
        Column("Against", numeric=False),
        *map(Column, ["Lead", "95% CI", "W/T/L", "r", "p", "Holm p"]),
        Column("Outcome", numeric=False),
    ]
    pairs = outcomes(analysis)
    needed = inference.instances_needed(analysis.n_pairs or 1)
    notes = [
        "Lead is the difference of the mean gaps in points, and W/T/L the instances won, tied and "
        "lost. p is from Wilcoxon's two-sided signed-rank test across instances, and r is its "
        "effect size, the rank-biserial correlation. Holm p is corrected for all the pairs "
        f"of solvers ({analysis.n_pairs:,}), and "
        f"counts at {inference.LEVEL} or less, which takes at least {needed} instances. "
        "The interval is a bootstrap of the lead. It is not corrected, so it may leave out 0 "
        "where the test shows nothing.",
        f"The outcome is that of the second solver. {outcome_key(own for _, own in pairs)}",
    ]
    rows = [_comparison(pair, outcome) for pair, outcome in pairs]
    return Table("comparisons", "Paired comparisons", columns, rows, notes)


def _standing(analysis: Analysis, solver: str) -> list[Cell]:
    rows = [analysis.summaries[instance, solver] for instance in analysis.shared]
    gap = analysis.standings[solver]
    hits, runs = analysis.hits(solver)
    success = 100 * fmean(row.hits / row.runs for row in rows)
    coverless = _coverless(analysis, solver)
    integral = fmean(analysis.primal_integrals[instance, solver] for instance in analysis.shared)
    seconds = analysis.mean_total_time(solver)
    leads = len(analysis.solvers) > 1 and gap == min(analysis.standings.values())
    return [
        Cell(solver),
        Cell(gap_text(gap), gap, best=leads),
        _interval(analysis.intervals[solver]),
        Cell(f"{success:.1f}", success),
        Cell(f"{hits}/{runs}", hits),
        Cell(str(coverless), coverless),
        Cell(time_text(integral) + SELF_TIMED * any(row.self_timed for row in rows), integral),
        Cell(time_text(seconds), seconds),
    ]


def _coverless(analysis: Analysis, solver: str) -> int:
    rows = (analysis.summaries[instance, solver] for instance in analysis.shared)
    return sum(row.failed + row.no_solution for row in rows)


def _comparison(pair: Comparison, outcome: Outcome) -> list[Cell]:
    tested = [Cell(MISSING)] * 3
    if pair.test is not None:
        tested = [
            Cell(f"{pair.test.effect:.2f}", pair.test.effect),
            Cell(p_text(pair.test.p_value), pair.test.p_value),
            Cell(p_text(pair.adjusted_p), pair.adjusted_p, best=pair.significant),
        ]
    return [
        Cell(pair.first),
        Cell(pair.second),
        Cell(gap_text(pair.lead), pair.lead),
        _interval(pair.interval),
        Cell("/".join(map(str, pair.tally)), pair.tally[0]),
        *tested,
        Cell(outcome.value),
    ]


def _interval(interval: tuple[float, float] | None) -> Cell:
    return Cell(interval_text(interval), interval[0] if interval else None)
