"""A cover by belief propagation with reinforcement (Mézard and Tarzia, 2007).

Imagine covers drawn with a chance that falls exponentially with their cost. Each row tells each of
its columns how likely its other columns are to cover it, and from those messages a column gets its
odds of being chosen. Reinforcement pushes the odds away from 1, a little more in each sweep, until
every column is decided. The estimates are good where the matrix has few short cycles.
"""

from typing import Annotated

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Flags, Float32s, Floats, Uint32s
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.randomness import uniforms
from scp.solvers.toolkit.redundancy import without_redundant
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import kernel

# Odds may pass the range of a float, so `excess` counts the factors of _FACTOR taken out of them.
_BELIEF = np.dtype([("odds", "f8"), ("excess", "i8")])
_FACTOR = 1e100
_LEAST_MESSAGE, _LEAST_ODDS, _SURE_ODDS = 1e-13, 1e-100, 1e13
_COST_NOISE = 0.01  # breaks symmetry


def believed_cover(
    instance: Instance, penalties: Floats, sweeps: int, random: Array
) -> Pausable[Array]:
    """A cover with no redundant column.

    Args:
        instance: The rows to cover.
        penalties: For each column, its cost over the temperature: its odds start at e^-penalty.
        sweeps: The passes over the matrix. More of them decide the columns more gently.
        random: The state of the random stream.
    """
    matrix, beliefs = matrix_of(instance), np.zeros(instance.n_columns, _BELIEF)
    noisy = penalties * (1 + _COST_NOISE * uniforms(random, instance.n_columns))
    beliefs["odds"] = np.maximum(np.exp(-noisy), _LEAST_ODDS)
    messages = np.ones(instance.n_entries, np.float32)
    pieces = list(slices(instance.row_starts))
    for sweep in range(1, sweeps + 1):
        for first, end, work in pieces:
            _pass_messages(matrix, beliefs, messages, first, end)
            yield 4 * work
        _reinforce(beliefs, sweep / sweeps**2)
        yield 4 * instance.n_columns + 2000
    odds = np.ascontiguousarray(beliefs["odds"])
    chosen, coverers = odds > 1, np.zeros(instance.n_rows, np.uint32)
    for first, end, work in pieces:
        _complete(matrix, odds, chosen, first, end)
        yield 2 * work
    for first, end, work in pieces:
        _count_coverers(matrix, chosen, coverers, first, end)
        yield 2 * work
    cover = np.flatnonzero(chosen).astype(np.uint32)
    return without_redundant(matrix, cover[np.argsort(odds[cover], kind="stable")], coverers)


@kernel
def _pass_messages(
    matrix: Matrix, beliefs: Annotated[Array, _BELIEF], messages: Float32s, first: int, end: int
) -> None:
    """A message is the chance that the row's other columns cover it. Odds are divided by it."""
    for row in range(first, end):
        product = 1.0
        for entry in span(matrix.row_starts, row):
            odds = beliefs[matrix.row_columns[entry]]["odds"] * messages[entry]
            product *= 1 + min(odds, _SURE_ODDS)
        none_chosen = 1 / product
        for entry in span(matrix.row_starts, row):
            belief = beliefs[matrix.row_columns[entry]]
            odds = belief["odds"] * messages[entry]
            fresh = max(1 - none_chosen * (1 + min(odds, _SURE_ODDS)), _LEAST_MESSAGE)
            messages[entry] = np.sqrt(messages[entry] * np.float32(fresh))  # damping
            odds /= messages[entry]
            if odds > _FACTOR * _FACTOR:
                odds /= _FACTOR
                belief["excess"] += 1
            elif belief["excess"] > 0 and odds < _FACTOR:
                odds *= _FACTOR
                belief["excess"] -= 1
            belief["odds"] = odds


@kernel
def _reinforce(beliefs: Annotated[Array, _BELIEF], rate: float) -> None:
    """Raise the odds to about the power of 1 + rate."""
    for column in range(len(beliefs)):
        odds = np.float64(beliefs[column]["odds"])
        # The bits of a float are a piecewise linear logarithm, which is near enough.
        logarithm = (odds.view(np.int64) * 2.0**-52 - 1023) * 0.693
        factor = 1 + rate * min(abs(logarithm), 30.0)
        beliefs[column]["odds"] = max(odds * (factor if odds > 1 else 1 / factor), _LEAST_ODDS)


@kernel
def _complete(matrix: Matrix, odds: Floats, chosen: Flags, first: int, end: int) -> None:
    """Cover each uncovered row with its likeliest column."""
    for row in range(first, end):
        likeliest = matrix.row_columns[matrix.row_starts[row]]
        for entry in span(matrix.row_starts, row):
            column = matrix.row_columns[entry]
            if chosen[column]:
                break
            if odds[column] > odds[likeliest]:
                likeliest = column
        else:
            chosen[likeliest] = True


@kernel
def _count_coverers(matrix: Matrix, chosen: Flags, coverers: Uint32s, first: int, end: int) -> None:
    for row in range(first, end):
        for entry in span(matrix.row_starts, row):
            coverers[row] += chosen[matrix.row_columns[entry]]
