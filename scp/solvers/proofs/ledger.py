"""The proofs of a run's components, as a checkpoint keeps them."""

import hashlib
from typing import NamedTuple

from scp.instance import Instance
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.search import SavedSearch
from scp.solvers.toolkit.arrays import Array


class SavedProof(NamedTuple):
    lower: int
    cover: Array | None
    trees: SavedSearch | None


class Ledger:
    """Files each proof under a digest of its component's matrix and costs.

    What is saved is a fact about that component alone. So it holds whatever seed, presolve or
    release meets the component again, and it is never applied to any other.
    """

    def __init__(self, earlier: dict[str, SavedProof]) -> None:
        self._earlier = earlier
        self._proofs: dict[str, Proof] = {}

    @property
    def has_strays(self) -> bool:
        """Whether an earlier run saved a component that this one has not met."""
        return not self._earlier.keys() <= self._proofs.keys()

    def enter(self, proof: Proof) -> None:
        """Give a new proof what an earlier run had reached, and follow it from now on."""
        key = _digest(proof.instance)
        self._proofs.setdefault(key, proof)  # of equal components, the first stands for all
        if saved := self._earlier.get(key):
            if saved.cover is not None:
                proof.offer(saved.cover)
            proof.raise_lower(saved.lower)
            proof.saved_trees = lambda: saved.trees

    def saved(self) -> dict[str, SavedProof]:
        """Call it only while the engines pause."""
        return self._earlier | {
            key: SavedProof(proof.lower, proof.cover, None if proof.closed else proof.saved_trees())
            for key, proof in self._proofs.items()
        }


def _digest(instance: Instance) -> str:
    digest = hashlib.sha256(f"{instance.n_rows} {instance.n_columns}".encode())
    digest.update(instance.row_starts.astype("<u4").tobytes())
    digest.update(instance.row_columns.astype("<u4").tobytes())
    digest.update(instance.costs.astype("<f8").tobytes())
    return digest.hexdigest()[:32]
