"""The plans of `auto`, `exact` and `weighting`: each method, when it applies, and its share.

To add a method, write `work(context)` in a module of methods/, and give it a line here.
"""

from scp.solvers.portfolio import conditions as when
from scp.solvers.portfolio.batches import FOR_AUTO, FOR_EXACT, FOR_WEIGHTING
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
    Helper("bit-sets", "it needs equal costs, a small cover and a slow proof"),
    Helper("maxsat", "it needs its extra, short rows, few different costs and a slow proof"),
    Helper("orbital-branching", "it needs symmetry and a slow proof"),
    Helper("averaging", "it needs symmetry among all columns, and a slow proof"),
)
_RIVAL = when.NOT_WIDE, when.NOT_TINY, when.PRESOLVED
_GUIDED = when.WIDE, when.CONVERGED
_PROVING = "scp.solvers.portfolio.proving"

_SMALL = Method("small", OPENING, (when.SMALL,))
_GREEDY = Method("greedy", OPENING)
_SEARCHES = (
    Method("flips", SEARCH, (when.NOT_PRESOLVED,), helpers=_MERGING),
    Method("presolve", ANALYSIS, (), ByShape(wide=2.5, large=8, otherwise=0.15), _RENUMBERING),
    Method("cores", SEARCH, (when.WIDE, when.HAS_MULTIPLIERS)),
    Method("beliefs", SEARCH, (*_RIVAL, when.SHORT_ROWS), ByRank(opens=True)),
    Method("flips", SEARCH, (when.PRESOLVED, when.NO_CORES), ByRank()),
    Method("pairs", SEARCH, (*_RIVAL, when.EQUAL_COSTS), ByRank()),
    Method("bound", ANALYSIS, (when.PRESOLVED,), ByShape(wide=2.5, large=0.5, otherwise=0.15)),
)
_SPECIALISTS = (
    Method("repair", IMPROVEMENT, (*_RIVAL, when.EQUAL_COSTS, when.PAIRED_OFF), ByPace("pairs")),
    Method("symmetry", ANALYSIS, (when.PRESOLVED, when.after_work(20_000_000)), Fixed(0.05)),
    Method(
        "orbits",
        IMPROVEMENT,
        (when.SYMMETRIC,),
        ByLead(Fading(8, 1, half_life=2e10), Fading(3, 0.1, half_life=3e8)),
    ),
    Method("patches", IMPROVEMENT, (*_GUIDED, when.ROUTE_POOL), Fading(4, 0, half_life=2e9)),
    Method(
        "refinement",
        IMPROVEMENT,
        (*_GUIDED, when.NO_ROUTE_POOL, when.SEARCH_GAINS_LITTLE, when.WORTH_REFINING),
        Fixed(2),
    ),
)
_SIDE_PROOF = Method(
    "proof",
    ANALYSIS,
    (when.PRESOLVED, when.MAY_BE_PROVED, when.PROOF_IS_DUE),
    ByForecast(),
    _ENGINES,
    f"{_PROVING}:on_the_side",
)
_FULL_PROOF = Method(
    "proof", ANALYSIS, (when.PRESOLVED,), Growing(2, 30, growth=8), _ENGINES, f"{_PROVING}:in_full"
)

AUTO = Plan(
    (_SMALL, _GREEDY, *_SEARCHES, *_SPECIALISTS, _SIDE_PROOF),
    proof_is_far,
    FOR_AUTO,
    searches_in_threads=True,
)
EXACT = Plan((_SMALL, _GREEDY, *_SEARCHES, *_SPECIALISTS, _FULL_PROOF), proof_has_ended, FOR_EXACT)
WEIGHTING = Plan(
    (_GREEDY, Method("flips", SEARCH, helpers=_MERGING)), search_has_ended, FOR_WEIGHTING
)

APART = (_GREEDY, *_SEARCHES)
"""The methods for an instance that a method wants solved apart."""
