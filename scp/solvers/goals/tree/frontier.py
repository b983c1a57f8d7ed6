"""The nodes that are still open between dives."""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from scp.solvers.goals.tree.state import Tree
from scp.solvers.toolkit.arrays import Array


class Node(NamedTuple):
    free: Array
    taken: Array
    bound: int = 0  # on the loss, in the tree's grains
    estimate: float = 0.0  # the same, by the floats
    depth: int = 0


class Frontier:
    def __init__(self, root: Node) -> None:
        self._heap: list[tuple[int, float, int, Node]] = []
        self._numbers, self.n_columns = count(), 0
        self.share = 0.0
        """Of the whole tree, if each node's two children were equally large."""
        self.push(root)

    @property
    def least(self) -> Node | None:
        return self._heap[0][-1] if self._heap else None

    def push(self, node: Node) -> None:
        heapq.heappush(self._heap, (node.bound, node.estimate, next(self._numbers), node))
        self._count(node, 1)

    def pop(self) -> Node:
        node = heapq.heappop(self._heap)[-1]
        self._count(node, -1)
        return node

    def push_second_children(self, tree: Tree, top: Node) -> None:
        """Those that a dive from ``top`` has left aside."""
        for level, frame in enumerate(tree.path.frames[: tree.status[0]["depth"]]):
            if not frame["is_last"]:
                free, taken = _fixings(tree, frame["n_free"])
                free = free[free != frame["column"]]
                taken = taken if frame["takes"] else np.append(taken, frame["column"])
                bound, estimate = int(frame["bound"]), float(frame["estimate"])
                self.push(Node(free, taken, bound, estimate, top.depth + level + 1))

    def push_current(self, tree: Tree, top: Node) -> None:
        status = tree.status[0]
        bound, estimate = int(status["bound"]), float(status["estimate"])
        depth = top.depth + int(status["depth"])
        self.push(Node(*_fixings(tree, status["n_free"]), bound, estimate, depth))

    def _count(self, node: Node, sign: int) -> None:
        self.n_columns += sign * (len(node.free) + len(node.taken))
        self.share += sign * 0.5**node.depth


def _fixings(tree: Tree, n_free: int) -> tuple[Array, Array]:
    fixed = tree.path.order[n_free:]
    return tree.path.order[:n_free].copy(), fixed[tree.path.is_taken[fixed]]
