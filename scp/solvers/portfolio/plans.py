"""The plans of `auto`, `exact` and `weighting`: each method, when it applies, and its share.

To add a method, write `work(context)` in a module of methods/, and give it a line here.
"""

from dataclasses import replace
from typing import Any

from scp.solvers.portfolio import conditions as when
from scp.solvers.portfolio.batches import FOR_AUTO, FOR_EXACT, FOR_GOALS, FOR_WEIGHTING
from scp.solvers.portfolio.plan import Helper, Kind, Method, Plan
from scp.solvers.portfolio.progress import proof_has_ended, proof_is_far, search_has_ended
from scp.solvers.portfolio.shares import (
    ByForecast,
    ByLead,
    ByPace,
    ByRank,
    ByShape,
    Fading,
    Fixed,
    Growing,
)

OPENING, SEARCH, IMPROVEMENT, ANALYSIS = Kind

_MERGING = (Helper("merging", "the cover is small, or the run was short"),)
_RENUMBERING = (Helper("renumbering", "the presolved instance is small or wide"),)
_ENGINES = (
    Helper("tree", "the proof did not get that far"),
    Helper("cuts", "it needs `exact`, a slow proof and a local instance, like a map"),
    Helper("simplex", "it needs `exact`, a slow proof and a narrow gap"),
    Helper("bit-sets", "it needs equal costs, a small cover and a slow proof"),
    Helper("maxsat", "it needs its extra, short rows, few different costs and a slow proof"),
    Helper("orbital-branching", "it needs symmetry and a slow proof"),
    Helper("averaging", "it needs symmetry among all columns, and a slow proof"),
)
_PROVING = "scp.solvers.portfolio.proving"

# Conditions that go together
_RIVAL = when.NOT_WIDE, when.IN_RACE
_PAIRING = *_RIVAL, when.EQUAL_COSTS
_GUIDED = when.WIDE, when.CONVERGED
_REFINABLE = *_GUIDED, when.NO_ROUTE_POOL, when.SEARCH_GAINS_LITTLE, when.WORTH_REFINING
_PROVABLE = when.PRESOLVED, when.MAY_BE_PROVED, when.PROOF_IS_DUE

# Shares that are too long for a line
_PRESOLVE_SHARE = ByShape(wide=2.5, large=8, otherwise=0.3, large_entries=30_000)
_BOUND_SHARE = ByShape(wide=2.5, large=0.5, otherwise=0.15, large_entries=1_000_000)
_ORBIT_SHARE = ByLead(leading=Fading(8, 1, half_life=2e10), trailing=Fading(3, 0.1, half_life=3e8))

METHODS = (
    Method("small", OPENING, (when.SMALL,)),
    Method("greedy", OPENING),
    Method("flips", SEARCH, (when.BEFORE_RACE, when.NO_BETTER_SEARCH), Fixed(1), _MERGING),
    Method("presolve", ANALYSIS, (), _PRESOLVE_SHARE, _RENUMBERING),
    Method("cores", SEARCH, (when.WIDE, when.HAS_MULTIPLIERS), Fixed(1)),
    Method("beliefs", SEARCH, (*_RIVAL, when.NOT_LOCAL, when.SPARSE), ByRank(opens=True)),
    Method("flips", SEARCH, (when.IN_RACE, when.NO_BETTER_SEARCH), ByRank()),
    Method("pairs", SEARCH, _PAIRING, ByRank()),
    Method("repair", SEARCH, (*_PAIRING, when.PAIRED_OFF, when.HAS_PAIRS), ByPace("pairs")),
    Method("bound", ANALYSIS, (when.PRESOLVED,), _BOUND_SHARE),
    Method("symmetry", ANALYSIS, (when.PRESOLVED, when.LATE), Fixed(2)),
    Method("orbits", IMPROVEMENT, (when.SYMMETRIC,), _ORBIT_SHARE),
    Method("patches", IMPROVEMENT, (*_GUIDED, when.ROUTE_POOL), Fading(4, 0, half_life=2e9)),
    Method("refinement", IMPROVEMENT, _REFINABLE, Fixed(2)),
)
_SIDE_PROOF = Method("proof", ANALYSIS, _PROVABLE, ByForecast(), _ENGINES, f"{_PROVING}:beside")
_FULL_PROOF = Method(
    "proof", ANALYSIS, (when.PRESOLVED,), Growing(2, 30, growth=8), _ENGINES, f"{_PROVING}:in_full"
)

AUTO = Plan((*METHODS, _SIDE_PROOF), proof_is_far, FOR_AUTO, searches_in_threads=True)
EXACT = Plan((*METHODS, _FULL_PROOF), proof_has_ended, FOR_EXACT)
WEIGHTING = Plan(
    (Method("greedy", OPENING), Method("flips", SEARCH, helpers=_MERGING)),
    search_has_ended,
    FOR_WEIGHTING,
)


def _for_goals(name: str, *line: Any) -> Method:
    """A method whose module lies in methods/goals/."""
    return replace(Method(name, *line), source=f"scp.solvers.methods.goals.{name}:work")


GOAL_METHODS = (
    _for_goals("small", OPENING, (when.SMALL,)),
    _for_goals("greedy", OPENING),
    _for_goals("presolve", ANALYSIS, (), Fixed(20)),
    _for_goals("kicks", SEARCH, (when.PRESOLVED, when.NO_TIMES)),
    _for_goals("multicover", SEARCH, (when.PRESOLVED, when.TIMES)),
    _for_goals("bound", ANALYSIS, (when.PRESOLVED,), Fixed(0.5)),
)
_SIDE_GOAL_PROOF = Method(
    "proof",
    ANALYSIS,
    (when.PRESOLVED, when.GOAL_MAY_BE_PROVED, when.GOAL_PROOF_IS_DUE),
    ByForecast(within_reach=1, first_try=100_000_000, looks_easy=when.goal_looks_easy_to_prove),
    source="scp.solvers.portfolio.goal_proving:beside",
)
_FULL_GOAL_PROOF = replace(
    _FULL_PROOF,
    when=(when.PRESOLVED, when.GOAL_PROOF_IS_DUE),
    helpers=(),
    source="scp.solvers.portfolio.goal_proving:in_full",
)

GOAL_AUTO = Plan(
    (*GOAL_METHODS, _SIDE_GOAL_PROOF), proof_is_far, FOR_GOALS, searches_in_threads=True
)
GOAL_EXACT = Plan(
    (*GOAL_METHODS, _FULL_GOAL_PROOF), proof_has_ended, FOR_GOALS, searches_in_threads=True
)

APART = tuple(
    method
    for method in METHODS
    if method.kind is SEARCH or method.name in ("greedy", "presolve", "bound")
)
"""The methods for an instance that a method wants solved apart."""
