"""The best cover and the tightest proved bound of each instance, which must never cross."""

from typing import NamedTuple

from scp.errors import SolverError
from scp.harness.direction import LESS_IS_BETTER, Direction, at_most
from scp.harness.records import Campaign, ExactRecord, InstanceRecord, RunRecord
from scp.instance.costs import SUM_TOLERANCE, is_short_decimal
from scp.result import Result
from scp.support.numbers import plain


class ContradictionError(SolverError):
    """A cover beats a bound or an optimum, so no gap on that instance can be trusted."""


class _Finding(NamedTuple):
    value: float
    source: str


def run_source(solver: str, seed: int) -> str:
    return f"{solver!r} with seed {seed}"


def exact_source(solver: str) -> str:
    return f"the exact solve by {solver!r}"


def refutes(score: float, bound: float, direction: Direction = LESS_IS_BETTER) -> bool:
    """Whether a cover shows a bound to be false. Only long fractions get a tolerance."""
    low, high = (score, bound)[:: direction.sign]
    if low >= high:
        return False
    if low >= 0 and high <= 2**53 and is_short_decimal(low) and is_short_decimal(high):
        return not at_most(high, low)
    return low * (1 + SUM_TOLERANCE) < high


class Evidence:
    """It holds the bounds of the exact solves, and those of runs of trusted solvers."""

    def __init__(self, campaign: Campaign) -> None:
        self._covers: dict[str, _Finding] = {}
        self._bounds: dict[str, _Finding] = {}
        instances = {instance.name: instance for instance in campaign.instances}
        for instance in campaign.instances:
            key, worst = instance.fingerprint, instance.direction.worst
            self._covers[key], self._bounds[key] = _Finding(worst, ""), _Finding(-worst, "")
            if (value := instance.published_value) is not None:
                source = f"the published value of {instance.catalogue_name}"
                self._covers[key] = _Finding(value, source)
                if instance.published_kind == "optimal":
                    self._bounds[key] = _Finding(value, f"{source}, an optimum")
                elif (bound := instance.published_bound) is not None:
                    self._bounds[key] = _Finding(bound, "from the catalogue")
        for instance in campaign.instances:
            for solve in instance.exact_solves:
                self.add(instance, solve, exact_source(solve.solver), with_bound=True)
        trusted = campaign.trusted_solvers
        for run in campaign.runs:
            source = run_source(run.solver, run.seed)
            self.add(instances[run.instance], run, source, with_bound=run.solver in trusted)

    def add(
        self,
        instance: InstanceRecord,
        result: Result | RunRecord | ExactRecord,
        source: str,
        with_bound: bool,
    ) -> None:
        key, beats = instance.fingerprint, instance.direction.beats
        score, bound = result.score, result.bound
        if score is not None and beats(score, self._covers[key].value):
            self._covers[key] = _Finding(score, source)
        if with_bound and bound is not None and beats(self._bounds[key].value, bound):
            self._bounds[key] = _Finding(bound, source)

    def best(self, instance: InstanceRecord) -> float:
        return self._covers[instance.fingerprint].value

    def check(self, instance: InstanceRecord) -> None:
        cover, bound = self._covers[instance.fingerprint], self._bounds[instance.fingerprint]
        if refutes(cover.value, bound.value, direction := instance.direction):
            raise ContradictionError(
                f"on {instance.name!r} a cover {direction.verb} {plain(cover.value)} "
                f"({cover.source}), which is {direction.beyond} the bound {plain(bound.value)} "
                f"({bound.source}). "
                "A bound or a reference is wrong, so the campaign ends. Its runs are kept. "
                "Once the faulty solver is corrected, --redo-changed discards its runs"
            )


def false_claims(campaign: Campaign) -> list[tuple[RunRecord, float]]:
    """The runs whose solver's own bound a known cover refutes, each with that cover's score."""
    evidence, trusted = Evidence(campaign), campaign.trusted_solvers
    best = {instance.name: evidence.best(instance) for instance in campaign.instances}
    return [
        (run, best[run.instance])
        for run in campaign.runs
        if run.solver not in trusted and run.bound is not None
        if refutes(best[run.instance], run.bound, run.direction)
    ]
