"""One tree, shared among threads."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.threads import chunk_for, side_by_side
from scp.solvers.proofs.tree.loop import FOUND_COVER, STACK_FULL
from scp.solvers.proofs.tree.nodes import StoredNode, Subtree, as_node
from scp.solvers.proofs.tree.worker import TreeWorker
from scp.solvers.toolkit.arrays import Array


class SavedTree(NamedTuple):
    """If any cover costs less than ``target`` grains, one of the subtrees holds a cheapest."""

    target: int
    work: int
    subtrees: list[Subtree]


class Tree:
    """A search for covers that cost less than ``target`` grains.

    What is still open lies on the workers' stacks, or in a pool from which idle workers draw.
    """

    def __init__(self, proof: Proof, threads: int, start: SavedTree) -> None:
        self._proof, self._threads = proof, threads
        self._workers: list[TreeWorker] = []
        self.target, self.work, self._pool = start.target, start.work, list(start.subtrees)
        self.out_of_memory = False

    def plant(self, root: StoredNode) -> "Tree":
        self._workers.append(TreeWorker(self._proof.instance, self._proof.costs))
        self._workers[-1].receive(root)
        return self

    @property
    def below(self) -> int:
        """Only covers that cost less than this are still wanted."""
        return min(self.target, self._proof.upper)

    @property
    def exhausted(self) -> bool:
        return not self._pool and all(worker.idle for worker in self._workers)

    @property
    def share_left(self) -> float:
        """A guess at the share of the tree that is still to be searched."""
        stacked = sum(worker.size_left for worker in self._workers)
        return min(stacked + sum(subtree.size for subtree in self._unstacked()), 1.0)

    @property
    def forecast(self) -> float:
        """A guess at the work left, from that share."""
        left = self.share_left
        return self.work * left / max(1 - left, 1e-9)

    def saved(self) -> SavedTree:
        """Call it only between two calls of ``advance``."""
        stacked = [subtree for worker in self._workers for subtree in worker.open_subtrees()]
        return SavedTree(self.below, self.work, [*self._unstacked(), *stacked])

    def advance(self) -> int:
        """Work for a chunk, and say how much work that was for one thread."""
        self._share_nodes()
        busy = [worker for worker in self._workers if not worker.idle]
        outcomes = side_by_side(partial(self._explore, self.below - 1, chunk_for(busy)), busy)
        for outcome in outcomes:
            self._take_note(*outcome)
        self._conclude()
        return max(work for _, work, _ in outcomes)

    def _unstacked(self) -> Iterable[Subtree]:
        return self._pool

    def _take_note(self, cover: Array | None, work: int, nodes: int) -> None:
        self.work += work
        self._proof.tree_work += work
        self._proof.nodes += nodes
        if cover is not None:
            self._proof.offer(cover)

    def _conclude(self) -> None:
        if self.exhausted:
            self._proof.raise_lower(self.below)

    def _explore(
        self, cutoff: int, chunk: int, worker: TreeWorker
    ) -> tuple[Array | None, int, int]:
        work, nodes = int(worker.status["work"]), int(worker.status["nodes"])
        worker.set_cutoff(cutoff)
        event = worker.explore(chunk)
        self.out_of_memory |= event == STACK_FULL
        cover = worker.found_cover if event == FOUND_COVER else None
        return cover, int(worker.status["work"]) - work, int(worker.status["nodes"]) - nodes

    def _share_nodes(self) -> None:
        workers = self._workers
        for number in range(self._threads):
            if number < len(workers) and not workers[number].idle:
                continue
            if self._pool:
                node = as_node(self._proof.instance, self._pool.pop())
            else:
                donor = max(workers, key=lambda worker: int(worker.status["waiting"]))
                if donor.status["waiting"] < 2:
                    return
                node = donor.give_oldest()
            if number == len(workers):
                workers.append(TreeWorker(self._proof.instance, self._proof.costs))
            workers[number].receive(node)
