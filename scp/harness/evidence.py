"""The cheapest cover and the highest proved bound of each instance, which must never cross."""

import math
from collections import defaultdict
from typing import NamedTuple

from scp.errors import SolverError
from scp.harness.metrics import at_most
from scp.harness.records import Campaign, ExactRecord, InstanceRecord, RunRecord
from scp.instance.costs import SUM_TOLERANCE, is_short_decimal
from scp.result import Result
from scp.support.numbers import plain


class ContradictionError(SolverError):
    """A cover costs less than a bound or an optimum, so no gap on that instance can be trusted."""


class _Finding(NamedTuple):
    value: float
    source: str


def run_source(solver: str, seed: int) -> str:
    return f"{solver!r} with seed {seed}"


def exact_source(solver: str) -> str:
    return f"the exact solve by {solver!r}"


def refutes(cost: float, bound: float) -> bool:
    """Whether a cover shows a lower bound to be false. Only long fractions get a tolerance."""
    if cost >= bound:
        return False
    if is_short_decimal(cost) and is_short_decimal(bound) and bound <= 2**53:
        return not at_most(bound, cost)
    return cost * (1 + SUM_TOLERANCE) < bound


class Evidence:
    """It holds the bounds of the exact solves, and those of runs of trusted solvers."""

    def __init__(self, campaign: Campaign) -> None:
        self._covers: dict[str, _Finding] = defaultdict(lambda: _Finding(math.inf, ""))
        self._bounds: dict[str, _Finding] = defaultdict(lambda: _Finding(0.0, ""))
        instances = {instance.name: instance for instance in campaign.instances}
        for instance in campaign.instances:
            if (value := instance.published_value) is not None:
                source = f"the published value of {instance.catalogue_name}"
                self._covers[instance.fingerprint] = _Finding(value, source)
                if instance.published_kind == "optimal":
                    self._bounds[instance.fingerprint] = _Finding(value, f"{source}, an optimum")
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
        key, bound = instance.fingerprint, result.lower_bound
        if result.cost is not None and result.cost < self._covers[key].value:
            self._covers[key] = _Finding(result.cost, source)
        if with_bound and bound is not None and bound > self._bounds[key].value:
            self._bounds[key] = _Finding(bound, source)

    def cheapest(self, instance: InstanceRecord) -> float:
        return self._covers[instance.fingerprint].value

    def check(self, instance: InstanceRecord) -> None:
        cover, bound = self._covers[instance.fingerprint], self._bounds[instance.fingerprint]
        if refutes(cover.value, bound.value):
            raise ContradictionError(
                f"on {instance.name!r} a cover costs {plain(cover.value)} ({cover.source}), "
                f"which is below the bound {plain(bound.value)} ({bound.source}). "
                "A bound or a reference is wrong, so the campaign ends. Its runs are kept. "
                "Once the faulty solver is corrected, --redo-changed discards its runs"
            )


def false_claims(campaign: Campaign) -> list[tuple[RunRecord, float]]:
    """The runs whose solver's own bound is above a known cover, each with that cover's cost."""
    evidence, trusted = Evidence(campaign), campaign.trusted_solvers
    cheapest = {instance.name: evidence.cheapest(instance) for instance in campaign.instances}
    return [
        (run, cheapest[run.instance])
        for run in campaign.runs
        if run.solver not in trusted and refutes(cheapest[run.instance], run.lower_bound or 0.0)
    ]
