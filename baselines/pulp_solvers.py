"""The ILP modelled in PuLP, and solved by HiGHS or by the CBC that PuLP bundles.

PuLP calls a cover "Optimal" at the time limit too, so its status is never read: proofs and bounds
come from the solver under it.
"""

import math
import re
import signal
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import pulp

from baselines.child import Child
from baselines.highs import search
from baselines.model import IlpSolver, Model
from baselines.objective import Objective, chosen_cover, meets_target
from baselines.versions import adapter_version
from scp.errors import SolverError
from scp.running.run import Run
from scp.running.solving import MAX_SEED

__all__ = ["PulpCbc", "PulpHighs"]

_PATIENCE = 3.0  # seconds for CBC to notice a signal and write its cover


def build_problem(model: Model) -> pulp.LpProblem:
    problem = pulp.LpProblem("cover", pulp.LpMinimize)
    with warnings.catch_warnings():
        # The spelling that replaces this one is missing from PuLP 3.0.
        warnings.simplefilter("ignore", DeprecationWarning)
        # PuLP orders variables by name.
        bounds = enumerate(zip(model.lower.tolist(), model.upper.tolist(), strict=True))
        x = [pulp.LpVariable(f"x{j:08}", low, high, pulp.LpInteger) for j, (low, high) in bounds]
    problem.setObjective(pulp.LpAffineExpression(zip(x, model.weights.tolist(), strict=True)))
    spans = pairwise(model.starts.tolist())
    for (start, end), need in zip(spans, model.needs.tolist(), strict=True):
        variables = (x[j] for j in model.variables[start:end].tolist())
        terms = zip(variables, model.coefficients[start:end].tolist(), strict=True)
        total = pulp.LpAffineExpression(terms)
        problem.addConstraint(pulp.LpConstraint(total, pulp.LpConstraintGE, rhs=need))
    return problem


@dataclass(frozen=True)
class PulpHighs(IlpSolver):
    """The ILP through PuLP and HiGHS."""

    def _solve_model(self, model: Model, run: Run) -> bool:
        problem = build_problem(model)
        interface = pulp.HiGHS(msg=False)
        interface.createAndConfigureSolver(problem)
        interface.buildSolverModel(problem)
        return search(problem.solverModel, model.objective, run)

    def version(self) -> str:
        return adapter_version(self, "pulp", "highspy")


@dataclass(frozen=True)
class PulpCbc(IlpSolver):
    """The ILP through PuLP and CBC."""

    def _solve_model(self, model: Model, run: Run) -> bool:
        problem = build_problem(model)
        interface = pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path)
        # PuLP's own call of CBC cannot be watched, stopped at a target, or ended along with us.
        with Child(run) as cbc:
            file, solution = cbc.folder / "model.mps", cbc.folder / "solution"
            variables, *names, _ = problem.writeMPS(str(file), rename=True)
            if run.should_stop():
                return False
            log = _CbcLog(model.objective, run)
            cbc.start(_cbc_command(interface.path, file, solution, run))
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
        return log.has_cover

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
        self.finished = self.has_cover = False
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
                is_exact = self._objective.whole and abs(value) < 1e6
                worst = self._objective.score(value if is_exact else value + abs(value) * 1e-5)
                if to_target and meets_target(self._objective.instance, worst, self._run):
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
            self.has_cover = True
            best, score = self._objective.value(cover), float(instance.goal.score(instance, cover))
            history = [
                (
                    at,
                    score
                    if math.isclose(v, best, rel_tol=5e-6)
                    else float(self._objective.score(v)),
                )
                for at, v in self._history
            ]
            self._run.record_history(cover, history, self_timed=False)
            bound = best if proved else bound
        self._objective.report(self._run, cover, bound, proved)
