"""Each heuristic on each instance: the time for fixed work, and the paper's five metrics."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import product
from statistics import fmean
from typing import Any

from . import common

_SEEDS = range(1, 6)

Runs = list[tuple[float, float, float]]
"""Each run's cost, time to its best cover, and total time."""
Experiments = dict[tuple[str, str], Runs]


@cache
def _run_once(solver: str, instance: str) -> None:
    """A process's first run pays for page faults, and for any kernel that is still to load."""
    common.solve(common.instance(instance), common.solver(solver))


class FixedWork(common.Timed):
    params = (list(common.SPECS), common.INSTANCES)
    param_names = ("solver", "instance")

    def setup(self, solver: str, instance: str) -> None:
        self.solver, self.instance = common.solver(solver), common.instance(instance)
        _run_once(solver, instance)

    def time_run(self, solver: str, instance: str) -> None:
        common.solve(self.instance, self.solver)


def _unit(unit: str) -> Callable[[Any], Any]:
    def label(benchmark: Any) -> Any:
        benchmark.unit = unit
        return benchmark

    return label


class _Experiment:
    """asv calls ``setup_cache`` once, for all the classes that inherit it."""

    version = common.VERSION
    param_names = ("solver", "instance")

    def setup_cache(self) -> Experiments:
        experiments = {}
        for solver, instance in product(common.SPECS, common.INSTANCES):
            with suppress(NotImplementedError):
                problem, ready = common.instance(instance), common.solver(solver)
                results = (common.solve(problem, ready, seed) for seed in _SEEDS)
                runs = [(run.cost, run.time_to_best, run.total_time) for run in results]
                experiments[solver, instance] = runs
        return experiments

    def setup(self, experiments: Experiments, solver: str, instance: str) -> None:
        if (solver, instance) not in experiments:
            raise NotImplementedError
        self.runs = experiments[solver, instance]
        self.costs, self.times_to_best, self.total_times = zip(*self.runs, strict=True)

    def mean_gap(self, reference: float) -> float:
        return 100 * (fmean(self.costs) - reference) / reference


class PaperMetrics(_Experiment):
    params = (list(common.SPECS), common.INSTANCES)

    @_unit("cost")
    def track_best(self, *_: Any) -> float:
        """M.R"""
        return min(self.costs)

    @_unit("cost")
    def track_mean(self, *_: Any) -> float:
        """M.R*"""
        return fmean(self.costs)

    @_unit("seconds")
    def track_time_to_best(self, *_: Any) -> float:
        """T.M.R"""
        return min(self.runs)[1]

    @_unit("seconds")
    def track_mean_time_to_best(self, *_: Any) -> float:
        """T.M.R*"""
        return fmean(self.times_to_best)

    @_unit("seconds")
    def track_mean_total_time(self, *_: Any) -> float:
        """T.T.M"""
        return fmean(self.total_times)


class QualitySuite(_Experiment):
    params = (list(common.SPECS), list(common.OPTIMA))

    @_unit("percent")
    def track_gap_to_proved_optimum(self, _: Experiments, solver: str, instance: str) -> float:
        return self.mean_gap(common.OPTIMA[instance])


class PaperInstances(_Experiment):
    params = (list(common.SPECS), list(common.FROZEN_REFERENCES))

    @_unit("percent")
    def track_gap_to_frozen_reference(self, _: Experiments, solver: str, instance: str) -> float:
        return self.mean_gap(common.FROZEN_REFERENCES[instance])
