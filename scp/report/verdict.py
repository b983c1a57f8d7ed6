"""The answer that a report opens with: who is best, by how much, and whether that is chance."""

import math
from collections import Counter
from statistics import geometric_mean
from typing import NamedTuple

from scp.report import inference
from scp.report.analysis import NO_COVER_PENALTY, Analysis, Comparison
from scp.report.measures import expected_time
from scp.report.text import KINDS, gap_text, listed, p_text, time_text
from scp.support.wording import counted

FEWEST_RUNS = 3


class Verdict(NamedTuple):
    headline: str
    findings: list[str]
    caveats: list[str]
    winner: str | None = None


def verdict(analysis: Analysis) -> Verdict:
    if not analysis.runs:
        return Verdict("No run has finished.", [], [])
    if all(row.best is None for row in analysis.summaries.values()):
        return Verdict("No run found a cover.", [], [])
    if not analysis.shared:
        return Verdict(
            "The solvers cannot be compared yet.", ["No instance has runs of all of them."], []
        )
    leader, gap = next(iter(analysis.standings.items()))
    caveats = _caveats(analysis)
    if len(analysis.solvers) == 1:
        headline = f"{leader} has a mean gap of {gap_text(gap)}%."
        alone = "It is the only solver with runs, so there is nothing to compare."
        return Verdict(headline, [_hits(analysis, leader), alone], caveats)

    shortage = _shortage(analysis)
    contests = [pair for pair in analysis.comparisons if pair.first == leader]
    if tied := [pair.second for pair in contests if not any(pair.leads)]:
        names = [leader, *tied]
        findings = [f"Their mean gaps are equal on every instance, {gap_text(gap)}% overall."]
        findings += _speed(analysis, names)
        if rest := [pair for pair in contests if pair.second not in tied]:
            findings.append(
                f"Next on cost is {rest[0].second}, at {_gap(analysis, rest[0].second)}."
            )
        if shortage:
            findings.append(f"There are too few {shortage[0]} to name a winner in any case.")
        return Verdict(f"{listed(names)} tie on cost.", findings, caveats)

    findings = [_margin(analysis, contests[0]), *_times(analysis, contests[0])]
    if shortage:
        return Verdict(
            f"Too few {shortage[0]} to name a winner.", [*findings, shortage[1]], caveats
        )
    test = "Wilcoxon signed-rank test, Holm-corrected"
    if undecided := [pair for pair in contests if not pair.won]:
        closest = undecided[0]
        reason = (
            f"The lead rests on a few instances: on most, {closest.second} is better"
            if closest.significant
            else f"The difference from {closest.second} may be chance"
        )
        findings.append(f"{reason} ({test} {_evidence(closest)}).")
        if beaten := [pair.second for pair in contests if pair.won]:
            findings.append(f"Still, {leader} is significantly better than {listed(beaten)}.")
        return Verdict("No solver is significantly better than all the others.", findings, caveats)
    weakest = max(contests, key=lambda pair: pair.adjusted_p or 0.0)
    findings.append(
        f"It is significantly better than every other solver ({test}; "
        f"the weakest case, against {weakest.second}, has {_evidence(weakest)})."
    )
    so_far = " so far" if analysis.campaign.pending else ""
    return Verdict(f"{leader} finds the cheapest covers{so_far}.", findings, caveats, leader)


def _gap(analysis: Analysis, solver: str) -> str:
    return f"{gap_text(analysis.standings[solver])}%"


def _hits(analysis: Analysis, solver: str) -> str:
    rows = [analysis.summaries[instance, solver] for instance in analysis.shared]
    runs = counted(sum(row.runs for row in rows), "run")
    return f"It reached the reference in {sum(row.hits for row in rows):,} of {runs}."


def _margin(analysis: Analysis, pair: Comparison) -> str:
    wins, ties, losses = pair.record
    record = f"is better on {counted(wins, 'instance')}, equal on {ties} and worse on {losses}"
    if not pair.lead:
        return (
            f"{pair.first} and {pair.second} share the lowest mean gap, "
            f"{_gap(analysis, pair.first)}; {pair.first} {record}."
        )
    return (
        f"{pair.first} has the lowest mean gap, {_gap(analysis, pair.first)}, which is "
        f"{gap_text(pair.lead)} points below {pair.second} at {_gap(analysis, pair.second)}; "
        f"it {record}."
    )


def _times(analysis: Analysis, pair: Comparison) -> list[str]:
    """Costs are compared at the end of each run, so say how unequal the runs were."""
    first, second = map(analysis.mean_total_time, (pair.first, pair.second))
    if first is None or second is None:
        return []
    return [f"Its runs take {time_text(first)} s on average, against {time_text(second)} s."]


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
    return [
        f"Of these, {quickest} reaches the reference soonest: {time_text(least)} s against "
        f"{time_text(next_least)} s for {follower} (geometric mean of the expected time on "
        f"{counted(len(times), 'instance')}; not tested for significance)."
    ]


def _shortage(analysis: Analysis) -> tuple[str, str] | None:
    """What there is too little of, and why that rules out a winner."""
    needed = inference.instances_needed(analysis.n_pairs)
    if len(analysis.shared) < needed:
        return "instances", (
            f"With {len(analysis.solvers)} solvers, a Wilcoxon test needs at least {needed} "
            f"instances to reach significance after Holm's correction; "
            f"this comparison has {len(analysis.shared)}."
        )
    fewest = min(
        len(analysis.runs[name, solver]) for name in analysis.shared for solver in analysis.solvers
    )
    if fewest < FEWEST_RUNS:
        return "runs", (
            f"A winner is named from {FEWEST_RUNS} runs of each solver on each instance; "
            f"here some have only {fewest}."
        )
    return None


def _evidence(pair: Comparison) -> str:
    assert pair.test is not None
    return f"p = {p_text(pair.adjusted_p)}, effect size r = {pair.test.effect:.2f}"


def _caveats(analysis: Analysis) -> list[str]:
    shared = analysis.shared
    kinds: Counter[str | None] = Counter(analysis.references[name].kind for name in shared)
    counts = [f"{kinds[kind]:,} {word}" for kind, word in KINDS.items() if kinds[kind]]
    caveats = [f"Gaps are to each instance's reference: {listed(counts)}."]
    if left_out := len(analysis.instances) - len(shared):
        caveats.append(
            f"Left out, for lack of some solver's runs: {counted(left_out, 'instance')}."
        )
    if idle := [s.label for s in analysis.campaign.solvers if s.label not in analysis.standings]:
        caveats.append(f"No runs yet of {listed(idle)}.")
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
