"""Saved proofs to JSON's types, and back. A named tuple becomes a list of its fields, in order.

This is a stored format: a change to any of these tuples needs a new version and a migration.
"""

from base64 import b64decode, b64encode
from fractions import Fraction
from typing import Any

import numpy as np

from scp.solvers.proofs.ledger import SavedProof
from scp.solvers.proofs.tree.nodes import Subtree
from scp.solvers.proofs.tree.search import SavedSearch
from scp.solvers.proofs.tree.tree import SavedTree
from scp.solvers.proofs.trial_targets import TrialRecord
from scp.solvers.toolkit.arrays import Array


def encoded(value: Array | Fraction) -> str:
    """For ``json.dumps``, which deals with the rest. Arrays become 32-bit words, in base 64."""
    if isinstance(value, Fraction):
        return str(value)
    return b64encode(value.astype("<f4" if value.dtype.kind == "f" else "<u4").tobytes()).decode()


def decoded_columns(text: str | None) -> Array | None:
    return None if text is None else _indices(text).astype(np.intp)


def decoded_proof(fields: list[Any]) -> SavedProof:
    lower, cover, trees = fields
    return SavedProof(lower, decoded_columns(cover), trees and _search(*trees))


def _search(bounds: Any, full: Any, trial: Any, trial_work: int, targets: Any) -> SavedSearch:
    *numbers, growth = targets
    record = TrialRecord._make([*numbers, growth and Fraction(growth)])
    return SavedSearch(tuple(bounds), _tree(*full), trial and _tree(*trial), trial_work, record)


def _tree(target: int, work: int, subtrees: list[Any]) -> SavedTree:
    return SavedTree(target, work, [_subtree(*fields) for fields in subtrees])


def _subtree(taken: str, free: str, usages: str, multipliers: str, *numbers: float) -> Subtree:
    return Subtree(_indices(taken), _indices(free), _floats(usages), _floats(multipliers), *numbers)


def _indices(text: str) -> Array:
    return np.frombuffer(b64decode(text), "<u4").astype(np.uint32)


def _floats(text: str) -> Array:
    return np.frombuffer(b64decode(text), "<f4").astype(np.float32)
