"""What tests of several packages share: tiny instances, brute force, and the command line."""

import os
import subprocess
import sys
from itertools import accumulate
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from scp.instance import exact_costs, from_rows

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("SCPBENCH_DATA") or ROOT.parent / "shared" / "instances").resolve()
CASES = DATA.parent / "cases"

COSTS = {
    "unit": st.just(1),
    "whole": st.integers(0, 9),
    "eighths": st.integers(0, 40).map(lambda eighths: eighths / 8),
    "real": st.one_of(st.just(0.0), st.floats(0.001, 100)),
}


def existing(path):
    """The path of a public instance or case; the test is skipped when it is absent."""
    if not path.exists():
        pytest.skip(f"{path.name} is not at hand; set SCPBENCH_DATA")
    return path


def build(rows, costs):
    """An instance from each row's 0-based columns."""
    starts = [0, *accumulate(len(row) for row in rows)]
    return from_rows(starts, [column for row in rows for column in row], len(costs), costs)


def random_instance(seed, n_rows, n_columns, per_row, most_cost=1):
    generator = np.random.default_rng(seed)
    rows = [generator.choice(n_columns, per_row, replace=False) for _ in range(n_rows)]
    return build(rows, generator.integers(1, most_cost + 1, n_columns))


def formula(clauses, n_variables):
    """Column 2v says that variable v is true, and column 2v + 1 that it is false."""
    pairs = [[2 * variable, 2 * variable + 1] for variable in range(n_variables)]
    return build(pairs + [set(clause) for clause in clauses], [1] * 2 * n_variables)


def circuit(seed, n_inputs, n_gates):
    """Exclusive-or gates on earlier wires. Any inputs satisfy it, so the optimum has no surplus."""
    generator, clauses = np.random.default_rng(seed), []
    for gate in range(n_inputs, n_inputs + n_gates):
        one, other = generator.choice(range(max(0, gate - 60), gate), 2, replace=False).tolist()
        for a, b in ((0, 0), (0, 1), (1, 0), (1, 1)):
            clauses.append([2 * one + a, 2 * other + b, 2 * gate + (a ^ b)])
    return formula(clauses, n_inputs + n_gates)


@st.composite
def instances(draw, max_rows=10, max_columns=9, costs=tuple(COSTS)):
    """Feasible instances that brute force can solve."""
    n_columns = draw(st.integers(1, max_columns))
    row = st.sets(st.integers(0, n_columns - 1), min_size=1, max_size=4)
    rows = draw(st.lists(row, min_size=1, max_size=max_rows))
    cost = COSTS[draw(st.sampled_from(costs))]
    return build(rows, draw(st.lists(cost, min_size=n_columns, max_size=n_columns)))


def brute_force(instance):
    """The optimum, from trying every set of columns."""
    return instance.cost_of(optimal_cover(instance))


def optimal_cover(instance):
    subsets = np.arange(2**instance.n_columns)
    for row in range(instance.n_rows):
        subsets = subsets[subsets & sum(1 << int(column) for column in instance.row(row)) != 0]
    members = (subsets[:, None] >> np.arange(instance.n_columns)) & 1
    costs = members @ instance.costs
    # Sums that differ by rounding alone are told apart exactly.
    near = members[costs <= costs.min() * (1 + 1e-12)]
    return min(map(np.flatnonzero, near), key=exact_costs(instance).cost_of)


def scpbench(*arguments, env=None, **options):
    """Run the command in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "scp", *map(str, arguments)],
        env={**os.environ, **(env or {})},
        **{"capture_output": True, "text": True, "timeout": 600, **options},
    )
