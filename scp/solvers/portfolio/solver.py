"""The solvers that follow a plan. Nothing here imports a method."""

import hashlib
from dataclasses import dataclass, replace
from typing import ClassVar

from scp.errors import unknown_name
from scp.instance import Instance
from scp.instance.goals import COVER_ALL, GOAL_NAMES, Goal
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.solvers.portfolio.plan import Plan
from scp.solvers.toolkit.decimal_costs import in_whole_numbers
from scp.support.digests import source_digest
from scp.support.jit.batches import compiling_together


@dataclass(frozen=True)
class Portfolio(Solver):
    steps: int | None = None
    """The work budget. A step drops one column and adds as many as fit."""

    accepts_start = True
    plan: ClassVar[Plan]

    def __post_init__(self) -> None:
        if self.steps is not None and self.steps < 0:
            raise ValueError(f"steps must be 0 or more, or none, not {self.steps}")

    def prepare(self) -> None:
        import scp.solvers.portfolio.running  # noqa: F401

    @in_whole_numbers
    def solve(self, instance: Instance, run: Run) -> None:
        from scp.solvers.portfolio.running import follow

        plan = self._chosen_plan(instance.goal)
        with compiling_together(*plan.batches):
            follow(plan, instance, run, self.steps)

    def version(self) -> str:
        # A plan names its methods' modules, and does not import them.
        places = (method.place for plan in self._plans for method in plan.methods)
        named = [module.removeprefix("scp.solvers.") for module, _ in places]
        methods = source_digest("scp.solvers", named)
        return hashlib.sha256(f"{super().version()} {methods}".encode()).hexdigest()[:16]

    @property
    def _plans(self) -> tuple[Plan, ...]:
        return (self.plan,)

    def _chosen_plan(self, goal: Goal) -> Plan:
        return self.plan


@dataclass(frozen=True)
class SwitchablePortfolio(Portfolio):
    without: str | None = None
    """The methods to switch off, joined by ``+``, by the names that `solve --verbose` prints."""

    goals = GOAL_NAMES
    goal_plan: ClassVar[Plan]
    """For `times`, `at_least` and `budget`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        known = list(dict.fromkeys(name for plan in self._plans for name in plan.names))
        for name in sorted(self._chosen_plan(COVER_ALL).without):
            if name == "greedy":
                raise ValueError("greedy cannot be switched off: the others start from its cover")
            if name not in known:
                raise ValueError(f"without: {unknown_name('method', name, known)}")

    @property
    def _plans(self) -> tuple[Plan, ...]:
        return self.plan, self.goal_plan

    def _chosen_plan(self, goal: Goal) -> Plan:
        names = filter(None, map(str.strip, (self.without or "").split("+")))
        return replace(self.plan if goal == COVER_ALL else self.goal_plan, without=frozenset(names))
