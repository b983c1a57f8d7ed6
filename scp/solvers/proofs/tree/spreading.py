"""A tree whose subtrees are searched by other processes, which may fail at any time.

The tree keeps every subtree that it sends until a report comes back, and then swaps it for what the
report leaves open. So a lost errand loses only its work, and the tree can be saved at any pause.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, count
from typing import NamedTuple, Protocol

from scp.instance import Instance
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.nodes import Subtree
from scp.solvers.proofs.tree.tree import SavedTree, Tree
from scp.solvers.toolkit.arrays import Array

_WORK_AT_HOME = 50_000_000  # a smaller tree is not worth sending
_LEAST_WORK, _MOST_WORK = 50_000_000, 2_000_000_000  # of an errand
_SLOTS_SERVED = 20  # a larger crew gets longer errands, or it would wait for this process
_RAMP = 8  # a round of errands adds at most one such part to the tree's work


class Errand(NamedTuple):
    """Search the subtrees, last first, for covers of fewer grains than ``below``."""

    subtrees: list[Subtree]
    below: int
    most_work: int


class Report(NamedTuple):
    left: list[Subtree]
    cover: Array | None
    work: int
    nodes: int
    out_of_memory: bool


class Crew(Protocol):
    """Those who run errands."""

    @property
    def slots(self) -> int:
        """How many errands can run at once."""

    @property
    def room(self) -> int:
        """How many more may be sent now. Some wait, so that no slot does."""

    def send(
        self, instance: Instance, errand: Errand, on_end: Callable[[Report | None], None]
    ) -> None:
        """``on_end`` will be called once, by ``collect``: with None if the errand is given up."""

    def collect(self, wait: bool) -> None:
        """Deal with the errands that have ended. It may wait a few milliseconds for one."""


def run_errand(instance: Instance, errand: Errand) -> Report:
    proof = Proof(instance)
    proof.upper = errand.below
    tree = Tree(proof, 1, SavedTree(errand.below, 0, errand.subtrees))
    # A node that is half split is handed back whole, so at least one must be finished.
    while (tree.work < errand.most_work or proof.nodes < 2) and not tree.out_of_memory:
        if proof.closed:
            return Report([], proof.cover, tree.work, proof.nodes, False)
        tree.advance()
    return Report(tree.saved().subtrees, proof.cover, tree.work, proof.nodes, tree.out_of_memory)


class SpreadTree(Tree):
    """It works here while it is small, and whenever the crew has nobody."""

    def __init__(self, proof: Proof, threads: int, start: SavedTree, crew: Crew) -> None:
        super().__init__(proof, threads, start)
        self._crew, self._numbers = crew, count()
        self._away: dict[int, list[Subtree]] = {}
        self._untold_work = 0

    @property
    def exhausted(self) -> bool:
        return super().exhausted and not self._away

    def advance(self) -> int:
        crew, work = self._crew, 0
        if crew.slots and self.work >= _WORK_AT_HOME:
            self._deal()
        elif not super().exhausted:
            work = super().advance()
        crew.collect(wait=not work)
        work += self._untold_work // max(crew.slots, 1)
        self._untold_work = 0
        return max(work, 1)

    def _unstacked(self) -> Iterable[Subtree]:
        return chain(self._pool, *self._away.values())

    def _deal(self) -> None:
        """Deal the pool like cards, so that each hand has large and small subtrees."""
        crew, pool = self._crew, self._pool
        while self._workers:
            pool += self._workers.pop().open_subtrees()
        if not (hands := min(crew.room, len(pool))):
            return
        pool.sort(key=lambda subtree: -subtree.size)
        # While slots are idle, an errand soon comes back, and its subtrees are shared out.
        is_starved = len(self._away) + hands <= crew.slots
        most_work = _MOST_WORK * max(crew.slots // _SLOTS_SERVED, 1)
        work = 0 if is_starved else min(self.work // (_RAMP * crew.slots), most_work)
        # One hand stays here, for the next slot that runs dry.
        stride = min(hands + 1, len(pool))
        self._pool = pool[hands::stride] if stride > hands else []
        for hand in range(hands):
            number = next(self._numbers)
            subtrees = self._away[number] = pool[hand::stride]
            errand = Errand(subtrees, self.below, max(work, _LEAST_WORK))
            crew.send(self._proof.instance, errand, partial(self._take_back, number))

    def _take_back(self, number: int, report: Report | None) -> None:
        sent = self._away.pop(number)
        self._pool += sent if report is None else report.left
        if report is not None:
            self._take_note(report.cover, report.work, report.nodes)
            self._untold_work += report.work
            self.out_of_memory |= report.out_of_memory
            self._conclude()
