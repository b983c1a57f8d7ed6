"""The paper's ILP modelled in PuLP, and solved by HiGHS or by the CBC that PuLP bundles.

PuLP calls a cover "Optimal" at the time limit too, so its status is never read: proofs and bounds
come from the solver under it.
"""

import math
import re
import signal
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pulp

from baselines.child import Child
from baselines.highs import search
from baselines.objective import Objective, chosen_cover, objective_of
from baselines.versions import adapter_version
from scp.errors import SolverError
from scp.instance import Instance, exact_costs
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.running.solving import MAX_SEED

__all__ = ["PulpCbc", "PulpHighs"]

_PATIENCE = 3.0  # seconds for CBC to notice a signal and write its cover


def build_problem(objective: Objective) -> pulp.LpProblem:
    instance = objective.instance
    problem = pulp.LpProblem("cover", pulp.LpMinimize)
    with warnings.catch_warnings():
        # The spelling that replaces this one is missing from PuLP 3.0.
        warnings.simplefilter("ignore", DeprecationWarning)
        # PuLP orders variables by name.
        x = [pulp.LpVariable(f"x{j:08}", cat=pulp.LpBinary) for j in range(instance.n_columns)]
    problem.setObjective(pulp.LpAffineExpression(zip(x, objective.weights.tolist(), strict=True)))
    for row in range(instance.n_rows):
        covering = pulp.LpAffineExpression((x[column], 1) for column in instance.row(row).tolist())
        problem.addConstraint(pulp.LpConstraint(covering, pulp.LpConstraintGE, rhs=1))
    return problem


@dataclass(frozen=True)
class PulpHighs(Solver):
    """The ILP through PuLP and HiGHS."""

    def solve(self, instance: Instance, run: Run) -> None:
        objective = objective_of(instance)
        problem = build_problem(objective)
        interface = pulp.HiGHS(msg=False)
        interface.createAndConfigureSolver(problem)
        interface.buildSolverModel(problem)
        search(problem.solverModel, objective, run)

    def version(self) -> str:
        return adapter_version(self, "pulp", "highspy")


@dataclass(frozen=True)
class PulpCbc(Solver):
    """The ILP through PuLP and CBC."""

    def solve(self, instance: Instance, run: Run) -> None:
        objective = objective_of(instance)
        problem = build_problem(objective)
        interface = pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path)
        # PuLP's own call of CBC cannot be watched, stopped at a target, or ended along with us.
        with Child(run) as cbc:
            model, solution = cbc.folder / "model.mps", cbc.folder / "solution"
            variables, *names, _ = problem.writeMPS(str(model), rename=True)
            if run.should_stop():
                return
            log = _CbcLog(objective, run)
            cbc.start(_cbc_command(interface.path, model, solution, run))
            try:
                # CBC looks at its clock seldom, and in some phases never.
                log.follow(cbc.lines((run.time_limit or math.inf) + 1), to_target=True)
                log.follow(cbc.stop(signal.SIGINT, max(_PATIENCE, (run.time_limit or 0) / 4)))
            except KeyboardInterrupt:
                log.follow(cbc.stop(signal.SIGINT, _PATIENCE))
                raise
            finally:
                if log.finished and solution.exists():
                    values = interface.readsol_MPS(str(solution), problem, variables, *names)[1]
                    chosen = np.array([values[variable.name] for variable in variables])
                    log.report(chosen, cut_short=cbc.signalled)
            if failure := cbc.failure():
                raise SolverError(f"CBC {failure}")

    def version(self) -> str:
        return adapter_version(self, "pulp")


def _cbc_command(program: str, model: Path, solution: Path, run: Run) -> list[str]:
    seed = run.seed or MAX_SEED  # 0 would mean the time of day
    options = f"-ratioGap 0 -allowableGap 0 -randomSeed {seed} -randomCbcSeed {seed}"
    if run.time_limit is not None:
        options += f" -timeMode elapsed -seconds {run.remaining():.3f}"
    return [program, str(model), *options.split(), "-solve", "-solution", str(solution)]


class _CbcLog:
    _NUMBER = r"(-?\d[\d.]*(?:e[-+]?\d+)?)"
    _INCUMBENT = re.compile(rf"Cbc00\d\dI Integer solution of {_NUMBER}")
    _BOUND = re.compile(rf"Lower bound: +{_NUMBER}")

    def __init__(self, objective: Objective, run: Run) -> None:
        self.finished = False
        self._objective = objective
        self._run = run
        self._history: list[tuple[float, float]] = []
        self._bound = -math.inf
        self._optimal = False

    def follow(self, lines: Iterable[str], to_target: bool = False) -> None:
        for line in lines:
            if found := self._INCUMBENT.match(line):
                value = float(found[1])
                self._history.append((self._run.elapsed(), value))
                # The log keeps six digits.
                most = value if self._objective.whole and value < 1e6 else value * (1 + 1e-5)
                target = self._run.target
                exact, cost = (
                    exact_costs(self._objective.instance),
                    self._objective.exact_cost(most),
                )
                if to_target and target is not None and exact.is_at_most(cost, target):
                    return
            elif found := self._BOUND.match(line):
                self._bound = float(found[1]) - 0.0005  # printed to three places
            elif line.startswith("Result - Optimal solution found"):
                # Out of time, CBC may take an unfinished LP for an infeasible one, and say this.
                self._optimal = self._run.remaining() > 0
            elif line.startswith("Total time"):
                self.finished = True

    def report(self, values: np.ndarray, cut_short: bool) -> None:
        instance, bound = self._objective.instance, self._bound
        cover = chosen_cover(instance, values)
        proved = self._optimal and not cut_short
        if cover is not None:
            best, cost = self._objective.value(cover), instance.cost_of(cover)
            history = [
                (at, cost if math.isclose(step, best, rel_tol=5e-6) else self._objective.cost(step))
                for at, step in self._history
            ]
            self._run.record_history(cover, history, self_timed=False)
            bound = best if proved else bound
        self._objective.report(self._run, cover, bound, proved)
