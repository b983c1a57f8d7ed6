"""A campaign's figures, worked out once for whichever view asks."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice
from statistics import fmean

from scp.harness.direction import MORE_IS_BETTER
from scp.harness.metrics import (
    ROUNDING,
    SummaryRow,
    cover_score,
    grouped_runs,
    references,
    summary_rows,
)
from scp.harness.records import Campaign
from scp.report.statistics import inference
from scp.report.statistics.measures import duration, primal_integral

# In a comparison, a run with no cover is this many points worse than the instance's worst cover.
NO_COVER_PENALTY = 100.0
MOST_FULLY_COMPARED = 10
# Two solvers count as equivalent if the interval of their difference lies within this many points.
EQUIVALENCE_MARGIN = 1.0


@dataclass(frozen=True)
class Comparison:
    """Two solvers across the instances. ``first`` has the lower mean gap, or the same."""

    first: str
    second: str
    lead: float
    leads: list[float]
    """On each instance, how many points of mean gap ``first`` is ahead by."""
    test: inference.SignedRank | None = None
    adjusted_p: float | None = None

    @property
    def tally(self) -> tuple[int, int, int]:
        """The instances that ``first`` wins, ties and loses."""
        wins, ties = sum(lead > 0 for lead in self.leads), self.leads.count(0)
        return wins, ties, len(self.leads) - wins - ties

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """The confidence interval of ``lead``."""
        return inference.mean_interval(self.leads)

    @property
    def margin(self) -> float:
        """The largest difference that the interval allows, rounded up to a tenth of a point."""
        if self.interval is None:
            return math.inf
        return math.ceil(_settled(10 * max(map(abs, self.interval)))) / 10

    @property
    def equivalent(self) -> bool:
        return self.margin <= EQUIVALENCE_MARGIN

    @property
    def significant(self) -> bool:
        return self.adjusted_p is not None and self.adjusted_p <= inference.LEVEL

    @property
    def won(self) -> bool:
        """One outlier can put the means in the other order than the ranks; that is no win."""
        return self.significant and self.test is not None and self.test.effect > 0


class Analysis:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.references = references(campaign)
        self.runs = grouped_runs(campaign)
        self._records = {instance.name: instance for instance in campaign.instances}
        self.instances = list(self._records)
        started = {solver for _, solver in self.runs}
        self.solvers = [solver.label for solver in campaign.solvers if solver.label in started]

    @cached_property
    def summaries(self) -> dict[tuple[str, str], SummaryRow]:
        return {(row.instance, row.solver): row for row in summary_rows(self.campaign)}

    @property
    def has_cover(self) -> bool:
        """Whether any run found one."""
        return any(row.best is not None for row in self.summaries.values())

    @cached_property
    def has_budgets(self) -> bool:
        return any(known.direction == MORE_IS_BETTER for known in self.references.values())

    @cached_property
    def score_name(self) -> str:
        """What the instances are scored by: ``cost``, ``value`` or both."""
        names = {known.direction.score_name for known in self.references.values()}
        return " and ".join(sorted(names)) or "cost"

    def solvers_on(self, instance: str) -> list[str]:
        return [solver for solver in self.solvers if (instance, solver) in self.runs]

    def shared_by(self, solvers: list[str]) -> list[str]:
        """The instances that all these solvers have run on: the only fair ground to compare."""
        return [
            instance
            for instance in self.instances
            if solvers and all((instance, solver) in self.runs for solver in solvers)
        ]

    @cached_property
    def shared(self) -> list[str]:
        return self.shared_by(self.solvers)

    @cached_property
    def scores(self) -> dict[tuple[str, str], list[float]]:
        """Each run's gap in percent, with a charge in place of a gap that does not exist."""
        scores = {}
        for instance in self.instances:
            gaps = {
                solver: [
                    self._gap(instance, cover_score(run)) for run in self.runs[instance, solver]
                ]
                for solver in self.solvers_on(instance)
            }
            worst = max([0.0, *(gap or 0.0 for own in gaps.values() for gap in own)])
            for solver, own in gaps.items():
                scores[instance, solver] = [
                    worst + NO_COVER_PENALTY if gap is None else gap for gap in own
                ]
        return scores

    def mean_gaps(self, solver: str, instances: list[str]) -> list[float]:
        return [fmean(self.scores[instance, solver]) for instance in instances]

    @cached_property
    def standings(self) -> dict[str, float]:
        """Each solver's mean gap over the shared instances, lowest first."""
        solvers = self.solvers if self.shared else []
        gaps = {solver: _settled(fmean(self.mean_gaps(solver, self.shared))) for solver in solvers}
        return dict(sorted(gaps.items(), key=lambda item: item[1]))

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float] | None]:
        """The confidence interval of each mean gap in ``standings``."""
        gaps = {solver: self.mean_gaps(solver, self.shared) for solver in self.standings}
        return {solver: inference.mean_interval(own) for solver, own in gaps.items()}

    def hits(self, solver: str) -> tuple[int, int]:
        """How many of its runs on the shared instances reached the reference, and of how many."""
        rows = [self.summaries[instance, solver] for instance in self.shared]
        return sum(row.hits for row in rows), sum(row.runs for row in rows)

    @property
    def n_pairs(self) -> int:
        return math.comb(len(self.solvers), 2)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Every pair, the leader's first.

        The leader is picked after seeing the results, so Holm's correction spans all pairs.
        Of many solvers only the leader is compared, and the other pairs count with p = 1.
        """
        gaps = {solver: self.mean_gaps(solver, self.shared) for solver in self.standings}
        most = len(gaps) - 1 if len(gaps) > MOST_FULLY_COMPARED else None
        leads = {
            (first, second): [
                _lead(ahead, behind)
                for ahead, behind in zip(gaps[first], gaps[second], strict=True)
            ]
            for first, second in islice(combinations(gaps, 2), most)
        }
        pairs = [
            Comparison(first, second, self.standings[second] - self.standings[first], own)
            for (first, second), own in leads.items()
        ]
        if len(self.shared) < inference.instances_needed(1):
            return pairs
        tests = [inference.signed_rank(pair.leads) for pair in pairs]
        adjusted = inference.holm([test.p_value for test in tests], self.n_pairs)
        return [
            replace(pair, test=test, adjusted_p=p_value)
            for pair, test, p_value in zip(pairs, tests, adjusted, strict=True)
        ]

    def most_telling(self, count: int) -> list[str]:
        """The instances on which the solvers end furthest apart, in the campaign's order."""
        spreads = {}
        for instance in self.instances:
            if gaps := [fmean(self.scores[instance, s]) for s in self.solvers_on(instance)]:
                spreads[instance] = max(gaps) - min(gaps)
        chosen = set(sorted(spreads, key=lambda instance: -spreads[instance])[:count])
        return [instance for instance in spreads if instance in chosen]

    def restricted(self, instances: list[str]) -> Campaign:
        """The campaign with these instances alone. Solvers keep their places, and so colours."""
        runs = [run for i in instances for s in self.solvers_on(i) for run in self.runs[i, s]]
        records = tuple(self._records[instance] for instance in instances)
        return replace(self.campaign, instances=records, runs=tuple(runs))

    def mean_total_time(self, solver: str) -> float | None:
        """T.T.M over the shared instances; None if some instance has only failed runs."""
        times = [self.summaries[instance, solver].mean_total_time for instance in self.shared]
        return None if None in times else fmean(time or 0.0 for time in times)

    @cached_property
    def primal_integrals(self) -> dict[tuple[str, str], float]:
        """Means over the seeds, each taken up to the end of the instance's longest run."""
        integrals = {}
        for instance in self.instances:
            runs = {solver: self.runs[instance, solver] for solver in self.solvers_on(instance)}
            horizon = max((duration(run) for own in runs.values() for run in own), default=0.0)
            reference = self.references[instance].value or 0.0
            for solver, own in runs.items():
                integrals[instance, solver] = fmean(
                    primal_integral(run, reference, horizon) for run in own
                )
        return integrals

    def _gap(self, instance: str, score: float | None) -> float | None:
        gap = self.references[instance].gap_pct(score)
        # Against a reference of 0 the whole of a cover's cost is excess.
        return 100.0 if gap is None and score is not None else gap


def _settled(value: float) -> float:
    """Drop the noise of floating-point sums, which would break ties."""
    return float(f"{value:.10g}")


def _lead(ahead: float, behind: float) -> float:
    return 0.0 if math.isclose(ahead, behind, rel_tol=ROUNDING) else _settled(behind - ahead)
