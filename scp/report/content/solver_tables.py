"""The tables that compare solvers across instances."""

from statistics import fmean

from scp.report.content.cells import SELF_TIMED, mark_notes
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


def comparisons_table(analysis: Analysis) -> Table:
    columns = [
        Column("Solver", numeric=False),
        Column("Against", numeric=False),
        *map(Column, ["Lead", "95% CI", "W/T/L", "r", "p", "Holm p"]),
    ]
    needed = inference.instances_needed(analysis.n_pairs or 1)
    notes = [
        "Lead is the difference of the mean gaps in points, and W/T/L the instances won, tied and "
        "lost. p is from Wilcoxon's two-sided signed-rank test across instances, and r is its "
        "effect size, the rank-biserial correlation. Holm p is corrected for all the pairs "
        f"of solvers ({analysis.n_pairs:,}), and "
        f"bold at {inference.LEVEL} or less, which takes at least {needed} instances."
    ]
    rows = list(map(_comparison, analysis.comparisons))
    return Table("comparisons", "Paired comparisons", columns, rows, notes)


def _standing(analysis: Analysis, solver: str) -> list[Cell]:
    rows = [analysis.summaries[instance, solver] for instance in analysis.shared]
    gap = analysis.standings[solver]
    hits, runs = sum(row.hits for row in rows), sum(row.runs for row in rows)
    success = 100 * fmean(row.hits / row.runs for row in rows)
    coverless = sum(row.failed + row.no_solution for row in rows)
    integral = fmean(analysis.primal_integrals[instance, solver] for instance in analysis.shared)
    seconds = analysis.mean_total_time(solver)
    leads = len(analysis.solvers) > 1 and gap == min(analysis.standings.values())
    return [
        Cell(solver),
        Cell(gap_text(gap), gap, best=leads),
        _interval(inference.mean_interval(analysis.mean_gaps(solver, analysis.shared))),
        Cell(f"{success:.1f}", success),
        Cell(f"{hits}/{runs}", hits),
        Cell(str(coverless), coverless),
        Cell(time_text(integral) + SELF_TIMED * any(row.self_timed for row in rows), integral),
        Cell(time_text(seconds), seconds),
    ]


def _comparison(pair: Comparison) -> list[Cell]:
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
    ]


def _interval(interval: tuple[float, float] | None) -> Cell:
    return Cell(interval_text(interval), interval[0] if interval else None)
