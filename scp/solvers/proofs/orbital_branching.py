"""Orbital branching as a proof engine. Nodes with little symmetry go to the branch and bound."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import chain

from scp.solvers.proofs.proof import ORBITAL, Proof
from scp.solvers.proofs.tree.search import bound_root, branch_and_bound
from scp.solvers.proofs.trial_targets import TrialTargets
from scp.solvers.symmetry.automorphisms import Group
from scp.solvers.symmetry.branching import Subproblem
from scp.solvers.symmetry.detection import find_useful_group
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable

# Orbital branching runs in Python and is slow. It pays only on nodes with this few orbits.
_MOST_ORBITS_PER_COLUMN = 0.8
_WORK_PER_NODE = 1_000_000
# A trial's target is chosen so that it should take this many times the work of the one before.
_TRIAL_GROWTH = 6


def orbital_branching(proof: Proof, group: Group, threads: int = 1) -> Pausable[None]:
    """Close the proof by trials with rising targets, so that the bound rises on the way.

    A trial looks only for covers below its target. When it ends, the target is a bound. This
    returns with the proof open only if a tree outgrows its memory.
    """
    targets = TrialTargets(proof, _TRIAL_GROWTH)
    proof.forecasts[ORBITAL] = math.inf
    while not proof.closed:
        target, spent = min(targets.next_target, proof.upper), 0
        trial = Proof(proof.instance, below=target * proof.costs.grain)
        search = search_orbitally(trial, group, takes_most_columns(proof), threads)
        for work in relay(search, trial, proof):
            spent += work
            proof.forecasts[ORBITAL] = max(targets.forecast - spent, spent)
            yield work
            trial.upper = min(trial.upper, proof.upper)
            if proof.lower >= trial.upper:
                break
        else:
            if not trial.closed:
                break
            proof.raise_lower(trial.upper)
            targets.learn(target, spent)
    del proof.forecasts[ORBITAL]


def takes_most_columns(proof: Proof) -> bool:
    return proof.cover is not None and 2 * len(proof.cover) > proof.instance.n_columns


def search_orbitally(
    proof: Proof, group: Group | None, most_are_taken: bool, threads: int
) -> Pausable[None]:
    """Close the proof, depth first. ``group`` is that of the whole instance, if it is known."""
    waiting = [Subproblem.whole(proof.instance)]
    while waiting and not proof.closed:
        node = waiting.pop()
        if node.instance.n_rows == 0:
            proof.offer(node.taken)
            continue
        yield _WORK_PER_NODE
        group = group or (yield from find_useful_group(node.instance, _MOST_ORBITS_PER_COLUMN))
        rest = Proof(node.instance, below=_cost_left(proof, node))
        engine = bound_root(rest) if group else branch_and_bound(rest, threads, raise_bound=False)
        for work in relay(engine, rest, proof, node.lift):
            yield work
            rest.upper = min(rest.upper, rest.costs.at_least(_cost_left(proof, node)))
        if not rest.closed:
            if group is None:
                return
            waiting += reversed((yield from node.branches(group, most_are_taken)))
        group = None
    proof.raise_lower(proof.upper)


def _cost_left(proof: Proof, node: Subproblem) -> Fraction:
    return (proof.upper - proof.costs.total(node.taken)) * proof.costs.grain


def relay(
    engine: Pausable[object],
    inner: Proof,
    outer: Proof,
    lift: Callable[[Array], Array] | None = lambda cover: cover,
) -> Pausable[None]:
    """Run an engine on an inner proof, and pass its covers and its count of nodes to the outer.

    ``lift`` turns a cover of the inner instance into one of the outer. With None, no cover is
    passed on.
    """
    nodes, cover = inner.nodes, inner.cover
    for work in chain(engine, [1]):
        outer.nodes += inner.nodes - nodes
        if lift is not None and inner.cover is not None and inner.cover is not cover:
            outer.offer(lift(inner.cover))
        nodes, cover = inner.nodes, inner.cover
        yield work
