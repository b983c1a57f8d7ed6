"""Which solvers the gate runs, and its judgement of their costs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from scp.errors import InputError
from scp.harness.gate.baseline import Baseline, SolverBaseline
from scp.harness.gate.ranks import RankSum, combined, rank_sum
from scp.harness.gate.suite import Costs, Problem, measure, named, problems
from scp.running.spec import Spec, make_spec, parse_spec

CHECK_SEEDS = range(1, 13)
# A baseline is drawn once and its luck stays, so it gets four times as many runs as a check.
BASELINE_SEEDS = range(1, 49)
# Of a whole check, averaged over baselines. It is a tenth of the 1 in 50 that we promise, which
# leaves room for the baseline at hand having been a lucky one.
FALSE_ALARM_RATE = 0.002

# Budgets for a new baseline: a few milliseconds a run, too little to reach every optimum.
BUDGETS: dict[str, dict[str, int]] = {
    "greedy": {},
    "grasp": {"iterations": 20, "max_flips": 300},
    "grasp-dual": {"iterations": 10, "max_flips": 20},
    "grasp-random2": {"iterations": 20, "max_flips": 200},
    "grasp-random3": {"iterations": 20, "max_flips": 200},
    "weighting": {"steps": 500},
    "auto": {"steps": 1000},
}


@dataclass(frozen=True)
class Change:
    """A solver's mean gap to the optimum, in percent, on one instance or on all."""

    before: float
    after: float
    p_value: float
    """The chance of scores this bad if nothing had changed."""
    worse: bool
    better: bool


@dataclass(frozen=True)
class Judgement:
    overall: Change
    by_instance: dict[str, Change]
    repeats: bool
    """Whether each run has the score that the baseline holds for its seed."""

    @property
    def worse(self) -> bool:
        return self.overall.worse or any(change.worse for change in self.by_instance.values())


def chosen_solvers(baseline: Baseline, texts: Sequence[str], update: bool) -> list[Spec]:
    """The SPECs that were given, each on top of its settings in the baseline; or else all."""
    settings = (BUDGETS if update else {}) | {n: entry.settings for n, entry in baseline.items()}
    if not texts:
        if not (baseline or update):
            raise InputError("the baseline holds no solver; add some with --update")
        return [make_spec(name, settings[name]) for name in baseline or BUDGETS]
    specs: list[Spec] = []
    for text in texts:
        given = _on_top_of(settings, text)
        if not update and given.name not in baseline:
            raise InputError(f"solver {given.name!r} is not in the baseline; add it with --update")
        if update and any(spec.name == given.name for spec in specs):
            raise InputError(f"a baseline holds one {given.name!r}, and it is given twice")
        specs.append(given)
    return specs


def new_entry(spec: Spec, kept: Iterable[SolverBaseline]) -> SolverBaseline:
    """Measure each goal that the solver takes: on the instances of the kept entries, if any."""
    held, solver = named({name for entry in kept for name in entry.costs}), spec.create()
    goals = {problem.instance.goal.name for problem in held}
    offered = [*held, *(p for p in problems() if p.instance.goal.name not in goals)]
    if not (names := [problem.name for problem in offered if solver.takes(problem.instance.goal)]):
        raise InputError(f"solver {spec.name!r} takes none of the goals")
    return SolverBaseline(dict(spec.settings), measure(spec, BASELINE_SEEDS, names))


def judge(new: Costs, old: Costs, n_solvers: int) -> Judgement:
    """Half of a solver's share of false alarms goes to the overall test, and half to instances."""
    level = FALSE_ALARM_RATE / n_solvers / 2
    tests = {p.name: rank_sum(_losses(new, p), _losses(old, p)) for p in named(new)}
    before, after = dict(mean_gaps(old)), dict(mean_gaps(new))
    overall = combined(list(tests.values()))
    return Judgement(
        _change(fmean(before.values()), fmean(after.values()), overall, level),
        {n: _change(before[n], after[n], test, level / len(tests)) for n, test in tests.items()},
        all(scores == old[name][: len(scores)] for name, scores in new.items()),
    )


def mean_gaps(costs: Costs) -> Iterator[tuple[str, float]]:
    for problem in named(costs):
        gap = problem.direction.gap_pct(fmean(costs[problem.name]), problem.optimum)
        yield problem.name, gap or 0.0


def share_optimal(costs: Costs) -> float:
    return fmean(
        cost == problem.optimum for problem in named(costs) for cost in costs[problem.name]
    )


def _losses(costs: Costs, problem: Problem) -> list[float]:
    return [problem.direction.sign * score for score in costs[problem.name]]


def _on_top_of(settings: dict[str, dict[str, Any]], text: str) -> Spec:
    given = parse_spec(text)
    return make_spec(given.name, settings.get(given.name, {}) | dict(given.settings))


def _change(before: float, after: float, test: RankSum, level: float) -> Change:
    return Change(before, after, test.p_higher, test.p_higher <= level, test.p_lower <= level)
