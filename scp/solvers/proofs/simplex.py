"""Branch and bound on the simplex method: the tree of the other goals, covering each row once.

Its nodes cost far more than those of the Lagrangian tree, but its bound is exactly the LP's. That
pays where the LP nearly gives the answer and is slow to converge, as on crew schedules.
"""

from dataclasses import replace

from scp.solvers.goals.problem import Problem, covering_once
from scp.solvers.goals.tree.search import TreeSearch
from scp.solvers.presolve.part import Part
from scp.solvers.presolve.reducing import reduce
from scp.solvers.proofs.proof import SIMPLEX, Proof
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable


def simplex_search(proof: Proof) -> Pausable[None]:
    """Close the proof. It returns without that only if a basis outgrows its table."""
    # Every pivot pays for each column, so even the rules that find little are worth their work.
    part = yield from reduce(Part.whole(proof.instance), thorough=True)
    problem = covering_once(part.instance, proof.costs.grains[part.columns])
    problem = replace(problem, base=proof.costs.total(part.paid_columns))

    def offer(smaller: Problem, columns: Array) -> None:
        if smaller.loss(columns) is not None:
            proof.offer(part.original_cover(smaller.original(columns)))

    search, nodes = TreeSearch(problem, lambda: proof.upper, offer), 0
    for work in search.work():
        proof.raise_lower(search.bound)
        proof.nodes += search.nodes - nodes
        nodes, proof.forecasts[SIMPLEX] = search.nodes, search.forecast
        yield work
    proof.raise_lower(search.bound)
