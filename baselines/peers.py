"""Rival heuristics from the extra ``peers``: OR-Tools' set_cover module, and pycft."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from baselines import cft_worker
from baselines.child import Child
from baselines.objective import Objective, objective_of
from baselines.versions import adapter_version
from scp.errors import SolverError
from scp.instance import Instance, as_csr, cheapest_per_row
from scp.running.protocol import Solver
from scp.running.run import Run

__all__ = ["Cft", "OrTools"]

_SET_COVER = "ortools.set_cover.python.set_cover"
_GUIDED_STEPS = 10_000
_CFT_MOST_ROWS = 2**15 - 1  # its row indices are 16-bit
# It works in single precision and caps its multipliers at 1e6, so larger costs are scaled down.
_CFT_LARGEST_COST = 2.0**14


class _Remainder(NamedTuple):
    """What is left once the free columns are taken. Neither peer copes with free or empty ones."""

    taken: NDArray[np.intp]
    columns: NDArray[np.intp]
    matrix: sparse.csc_array
    costs: NDArray[np.float64]

    def whole_cover(self, chosen: ArrayLike) -> NDArray[np.intp]:
        return np.concatenate([self.taken, self.columns[np.asarray(chosen, dtype=np.intp)]])

    def is_covered_by(self, chosen: NDArray[np.intp]) -> bool:
        covered = np.zeros(self.matrix.shape[0], dtype=bool)
        covered[self.matrix[:, chosen].indices] = True
        return bool(covered.all())


def _remainder(objective: Objective) -> _Remainder:
    instance = objective.instance
    taken = np.flatnonzero((objective.weights == 0) & (np.diff(instance.column_starts) > 0))
    matrix = as_csr(instance)[instance.uncovered_rows(taken)].tocsc()
    columns = np.flatnonzero(np.diff(matrix.indptr))
    return _Remainder(taken, columns, matrix[:, columns], objective.weights[columns])


@dataclass(frozen=True)
class OrTools(Solver):
    """OR-Tools' greedy, steepest and guided local search, then rounds of clear and rebuild."""

    rounds: int | None = None
    """By default as many as the time limit allows, and none without a limit."""

    def __post_init__(self) -> None:
        if self.rounds is not None and self.rounds < 0:
            raise ValueError("rounds must be 0 or more")

    def prepare(self) -> None:
        self.version()
        import_module(_SET_COVER)

    def version(self) -> str:
        return adapter_version(self, "ortools")

    def solve(self, instance: Instance, run: Run) -> None:
        rest = _remainder(objective_of(instance))
        for chosen in self._covers(rest, run) if len(rest.columns) else [np.empty(0)]:
            run.record(rest.whole_cover(chosen))
            if run.should_stop():
                return

    def _covers(self, rest: _Remainder, run: Run) -> Iterator[NDArray[np.intp]]:
        tools = import_module(_SET_COVER)
        model = _ortools_model(tools, rest)
        state = tools.SetCoverInvariant(model)
        best_cost, best = np.inf, np.empty(0, dtype=np.intp)

        def after(*searches: Any) -> NDArray[np.intp]:
            nonlocal best_cost, best
            for search in searches:
                step = search(state)
                if search is tools.GuidedLocalSearch:
                    step.set_max_iterations(_GUIDED_STEPS)
                step.next_solution()
            if state.num_uncovered_elements() == 0 and state.cost() <= best_cost:
                chosen = np.flatnonzero(state.is_selected())
                # Its local search can drop a needed column, and still report no row uncovered.
                if rest.is_covered_by(chosen):
                    best_cost, best = state.cost(), chosen
            return best

        yield after(tools.GreedySolutionGenerator)
        yield after(tools.SteepestSearch)
        yield after(tools.GuidedLocalSearch)
        # Its own clear_random_subsets takes no seed.
        generator = np.random.default_rng(run.seed)
        for _ in count() if self.rounds is None and run.time_limit else range(self.rounds or 0):
            state.clear()
            for column in generator.permutation(best)[max(1, len(best) // 10) :].tolist():
                state.select(column, tools.consistency_level.COST_AND_COVERAGE)
            yield after(tools.GreedySolutionGenerator, tools.SteepestSearch)


def _ortools_model(tools: Any, rest: _Remainder) -> Any:
    model = tools.SetCoverModel()
    spans = pairwise(rest.matrix.indptr.tolist())
    for (start, end), cost in zip(spans, rest.costs.tolist(), strict=True):
        model.add_empty_subset(cost)
        for row in rest.matrix.indices[start:end].tolist():
            model.add_element_to_last_subset(row)
    return model


@dataclass(frozen=True)
class Cft(Solver):
    """The Lagrangian heuristic of Caprara, Fischetti and Toth, as pycft implements it."""

    def prepare(self) -> None:
        self.version()

    def version(self) -> str:
        return adapter_version(self, "pycft")

    def solve(self, instance: Instance, run: Run) -> None:
        objective = objective_of(instance)
        rest = _remainder(objective)
        chosen = multipliers = np.empty(0)
        if len(rest.columns):
            chosen, multipliers = _run_cft(rest, _cft_scale(objective), run)
        cover = rest.whole_cover(chosen)
        run.record(cover)
        if len(multipliers) == rest.matrix.shape[0]:
            objective.report(run, cover, _lagrangian_bound(rest, multipliers), proved=False)


def _run_cft(rest: _Remainder, scale: float, run: Run) -> tuple[NDArray[Any], NDArray[Any]]:
    if (n_rows := rest.matrix.shape[0]) > _CFT_MOST_ROWS:
        raise SolverError(f"pycft takes at most {_CFT_MOST_ROWS:,} rows, and this has {n_rows:,}")
    seconds = run.remaining()
    with Child(run) as child:
        with run.off_the_clock():
            starts, rows, costs = rest.matrix.indptr, rest.matrix.indices, rest.costs / scale
            np.savez(child.folder / "problem.npz", starts=starts, rows=rows, costs=costs)
        arguments = cft_worker.__file__, child.folder, run.seed, seconds
        child.start([sys.executable, "-P", *map(str, arguments)])
        with run.off_the_clock():
            ready = "ready" in child.lines()
        if not (ready and "done" in child.lines()):
            raise SolverError(f"pycft {child.failure() or 'gave no answer'}")
        with np.load(child.folder / "answer.npz") as answer:
            return answer["cover"], answer["multipliers"].astype(np.float64) * scale


def _cft_scale(objective: Objective) -> float:
    """A power of two to divide by, so that every row has a column within pycft's range."""
    needed = cheapest_per_row(objective.instance, objective.weights).max()
    return 2.0 ** math.ceil(math.log2(max(1.0, needed / _CFT_LARGEST_COST)))


def _lagrangian_bound(rest: _Remainder, multipliers: NDArray[np.float64]) -> float:
    """pycft's own bound is in single precision, and may hold for its core of columns alone."""
    prices = np.maximum(multipliers, 0.0)
    return float(prices.sum() + np.minimum(rest.costs - prices @ rest.matrix, 0.0).sum())
