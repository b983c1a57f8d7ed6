"""One thread's share of a tree: its stack of nodes, and the kernel's scratch space."""

from fractions import Fraction

import numpy as np

from scp.instance import Instance
from scp.solvers.proofs.exact_costs import ProofCosts
from scp.solvers.proofs.tree.loop import STACK_FULL, explore
from scp.solvers.proofs.tree.nodes import StoredNode, Subtree, as_subtree
from scp.solvers.proofs.tree.state import (
    BEST_BOUND,
    BOUND,
    new_cutoff,
    new_node,
    new_node_lanes,
    new_stack,
)
from scp.solvers.toolkit.arrays import Array

MOST_STACK_BYTES = 256 * 2**20


class TreeWorker:
    """One thread's depth-first search of the nodes that it is given."""

    def __init__(self, instance: Instance, costs: ProofCosts) -> None:
        self._costs = costs
        self._node, self._lanes = new_node(instance), new_node_lanes(instance)
        self._cutoff = new_cutoff(instance, costs)
        words = instance.n_entries + 4 * instance.n_columns + instance.n_rows
        self._stack = new_stack(64, 2 * words + 10_000)
        self._cutoff_grains = -1
        self.status = self._node.status[0]

    @property
    def idle(self) -> bool:
        return bool(self.status["waiting"] == 0 and self.status["lanes_left"] == 0)

    @property
    def size_left(self) -> float:
        """A guess at the share of the whole tree that this worker still holds."""
        waiting = self._stack.nodes["size"][: self.status["waiting"]].sum()
        return float(waiting + (self.status["size"] if self.status["lanes_left"] else 0))

    @property
    def found_cover(self) -> Array:
        return self._node.taken[: self.status["n_found"]].astype(np.intp)

    @property
    def root_bound(self) -> Fraction:
        """The bound of the root that was just bounded. It holds for covers within the cutoff."""
        status = self.status
        taken = self._costs.total(self._node.taken[: status["n_taken"]]) * self._costs.grain
        # Take off 1, since a scaled cost may have been rounded up before it was truncated.
        whole = max(int(self._lanes.bounds[BEST_BOUND].max()) - 1, 0)
        return taken + Fraction(float(status["budget"])) * Fraction(whole, int(status["limit"]))

    @property
    def overshot(self) -> bool:
        """Whether the root's ascent ended clearly lower than it began, in every lane."""
        gap = self.status["limit"] - self._lanes.bounds[BOUND].max()
        return bool(gap > 1.03 * self.status["gap"])

    def set_cutoff(self, grains: int) -> None:
        if grains != self._cutoff_grains:
            self._cutoff.digits[:], self._cutoff_grains = self._costs.digits(grains), grains

    def explore(self, work: int) -> int:
        """Do about that much work, and give the kernel's reason for returning."""
        last_work = int(self.status["work"]) + work
        while True:
            event = explore(self._stack, self._cutoff, self._node, self._lanes, last_work)
            if event != STACK_FULL or not self._grow():
                return event

    @property
    def top_node(self) -> Array:
        """The header of the node that is next in line. It may be changed in place."""
        return self._stack.nodes[self.status["waiting"] - 1 : self.status["waiting"]]

    def receive(self, node: StoredNode) -> None:
        """Give an idle worker a node."""
        self._stack.words[: len(node.words)] = node.words
        self._stack.nodes[0] = node.header[0]
        self._stack.nodes[0]["first_word"], self._stack.nodes[0]["end_word"] = 0, len(node.words)
        self.status["waiting"] = 1

    def give_oldest(self) -> StoredNode:
        """Remove the waiting node that is nearest to the root, and so likely the largest."""
        nodes, words, waiting = self._stack.nodes, self._stack.words, int(self.status["waiting"])
        end, top = int(nodes[0]["end_word"]), int(nodes[waiting - 1]["end_word"])
        oldest = StoredNode(nodes[:1].copy(), words[:end].copy())
        words[: top - end], nodes[: waiting - 1] = words[end:top], nodes[1:waiting]
        nodes["first_word"][: waiting - 1] -= end
        nodes["end_word"][: waiting - 1] -= end
        self.status["waiting"] -= 1
        return oldest

    def open_subtrees(self) -> list[Subtree]:
        """Copies of all that it has yet to search. The last is next in line."""
        status, stack, node, lanes = self.status, self._stack, self._node, self._lanes
        subtrees = [as_subtree(header, stack.words) for header in stack.nodes[: status["waiting"]]]
        if status["lanes_left"]:  # the node that is being split is given whole
            n_columns, limit = status["n_columns"], int(status["limit"])
            slots = node.slots[: status["n_rows"]]
            multipliers = np.where(slots < 0, 0, lanes.multipliers[slots, -1]) / limit
            whole = Subtree(
                taken=node.taken[: status["n_taken"]].copy(),
                free=node.columns[:n_columns].copy(),
                usages=lanes.mean_usages[:n_columns, -1].copy(),
                multipliers=multipliers.astype(np.float32),
                budget=float(status["budget"]),
                gap=min(float(status["gap"]) / limit, 1.0),
                size=float(status["size"]),
                pace=float(status["pace"]),
            )
            subtrees.append(whole)
        return subtrees

    def _grow(self) -> bool:
        old, waiting = self._stack, int(self.status["waiting"])
        lacks_nodes = waiting == len(old.nodes)
        if not lacks_nodes and old.words.nbytes >= MOST_STACK_BYTES:
            return False
        n_words = len(old.words) if lacks_nodes else min(2 * len(old.words), MOST_STACK_BYTES // 4)
        self._stack = new_stack(len(old.nodes) * (1 + lacks_nodes), n_words)
        top = old.nodes[waiting - 1]["end_word"] if waiting else 0
        self._stack.nodes[:waiting], self._stack.words[:top] = old.nodes[:waiting], old.words[:top]
        return True
