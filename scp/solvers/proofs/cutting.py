"""Raising the root's bound by rounds of {0, 1/2} cuts. That pays on maps, with their odd cycles.

The primal-dual method solves each round's relaxation, starting from the last. Unlike the simplex
method it stays quick with thousands of tight rows. Its bounds are worked out in whole numbers.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from scp.solvers.goals.bounds.relaxation import Relaxation
from scp.solvers.goals.problem import covering_once
from scp.solvers.goals.tree.cuts import find_cuts
from scp.solvers.goals.tree.rows import Rows
from scp.solvers.proofs.proof import Proof
from scp.solvers.toolkit.pacing import Pausable

_FIRST_ASCENTS, _ASCENTS = 25, 8  # calls of `Relaxation.improve` before cuts are looked for
_NEARLY_WHOLE = 0.02  # a usage so near 0 or 1 counts as that
_STALL_ROUNDS, _GAP_PARTS = 6, 50  # it ends when so many rounds close less than one such part


def bound_by_cuts(proof: Proof) -> Pausable[None]:
    problem = covering_once(proof.instance, proof.costs.grains)
    problem = problem.decided(problem.taken, problem.taken)  # drops any empty columns
    rows, relaxation = Rows(problem.instance, problem.times), Relaxation(problem)
    values = [Fraction(0)]
    while not proof.closed:
        for _ in range(_ASCENTS if len(values) > 1 else _FIRST_ASCENTS):
            yield from relaxation.improve()
            proof.raise_root_lower(relaxation.bound)
        values.append(max(values[-1], relaxation.value))
        gain = values[-1] - values[max(len(values) - 1 - _STALL_ROUNDS, 0)]
        if gain * _GAP_PARTS < proof.upper - values[-1]:
            return
        guide = relaxation.guide()
        whole = guide.usage.round()
        usages = np.where(abs(guide.usage - whole) < _NEARLY_WHOLE, whole, guide.usage)
        if not (cuts := (yield from find_cuts(rows, usages))):
            return
        is_kept = guide.multipliers > 0
        is_kept[: proof.instance.n_rows] = True
        rows = rows.with_cuts(kept := np.flatnonzero(is_kept), cuts)
        ones = np.ones(len(rows.times), np.int64)
        problem = replace(problem, instance=rows.instance, times=rows.times, values=ones)
        relaxation = relaxation.with_rows(problem, kept)
        yield 20 * rows.instance.n_entries
