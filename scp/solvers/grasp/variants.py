"""The paper's Algorithm 1, and its four variants."""

from dataclasses import dataclass
from itertools import count
from typing import ClassVar

from scp.errors import InputError
from scp.instance import Instance
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.solvers.grasp import construction
from scp.solvers.grasp.improvement import improve, improve_dual
from scp.solvers.grasp.walk import BEST_COST, COST, UNCOVERED, chosen_columns, new_walk, start_from
from scp.solvers.toolkit.decimal_costs import in_whole_numbers
from scp.solvers.toolkit.pacing import Pacer
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of
from scp.support.jit.batches import compiling_together


@dataclass(frozen=True)
class Grasp(Solver):
    """The paper's original GRASP: BestFlip and RandomFlip."""

    alpha: float = 0.9
    """The construction draws among the columns whose quality is at least this share of the best."""
    p: float = 0.75
    """The probability that a move of the local search is greedy, and not random."""
    iterations: int | None = 200
    """How many covers to build and improve. None goes on until the time limit or the target."""
    max_flips: int | None = None
    """Moves per iteration. None is the paper's: 10 n for n columns, or n/10 with BestDualFlip."""

    dual: ClassVar[bool] = False
    random_move_size: ClassVar[int] = 1

    def __post_init__(self) -> None:
        for name, value in (("alpha", self.alpha), ("p", self.p)):
            if not 0 <= value <= 1:
                raise ValueError(f"{name} must be from 0 to 1, not {value:g}")
        if self.iterations is not None and self.iterations < 1:
            raise ValueError(f"iterations must be 1 or more, or none, not {self.iterations}")
        if self.max_flips is not None and self.max_flips < 0:
            raise ValueError(f"max_flips must be 0 or more, not {self.max_flips}")

    @in_whole_numbers
    def solve(self, instance: Instance, run: Run) -> None:
        if self.iterations is None and run.time_limit is None and run.target is None:
            raise InputError("iterations=none needs a time limit or a target, or it never ends")
        with compiling_together(("scp.solvers.grasp", "scp.solvers.toolkit.randomness")):
            search = _Search(self, instance, run)
            for _ in count() if self.iterations is None else range(self.iterations):
                search.construct()
                search.improve()
                if run.should_stop():
                    return


@dataclass(frozen=True)
class GraspDual(Grasp):
    """The paper's modified GRASP: BestDualFlip and RandomFlip."""

    dual = True


@dataclass(frozen=True)
class GraspRandom2(Grasp):
    """The paper's GRASP with BestFlip and RandomDualFlip."""

    random_move_size = 2


@dataclass(frozen=True)
class GraspRandom3(Grasp):
    """The paper's GRASP with BestFlip and RandomTripleFlip."""

    random_move_size = 3


class _Search:
    """Runs the two phases in short chunks, reads the clock between them, and records covers."""

    def __init__(self, grasp: Grasp, instance: Instance, run: Run) -> None:
        self._grasp, self._run = grasp, run
        self._matrix = matrix_of(instance)
        self._random = seeded(run.seed)
        self._walk = new_walk(instance)
        self._construction = construction.new_construction(instance, self._walk.costs)
        self._pick_pacer, self._move_pacer = Pacer(), Pacer(first_chunk=1)
        default_flips = max(1, instance.n_columns // 10) if grasp.dual else 10 * instance.n_columns
        self._max_flips = default_flips if grasp.max_flips is None else grasp.max_flips

    def construct(self) -> None:
        state, alpha = self._construction, float(self._grasp.alpha)
        while not self._run.should_stop():
            picks = self._pick_pacer.begin()
            self._pick_pacer.end(
                construction.construct(self._matrix, state, self._random, alpha, picks)
            )
            if state.counts[construction.UNCOVERED] == 0:
                cover = state.cover[: state.counts[construction.PICKED]]
                start_from(self._matrix, self._walk, cover)
                self._record_if_best()
                return

    def improve(self) -> None:
        procedure = improve_dual if self._grasp.dual else improve
        p, size = float(self._grasp.p), self._grasp.random_move_size
        left = self._max_flips
        while left and not self._run.should_stop():
            moves = self._move_pacer.begin(left)
            made = procedure(self._matrix, self._walk, self._random, p, size, moves)
            self._move_pacer.end(made)
            left -= made
            self._record_if_best()

    def _record_if_best(self) -> None:
        totals = self._walk.totals
        if totals[UNCOVERED] == 0 and totals[COST] < totals[BEST_COST]:
            totals[BEST_COST] = totals[COST]
            self._run.record(chosen_columns(self._walk))
