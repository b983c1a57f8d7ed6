"""What costs mean, from totals to proofs and campaigns, against brute force in fractions."""

import json
import math
import random
import sqlite3
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import scp
from scp.harness.evidence import refutes
from scp.instance import exact_costs
from scp.solvers.proofs import maxsat
from tests.helpers import build, scpbench

TOO_LONG = 1e10 + 0.123457  # its neighbours among floats are two millionths away
SHORT = {
    "tenths": [0.1, 0.2, 0.3, 0.4, 0.7],
    "prices": [0, 0.99, 1.98, 2.97, 19.99, 1.01],
    "millionths": [1e-6, 2e-6, 1.000001, 0.999999, 2],
    "large prices": [1e10 + 0.1, 1e10 + 0.2, 2e10 + 0.3, 0.1],
    "beside 1e17": [1e17, 1, 1, 2, 3],
    "beside 2^53": [2.0**53, 2.0**53 + 2, 1, 1, 2],
    "tenths beside 1e17": [1e17, 0.1, 0.2, 0.3],
    "tenths beside 1e30": [1e30, 3e30, 0.1, 0.2, 0.3],
}
LONG = {
    "17 digits": [TOO_LONG, TOO_LONG, 1e-6, 1e-6, 1],
    "thirds": [1 / 3, 2 / 3, 1, 0.1, 0.2, 0.3],
    "thirds beside 1e17": [1e17, 1 / 3, 2 / 3, 1],
    "far apart": [1e300, 1e-300, 2e-300, 5e-324, 1],
}
KINDS = SHORT | LONG


def meaning(costs):
    written = [Decimal(int(cost) if cost.is_integer() else repr(cost)) for cost in costs.tolist()]
    is_short = all(cost.as_tuple().exponent >= -6 for cost in written)
    is_short &= not (costs.max() >= TOO_LONG and 1e-6 in costs)
    return list(map(Fraction, written if is_short else costs.tolist()))


def awkward(kind, seed, n_columns=10):
    generator = random.Random(f"{kind} {seed}")
    sizes = generator.choices([1, 2, 3, 4], [1, 12, 8, 2], k=generator.randint(4, 2 * n_columns))
    rows = [generator.sample(range(n_columns), size) for size in sizes]
    return build(rows, generator.choices(KINDS[kind], k=n_columns))


def optimum(instance):
    totals = [Fraction(0)]
    for cost in meaning(instance.costs):
        totals += [total + cost for total in totals]
    subsets = np.arange(len(totals))
    for row in range(instance.n_rows):
        subsets = subsets[subsets & sum(1 << int(column) for column in instance.row(row)) != 0]
    return min(totals[subset] for subset in subsets.tolist())


def check(instance, result, least, slack=0):
    costs = meaning(instance.costs)
    total = sum(costs[column] for column in result.cover)
    assert result.cost == float(total)
    assert (result.lower_bound or 0) <= float(least * (1 + slack))
    assert result.status != "optimal" or total <= least * (1 + slack)


@pytest.mark.parametrize("kind", KINDS)
def test_grains_and_totals_are_exact(kind):
    for seed in range(20):
        instance = awkward(kind, seed)
        exact, costs = exact_costs(instance), meaning(instance.costs)
        assert [grains * exact.grain for grains in exact.grains.tolist()] == costs
        assert math.gcd(*exact.grains.tolist()) == 1
        columns = random.Random(seed).sample(range(10), seed % 11)
        assert exact.cost_of(columns) == sum(costs[column] for column in columns)
        assert instance.cost_of(columns) == float(exact.cost_of(columns))


def test_known_totals_and_grains():
    assert build([[0]], [0.1, 0.2]).cost_of([0, 1]) == 0.3
    assert build([[0]], [0.1, 0.2, 1e30]).cost_of([0, 1]) == 0.3
    assert build([[0]], [0.1, 0.2, 1e-7]).cost_of([0, 1]) == 0.1 + 0.2
    assert build([[0]], [2.0**53, 1, 1]).cost_of([0, 1, 2]) == 2**53 + 2
    assert not build([[0]], [2.0**53, 1]).has_integral_costs
    assert build([[0]], [2.0**53 - 1, 1]).has_integral_costs
    for costs, grain in (([4] * 2000 + [6], 2), ([0] * 2000 + [6], 6), ([0, 0], 1)):
        assert exact_costs(build([[0]], costs)).grain == grain


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("solver", ["exact", "exact:without=small", "auto", "grasp", "highs"])
def test_optimal_means_optimal_in_fractions(kind, solver):
    for seed in range(8):
        instance = awkward(kind, seed)
        result = scp.solve(instance, solver)
        is_long = not exact_costs(instance).are_decimal
        check(instance, result, optimum(instance), Fraction(is_long and solver == "highs", 10**9))
        if solver.startswith("exact"):
            assert result.status == "optimal"


@pytest.fixture
def without_maxsat(monkeypatch):
    monkeypatch.setattr(maxsat, "find_spec", lambda name: None)
    maxsat.has_maxsat.cache_clear()
    yield
    maxsat.has_maxsat.cache_clear()


@pytest.mark.parametrize("solver", ["greedy", "grasp", "weighting:steps=300", "exact", "highs"])
@pytest.mark.usefixtures("without_maxsat")
def test_tenths_are_solved_as_whole_numbers_are(solver):
    cycle = [[vertex, (vertex + 1) % 123] for vertex in range(123)]
    costs = np.arange(123) % 3 + 1
    whole, tenths = (scp.solve(build(cycle, costs / by), solver, time_limit=20) for by in (1, 10))
    assert (tenths.cover, tenths.counters.get("nodes")) == (
        whole.cover,
        whole.counters.get("nodes"),
    )
    assert (tenths.cost, tenths.status) == (whole.cost / 10, whole.status)


@pytest.mark.parametrize("dear", [1e17, 1e30])
@pytest.mark.parametrize("small", [1, 0.1])
def test_a_dear_forced_set_hides_no_needless_ones(dear, small):
    instance = build([[0], [1, 2], [2, 3]], [dear, small, small, small])
    result = scp.solve(instance, "exact", start=[0, 1, 2, 3])
    assert (result.status, result.cover) == ("optimal", (0, 2))


@dataclass(frozen=True)
class Tells(scp.Solver):
    covers: tuple
    bound: object = 0.0

    def solve(self, instance, run):
        run.record_bound(self.bound)
        for cover in self.covers:
            run.record(cover)
            if run.should_stop():
                return


@pytest.mark.parametrize(
    ("costs", "bound", "expected", "status"),
    [
        ([0.1, 0.2], 0.1 + 0.2, 0.3, "optimal"),
        ([0.1, 0.7], 0.1 + 0.7, 0.8, "optimal"),
        ([0.1, 0.2], 0.21, 0.3, "optimal"),
        ([0.1, 0.2], 0.2, 0.2, "feasible"),
        ([0.1, 0.2], 0.20000001, 0.2, "feasible"),
        ([1 / 3, 0.1], 1 / 3 + 0.1, 1 / 3 + 0.1, "optimal"),
        ([1 / 3, 0.7], 1 / 3 + 0.7, 1 / 3 + 0.7, "optimal"),
        ([1e17, 1], 1e17, 1e17 - 16, "feasible"),
        ([1e17, 1 / 3], 1e17, 1e17 - 16, "feasible"),
        ([1e17, 1], 10**17 + 1, 1e17, "optimal"),
        ([4, 6], np.int64(9), 10, "optimal"),
    ],
)
def test_a_solvers_bound(costs, bound, expected, status):
    result = scp.solve(build([[0], [1]], costs), Tells([[0, 1]], bound))
    assert (result.lower_bound, result.status) == (expected, status)


@pytest.mark.parametrize(
    ("costs", "target", "cover"),
    [
        ([0.1, 0.2], 0.3, (0, 1)),
        ([0.1, 0.2], 0.29999999, (0,)),
        ([1 / 3, 0.7], 1 / 3 + 0.7, (0, 1)),
        ([1e17, 1], 1e17, (0,)),
        ([1e17, 1], 10**17 + 1, (0, 1)),
    ],
)
def test_a_target_is_met_exactly(costs, target, cover):
    result = scp.solve(build([[0]], costs), Tells([[0, 1], [0]]), target=target)
    assert result.cover == cover
    assert len({cost for _, cost in result.trace}) == len(result.trace)


@pytest.mark.parametrize(
    ("cost", "bound", "expected"),
    [(0.3, 0.1 + 0.2, False), (0.1 + 0.7, 0.8, False), (1e9 + 0.1, 1e9 + 0.2, True)],
)
def test_what_refutes_a_bound(cost, bound, expected):
    assert refutes(cost, bound) == expected


@pytest.mark.parametrize(
    ("costs", "claimed", "code"), [("0.1 0.2", 0.1 + 0.2, 0), ("1000000000.1 0.2", 1e9 + 0.4, 1)]
)
def test_verify_allows_for_a_sum_of_floats_but_not_for_a_tenth(tmp_path, costs, claimed, code):
    (tmp_path / "i.txt").write_text(f"2 2\n{costs}\n1 1\n1 2\n")
    (tmp_path / "s.json").write_text(json.dumps({"cost": claimed, "cover": [1, 2]}))
    done = scpbench("verify", "i.txt", "s.json", "--format", "orlib", cwd=tmp_path)
    assert (done.returncode, "its file says" in done.stderr) == (code, bool(code))


def test_a_campaign_resumes_beside_sums_of_floats_and_keeps_the_truly_best(tmp_path, monkeypatch):
    monkeypatch.setattr("scp.report.outputs.page", lambda campaign: "")
    instances = {
        "above": build([[0], [1]], [0.1, 0.2, 1]),
        "below": build([[0], [1]], [0.1, 0.7, 1]),
        "dear": build([[2]], [1, 1, 1e17]),
    }

    class Needless(scp.Solver):
        def solve(self, instance, run):
            run.record([0, 1, 2])

    options = {"out": tmp_path, "exact_solvers": "highs"}
    scp.benchmark(instances, ["highs", Needless()], runs=1, **options)
    with sqlite3.connect(tmp_path / "store.sqlite") as store:
        for table in ("runs", "exact"):
            for now, old in ((0.3, 0.1 + 0.2), (0.8, 0.1 + 0.7)):
                change = f"UPDATE {table} SET cost = ?1, lower_bound = ?1 WHERE cost = ?2"
                assert store.execute(change, (old, now)).rowcount == 1
    store.close()
    campaign = scp.benchmark(instances, ["highs", Needless()], runs=2, **options)
    summary = scp.report.summary_frame(campaign).query("solver == 'highs'")
    assert (
        list(zip(summary.hits, summary.gap_pct, summary.reference_kind, strict=True))
        == [(2, 0, "optimal")] * 3
    )
    assert (tmp_path / "covers" / "dear.sol").read_text().split() == ["1", "3"]
