"""The answer that a report opens with: who is best, by how much, and whether that is chance."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import geometric_mean
from typing import NamedTuple

from scp.report.content.text import KINDS, gap_text, listed, p_text, time_text
from scp.report.statistics import inference
from scp.report.statistics.analysis import NO_COVER_PENALTY, Analysis, Comparison
from scp.report.statistics.measures import expected_time
from scp.support.wording import counted

FEWEST_RUNS = 3
MOST_PAIRS_WORDED = 6  # all the pairs of four solvers
_METHOD = (
    "A point is one percent of the reference. Intervals are 95% bootstrap intervals over the "
    "instances, and p is from Wilcoxon's signed-rank test with Holm's correction."
)


class Verdict(NamedTuple):
    headline: str
    findings: list[str]
    caveats: list[str]
    winner: str | None = None
    pairs: Sequence[str] = ()
    """How solvers differ, a sentence for each pair. There are none where no test is possible."""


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
            third = rest[0].second
            findings.append(
                f"Next on {analysis.score_name} is {third}, at {_gap(analysis, third)}."
            )
        findings += [shortage] if shortage else []
        headline = f"{listed(names)} tie on {analysis.score_name}."
        return Verdict(headline, findings, caveats, pairs=[] if shortage else _pairs(analysis))

    closest = contests[0]
    findings = [_tally(closest), *_times(analysis, closest)]
    if shortage:
        return Verdict(_lowest_gap(analysis, closest), [*findings, shortage], caveats)
    pairs = _pairs(analysis)
    caveats.append(_METHOD)
    if not any(pair.won or pair.equivalent for pair in contests):
        return Verdict(_lowest_gap(analysis, closest), findings, caveats, pairs=pairs)
    findings.insert(0, _lowest_gap(analysis, closest))
    if _all_equivalent(analysis):
        everyone, margin = listed(list(analysis.standings)), _margin(analysis.comparisons)
        return Verdict(
            f"The mean gaps of {everyone} are within {margin} of each other.",
            findings,
            caveats,
            pairs=pairs,
        )
    if not all(pair.won for pair in contests):
        return Verdict(_mixed_headline(contests), findings, caveats, pairs=pairs)
    weakest = max(contests, key=lambda pair: pair.adjusted_p or 0.0)
    findings.append(
        "It is significantly better than every other solver "
        f"(the weakest case, against {weakest.second}, has {_evidence(weakest)})."
    )
    so_far = " so far" if analysis.campaign.pending else ""
    best = "best" if analysis.has_budgets else "cheapest"
    return Verdict(f"{leader} finds the {best} covers{so_far}.", findings, caveats, leader, pairs)


def _lowest_gap(analysis: Analysis, pair: Comparison) -> str:
    first, second = _gap(analysis, pair.first), _gap(analysis, pair.second)
    if not pair.lead:
        return f"{pair.first} and {pair.second} share the lowest mean gap, {first}."
    return f"{pair.first} has the lowest mean gap: {first}, against {second} for {pair.second}."


def _all_equivalent(analysis: Analysis) -> bool:
    pairs = analysis.comparisons
    return len(pairs) == analysis.n_pairs and all(p.equivalent and not p.significant for p in pairs)


def _margin(pairs: list[Comparison]) -> str:
    return f"{max(pair.margin for pair in pairs):.1f} points"


def _mixed_headline(contests: list[Comparison]) -> str:
    """The leader's standing, when it does not beat every other solver."""
    leader = contests[0].first
    beaten = [pair.second for pair in contests if pair.won]
    level = [pair for pair in contests if pair.equivalent and not pair.won]
    clauses = []
    if beaten:
        clauses.append(f"beats {listed(beaten)}")
    if level:
        clauses.append(f"is within {_margin(level)} of {listed([pair.second for pair in level])}")
    return f"{leader} {', and '.join(clauses)}."


def _pairs(analysis: Analysis) -> list[str]:
    """A sentence for each pair of a few solvers, or else for the leader and the next best."""
    return [_pair(pair) for pair in analysis.comparisons[:MOST_PAIRS_WORDED]]


def _pair(pair: Comparison) -> str:
    first, second = pair.first, pair.second
    if not any(pair.leads):
        return f"{first} and {second} have the same mean gap on every instance."
    assert pair.interval is not None
    interval = " to ".join(map(gap_text, pair.interval))
    lead, p_value = f"{gap_text(pair.lead)} points", f"p = {p_text(pair.adjusted_p)}"
    if pair.won:
        return f"{first} beats {second} by {lead} (interval {interval}, {p_value})."
    if pair.significant:
        return (
            f"{first} leads {second} by {lead} (interval {interval}), but that rests on a few "
            f"instances: on most, {second} is better ({p_value})."
        )
    if pair.equivalent:
        return (
            f"{first} and {second} are within {_margin([pair])} of each other "
            f"(difference {gap_text(pair.lead)}, interval {interval})."
        )
    return (
        f"{first} leads {second} by {lead} (interval {interval}), which may be chance ({p_value})."
    )


def _gap(analysis: Analysis, solver: str) -> str:
    return f"{gap_text(analysis.standings[solver])}%"


def _hits(analysis: Analysis, solver: str) -> str:
    rows = [analysis.summaries[instance, solver] for instance in analysis.shared]
    runs = counted(sum(row.runs for row in rows), "run")
    return f"It reached the reference in {sum(row.hits for row in rows):,} of {runs}."


def _tally(pair: Comparison) -> str:
    wins, ties, losses = pair.tally
    return (
        f"Against {pair.second}, {pair.first} is better on {counted(wins, 'instance')}, "
        f"equal on {ties} and worse on {losses}."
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


def _shortage(analysis: Analysis) -> str | None:
    """Why no winner can be named, if there are too few instances or runs."""
    needed = inference.instances_needed(analysis.n_pairs)
    if len(analysis.shared) < needed:
        return (
            "Too few instances to name a winner. "
            f"With {len(analysis.solvers)} solvers, a Wilcoxon test needs at least {needed} "
            f"instances to reach significance after Holm's correction; "
            f"this comparison has {len(analysis.shared)}."
        )
    fewest = min(
        len(analysis.runs[name, solver]) for name in analysis.shared for solver in analysis.solvers
    )
    if fewest < FEWEST_RUNS:
        return (
            f"Too few runs to name a winner. That takes {FEWEST_RUNS} runs of each solver "
            f"on each instance; here some have only {fewest}."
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
    if analysis.has_budgets:
        caveats.append("Under a budget, a gap is the shortfall in the value covered.")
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
