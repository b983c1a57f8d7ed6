"""References, gaps and the paper's five metrics, worked out from a campaign's records."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal

from scp.harness.records import Campaign, ExactRecord, InstanceRecord, RunRecord
from scp.instance.costs import is_short_decimal

if TYPE_CHECKING:
    import pandas as pd

ReferenceKind = Literal["optimal", "best_known", "best_found"]

# Means of gaps that differ by this share are one figure, worked out in two ways.
ROUNDING = 1e-12
# Older stores hold sums of floats, such as 0.30000000000000004, which are this near the true total.
_OLD_SUMS = 4e-16
# What proves an optimum, besides a solver.
CATALOGUE = "the catalogue"
ZERO_COST = "its cost of 0"


@dataclass(frozen=True)
class GapReference:
    """What an instance's covers are measured against."""

    value: float | None
    kind: ReferenceKind | None
    lower_bound: float | None
    best_found: float | None
    """The campaign's cheapest cover, those of the exact solves included."""
    proved_by: tuple[str, ...] = ()
    """Who proved the lower bound, which for an optimum is the value itself."""


@dataclass(frozen=True)
class RunRow:
    """A line of runs.csv."""

    instance: str
    solver: str
    seed: int
    status: str
    cost: float | None
    time_to_best: float | None
    total_time: float | None
    gap_pct: float | None
    reference_kind: ReferenceKind | None
    self_timed: bool
    failure: str | None
    threads: int
    claimed: bool
    """Whether the status is optimal only by a bound of a plug-in or a peer."""


@dataclass(frozen=True)
class SummaryRow:
    """A line of summary.csv: one solver on one instance.

    ``mean``, ``mean_time_to_best`` and ``mean_gap_pct`` are None unless every run found a
    cover, since a mean over the lucky runs alone would flatter the solver.
    """

    instance: str
    solver: str
    runs: int
    best: float | None
    mean: float | None
    time_to_best: float | None
    mean_time_to_best: float | None
    mean_total_time: float | None
    reference: float | None
    reference_kind: ReferenceKind | None
    lower_bound: float | None
    gap_pct: float | None
    mean_gap_pct: float | None
    bound_gap_pct: float | None
    hits: int
    failed: int
    no_solution: int
    mean_of_covers: float | None
    self_timed: bool
    proved_by: str | None


def runs_frame(campaign: Campaign) -> "pd.DataFrame":
    """Give a campaign's runs as a table.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.

    Returns:
        A pandas frame with one row per finished run, and the columns of ``runs.csv``.

    Example:
        ```python
        scp.report.runs_frame(campaign).groupby("solver").gap_pct.median()
        ```
    """
    return _frame(RunRow, run_rows(campaign))


def summary_frame(campaign: Campaign) -> "pd.DataFrame":
    """Give a campaign's costs, times and gaps as a table.

    Args:
        campaign: From ``scp.benchmark`` or ``scp.report.load``.

    Returns:
        A pandas frame with one row per instance and solver, and the columns of ``summary.csv``.

    Example:
        ```python
        frame = scp.report.summary_frame(campaign)
        frame.pivot(index="instance", columns="solver", values="mean_gap_pct")
        ```
    """
    return _frame(SummaryRow, summary_rows(campaign))


def at_most(cost: float, target: float) -> bool:
    """Whether a cost reaches a target. Whole numbers are exact, so they get no tolerance."""
    if float(cost).is_integer() and float(target).is_integer():
        return cost <= target
    return cost <= target or math.isclose(cost, target, rel_tol=_OLD_SUMS)


def gap_pct(cost: float | None, reference: float | None) -> float | None:
    """100·(cost − reference)/reference. 0/0 is 0, and any other gap to 0 is None."""
    if cost is None or reference is None:
        return None
    if at_most(cost, reference) and at_most(reference, cost):
        return 0.0
    return 100 * (cost - reference) / reference if reference else None


def bound_gap_pct(cost: float | None, lower_bound: float | None) -> float | None:
    """100·(cost − lower_bound)/cost: the most by which the cover can be off."""
    gap = gap_pct(lower_bound, cost)
    return -gap if gap else gap


def cover_cost(run: RunRecord | ExactRecord) -> float | None:
    """The cost of a run's cover, if it ended with one."""
    return run.cost if run.status in ("optimal", "feasible") else None


def is_claim(run: RunRecord, trusted: set[str]) -> bool:
    """Whether a run ended optimal on its solver's word alone."""
    return run.status == "optimal" and run.solver not in trusted and run.cost != 0


def grouped_runs(campaign: Campaign) -> dict[tuple[str, str], list[RunRecord]]:
    """Runs by instance and solver, in the campaign's order and then by seed."""
    instances = {instance.name: place for place, instance in enumerate(campaign.instances)}
    solvers = {solver.label: place for place, solver in enumerate(campaign.solvers)}
    groups: dict[tuple[str, str], list[RunRecord]] = {}
    for run in sorted(
        campaign.runs, key=lambda r: (instances[r.instance], solvers[r.solver], r.seed)
    ):
        groups.setdefault((run.instance, run.solver), []).append(run)
    return groups


def references(campaign: Campaign) -> dict[str, GapReference]:
    """Each instance's reference and best proved bound, by name."""
    runs: dict[str, list[RunRecord]] = {instance.name: [] for instance in campaign.instances}
    for run in campaign.runs:
        runs[run.instance].append(run)
    trusted = campaign.trusted_solvers
    return {i.name: _reference(i, runs[i.name], trusted) for i in campaign.instances}


def run_rows(campaign: Campaign) -> list[RunRow]:
    known, trusted = references(campaign), campaign.trusted_solvers
    return [
        RunRow(
            instance=run.instance,
            solver=run.solver,
            seed=run.seed,
            status=run.status,
            cost=cover_cost(run),
            time_to_best=run.time_to_best,
            total_time=run.total_time,
            gap_pct=gap_pct(cover_cost(run), known[run.instance].value),
            reference_kind=known[run.instance].kind,
            self_timed=run.self_timed,
            failure=run.failure,
            threads=run.threads,
            claimed=is_claim(run, trusted),
        )
        for runs in grouped_runs(campaign).values()
        for run in runs
    ]


def summary_rows(campaign: Campaign) -> list[SummaryRow]:
    known = references(campaign)
    return [_summary(runs, known[name]) for (name, _), runs in grouped_runs(campaign).items()]


def _reference(
    instance: InstanceRecord, runs: Sequence[RunRecord], trusted: set[str]
) -> GapReference:
    solves: list[RunRecord | ExactRecord] = [*instance.exact_solves, *runs]
    best = min(_present(map(cover_cost, solves)), default=None)
    published = instance.published_value
    bounds: list[tuple[str, float]] = []
    for solve in solves:
        counts = solve.trusted_bounds if isinstance(solve, ExactRecord) else solve.solver in trusted
        own = solve.cost if solve.status == "optimal" else solve.lower_bound
        if counts and solve.status != "failed" and own is not None and math.isfinite(own):
            bounds.append((solve.solver, own))
    bound = max((own for _, own in bounds), default=None)

    def proved_by(value: float | None) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for name, own in bounds if gap_pct(own, value) == 0))

    if published is not None and instance.published_kind == "optimal":
        return GapReference(
            published, "optimal", published, best, (CATALOGUE, *proved_by(published))
        )
    cheapest = min(_present([best, published]), default=None)
    # A cover below a bound refutes the bound; only one that meets it is proved optimal.
    if cheapest == 0 or _meets(cheapest, bound):
        return GapReference(
            cheapest, "optimal", cheapest, best, proved_by(cheapest) or (ZERO_COST,)
        )
    if published is not None:
        return GapReference(published, "best_known", bound, best, proved_by(bound))
    return GapReference(best, None if best is None else "best_found", bound, best, proved_by(bound))


def _meets(cost: float | None, bound: float | None) -> bool:
    if cost is None or bound is None:
        return False
    falls_short = bound < cost and is_short_decimal(bound) and is_short_decimal(cost)
    return gap_pct(cost, bound) == 0 and not falls_short


def _summary(runs: Sequence[RunRecord], reference: GapReference) -> SummaryRow:
    covers = [(cost, run.time_to_best) for run in runs if (cost := cover_cost(run)) is not None]
    complete = len(covers) == len(runs)
    best = min((cost for cost, _ in covers), default=None)
    mean_of_covers = _mean(cost for cost, _ in covers)
    mean = mean_of_covers if complete else None
    times_to_best = [time for cost, time in covers if gap_pct(cost, best) == 0]
    target = reference.value
    return SummaryRow(
        instance=runs[0].instance,
        solver=runs[0].solver,
        runs=len(runs),
        best=best,
        mean=mean,
        time_to_best=min(_present(times_to_best), default=None),
        mean_time_to_best=_mean(time for _, time in covers) if complete else None,
        mean_total_time=_mean(run.total_time for run in runs if run.status != "failed"),
        reference=target,
        reference_kind=reference.kind,
        lower_bound=reference.lower_bound,
        gap_pct=gap_pct(best, target),
        mean_gap_pct=gap_pct(mean, target),
        bound_gap_pct=bound_gap_pct(best, reference.lower_bound),
        hits=0 if target is None else sum(at_most(cost, target) for cost, _ in covers),
        failed=sum(run.status == "failed" for run in runs),
        no_solution=sum(run.status == "no_solution" for run in runs),
        mean_of_covers=mean_of_covers,
        self_timed=any(run.self_timed for run in runs),
        proved_by="; ".join(reference.proved_by) or None,
    )


def _present(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _mean(values: Iterable[float | None]) -> float | None:
    """Rounded once, so that the mean of equal costs is that cost."""
    present = _present(values)
    return float(statistics.mean(present)) if present else None


def _frame(kind: type[RunRow | SummaryRow], rows: Sequence[RunRow | SummaryRow]) -> "pd.DataFrame":
    import pandas as pd

    # Stated types keep a column numeric when it is empty or all missing.
    dtypes: dict[object, str] = {float | None: "float64", int: "int64", bool: "bool"}
    return pd.DataFrame(
        {
            field.name: pd.Series(
                [getattr(row, field.name) for row in rows], dtype=dtypes.get(field.type)
            )
            for field in fields(kind)
        }
    )
