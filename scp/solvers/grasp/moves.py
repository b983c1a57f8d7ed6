"""The paper's five moves: two greedy ones, and three that flip random columns."""

import numpy as np

from scp.solvers.grasp.candidates import best_add_change, best_drop_change, list_adds, list_drops
from scp.solvers.grasp.walk import INFINITY, Walk, flip, flip_change, is_chosen
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, span
from scp.support.jit import called, inlined

NO_COLUMN = -1


@inlined
def best_flip(matrix: Matrix, walk: Walk, random: Array) -> None:
    """BestFlip: the candidate flip that lowers the objective most, ties broken at random."""
    flip(matrix, walk, _best_candidate(matrix, walk, random))


@called
def best_dual_flip(matrix: Matrix, walk: Walk, random: Array) -> None:
    """BestDualFlip: the best sequence of two candidate flips on distinct columns.

    Each candidate is tried as the first flip, in random order, which breaks the ties. Most of
    them need no full search for the second flip.

    Two flips help each other only if one drops a column and the other covers some of its rows.
    Such a pair is found when its drop is the first flip. In any other pair, the second flip is no
    better than the best single flip. Often the first flip plus the best single flip would not beat
    the best pair so far. It is then enough to try the columns that can replace a dropped one.
    """
    least = min(best_drop_change(walk), best_add_change(matrix, walk))
    count = list_adds(
        matrix, walk, INFINITY, walk.first_flips, list_drops(walk, INFINITY, walk.first_flips, 0)
    )
    best, best_first, best_second = INFINITY, np.int64(walk.first_flips[0]), NO_COLUMN
    for left in range(count, 0, -1):
        pick = below(random, left)
        first, walk.first_flips[pick] = walk.first_flips[pick], walk.first_flips[left - 1]
        change = flip_change(walk, first)
        any_second_may_win = change + least < best
        if any_second_may_win or is_chosen(walk, first):
            _flip(matrix, walk, first)
            if any_second_may_win:
                second = _best_other_candidate(matrix, walk, random, first)
            else:
                second = _best_replacement(matrix, walk, random, first)
            if second != NO_COLUMN and change + flip_change(walk, second) < best:
                best, best_first, best_second = change + flip_change(walk, second), first, second
            _flip(matrix, walk, first)
    _flip(matrix, walk, np.uint32(best_first))
    if best_second != NO_COLUMN:
        _flip(matrix, walk, np.uint32(best_second))


@inlined
def random_flips(matrix: Matrix, walk: Walk, random: Array, count: int) -> None:
    """RandomFlip, RandomDualFlip and RandomTripleFlip: 1, 2 or 3 distinct columns out of all."""
    n_columns = len(walk.costs)
    last = before_last = NO_COLUMN
    for _ in range(min(count, n_columns)):
        column = last
        while column in (last, before_last):
            column = int(np.int64(below(random, n_columns)))
        flip(matrix, walk, column)
        last, before_last = column, last


@called
def _flip(matrix: Matrix, walk: Walk, column: Index) -> None:
    """`flip` as a call. Inlining it four times in BestDualFlip would be slow to compile."""
    flip(matrix, walk, column)


@inlined
def _best_candidate(matrix: Matrix, walk: Walk, random: Array) -> Index:
    drop, add = best_drop_change(walk), best_add_change(matrix, walk)
    count = 0
    if drop <= add:
        count = list_drops(walk, drop, walk.ties, count)
    if add <= drop:
        count = list_adds(matrix, walk, add, walk.ties, count)
    return walk.ties[below(random, count)]


@inlined
def _best_other_candidate(matrix: Matrix, walk: Walk, random: Array, excluded: Index) -> int:
    """The best candidate other than ``excluded``, which gets the worst score during the search."""
    scores, place = walk.costs, excluded
    if is_chosen(walk, excluded):
        scores, place = walk.drop_changes, walk.slots[excluded]
    true_score, scores[place] = scores[place], INFINITY
    column = _best_candidate(matrix, walk, random)
    scores[place] = true_score
    return NO_COLUMN if column == excluded else int(np.int64(column))


@inlined
def _best_replacement(matrix: Matrix, walk: Walk, random: Array, dropped: Index) -> int:
    """The best addition among the other columns of the rows that a drop has left uncovered."""
    best, best_column, ties = INFINITY, NO_COLUMN, 0
    for entry in span(matrix.column_starts, dropped):
        row = matrix.column_rows[entry]
        if walk.cover_counts[row] == 0:
            for other in span(matrix.row_starts, row):
                column = matrix.row_columns[other]
                change = walk.costs[column] - walk.gains[column]
                if change <= best and column != dropped:
                    ties = ties + 1 if change == best else 1
                    if below(random, ties) == 0:
                        best, best_column = change, int(np.int64(column))
    return best_column
