"""What a reader must not miss: new records, refuted references, failures and missing runs."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from scp.harness.metrics import at_most, cover_cost
from scp.harness.records import Campaign, InstanceRecord, RunRecord
from scp.report.analysis import Analysis
from scp.report.text import cost_text, listed
from scp.support.wording import counted

_MOST_FAULTS = 12
_LONGEST_REASON = 300


class Notice(NamedTuple):
    kind: Literal["New record", "Wrong reference", "Unfinished", "Failed", "No cover"]
    text: str


def notices(analysis: Analysis) -> list[Notice]:
    found = [n for instance in analysis.campaign.instances for n in _surprises(analysis, instance)]
    if pending := analysis.campaign.pending:
        total = counted(len(analysis.campaign.runs) + pending, "run")
        found.append(Notice("Unfinished", f"{pending:,} of {total} still to do."))
    failures = exact_failures(analysis.campaign)[:_MOST_FAULTS]
    found += [Notice("Failed", f"the ILP of {failure}") for failure in failures]
    return found + _faults(analysis)


def exact_failures(campaign: Campaign) -> list[str]:
    """The instances whose ILP failed, gathered by reason, as in ``a and b: it broke``."""
    groups: dict[str, list[str]] = {}
    for instance in campaign.instances:
        if instance.exact and instance.exact.status == "failed":
            groups.setdefault(_reason(instance.exact.failure), []).append(instance.name)
    return [f"{listed(names)}{reason}" for reason, names in groups.items()]


def _surprises(analysis: Analysis, instance: InstanceRecord) -> Iterator[Notice]:
    reference = analysis.references[instance.name]
    best, bound, published = reference.best_found, reference.lower_bound, instance.published_value
    if best is None:
        return
    if bound is not None and not at_most(bound, best):
        claim = "optimum" if reference.kind == "optimal" else "lower bound"
        yield Notice(
            "Wrong reference",
            f"{instance.name} has a verified cover of {cost_text(best)} "
            f"({_finder(analysis, instance.name, best)}), below its supposed {claim} of "
            f"{cost_text(bound)}. Do not trust its gaps.",
        )
    elif published is not None and not at_most(published, best):
        yield Notice(
            "New record",
            f"{instance.name} has a verified cover of {cost_text(best)} "
            f"({_finder(analysis, instance.name, best)}), below the best known value of "
            f"{cost_text(published)}.",
        )


def _finder(analysis: Analysis, instance: str, cost: float) -> str:
    for solver in analysis.solvers_on(instance):
        for run in analysis.runs[instance, solver]:
            if cover_cost(run) == cost:
                return f"{solver}, seed {run.seed}"
    return "the ILP"


def _faults(analysis: Analysis) -> list[Notice]:
    """The runs without a cover, gathered by solver and reason."""
    groups: dict[tuple[bool, str, str], list[RunRecord]] = {}
    for runs in analysis.runs.values():
        for run in runs:
            if cover_cost(run) is None:
                reason = _reason(run.failure)
                groups.setdefault((run.status == "failed", run.solver, reason), []).append(run)
    found = []
    for (failed, solver, reason), runs in list(groups.items())[:_MOST_FAULTS]:
        where = listed(list(dict.fromkeys(run.instance for run in runs)))
        which = f"seed {runs[0].seed}" if len(runs) == 1 else counted(len(runs), "run")
        text = f"{solver} on {where} ({which}){reason}"
        found.append(Notice("Failed" if failed else "No cover", text))
    if more := sum(map(len, list(groups.values())[_MOST_FAULTS:])):
        found.append(Notice("No cover", f"{counted(more, 'more run')}; runs.csv lists them all."))
    return found


def _reason(failure: str | None) -> str:
    """The end of a notice. runs.csv has the whole of a long message."""
    text = " ".join((failure or "").split())
    if len(text) > _LONGEST_REASON:
        text = f"{text[: _LONGEST_REASON // 2]} ... {text[-_LONGEST_REASON // 2 :]}"
    return f": {text}" if text else "."
