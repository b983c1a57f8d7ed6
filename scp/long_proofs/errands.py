"""What runs on a Dask worker."""

import pickle
from functools import cache
from threading import Lock
from typing import NamedTuple

from scp.instance import Instance
from scp.solvers.proofs.tree.spreading import Errand, run_errand
from scp.support.digests import source_digest

_MOST_INSTANCES = 8
_instances: dict[str, Instance] = {}
_lock = Lock()


class Parcel(NamedTuple):
    key: str
    instance: Instance | None
    """None if the worker should still have it."""
    errand: Errand


@cache
def code_version() -> str:
    return source_digest(run_errand.__module__)


def perform(version: str, pickled: bytes) -> bytes | None:
    """From a `Parcel` to a `Report`, both pickled, since Dask is slow with many small arrays.

    Give None if the instance is neither here nor enclosed. The next parcel then brings it.
    """
    if version != code_version():
        raise RuntimeError("it has another version of scpbench")
    parcel: Parcel = pickle.loads(pickled)
    with _lock:
        instance = _instances.pop(parcel.key, parcel.instance)
        if instance is None:
            return None
        _instances[parcel.key] = instance
        if len(_instances) > _MOST_INSTANCES:
            del _instances[next(iter(_instances))]
    return pickle.dumps(run_errand(instance, parcel.errand))
