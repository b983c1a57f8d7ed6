"""The base of our own heuristics, which must compile their kernels before the clock starts."""

from abc import abstractmethod

from scp.instance import Instance, from_rows
from scp.running.protocol import Solver
from scp.running.run import Run

_prepared: set[type] = set()


class CompiledSolver(Solver):
    def prepare(self) -> None:
        if type(self) not in _prepared:
            self.warm_up()
            _prepared.add(type(self))

    @abstractmethod
    def warm_up(self) -> None:
        """Call every kernel that a run may need, which compiles it or loads it from the cache."""


def triangle() -> Instance:
    return from_rows([0, 2, 4, 6], [0, 1, 1, 2, 0, 2], 3)


def solve_a_triangle(solver: Solver) -> None:
    instance = triangle()
    solver.solve(instance, Run(instance, seed=0))
