"""The sentence that a report opens with. It accounts for every solver."""

import math
from collections import Counter, defaultdict
from statistics import geometric_mean
from typing import NamedTuple

from scp.report.content.outcomes import MOST_NAMED, Outcome, against_leader, shortage
from scp.report.content.text import gap_text, listed, time_text
from scp.report.statistics.analysis import NO_COVER_PENALTY, Analysis
from scp.report.statistics.measures import expected_time
from scp.support.wording import counted

_BASES = {
    Outcome.BEATEN: "'Beats' means a lead that is significant in a test across the instances.",
    Outcome.CLOSE: "A point is 1% of the reference, and 'at most' holds with 95% confidence.",
    Outcome.UNCLEAR: "Even a large lead is significant only if it shows on enough instances.",
}
_REFERENCES = {
    "optimal": "the optimum",
    "best_known": "the best known value",
    "best_found": "the best value found here",
    None: "missing",
}


class Verdict(NamedTuple):
    headline: str
    findings: list[str]
    """What decides a tie, and what it would take to name a winner."""
    caveats: list[str]
    winner: str | None = None


def verdict(analysis: Analysis) -> Verdict:
    if not analysis.runs:
        return Verdict("No run has finished.", [], [])
    if not analysis.has_cover:
        return Verdict("No run found a cover.", [], [])
    if not analysis.shared:
        headline = "The solvers cannot be compared yet: no instance has runs of all of them."
        return Verdict(headline, [], [])
    leader, rivals = next(iter(analysis.standings)), against_leader(analysis)
    headline = _contest(analysis, leader, rivals) if rivals else _alone(analysis, leader)
    if analysis.campaign.pending:
        headline = f"So far, {headline}"
    if idle := [s.label for s in analysis.campaign.solvers if s.label not in analysis.standings]:
        headline += f"; there are no runs yet of {listed(idle)}"
    equals = [rival for rival in rivals if rivals[rival] == Outcome.EQUAL]
    findings = _speed(analysis, [leader, *equals]) if equals else []
    if rivals and (short := shortage(analysis)):
        findings.append(short.remedy)
    return Verdict(
        f"{headline}.",
        findings,
        [*_caveats(analysis), *(_BASES[own] for own in _BASES if own in rivals.values())],
        leader if set(rivals.values()) == {Outcome.BEATEN} else None,
    )


def _alone(analysis: Analysis, solver: str) -> str:
    hits, runs = analysis.hits(solver)
    return (
        f"{solver} has a mean gap of {gap_text(analysis.standings[solver])}%, "
        f"and reaches the reference in {hits:,} of {counted(runs, 'run')}"
    )


def _contest(analysis: Analysis, leader: str, rivals: dict[str, Outcome]) -> str:
    groups: dict[Outcome, list[str]] = defaultdict(list)
    for rival, outcome in rivals.items():
        groups[outcome].append(rival)
    names = {outcome: _named(own, len(rivals)) for outcome, own in groups.items()}
    gap, few = f"{gap_text(analysis.standings[leader])}%", len(rivals) < MOST_NAMED
    if set(groups) == {Outcome.EQUAL}:
        if few:
            return f"{listed([leader, *rivals], MOST_NAMED)} have the same mean gap, {gap}"
        start = "all" if analysis.campaign.pending else "All"
        return f"{start} {len(rivals) + 1} solvers have the same mean gap, {gap}"

    text = f"{leader} has the lowest mean gap, {gap}"
    if Outcome.EQUAL in groups:
        text = f"{leader} shares the lowest mean gap, {gap}, with {names[Outcome.EQUAL]}"
    if short := shortage(analysis):
        verb = "is" if short.lack.startswith("1 ") else "are"
        return (
            f"{text}, ahead of {names[Outcome.UNTESTED]}, "
            f"but {short.lack} {verb} too few to name a winner"
        )
    if Outcome.BEATEN in groups:
        text += f", and beats {names[Outcome.BEATEN]}"
    limits = []
    if close := groups.get(Outcome.CLOSE):
        pairs = (p for p in analysis.comparisons if p.first == leader and p.second in close)
        margin = max(pair.margin for pair in pairs)
        limits.append(f"leads {names[Outcome.CLOSE]} by at most {margin:.1f} points")
    if Outcome.MIXED in groups:
        limits.append(f"owes its lead over {names[Outcome.MIXED]} to a few instances")
    if Outcome.UNCLEAR in groups:
        limits.append(f"its lead over {names[Outcome.UNCLEAR]} is not significant")
    return f"{text}, but {', and '.join(limits)}" if limits else text


def _named(group: list[str], n_rivals: int) -> str:
    if n_rivals < MOST_NAMED or len(group) <= 2:
        return listed(group, MOST_NAMED)
    return f"all {n_rivals} other solvers" if len(group) == n_rivals else f"{len(group)} others"


def _speed(analysis: Analysis, solvers: list[str]) -> list[str]:
    """Among solvers that tie, the quickest to the reference where all of them reach it."""
    times = [
        [
            expected_time(analysis.runs[name, solver], analysis.references[name].value)
            for solver in solvers
        ]
        for name in analysis.shared
    ]
    times = [row for row in times if min(row) > 0 and max(row) < math.inf]
    if not times:
        return []
    means = map(geometric_mean, zip(*times, strict=True))
    (least, quickest), (next_least, follower), *_ = sorted(zip(means, solvers, strict=True))
    if time_text(least) == time_text(next_least):
        return []
    return [
        f"Of those with the lowest gap, {quickest} reaches the reference soonest: "
        f"{time_text(least)} s against {time_text(next_least)} s for {follower} (geometric mean "
        f"of the expected time on {counted(len(times), 'instance')}; not tested for significance)."
    ]


def _caveats(analysis: Analysis) -> list[str]:
    shared = analysis.shared
    kinds: Counter[str | None] = Counter(analysis.references[name].kind for name in shared)
    counts = [
        f"{words} on {counted(kinds[kind], 'instance')}"
        for kind, words in _REFERENCES.items()
        if kinds[kind]
    ]
    caveats = [f"The reference for gaps is {listed(counts)}."]
    if analysis.has_budgets:
        caveats.append("Under a budget, a gap is the shortfall in the value covered.")
    if left_out := len(analysis.instances) - len(shared):
        caveats.append(
            f"Left out, for lack of some solver's runs: {counted(left_out, 'instance')}."
        )
    return caveats + charge_notes(analysis)


def charge_notes(analysis: Analysis) -> list[str]:
    """What the mean gaps hold in place of gaps that do not exist."""
    notes = []
    rows = [
        analysis.summaries[name, solver] for name in analysis.shared for solver in analysis.solvers
    ]
    if any(row.mean is None for row in rows):
        notes.append(
            f"In these means a run without a cover counts as {NO_COVER_PENALTY:g} points worse "
            "than the instance's worst cover."
        )
    if any(row.reference == 0 and row.hits < row.runs for row in rows):
        notes.append("Where the reference is 0, a dearer cover counts as a gap of 100%.")
    return notes
