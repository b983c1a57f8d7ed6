"""The cheapest cover and the highest bound of each instance, which must never cross."""

import math
from collections import defaultdict
from typing import NamedTuple

from scp.errors import ScpError
from scp.harness.records import Campaign, ExactRecord, InstanceRecord, RunRecord
from scp.result import BOUND_TOLERANCE, Result
from scp.support.numbers import plain

EXACT_SOURCE = "the exact solve"


class ContradictionError(ScpError):
    """A cover costs less than a bound or an optimum, so no gap on that instance can be trusted."""


class _Claim(NamedTuple):
    value: float
    source: str


def run_source(solver: str, seed: int) -> str:
    return f"{solver!r} with seed {seed}"


class Evidence:
    def __init__(self, campaign: Campaign) -> None:
        self._covers: dict[str, _Claim] = defaultdict(lambda: _Claim(math.inf, ""))
        self._bounds: dict[str, _Claim] = defaultdict(lambda: _Claim(0.0, ""))
        instances = {instance.name: instance for instance in campaign.instances}
        for instance in campaign.instances:
            if (value := instance.published_value) is not None:
                source = f"the published value of {instance.catalogue_name}"
                self._covers[instance.fingerprint] = _Claim(value, source)
                if instance.published_kind == "optimal":
                    self._bounds[instance.fingerprint] = _Claim(value, f"{source}, an optimum")
        for instance in campaign.instances:
            if instance.exact:
                self.add(instance, instance.exact, EXACT_SOURCE)
        for run in campaign.runs:
            self.add(instances[run.instance], run, run_source(run.solver, run.seed))

    def add(
        self, instance: InstanceRecord, result: Result | RunRecord | ExactRecord, source: str
    ) -> None:
        key = instance.fingerprint
        if result.cost is not None and result.cost < self._covers[key].value:
            self._covers[key] = _Claim(result.cost, source)
        if result.lower_bound is not None and result.lower_bound > self._bounds[key].value:
            self._bounds[key] = _Claim(result.lower_bound, source)

    def cheapest(self, instance: InstanceRecord) -> float:
        return self._covers[instance.fingerprint].value

    def check(self, instance: InstanceRecord) -> None:
        cover, bound = self._covers[instance.fingerprint], self._bounds[instance.fingerprint]
        if cover.value * (1 + BOUND_TOLERANCE) < bound.value:
            raise ContradictionError(
                f"on {instance.name!r} a cover costs {plain(cover.value)} ({cover.source}), "
                f"which is below the bound {plain(bound.value)} ({bound.source}). "
                "A bound or a reference is wrong, so the campaign ends. Its runs are kept; "
                "once a faulty solver is corrected, --redo-changed discards that solver's"
            )
