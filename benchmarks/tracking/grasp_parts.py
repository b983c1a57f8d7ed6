"""GRASP's construction and its five moves, each alone."""

from . import common

_INSTANCES = ["like-4.1", "like-A.1", "like-CYC.7"]
_ALPHA = 0.9


class _Part(common.Timed):
    def prepare(self, name: str) -> None:
        self.instance = common.instance(name)
        self.walking = common.module("scp.solvers.grasp.walk")
        self.construction = common.module("scp.solvers.grasp.construction")
        self.seeded = common.module("scp.solvers.toolkit.randomness").seeded
        self.matrix = common.module("scp.solvers.toolkit.sparse").matrix_of(self.instance)
        self.walk = self.walking.new_walk(self.instance)
        self.building = self.construction.new_construction(self.instance, self.walk.costs)

    def construct(self, times: int) -> int:
        random, most = self.seeded(1), self.instance.n_rows
        for _ in range(times):
            size = self.construction.construct(self.matrix, self.building, random, _ALPHA, most)
        return int(size)


class Construction(_Part):
    params = (_INSTANCES,)
    param_names = ("instance",)

    def setup(self, instance: str) -> None:
        self.prepare(instance)
        self.construct(1)

    def time_100_covers(self, instance: str) -> None:
        self.construct(100)


# The procedure, the chance of its greedy move, and the size of its random move.
_MOVES = {
    "BestFlip": ("improve", 1.0, 1),
    "BestDualFlip": ("improve_dual", 1.0, 1),
    "RandomFlip": ("improve", 0.0, 1),
    "RandomDualFlip": ("improve", 0.0, 2),
    "RandomTripleFlip": ("improve", 0.0, 3),
}


class Moves(_Part):
    params = (list(_MOVES), _INSTANCES)
    param_names = ("move", "instance")

    def setup(self, move: str, instance: str) -> None:
        self.prepare(instance)
        self.cover = self.building.cover[: self.construct(1)]
        self.procedure = getattr(common.module("scp.solvers.grasp.improvement"), _MOVES[move][0])
        # No cover beats a cost of 0, so the procedure never stops early to report one.
        self.walk.totals[self.walking.BEST_COST] = 0
        self.time_1000_moves(move, instance)

    def time_1000_moves(self, move: str, instance: str) -> None:
        self.walking.start_from(self.matrix, self.walk, self.cover)
        self.procedure(self.matrix, self.walk, self.seeded(1), *_MOVES[move][1:], 1000)
