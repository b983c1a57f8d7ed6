"""Under a budget more is better. The figures here can be worked out on paper."""

from dataclasses import replace

import pytest

from scp.harness.direction import MORE_IS_BETTER
from scp.harness.evidence import ContradictionError, Evidence
from scp.harness.metrics import references, summary_rows
from scp.harness.records import SolverRecord
from scp.report import plot_convergence, plot_gaps, plot_time_to_target
from scp.report.content.cells import instance_cells
from scp.report.content.notices import notices
from scp.report.content.text import loosened_text
from scp.report.content.verdict import verdict
from scp.report.statistics.analysis import Analysis
from tests.report.campaigns import NO_COVER, campaign, instance, run

SOLVERS = [SolverRecord("a", "a", {}, "1", trusted_bounds=True), SolverRecord("b", "b", {}, "1")]


def budget(name="i"):
    return instance(name, goal="budget", goal_text="cover the most", ideal=500)


def covering(solver, seed, outcome, name="i", **fields):
    plain = run(name, solver, seed, outcome, **fields)
    return replace(plain, goal="budget", covered=plain.cost, cost=plain.cost and 7.0)


RACE = campaign(
    [budget()],
    [
        covering("a", 1, [(1, 100), (3, 200)], upper_bound=300),
        covering("a", 2, [(2, 180)], upper_bound=250),
        covering("b", 1, [(1, 150)], upper_bound=210),
        covering("b", 2, [(4, 160)]),
    ],
    SOLVERS,
)


def test_the_metrics_are_of_the_value_covered():
    a, b = summary_rows(RACE)
    assert (a.best, a.mean, a.time_to_best, a.hits) == (200, 190, 3, 1)
    assert (b.best, b.mean, b.time_to_best, b.hits) == (160, 155, 4, 0)
    assert (a.reference, a.reference_kind) == (200, "best_found")
    assert (a.lower_bound, a.upper_bound, a.proved_by) == (None, 250, "a")
    assert (a.gap_pct, a.mean_gap_pct, a.bound_gap_pct) == (0, 5, 20)
    assert (b.gap_pct, b.mean_gap_pct, b.bound_gap_pct) == (20, 22.5, 36)

    analysis = Analysis(RACE)
    cells = instance_cells(analysis, "i")
    assert [cells[solver][title].best for title in ("M.R", "M.R*") for solver in "ab"] == [1, 0] * 2
    assert cells["a"]["ERT"].value == 3 + 10
    assert analysis.primal_integrals["i", "a"] == pytest.approx((1 + 2 * 0.5 + 2 + 8 * 0.1) / 2)


@pytest.mark.parametrize(
    ("solver", "value", "fields", "kind"),
    [
        ("a", 200, {"upper_bound": 200}, "optimal"),
        ("a", 200, {"upper_bound": 201}, "best_found"),
        ("b", 200, {"upper_bound": 200, "status": "optimal"}, "best_found"),
        ("b", 500, {"upper_bound": 500, "status": "optimal"}, "optimal"),
        ("a", 0, {}, "best_found"),
    ],
)
def test_the_reference_is_optimal_only_when_proved(solver, value, fields, kind):
    alone = campaign([budget()], [covering(solver, 1, value, **fields)], SOLVERS)
    assert references(alone)["i"].kind == kind


def test_a_cover_above_an_upper_bound_refutes_it():
    Evidence(RACE).check(budget())
    assert notices(Analysis(RACE)) == []
    boast = replace(RACE, runs=(*RACE.runs, covering("b", 3, 251)))
    with pytest.raises(ContradictionError, match=r"is worth 251 .* above the bound 250"):
        Evidence(boast).check(budget())
    wrong, false = notices(Analysis(boast))
    assert "above its supposed upper bound of 250" in wrong.text
    assert "b claims an upper bound of 210" in false.text
    assert loosened_text(428.000000001, MORE_IS_BETTER, is_optimum=False) == "428.00001"


def test_the_verdict_on_mixed_goals():
    budgets, plains = [budget(f"b{k}") for k in range(4)], [instance(f"p{k}") for k in range(4)]
    runs = [covering("b", 4, NO_COVER, "b0")]
    for seed in (1, 2, 3):
        for k in range(4):
            runs += [covering("a", seed, 100, f"b{k}"), covering("b", seed, 90 - k, f"b{k}")]
            runs += [run(f"p{k}", "a", seed, 100), run(f"p{k}", "b", seed, 105 + k)]
    analysis = Analysis(campaign(budgets + plains, runs))
    assert analysis.scores["b0", "b"] == [10, 10, 10, 110]
    assert verdict(analysis).headline == "a has the lowest mean gap, 0%, and beats b."


def test_the_plots_show_shortfalls():
    def line(ax, label):
        return next(line for line in ax.lines if line.get_label() == label)

    ax = plot_convergence(RACE)
    assert list(line(ax, "a").get_ydata()) == pytest.approx([30, 5, 5])
    assert ax.get_ylabel() == "Shortfall from best found (%)"
    assert any("upper bound 250" in text.get_text() for text in ax.texts)
    assert list(line(plot_gaps(RACE), "b").get_xdata()) == [22.5]
    assert line(plot_time_to_target(RACE, within_pct=20), "b").get_ydata()[-1] == 50
