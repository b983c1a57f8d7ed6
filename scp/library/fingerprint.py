"""The identity of an instance: a digest of its matrix, costs and goal, whatever its file."""

import hashlib
from collections.abc import Iterator

import numpy as np

from scp.instance import Instance
from scp.instance.goals import COVER_ALL, AtLeast, Budget, Times


def fingerprint(instance: Instance) -> str:
    """Labels are left out; the order of rows and columns counts.

    Stores, baselines and the catalogue keep these digests, so the recipe must never change.
    """
    digest = hashlib.sha256(f"scp-1 {instance.n_rows} {instance.n_columns}\n".encode())
    for array, layout in (
        (instance.row_starts, "<u4"),
        (instance.row_columns, "<u4"),
        (instance.costs, "<f8"),
    ):
        digest.update(np.ascontiguousarray(array, dtype=layout).data)
    if instance.goal != COVER_ALL:
        digest.update(b"\n".join(_goal_parts(instance)))
    return digest.hexdigest()[:32]


def _goal_parts(instance: Instance) -> Iterator[bytes]:
    goal = instance.goal
    yield f"{goal.name} {' '.join(map(str, sorted(instance.required)))}".encode()
    values = np.ones(instance.n_rows) if instance.values is None else instance.values
    yield (values + 0.0).astype("<f8").tobytes()  # adding 0 turns -0 into 0
    if isinstance(goal, Times):
        yield goal.times.astype("<u4").tobytes()
    elif isinstance(goal, AtLeast):
        yield str(goal.amount).encode()
    elif isinstance(goal, Budget):
        yield (goal.budget + 0.0).hex().encode()
