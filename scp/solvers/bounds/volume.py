"""The volume algorithm (Barahona and Anbil 2000): subgradient ascent along an averaged direction.

The same averaging gives each column a usage from 0 to 1, which tends to the LP's solution.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import Array, Floats, Uint32s
from scp.solvers.toolkit.sparse import Matrix, span
from scp.support.jit import inlined, kernel

VALUE, STEP_SCALE, MISSES, BLEND = range(4)


class Ascent(NamedTuple):
    numbers: Floats  # indexed by the names above
    multipliers: Floats  # the best so far
    row_scales: Floats  # how far each row's multiplier may be expected to move
    ceilings: Floats  # the trust region: beyond it, columns outside the core would matter
    direction: Floats
    trial: Floats
    subgradient: Floats
    taken: Uint32s  # the columns of negative reduced cost at the trial multipliers


def new_ascent(multipliers: Array, n_columns: int) -> Ascent:
    n_rows = len(multipliers)
    return Ascent(
        numbers=np.array([0.0, 0.5, 0.0, 0.15]),
        multipliers=multipliers.copy(),
        row_scales=multipliers,
        ceilings=np.zeros(n_rows),
        direction=np.ones(n_rows),
        trial=np.zeros(n_rows),
        subgradient=np.zeros(n_rows),
        taken=np.zeros(n_columns + 1, np.uint32),
    )


@kernel
def ascend(matrix: Matrix, costs: Floats, state: Ascent, usage: Floats, iterations: int) -> None:
    numbers = state.numbers
    for _ in range(iterations):
        _step(state)
        value, n_taken = _evaluate(matrix, costs, state)
        share, agrees = _blend_direction(state)
        for column in range(len(usage)):
            usage[column] *= 1 - share
        for place in range(n_taken):
            usage[state.taken[place]] += share
        if value > numbers[VALUE]:
            numbers[VALUE], numbers[MISSES] = value, 0
            for row in range(len(state.trial)):
                state.multipliers[row] = state.trial[row]
            if agrees:
                numbers[STEP_SCALE] = min(2.0, numbers[STEP_SCALE] * 1.3)
        else:
            numbers[MISSES] += 1
            if numbers[MISSES] >= 8:
                numbers[STEP_SCALE], numbers[MISSES] = numbers[STEP_SCALE] * 0.66, 0


@inlined
def _step(state: Ascent) -> None:
    norm, total = 1e-300, 0.0
    for row in range(len(state.trial)):
        limit = 0.0 if state.direction[row] < 0 else state.ceilings[row]
        blocked = state.multipliers[row] == limit
        norm += 0.0 if blocked else state.row_scales[row] * state.direction[row] ** 2
        total += state.multipliers[row]
    size = min(state.numbers[STEP_SCALE] * 0.05 * total / norm, 10.0)
    for row in range(len(state.trial)):
        move = size * state.row_scales[row] * state.direction[row]
        state.trial[row] = min(max(0.0, state.multipliers[row] + move), state.ceilings[row])


@inlined
def _evaluate(matrix: Matrix, costs: Array, state: Ascent) -> tuple[float, int]:
    value, n_taken = 0.0, 0
    for row in range(len(state.trial)):
        value += state.trial[row]
        state.subgradient[row] = 1.0
    for column in range(np.uint32(len(costs))):
        reduced = costs[column]
        for entry in span(matrix.column_starts, column):
            reduced -= state.trial[matrix.column_rows[entry]]
        value += min(reduced, 0.0)
        state.taken[n_taken] = column
        n_taken += reduced < 0
    for place in range(n_taken):
        for entry in span(matrix.column_starts, state.taken[place]):
            state.subgradient[matrix.column_rows[entry]] -= 1.0
    return value, n_taken


@inlined
def _blend_direction(state: Ascent) -> tuple[float, bool]:
    """Mix in the share of the subgradient that makes the direction shortest, within limits."""
    old = new = cross = 0.0
    for row in range(len(state.trial)):
        scale = state.row_scales[row] if 0 < state.trial[row] < state.ceilings[row] else 0.0
        old += scale * state.direction[row] ** 2
        new += scale * state.subgradient[row] ** 2
        cross += scale * state.direction[row] * state.subgradient[row]
    most = state.numbers[BLEND]
    share = min(most, max(most / 10, (old - cross) / max(old + new - 2 * cross, 1e-300)))
    for row in range(len(state.trial)):
        state.direction[row] += share * (state.subgradient[row] - state.direction[row])
    return share, cross >= 0
