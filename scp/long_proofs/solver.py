"""`exact`, equipped for a long proof."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from scp.errors import InputError
from scp.inputs.options import flag
from scp.instance import Instance
from scp.instance.goals import COVER_ALL, Goal
from scp.long_proofs.checkpoint import held_checkpoint
from scp.long_proofs.keeping import Keeper
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.running.solving import chosen_solver
from scp.solvers.portfolio.exact import Exact
from scp.solvers.portfolio.plan import Plan
from scp.solvers.portfolio.progress import Progress
from scp.solvers.proofs.tree.spreading import Crew
from scp.support.files import path_text


@dataclass(frozen=True)
class LongExact(Exact):
    keeper: Keeper | None = None
    crew: Crew | None = None

    def solve(self, instance: Instance, run: Run) -> None:
        with ExitStack() as stack:
            if self.keeper:
                stack.enter_context(self.keeper.keeping(run))
            if not run._has_proof:
                super().solve(instance, run)

    def _chosen_plan(self, goal: Goal) -> Plan:
        plan, keeper = replace(super()._chosen_plan(goal), crew=self.crew), self.keeper
        if keeper is None:
            return plan

        def gives_up(progress: Progress) -> bool:
            return keeper.at_pause(progress.run) or plan.gives_up(progress)

        return replace(plan, gives_up=gives_up, ledger=keeper.ledger)


@contextmanager
def long_exact(
    solver: str | Solver, instance: Instance, checkpoint: object, scheduler: object
) -> Iterator[LongExact]:
    """The solver for one run. The folder and the cluster are held for the block."""
    exact = chosen_solver(solver, instance.goal)
    if type(exact) is not Exact:
        option = "--scheduler" if checkpoint is None else "--checkpoint"
        raise InputError(f"{option} is for proofs, and needs --solver exact")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"--scheduler takes an address, as in tcp://host:8786, not {scheduler!r}")
    if scheduler is not None and instance.goal != COVER_ALL:
        raise InputError(f"--scheduler spreads no proof under the goal {flag(instance.goal.name)}")
    with ExitStack() as stack:
        keeper = crew = None
        if checkpoint is not None:
            folder = Path(path_text(checkpoint, "checkpoint"))
            keeper = Keeper(stack.enter_context(held_checkpoint(folder, instance)))
        if isinstance(scheduler, str) and not (keeper and keeper.is_finished):
            from scp.long_proofs.cluster import DaskCrew

            crew = stack.enter_context(closing(DaskCrew(scheduler)))
        yield LongExact(exact.steps, exact.without, keeper, crew)
