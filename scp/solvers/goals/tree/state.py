"""The arrays that the tree's kernels share.

After the rows and the cuts comes one more, the *cost row*, which holds the cost down. A
*variable* is a column's number, or a row's plus the number of columns.
"""

from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from scp.instance.tally import coverage
from scp.solvers.goals.problem import Problem
from scp.solvers.goals.tree.rows import Rows
from scp.solvers.toolkit.arrays import Array, Flags, Floats, Integers, Uint32s
from scp.solvers.toolkit.sparse import Matrix, matrix_of

TIMES, AT_LEAST, BUDGET = range(3)
BLOCK = 8  # floats in one vector instruction
ALLOWANCE_BITS = 30
COARSE = 1 << 20  # the floats cannot be trusted with the last grain of a greater allowance
MOST_DEPTH = 400

_MOST_BASIS = 2800
_SNAPSHOT_CELLS = 16_000_000
_PERTURBATION = 1e-7
_LEAST_COST_RATE = 1e-4  # at 0, all columns would tie


def _record(floats: str, integers: str) -> np.dtype:
    return np.dtype(
        [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    )


_STATUS = _record(
    "cost_unit value_unit least_cost_rate objective spending estimate best_score down_gain",
    "goal most_cost most_uncovered cost_refit value_refit stride size n_free free_entries spent "
    "lost n_sets n_elements "
    "phase depth bound slack is_tied pivots heeds_cutoff n_candidates candidate choice misses "
    "nodes work dive_end most_depth",
)
_FRAME = _record("estimate usage", "column takes is_last n_free bound snapshot")
Status: TypeAlias = Annotated[Array, _STATUS]
Frames: TypeAlias = Annotated[Array, _FRAME]


class Model(NamedTuple):
    matrix: Matrix
    costs: Integers  # rounded down, like the values
    losses: Integers  # the value that each column loses, which is 0 unless it is a skip
    values: Integers
    weights: Floats  # the costs for the simplex method
    prices: Floats  # the columns in its objective
    ceilings: Floats  # its values, which no multiplier may pass
    metric: Floats  # how much a change in each multiplier adds to an edge's squared length
    first_sides: Floats  # of the rows in a basis with no column


class Basis(NamedTuple):
    """As many *tight* rows as *basic* columns. The usages of those keep the rows just satisfied."""

    basic: Uint32s
    tight: Uint32s
    places: Integers  # each variable's place in those lists, or -1
    inverse: Floats  # a line for each tight row: how the basic columns follow its demand
    usages: Floats  # less 1 for a taken column
    reduced_costs: Floats
    multipliers: Floats
    surpluses: Floats
    sides: Floats  # 1 if a row's multiplier is 0, -1 if it is at its ceiling, and 0 if tight
    column_norms: Floats  # the squared lengths of the steepest edges, by place
    row_norms: Floats


class Scratch(NamedTuple):
    shares: Floats  # by place: how the leaving variable follows each tight row
    row_rates: Floats  # how fast the multipliers rise along the edge; otherwise all 0
    column_rates: Floats  # and how fast the reduced costs fall
    stops: Integers  # the variables that may end the step
    stop_rooms: Floats
    stop_rates: Floats
    moves: Floats  # by place
    overlaps: Floats
    row_moves: Floats
    row_overlaps: Floats
    whole_multipliers: Integers
    whole_reduced_costs: Integers


class Path(NamedTuple):
    """The current node, and the way to it."""

    order: Uint32s  # the free columns, and then the others, the last one fixed first
    ranks: Uint32s  # each column's place in that order
    is_free: Flags
    is_taken: Flags
    needs: Integers  # each row's times, less its taken columns
    frames: Frames
    snapshots: Floats


class History(NamedTuple):
    """What branching has gained. Places 2j and 2j + 1 are for dropping and taking column j."""

    gains: Floats  # one more pair is for all columns together
    counts: Floats
    candidates: Uint32s
    scores: Floats


class Tree(NamedTuple):
    status: Status
    model: Model
    basis: Basis
    scratch: Scratch
    path: Path
    history: History


class Scale(NamedTuple):
    """The bits that are shifted out of the costs and the values."""

    cost: int
    value: int


def new_tree(
    problem: Problem, rows: Rows, allowances: tuple[int, int], is_short: Array
) -> tuple[Tree, Scale]:
    """``is_short`` guesses which rows the relaxation leaves partly uncovered, to save pivots."""
    instance, status = rows.instance, np.zeros(1, _STATUS)
    m, n = instance.n_rows + 1, instance.n_columns
    model, scale = _model(problem, rows, allowances, is_short, status[0])
    size = min(m, n, _MOST_BASIS) + 2
    status["stride"] = stride = (size // BLOCK + 1 | 1) * BLOCK  # odd, to suit the caches
    cells = min(_SNAPSHOT_CELLS, 64 * size * stride) + 8 * (m + n + stride)

    def floats(*lengths: int) -> list[Array]:
        return [np.zeros(length) for length in lengths]

    def indices(*lengths: int) -> list[Array]:
        return [np.zeros(length, np.uint32) for length in lengths]

    inverse = np.zeros(size * stride + BLOCK)
    inverse = inverse[-inverse.ctypes.data // 8 % BLOCK :]  # on a cache line
    basis = Basis._make(
        [*indices(size, size), np.full(n + m, -1), inverse, *floats(n, n, m, m, m, stride, m)]
    )
    basis.sides[:], basis.row_norms[:] = model.first_sides, model.metric
    basis.multipliers[:] = model.ceilings * (basis.sides < 0)
    scratch = Scratch._make(
        [
            *floats(stride, m, n),
            np.zeros(n + m, np.int64),
            *floats(n + m, n + m, stride, stride, m, m),
            *(np.zeros(length, np.int64) for length in (m, n)),
        ]
    )
    flags, frames = np.zeros((2, n), np.bool_), np.zeros(MOST_DEPTH + 2, _FRAME)
    path = Path._make([*indices(n, n), *flags, np.zeros(m - 1, np.int64), frames, np.empty(cells)])
    history = History._make([*floats(2 * n + 2, 2 * n + 2), *indices(n), *floats(n)])
    return Tree(status, model, basis, scratch, path, history), scale


def pass_basis(old: Tree, new: Tree, rows: Array) -> None:
    """The new tree begins with these rows of the old one. No other is tight but the cost row."""
    size, n_columns = int(old.status[0]["size"]), len(new.basis.usages)
    source, target, numbers = old.basis, new.basis, np.zeros(len(old.basis.sides), np.intp)
    numbers[rows], numbers[-1] = np.arange(len(rows)), len(target.sides) - 1
    target.row_norms[:] = np.median(source.row_norms)
    new.status["size"], target.column_norms[:size] = size, source.column_norms[:size]
    target.basic[:size], target.tight[:size] = source.basic[:size], numbers[source.tight[:size]]
    target.places[target.basic[:size]] = np.arange(size)
    target.places[n_columns + target.tight[:size]] = np.arange(size)
    kept = np.append(rows, -1)
    for name in "multipliers", "sides", "row_norms":
        getattr(target, name)[numbers[kept]] = getattr(source, name)[kept]
    _table(new, size)[:] = _table(old, size)


def _table(tree: Tree, size: int) -> Array:
    stride = tree.status[0]["stride"]
    return tree.basis.inverse[: size * stride].reshape(size, stride)[:, :size]


def go_to(tree: Tree, rows: Rows, free: Array, taken: Array) -> None:
    """Make a node the top of the path. The basis stays, and the kernel fits it to the node."""
    path, status = tree.path, tree.status[0]
    path.is_free[:] = path.is_taken[:] = False
    path.is_free[free] = path.is_taken[taken] = True
    path.order[: len(free)], path.order[len(free) :] = free, np.flatnonzero(~path.is_free)
    path.ranks[path.order] = np.arange(len(path.order))
    path.needs[:] = rows.times - coverage(rows.instance, taken)
    status["n_free"], status["depth"] = len(free), 0
    status["spent"], status["lost"] = tree.model.costs[taken].sum(), tree.model.losses[taken].sum()
    status["free_entries"] = np.diff(rows.instance.column_starts)[free].sum()


def _model(
    problem: Problem, rows: Rows, allowances: tuple[int, int], is_short: Array, status: Array
) -> tuple[Model, Scale]:
    costs, most_cost, cost_shift = _fitted(problem.costs, allowances[0])
    values, most_uncovered, value_shift = _fitted(problem.values, allowances[1])
    status["goal"] = TIMES if problem.has_times else BUDGET if problem.has_budget else AT_LEAST
    status["cost_refit"] = most_cost >> 10 if most_cost > COARSE else -1
    status["value_refit"] = most_uncovered >> 10 if most_uncovered > COARSE else -1
    status["cost_unit"] = cost_unit = 1 / max(np.quantile(costs, 0.1), costs.max() / 1000, 1)
    value_unit = (most_cost + 1) * cost_unit if problem.has_times else 1 / max(values.mean(), 1)
    status["value_unit"] = value_unit
    status["n_sets"], status["n_elements"] = len(costs), len(values)
    status["least_cost_rate"] = least_rate = 1 if problem.has_times else _LEAST_COST_RATE

    n_skips, n_cuts = rows.instance.n_columns - len(costs), len(rows.times) - len(values)
    metric = np.append(1 / np.maximum(values / max(values.mean(), 1), 0.01), np.ones(n_cuts + 1))
    sides = np.append(np.where(is_short & (values <= most_uncovered), -1, 1), np.ones(n_cuts + 1))
    losses = np.append(np.zeros_like(costs), values[:n_skips])
    costs = np.append(costs, np.zeros(n_skips, np.int64))
    values = np.append(values, np.full(n_cuts, _too_much(most_uncovered)))
    weights = _lowered(costs * cost_unit, seed=0)
    ceilings = np.append(_lowered(values * value_unit, seed=1), 1000.0 * len(problem.values))
    prices = least_rate * weights + losses * value_unit
    arrays = costs, losses, values, weights, prices, ceilings, metric, sides
    return Model(matrix_of(rows.instance), *arrays), Scale(cost_shift, value_shift)


def _lowered(numbers: Array, seed: int) -> Array:
    """Each by a little, to break ties."""
    lowered: Array = numbers * (
        1 - _PERTURBATION * np.random.default_rng(seed).random(len(numbers))
    )
    return lowered


def _too_much(allowance: int) -> int:
    return 4 * allowance + 4


def _fitted(grains: Array, allowance: int) -> tuple[Array, int, int]:
    """Round the grains and their allowance down, so that whatever was allowed still is.

    Those above the allowance are in no solution that matters, so any number above it will do.
    """
    shift = max(0, allowance.bit_length() - ALLOWANCE_BITS)
    fitted = np.where(grains > allowance, _too_much(allowance >> shift), grains >> shift)
    return fitted.astype(np.int64), allowance >> shift, shift
