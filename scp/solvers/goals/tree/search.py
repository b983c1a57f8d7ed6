"""Dives from the open node of least bound, so that the bound rises while the search goes on."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from scp.solvers.goals.bounds.relaxation import Guide
from scp.solvers.goals.problem import Problem
from scp.solvers.goals.tree import dive as phases
from scp.solvers.goals.tree.cuts import find_cuts, with_cuts
from scp.solvers.goals.tree.state import AT_LEAST, BUDGET, MOST_DEPTH, go_to, new_tree, pass_basis
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable

_DIVE_PER_START = 100  # a dive does this many times the work of solving its first node
_MOST_OPEN_COLUMNS = 16_000_000  # in all open nodes. Beyond them, dives run to their end.
_PYTHON_WORK = 30_000
_WIDE = 2  # with more columns for each row, cuts are long and weak
_MOST_CUT_ROUNDS, _LEAST_CUT_GAIN = 30, 0.03  # of the gap, in two rounds

_Steps = Iterator["int | TreeSearch"]
"""The work done, or a search that must end before this one goes on."""


class _Node(NamedTuple):
    bound: int  # in the tree's grains
    estimate: float
    number: int
    depth: int
    free: Array
    taken: Array


class TreeSearch:
    """Looks for a solution with less loss than the best, until it has shown that there is none.

    Args:
        problem: What to solve.
        best_loss: Gives the least loss of any solution so far.
        offer: Is handed columns of a problem, which may be no solution.
        guide: That of the problem's relaxation, if there is one.
    """

    def __init__(
        self,
        problem: Problem,
        best_loss: Callable[[], int],
        offer: Callable[[Problem, Array], None],
        guide: Guide | None = None,
    ) -> None:
        self._guide = None if problem.has_times else guide
        self._problem, self._best_loss, self._offer = problem, best_loss, offer
        self._totals = int(problem.costs.sum()), int(problem.values.sum())
        self._open: list[_Node] = []
        self._numbers, self._open_columns = count(), 0
        self._bound: float = problem.base
        self.nodes = self._work = 0
        self.is_stuck = False
        """Whether it ended because a basis outgrew its table."""
        self.forecast = math.inf
        """A guess at the work that is left."""
        self._open_share = 0.0

    @property
    def bound(self) -> int:
        """A loss that no solution goes below."""
        return int(min(self._bound, self._best_loss()))

    def work(self) -> Pausable[None]:
        """Searches on finer scales are kept on a stack, as there can be hundreds of scales."""
        stack = [(self, self._steps())]
        while stack:
            search, steps = stack[-1]
            step = next(steps, None)
            if step is None:
                stack.pop()
                self.nodes += search.nodes if stack else 0
            elif isinstance(step, TreeSearch):
                stack.append((step, step._steps()))
            else:
                self._work += step
                yield step

    def _steps(self) -> _Steps:
        problem, none = self._problem, np.zeros(0, np.intp)
        self._offer(problem, none)
        if problem.instance.n_columns and min(allowances := self._allowances()) >= 0:
            self._plant(problem, allowances)
            self._push(0, 0.0, 0, np.arange(problem.instance.n_columns), none)
            yield _PYTHON_WORK + problem.instance.n_entries
            if problem.has_times and problem.instance.n_columns <= _WIDE * problem.instance.n_rows:
                yield from self._add_cuts(allowances)
        while self._goes_on():
            yield from self._dive(MOST_DEPTH)
        if not self.is_stuck:
            self._bound = math.inf

    def _plant(self, posed: Problem, allowances: tuple[int, int]) -> None:
        """Make the tree for the problem, or for the problem with cuts."""
        is_short = self._guide.is_short if self._guide else np.zeros(len(posed.times), np.bool_)
        self._tree, self._scale = new_tree(posed, allowances, is_short)
        self._posed, self._status = posed, self._tree.status[0]

    def _goes_on(self) -> bool:
        if self.is_stuck or not self._open or not self._set_allowances():
            return False
        self._raise_bound(self._open[0].bound)
        return self._bound < self._best_loss()

    def _add_cuts(self, allowances: tuple[int, int]) -> _Steps:
        """Solve the root and cut its solution off, for as long as that pays."""
        estimates: list[float] = []
        while self._goes_on():
            yield from self._dive(most_depth=0)
            if not self._goes_on():
                return
            estimates.append(self._open[0].estimate)
            old, gap, cuts = self._tree, self._status["most_cost"] + 1 - estimates[-1], []
            gain = estimates[-1] - estimates[-3] if len(estimates) > 2 else math.inf
            goes_on = gain > _LEAST_CUT_GAIN * gap and len(estimates) < _MOST_CUT_ROUNDS
            if goes_on:
                usages = old.basis.usages + old.path.is_taken
                cuts = yield from find_cuts(self._posed, usages, old.basis.surpluses[:-1])
            is_kept = old.basis.sides[:-1] <= 0
            is_kept[: len(self._problem.times)] = True
            self._plant(with_cuts(self._posed, np.flatnonzero(is_kept), cuts), allowances)
            pass_basis(old, self._tree, np.flatnonzero(is_kept))
            if not cuts:
                return

    def _allowances(self) -> tuple[int, int]:
        most_cost, most_uncovered = self._problem.allowances(self._best_loss())
        return min(most_cost, self._totals[0]), min(most_uncovered, self._totals[1])

    def _set_allowances(self) -> bool:
        """Say whether a better solution could still exist."""
        most_cost, most_uncovered = self._allowances()
        if min(most_cost, most_uncovered) < 0:
            return False
        self._status["most_cost"] = most_cost >> self._scale.cost
        self._status["most_uncovered"] = most_uncovered >> self._scale.value
        return True

    def _raise_bound(self, bound: int) -> None:
        shift = self._scale.value if self._problem.has_budget else self._scale.cost
        self._bound = max(self._bound, self._problem.base + (bound << shift))

    def _push(self, bound: int, estimate: float, depth: int, free: Array, taken: Array) -> None:
        heapq.heappush(self._open, _Node(bound, estimate, next(self._numbers), depth, free, taken))
        self._open_columns += len(free) + len(taken)
        self._open_share += 0.5**depth

    def _dive(self, most_depth: int) -> _Steps:
        tree, status, node = self._tree, self._status, heapq.heappop(self._open)
        self._open_columns -= len(node.free) + len(node.taken)
        self._open_share -= 0.5**node.depth
        go_to(tree, self._posed, node.free, node.taken)
        status["most_depth"] = most_depth
        spending = {AT_LEAST: node.estimate, BUDGET: status["most_cost"]}.get(status["goal"], 0)
        status["spending"], status["bound"] = spending * status["cost_unit"], node.bound
        status["phase"], status["work"], status["nodes"] = phases.START, 0, 1
        self._plan_dive()
        while status["phase"] < phases.DEEP and self._set_allowances():
            before = int(status["work"])
            phases.dive(tree, 2 * SLICE_ENTRIES)
            self.nodes += int(status["nodes"])
            status["nodes"] = 0
            top = int(tree.path.frames[0]["bound"] if status["depth"] else status["bound"])
            if status["phase"] != phases.ENDED:
                self._raise_bound(min(top, self._open[0].bound) if self._open else top)
            self._update_forecast(node.depth)
            yield from self._answer()
            yield int(status["work"]) - before + _PYTHON_WORK
        self.is_stuck |= bool(status["phase"] == phases.STUCK)
        self._keep_open_nodes(node.depth)

    def _update_forecast(self, top_depth: int) -> None:
        """As if each node's children took equal work."""
        is_last = self._tree.path.frames["is_last"][: self._status["depth"]]
        left = 1 - (0.5 ** (np.flatnonzero(is_last) + 1)).sum()
        share = self._open_share + 0.5**top_depth * left
        self.forecast = self._work * share / (1 - share) if share < 1 - 1e-9 else math.inf

    def _plan_dive(self) -> None:
        status, instance = self._status, self._problem.instance
        pivot = 10 * instance.n_rows + int(status["size"]) ** 2 // 4 + int(status["free_entries"])
        work = _DIVE_PER_START * (60 * pivot + 4 * _PYTHON_WORK)
        status["dive_end"] = work if self._open_columns < _MOST_OPEN_COLUMNS else 2**62

    def _answer(self) -> _Steps:
        """Do what the kernel cannot do in its rounded numbers."""
        problem, path, status = self._problem, self._tree.path, self._status
        phase = status["phase"]
        if phase in (phases.WHOLE, phases.LEAF):
            is_used = path.is_taken | (path.is_free & (self._tree.basis.usages > 0.5))
            self._offer(problem, np.flatnonzero(is_used))
            status["phase"] = phases.JUDGE_AGAIN if phase == phases.WHOLE else phases.CLOSE
        elif phase == phases.REFIT:
            dropped = np.flatnonzero(~path.is_taken & ~path.is_free)
            rest = problem.decided(np.flatnonzero(path.is_taken), dropped)
            search = TreeSearch(rest, self._best_loss, self._offer)
            yield search
            status["phase"] = phases.STUCK if search.is_stuck else phases.CLOSE

    def _keep_open_nodes(self, top_depth: int) -> None:
        path, status = self._tree.path, self._status
        depth = int(status["depth"])

        def fixings(n_free: int) -> tuple[Array, Array]:
            fixed = path.order[n_free:]
            return path.order[:n_free].copy(), fixed[path.is_taken[fixed]]

        for level, frame in enumerate(path.frames[:depth]):
            if not frame["is_last"]:
                free, taken = fixings(frame["n_free"])
                free = free[free != frame["column"]]
                taken = taken if frame["takes"] else np.append(taken, frame["column"])
                bound, estimate = int(frame["bound"]), float(frame["estimate"])
                self._push(bound, estimate, top_depth + level + 1, free, taken)
        if status["phase"] == phases.DEEP:
            bound, estimate = int(status["bound"]), float(status["estimate"])
            self._push(bound, estimate, top_depth + depth, *fixings(status["n_free"]))
