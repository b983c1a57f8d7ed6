"""What a reader must not miss: surprising covers, doubtful claims, failures and missing runs."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from scp.harness.evidence import false_claims
from scp.harness.metrics import claims, cover_score
from scp.harness.records import Campaign, InstanceRecord, RunRecord
from scp.report.content.text import cost_text, listed
from scp.report.statistics.analysis import Analysis
from scp.support.wording import counted

_MOST_FAULTS = 12
_LONGEST_REASON = 300


class Notice(NamedTuple):
    kind: Literal[
        "Below the catalogue",
        "Wrong reference",
        "False claim",
        "Claim",
        "Note",
        "Unfinished",
        "Failed",
        "No cover",
    ]
    text: str


def notices(analysis: Analysis) -> list[Notice]:
    found = [n for instance in analysis.campaign.instances for n in _surprises(analysis, instance)]
    if pending := analysis.campaign.pending:
        total = counted(len(analysis.campaign.runs) + pending, "run")
        found.append(Notice("Unfinished", f"{pending:,} of {total} still to do."))
    failures = exact_failures(analysis.campaign)[:_MOST_FAULTS]
    found += [Notice("Failed", f"the exact solve by {failure}") for failure in failures]
    return found + _faults(analysis) + _claims(analysis) + _solver_notes(analysis.campaign)


def exact_failures(campaign: Campaign) -> list[str]:
    """The failed exact solves, gathered by reason, as in ``highs on a and b: it broke``."""
    groups: dict[tuple[str, str], list[str]] = {}
    for instance in campaign.instances:
        for solve in instance.exact_solves:
            if solve.status == "failed":
                groups.setdefault((solve.solver, _reason(solve.failure)), []).append(instance.name)
    return [f"{solver} on {listed(names)}{reason}" for (solver, reason), names in groups.items()]


def _surprises(analysis: Analysis, instance: InstanceRecord) -> Iterator[Notice]:
    reference = analysis.references[instance.name]
    best, bound, published = reference.best_found, reference.bound, instance.published_value
    if best is None:
        return
    direction = reference.direction
    if bound is not None and not direction.reaches(bound, best):
        claim = "optimum" if reference.kind == "optimal" else direction.bound_name
        yield Notice(
            "Wrong reference",
            f"{instance.name} has a verified cover of {cost_text(best)} "
            f"({_finder(analysis, instance.name, best)}), {direction.beyond} its supposed "
            f"{claim} of {cost_text(bound)}. Do not trust its gaps.",
        )
    elif published is not None and not direction.reaches(published, best):
        yield Notice(
            "Below the catalogue",
            f"{instance.name} has a verified cover of {cost_text(best)} "
            f"({_finder(analysis, instance.name, best)}), lower than the catalogue's value of "
            f"{cost_text(published)}.",
        )


def _finder(analysis: Analysis, instance: str, score: float) -> str:
    for solver in analysis.solvers_on(instance):
        for run in analysis.runs[instance, solver]:
            if cover_score(run) == score:
                return f"{solver}, seed {run.seed}"
    (record,) = analysis.restricted([instance]).instances
    finder = next(solve for solve in record.exact_solves if cover_score(solve) == score)
    return f"exact solve by {finder.solver}"


def _claims(analysis: Analysis) -> list[Notice]:
    """The bounds of plug-ins and peers: those that are false, and the optima that they claim."""
    refuted: dict[str, list[tuple[RunRecord, float]]] = {}
    for run, score in false_claims(analysis.campaign):
        refuted.setdefault(run.solver, []).append((run, score))
    found = []
    for solver, ((run, score), *others) in refuted.items():
        bound = "a lower" if run.upper_bound is None else "an upper"
        text = (
            f"{solver} claims {bound} bound of {cost_text(run.bound)} on {run.instance} "
            f"(seed {run.seed}), which has a cover of {cost_text(score)}."
        )
        more = f" Its bound is false in {counted(len(others), 'more run')}." if others else ""
        found.append(Notice("False claim", f"{text}{more} No gap depends on its bounds."))
    claimed: dict[str, list[str]] = {}
    for run in claims(analysis.campaign):
        if run.solver not in refuted:
            claimed.setdefault(run.solver, []).append(run.instance)
    for solver, instances in claimed.items():
        text = (
            f"{solver} ended optimal in {counted(len(instances), 'run')}, on "
            f"{listed(list(dict.fromkeys(instances)))}. That is its own claim, and makes no "
            "reference optimal."
        )
        found.append(Notice("Claim", text))
    return found[:_MOST_FAULTS]


def _solver_notes(campaign: Campaign) -> list[Notice]:
    notes = dict.fromkeys((run.solver, note) for run in campaign.runs for note in run.notes)
    return [Notice("Note", f"{solver}{_reason(note)}") for solver, note in notes][:_MOST_FAULTS]


def _faults(analysis: Analysis) -> list[Notice]:
    """The runs without a cover, gathered by solver and reason."""
    groups: dict[tuple[bool, str, str], list[RunRecord]] = {}
    for runs in analysis.runs.values():
        for run in runs:
            if cover_score(run) is None:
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
