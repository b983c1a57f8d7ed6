import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scp.harness.direction import at_most, bound_gap_pct, gap_pct
from scp.harness.metrics import (
    references,
    runs_frame,
    summary_frame,
    summary_rows,
)
from scp.harness.records import ExactRecord, SolverRecord
from tests.report.campaigns import FAILED, NO_COVER, campaign, instance, on_one, run

KNOWN_40 = {"published_value": 40.0, "published_kind": "best_known"}


def exact(status, cost, bound):
    return {"exact": ExactRecord(status, cost, bound, 1.0, 30.0)}


def test_the_frames_start_with_the_columns_of_the_contract():
    empty = campaign([], [])
    assert ",".join(runs_frame(empty).columns[:7]) == (
        "instance,solver,seed,status,cost,time_to_best,total_time"
    )
    assert ",".join(summary_frame(empty).columns[:14]) == (
        "instance,solver,runs,best,mean,time_to_best,mean_time_to_best,mean_total_time,"
        "reference,reference_kind,lower_bound,gap_pct,mean_gap_pct,bound_gap_pct"
    )


def test_the_papers_five_metrics_and_the_gaps():
    runs = [
        run("i", "a", 1, [(1, 50), (4, 42)], total_time=10),
        run("i", "a", 2, [(3, 42)], total_time=20),
        run("i", "a", 3, [(2, 48)], total_time=60),
    ]
    known = instance("i", **KNOWN_40, **exact("feasible", 45, 35))
    row = summary_frame(campaign([known], runs)).iloc[0]
    assert list(row["runs":"mean_gap_pct"]) == [3, 42, 44, 3, 3, 30, 40, "best_known", 35, 5, 10]
    assert row.bound_gap_pct == pytest.approx(100 / 6)


@pytest.mark.parametrize(
    ("fields", "cost", "own_bound", "expected"),
    [
        ({"optimum": 40}, 42, None, (40, "optimal", 40)),
        ({**KNOWN_40, **exact("feasible", 41, 35)}, 42, 36, (40, "best_known", 36)),
        ({**KNOWN_40, **exact("optimal", 40, 40)}, 42, None, (40, "optimal", 40)),
        ({**KNOWN_40, **exact("feasible", 41, 40)}, 42, None, (40, "optimal", 40)),
        (KNOWN_40, 39, None, (40, "best_known", None)),
        ({**KNOWN_40, "published_bound": 37.0}, 42, 36, (40, "best_known", 37)),
        ({**KNOWN_40, "published_bound": 35.0}, 42, 36, (40, "best_known", 36)),
        ({**KNOWN_40, "published_bound": 39.0}, 39, None, (39, "optimal", 39)),
        ({**KNOWN_40, "published_bound": 40.0}, 42, None, (40, "optimal", 40)),
        ({**KNOWN_40, **exact("feasible", 41, 39)}, 39, None, (39, "optimal", 39)),
        (exact("feasible", 41, 35), 42, None, (41, "best_found", 35)),
        (exact("feasible", 41, 35), 38, None, (38, "best_found", 35)),
        (exact("feasible", 41, 38), 38, None, (38, "optimal", 38)),
        (exact("feasible", 41, 39), 38, None, (38, "best_found", 39)),
        (exact("no_solution", None, -math.inf), 42, None, (42, "best_found", None)),
        (exact("failed", 1, 42), 42, None, (42, "best_found", None)),
        (exact("feasible", None, 4e9), 4e9 + 1, None, (4e9 + 1, "best_found", 4e9)),
        ({}, 42, 42, (42, "optimal", 42)),
        ({}, 0, None, (0, "optimal", 0)),
        ({}, FAILED, None, (None, None, None)),
    ],
)
def test_the_reference_is_optimal_only_when_proved(fields, cost, own_bound, expected):
    runs = [run("i", "a", 1, cost, lower_bound=own_bound)]
    ours = [SolverRecord("a", "a", {}, "1", trusted_bounds=True)]
    reference = references(campaign([instance("i", **fields)], runs, ours))["i"]
    assert (reference.value, reference.kind, reference.bound) == expected


def test_gaps_to_zero():
    assert (gap_pct(0, 0), gap_pct(1, 0)) == (0, None)
    assert (bound_gap_pct(0, 0), bound_gap_pct(4, 0), bound_gap_pct(4, None)) == (0, 100, None)


def test_only_the_rounding_of_a_sum_is_forgiven():
    assert gap_pct(0.1 + 0.2, 0.3) == 0
    assert not at_most(5.1e-8, 5e-8)
    assert not at_most(2.0**50 + 1, 2.0**50)


def test_runs_without_a_cover_leave_no_flattering_mean():
    (row,) = summary_rows(on_one(instance("i", 40), a=[40, FAILED, NO_COVER]))
    assert (row.runs, row.hits, row.failed, row.no_solution) == (3, 1, 1, 1)
    assert (row.best, row.mean_of_covers) == (40, 40)
    assert row.mean is row.mean_gap_pct is row.mean_time_to_best is None


def test_a_failed_run_lends_neither_its_cost_nor_its_time():
    crashed = replace(run("i", "a", 2, 1, total_time=0.1), status=FAILED)
    (row,) = summary_rows(campaign([instance("i")], [run("i", "a", 1, 7), crashed]))
    assert (row.best, row.reference, row.mean_total_time) == (7, 7, 10)


def test_columns_stay_numeric_when_every_run_failed():
    frame = summary_frame(on_one(instance("i"), a=[FAILED]))
    assert frame.best.dtype == frame.gap_pct.dtype == float
    assert frame.best.isna().all()


@given(st.floats(1e-9, 1e12), st.integers(1, 9))
def test_the_mean_of_equal_costs_is_that_cost(cost, seeds):
    (row,) = summary_rows(on_one(instance("i"), a=[cost] * seeds))
    assert (row.mean, row.mean_gap_pct, row.hits) == (cost, 0, seeds)


@given(st.permutations([run(i, s, seed, seed) for i in "zy" for s in "ba" for seed in (2, 10)]))
def test_rows_keep_the_campaigns_order_however_the_runs_finished(runs):
    solvers = on_one(instance("z"), b=[1], a=[1]).solvers
    frame = runs_frame(campaign([instance("z"), instance("y")], runs, solvers))
    assert list(frame.instance + frame.solver) == ["zb", "zb", "za", "za", "yb", "yb", "ya", "ya"]
    assert list(frame.seed) == [2, 10] * 4
