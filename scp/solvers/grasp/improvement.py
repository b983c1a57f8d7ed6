"""The paper's Procedures 2 and 3: the local search that improves a cover.

Each move is the greedy one with probability p, and the random one otherwise.
"""

from scp.solvers.grasp.moves import best_dual_flip, best_flip, random_flips
from scp.solvers.grasp.walk import BEST_COST, COST, UNCOVERED, Walk
from scp.solvers.toolkit.arrays import Uint64s
from scp.solvers.toolkit.randomness import uniform
from scp.solvers.toolkit.sparse import Matrix
from scp.support.jit import inlined, kernel


@kernel
def improve(matrix: Matrix, walk: Walk, random: Uint64s, p: float, size: int, moves: int) -> int:
    """Procedure 2. Make ``moves`` moves or stop at a new best cover; say how many were made.

    ``size`` is the number of columns that the random move flips.
    """
    for move in range(moves):
        if uniform(random) < p:
            best_flip(matrix, walk, random)
        else:
            random_flips(matrix, walk, random, size)
        if _has_new_best_cover(walk):
            return move + 1
    return moves


@kernel
def improve_dual(
    matrix: Matrix, walk: Walk, random: Uint64s, p: float, size: int, moves: int
) -> int:
    """Procedure 3: Procedure 2 with BestDualFlip for BestFlip."""
    for move in range(moves):
        if uniform(random) < p:
            best_dual_flip(matrix, walk, random)
        else:
            random_flips(matrix, walk, random, size)
        if _has_new_best_cover(walk):
            return move + 1
    return moves


@inlined
def _has_new_best_cover(walk: Walk) -> bool:
    return walk.totals[UNCOVERED] == 0 and walk.totals[COST] < walk.totals[BEST_COST]
