"""Dives from the open node of least bound, so that the bound rises while the search goes on."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from scp.solvers.goals.bounds.relaxation import Guide
from scp.solvers.goals.problem import Problem
from scp.solvers.goals.tree import dive as phases
from scp.solvers.goals.tree.cuts import find_cuts
from scp.solvers.goals.tree.frontier import Frontier, Node
from scp.solvers.goals.tree.rows import Rows
from scp.solvers.goals.tree.state import (
    AT_LEAST,
    BUDGET,
    MOST_DEPTH,
    TIMES,
    go_to,
    new_tree,
    pass_basis,
)
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable

_DIVE_PIVOTS = 6000  # about so many. Starting a dive takes up to a few hundred
_MOST_OPEN_COLUMNS = 16_000_000  # in all open nodes. Beyond them, dives run to their end
_PYTHON_WORK = 30_000
_WIDE = 2  # with more columns for each row, cuts are long and weak
_NEAR = 2  # nor are they tried while the forecast is at most this many times the work so far
_MOST_CUT_ROUNDS = 30
_LEAST_RECENT_GAIN, _LEAST_GAIN = 0.03, 0.25  # of the gap: by two rounds of cuts, and by all

_Steps = Iterator["int | TreeSearch"]
"""The work done, or a search that must end before this one goes on."""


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
        self._problem, self._best_loss, self._offer = problem, best_loss, offer
        self._is_short = np.zeros(len(problem.times), np.bool_)
        if guide is not None and guide.problem is problem:
            self._is_short = guide.is_short
        self._totals = int(problem.costs.sum()), int(problem.values.sum())
        self._root = Node(np.arange(len(problem.costs)), np.zeros(0, np.intp))
        self._frontier = Frontier(self._root)
        self._may_cut = len(problem.costs) <= _WIDE * len(problem.times)
        self._bound: float = problem.base
        self.nodes = self._work = 0
        self.is_stuck = False
        """Whether it ended because a basis outgrew its table."""
        self.forecast = math.inf
        """A guess at the work that is left."""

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
            elif isinstance(step, TreeSearch):
                stack.append((step, step._steps()))
            else:
                search._work += step
                yield step

    def _steps(self) -> _Steps:
        problem, instance = self._problem, self._problem.instance
        self._offer(problem, self._root.taken)
        self._first_allowances = self._allowances()
        if instance.n_columns and min(self._first_allowances) >= 0:
            self._plant(Rows(instance, problem.times))
            yield _PYTHON_WORK + instance.n_entries
            while self._next_node() is not None:
                if self._may_cut and self.nodes and self.forecast > _NEAR * self._work:
                    self._may_cut = False
                    yield from self._try_cuts()
                else:
                    yield from self._dive(MOST_DEPTH)
        if not self.is_stuck:
            self._bound = math.inf

    def _plant(self, rows: Rows) -> None:
        tree, self._scale = new_tree(self._problem, rows, self._first_allowances, self._is_short)
        self._tree, self._rows = tree, rows

    def _next_node(self) -> Node | None:
        """None if the search is over."""
        if self.is_stuck or (node := self._frontier.least) is None or not self._set_allowances():
            return None
        self._raise_bound(node.bound)
        return node if self._bound < self._best_loss() else None

    def _allowances(self) -> tuple[int, int]:
        most_cost, most_uncovered = self._problem.allowances(self._best_loss())
        return min(most_cost, self._totals[0]), min(most_uncovered, self._totals[1])

    def _set_allowances(self) -> bool:
        """Say whether a better solution could still exist."""
        most_cost, most_uncovered = self._allowances()
        if min(most_cost, most_uncovered) < 0:
            return False
        self._tree.status["most_cost"] = most_cost >> self._scale.cost
        self._tree.status["most_uncovered"] = most_uncovered >> self._scale.value
        return True

    def _raise_bound(self, bound: int) -> None:
        shift = self._scale.value if self._problem.has_budget else self._scale.cost
        self._bound = max(self._bound, self._problem.base + (bound << shift))

    def _dive(self, most_depth: int) -> _Steps:
        tree, status, frontier = self._tree, self._tree.status[0], self._frontier
        top = frontier.pop()
        go_to(tree, self._rows, top.free, top.taken)
        spending = {TIMES: 0, AT_LEAST: top.estimate, BUDGET: status["most_cost"]}[status["goal"]]
        status["spending"], status["bound"] = spending * status["cost_unit"], top.bound
        status["phase"], status["most_depth"] = phases.START, most_depth
        pivot = 2000 + 10 * len(self._rows.times) + status["size"] ** 2 // 4
        work = _DIVE_PIVOTS * (pivot + status["free_entries"])
        status["dive_end"] = work if frontier.n_columns < _MOST_OPEN_COLUMNS else 2**62
        status["work"], status["nodes"] = 0, self.nodes + 1
        while status["phase"] < phases.DEEP and self._set_allowances():
            before = int(status["work"])
            phases.dive(tree, 2 * SLICE_ENTRIES)
            self._take_stock(top)
            yield from self._answer()
            self.nodes = int(status["nodes"])
            yield int(status["work"]) - before + _PYTHON_WORK
        self.is_stuck = bool(status["phase"] == phases.STUCK)
        frontier.push_second_children(tree, top)
        if status["phase"] == phases.DEEP:
            frontier.push_current(tree, top)

    def _take_stock(self, top: Node) -> None:
        """Bring the bound and the forecast up to date in the middle of a dive."""
        status, least = self._tree.status[0], self._frontier.least
        frames = self._tree.path.frames[: status["depth"]]
        bound = int(frames[0]["bound"] if len(frames) else status["bound"])
        self._raise_bound(bound if least is None else min(bound, least.bound))
        left = 1 - (0.5 ** (np.flatnonzero(frames["is_last"]) + 1)).sum()
        share = self._frontier.share + 0.5**top.depth * left
        self.forecast = self._work * share / (1 - share) if share < 1 - 1e-9 else math.inf

    def _answer(self) -> _Steps:
        """Do what the kernel cannot do in its rounded numbers."""
        problem, path, status = self._problem, self._tree.path, self._tree.status[0]
        phase, instance, n_sets = status["phase"], problem.instance, len(problem.costs)
        if phase in (phases.WHOLE, phases.LEAF):
            is_used = path.is_taken | (path.is_free & (self._tree.basis.usages > 0.5))
            self._offer(problem, np.flatnonzero(is_used[:n_sets]))
            status["phase"] = phases.JUDGE_AGAIN if phase == phases.WHOLE else phases.CLOSE
        elif phase == phases.REFIT:
            is_free, is_taken = path.is_free[:n_sets].copy(), path.is_taken[:n_sets]
            skipped = np.flatnonzero(path.is_taken[n_sets:])  # so their rows stay uncovered
            is_free[entries_of(instance.row_starts, instance.row_columns, skipped)[0]] = False
            rest = problem.decided(np.flatnonzero(is_taken), np.flatnonzero(~is_taken & ~is_free))
            search = TreeSearch(rest, self._best_loss, self._offer)
            self._may_cut = False  # starting again would repeat the work on every finer scale
            yield search
            status["nodes"] += search.nodes
            status["phase"] = phases.STUCK if search.is_stuck else phases.CLOSE

    def _try_cuts(self) -> _Steps:
        """Solve the root again, and cut its solution off. Start anew from there if that pays."""
        problem, before = self._problem, (self._tree, self._rows, self._frontier)
        rows = self._rows if problem.has_times else self._rows.with_skips()
        self._frontier, estimates = Frontier(self._root), list[float]()
        yield from self._dive(most_depth=0)
        while (root := self._next_node()) is not None:
            estimates.append(root.estimate)
            most = self._tree.status[0]["most_uncovered" if problem.has_budget else "most_cost"]
            gain = root.estimate - estimates[-3] if len(estimates) > 2 else math.inf
            cuts, pays = [], gain > _LEAST_RECENT_GAIN * (most + 1 - root.estimate)
            if pays and len(estimates) < _MOST_CUT_ROUNDS:
                cuts = yield from find_cuts(rows, self._usages()[: rows.instance.n_columns])
            old, is_kept = self._tree, self._tree.basis.sides[:-1] <= 0
            is_kept[: len(problem.times)] = True
            self._plant(rows := rows.with_cuts(np.flatnonzero(is_kept), cuts))
            pass_basis(old, self._tree, np.flatnonzero(is_kept))
            self._frontier = Frontier(self._with_free_skips(root))
            if not cuts:
                if root.estimate - estimates[0] < _LEAST_GAIN * (most + 1 - estimates[0]):
                    self._tree, self._rows, self._frontier = before
                return
            self._set_allowances()
            yield from self._dive(most_depth=0)

    def _usages(self) -> Array:
        """Those of the relaxation, and then for each row's skip all that the row lacks."""
        instance, tree = self._problem.instance, self._tree
        usages = (tree.basis.usages + tree.path.is_taken)[: instance.n_columns]
        firsts = instance.row_starts[:-1].astype(np.intp)
        lacking = 1 - np.add.reduceat(usages[instance.row_columns], firsts)
        return np.append(usages, lacking).clip(0, 1)

    def _with_free_skips(self, root: Node) -> Node:
        """A skip that is in no cut is left aside: its row can stay short at the same price."""
        n_sets, sizes = len(self._problem.costs), np.diff(self._rows.instance.column_starts)
        free = np.append(root.free[root.free < n_sets], n_sets + np.flatnonzero(sizes[n_sets:] > 1))
        return root._replace(free=free, taken=root.taken[root.taken < n_sets])
