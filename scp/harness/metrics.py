"""References, gaps and the paper's five metrics, worked out from a campaign's records."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal

from scp.harness.direction import LESS_IS_BETTER, MORE_IS_BETTER, Direction, gap_pct
from scp.harness.records import Campaign, ExactRecord, InstanceRecord, RunRecord
from scp.instance.costs import is_short_decimal

if TYPE_CHECKING:
    import pandas as pd

ReferenceKind = Literal["optimal", "best_known", "best_found"]

# Means of gaps that differ by this share are one figure, worked out in two ways.
ROUNDING = 1e-12
CATALOGUE = "the catalogue"


@dataclass(frozen=True)
class GapReference:
    """What an instance's covers are measured against."""

    value: float | None
    kind: ReferenceKind | None
    bound: float | None
    best_found: float | None
    """The campaign's best cover, those of the exact solves included."""
    proved_by: tuple[str, ...] = ()
    """Who proved the bound, which for an optimum is the value itself."""
    direction: Direction = LESS_IS_BETTER

    def gap_pct(self, score: float | None) -> float | None:
        return self.direction.gap_pct(score, self.value)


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
    goal: str
    covered: float | None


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
    goal: str
    upper_bound: float | None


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


def cover_score(run: RunRecord | ExactRecord) -> float | None:
    """The score of a run's cover, if it ended with one."""
    return run.score if run.status in ("optimal", "feasible") else None


def claims(campaign: Campaign) -> list[RunRecord]:
    """The runs that ended optimal on their solvers' word alone."""
    trusted = campaign.trusted_solvers
    ideals = {instance.name: instance.ideal for instance in campaign.instances}
    return [
        run
        for run in campaign.runs
        if run.status == "optimal" and run.solver not in trusted
        if run.score != ideals[run.instance]
    ]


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
    known, claimed = references(campaign), set(claims(campaign))
    return [
        RunRow(
            instance=run.instance,
            solver=run.solver,
            seed=run.seed,
            status=run.status,
            cost=None if cover_score(run) is None else run.cost,
            time_to_best=run.time_to_best,
            total_time=run.total_time,
            gap_pct=known[run.instance].gap_pct(cover_score(run)),
            reference_kind=known[run.instance].kind,
            self_timed=run.self_timed,
            failure=run.failure,
            threads=run.threads,
            claimed=run in claimed,
            goal=run.goal,
            covered=run.covered,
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
    direction, published = instance.direction, instance.published_value
    found = direction.best(map(cover_score, solves))
    bounds = [] if instance.published_bound is None else [(CATALOGUE, instance.published_bound)]
    for solve in solves:
        counts = solve.trusted_bounds if isinstance(solve, ExactRecord) else solve.solver in trusted
        own = solve.score if solve.status == "optimal" else solve.bound
        if counts and solve.status != "failed" and own is not None and math.isfinite(own):
            bounds.append((solve.solver, own))
    bound = direction.tightest(own for _, own in bounds)

    def proved_by(value: float | None) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for name, own in bounds if gap_pct(own, value) == 0))

    if published is not None and instance.published_kind == "optimal":
        provers = tuple(dict.fromkeys([CATALOGUE, *proved_by(published)]))
        return GapReference(published, "optimal", published, found, provers, direction)
    best = direction.best([found, published])
    # A cover beyond a bound refutes the bound; only one that meets it is proved optimal.
    if _is_ideal(best, instance, solves) or _meets(best, bound, direction):
        provers = proved_by(best) or (_why_ideal(instance),)
        return GapReference(best, "optimal", best, found, provers, direction)
    if published is not None:
        return GapReference(published, "best_known", bound, found, proved_by(bound), direction)
    kind: ReferenceKind | None = None if found is None else "best_found"
    return GapReference(found, kind, bound, found, proved_by(bound), direction)


def _is_ideal(
    score: float | None, instance: InstanceRecord, solves: Sequence[RunRecord | ExactRecord]
) -> bool:
    # Equal floats may hide a difference, which a run's status does not.
    return score == instance.ideal and (score == 0 or any(s.status == "optimal" for s in solves))


def _why_ideal(instance: InstanceRecord) -> str:
    if instance.direction == MORE_IS_BETTER:
        return "its covering all in reach"
    return "its required sets" if instance.ideal else "its cost of 0"


def _meets(score: float | None, bound: float | None, direction: Direction) -> bool:
    if score is None or bound is None:
        return False
    falls_short = direction.beats(bound, score) and all(map(is_short_decimal, (bound, score)))
    return gap_pct(score, bound) == 0 and not falls_short


def _summary(runs: Sequence[RunRecord], reference: GapReference) -> SummaryRow:
    covers = [(own, run.time_to_best) for run in runs if (own := cover_score(run)) is not None]
    direction = reference.direction
    complete = len(covers) == len(runs)
    best = direction.best(score for score, _ in covers)
    mean_of_covers = _mean(score for score, _ in covers)
    mean = mean_of_covers if complete else None
    times_to_best = [time for score, time in covers if gap_pct(score, best) == 0]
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
        lower_bound=reference.bound if direction == LESS_IS_BETTER else None,
        gap_pct=reference.gap_pct(best),
        mean_gap_pct=reference.gap_pct(mean),
        bound_gap_pct=direction.bound_gap_pct(best, reference.bound),
        hits=0 if target is None else sum(direction.reaches(own, target) for own, _ in covers),
        failed=sum(run.status == "failed" for run in runs),
        no_solution=sum(run.status == "no_solution" for run in runs),
        mean_of_covers=mean_of_covers,
        self_timed=any(run.self_timed for run in runs),
        proved_by="; ".join(reference.proved_by) or None,
        goal=runs[0].goal,
        upper_bound=reference.bound if direction == MORE_IS_BETTER else None,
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
