"""How one solver stands against another, in one word, and whether there is enough data to say."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from scp.report.statistics import inference
from scp.report.statistics.analysis import EQUIVALENCE_MARGIN, Analysis, Comparison
from scp.support.wording import counted

FEWEST_RUNS = 3
# Of more solvers than this, the verdict counts those that fare alike.
MOST_NAMED = 5


class Outcome(StrEnum):
    """What holds of the solver with the higher mean gap."""

    EQUAL = "equal"
    BEATEN = "beaten"
    CLOSE = "close"
    MIXED = "mixed"
    UNCLEAR = "unclear"
    UNTESTED = "untested"


_MEANINGS = {
    Outcome.EQUAL: "the mean gaps are the same",
    Outcome.BEATEN: "it is significantly worse",
    Outcome.CLOSE: f"it is behind by at most {EQUIVALENCE_MARGIN:g} point",
    Outcome.MIXED: "it is behind in the mean only because of a few instances",
    Outcome.UNCLEAR: "the lead is not significant, but may be large",
    Outcome.UNTESTED: "there are too few instances or runs",
}


class Shortage(NamedTuple):
    lack: str
    """Such as ``3 instances``."""
    remedy: str


def shortage(analysis: Analysis) -> Shortage | None:
    """Why no winner can be named, if there are too few instances or runs."""
    needed = inference.instances_needed(analysis.n_pairs)
    if len(analysis.shared) < needed:
        return Shortage(
            counted(len(analysis.shared), "instance"),
            f"A test between {len(analysis.solvers)} solvers needs at least {needed} instances.",
        )
    fewest = min(
        len(analysis.runs[name, solver]) for name in analysis.shared for solver in analysis.solvers
    )
    if fewest < FEWEST_RUNS:
        return Shortage(
            counted(fewest, "seed"),
            f"A test needs {FEWEST_RUNS} runs of each solver on each instance.",
        )
    return None


def outcomes(analysis: Analysis) -> list[tuple[Comparison, Outcome]]:
    """Each pair that is compared, with its outcome."""
    testable = bool(analysis.comparisons) and shortage(analysis) is None
    return [(pair, _outcome(pair, testable)) for pair in analysis.comparisons]


def against_leader(analysis: Analysis) -> dict[str, Outcome]:
    """The outcome for every solver but the one with the lowest mean gap."""
    leader = next(iter(analysis.standings), None)
    return {pair.second: outcome for pair, outcome in outcomes(analysis) if pair.first == leader}


def beyond_verdict(analysis: Analysis) -> dict[str, Outcome]:
    """The same, if there are too many solvers for the verdict to name. Otherwise nothing."""
    return against_leader(analysis) if len(analysis.standings) > MOST_NAMED else {}


def outcome_key(outcomes: Iterable[Outcome]) -> str:
    used = set(outcomes)
    return " ".join(f"{word.capitalize()}: {_MEANINGS[word]}." for word in Outcome if word in used)


def _outcome(pair: Comparison, testable: bool) -> Outcome:
    if not pair.lead:
        return Outcome.EQUAL
    if not testable:
        return Outcome.UNTESTED
    if pair.significant:
        return Outcome.BEATEN if pair.won else Outcome.MIXED
    return Outcome.CLOSE if pair.equivalent else Outcome.UNCLEAR
