"""Rows and columns in a seeded random order, since a file's own order can flatter a solver."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, as_csr, distinct_columns, from_rows
from scp.instance.checks import frozen
from scp.instance.goals import Times

_ROWS, _COLUMNS = 1, 2


def shuffle(instance: Instance, seed: int) -> Instance:
    """The same problem, without labels, in the order that the seed fixes."""
    rows = _permutation(instance.n_rows, seed, _ROWS)
    columns = _permutation(instance.n_columns, seed, _COLUMNS)
    matrix = as_csr(instance)[rows]
    new_places = np.argsort(columns)
    shuffled = from_rows(
        matrix.indptr, new_places[matrix.indices], instance.n_columns, instance.costs[columns]
    )
    goal, values = instance.goal, instance.values
    return replace(
        shuffled,
        values=None if values is None else frozen(values[rows]),
        goal=Times(frozen(goal.times[rows])) if isinstance(goal, Times) else goal,
        required=tuple(sorted(new_places[list(instance.required)].tolist())),
    )


def unshuffle(instance: Instance, seed: int, cover: Iterable[int]) -> NDArray[np.intp]:
    """Map columns of ``shuffle(instance, seed)`` back to the instance's own."""
    columns = _permutation(instance.n_columns, seed, _COLUMNS)
    return np.sort(columns[distinct_columns(instance, cover)])


def _permutation(size: int, seed: int, stream: int) -> NDArray[np.intp]:
    # NumPy keeps raw bits the same across releases, but not Generator.permutation.
    keys = np.random.PCG64([seed, stream]).random_raw(size)
    return np.argsort(keys, kind="stable")
