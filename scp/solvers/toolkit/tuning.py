"""The tuning values of `auto`, `exact` and `weighting`, by name.

Work is counted in matrix entries visited, and a unit takes 1 to 3 ns. Code reads a value as
`tuning.NAME` when it needs it, so an experiment can set one; benchmarks/ablation.py does. No kernel
reads these values, so changing one compiles nothing.
"""

from dataclasses import dataclass

ALL_ROWS = 1000  # as good as all; more would only slow the step


@dataclass(frozen=True)
class WeightSchedule:
    """How fast the rows' weights move apart."""

    first_weight: int
    """Where each weight starts. A step adds 1, so a high start keeps the weights close together."""
    raised_rows: int
    """The most uncovered rows whose weights a step raises."""


@dataclass(frozen=True, kw_only=True)
class CoreSettings:
    """How far an episode on a wide instance trusts the relaxation."""

    reach: float
    """A column enters the core if its reduced cost is at most this many times the gap per column,
    where the gap is from the bound to the best cover."""
    most_per_row: int
    """The core's size at most, in columns per row."""
    surcharge: float
    """The search adds this many times its reduced cost to what a column seems to cost."""
    schedule: WeightSchedule
    weights_from_multipliers: bool = False
    """Whether the rows' first weights follow their multipliers, instead of being equal."""


def _schedule(first_weight: int, *, raised_rows: int = 1) -> WeightSchedule:
    return WeightSchedule(first_weight, raised_rows)


# Episodes

CHUNK_WORK = 300_000
"""The work between two pauses of a search. Jobs take turns at pauses, so it affects the cover."""
PATIENCE_PER_ENTRY = 500
"""The unit of fruitless work after which an episode ends, for each entry of the matrix."""
LARGE_PATIENCE, LARGE_PATIENCE_PER_ENTRY = 20_000_000, 50
"""That unit is at most the first of these, plus the second for each entry."""
SCHEDULES = (
    _schedule(20),
    _schedule(100),
    _schedule(30, raised_rows=ALL_ROWS),
    _schedule(5),
    _schedule(300, raised_rows=3),
)
"""Episodes take these in turn. An odd number keeps them out of step with Luby's sequence."""
LARGE_COVER = 2000
"""With this many columns in the cover, an episode starts from the best cover and not from none."""
MERGE_INTERVAL = 60
"""The work between two merges of a search's columns into its best cover, for each entry."""
MERGE_LEAST_COLUMNS = 500
"""Smaller covers are not merged."""

# Wide instances

WIDE_COLUMNS_PER_ROW = 1.5
"""An instance with more columns per row is searched on cores."""
NEW_CORE_ROUNDS = (2, 6, 14)
"""After these rounds of the relaxation, the search starts over on a new core."""
EQUAL_COST_CORES = (
    CoreSettings(reach=8, most_per_row=6, surcharge=1.0, schedule=_schedule(1000)),
    CoreSettings(
        reach=10, most_per_row=10, surcharge=2.5, schedule=_schedule(30, raised_rows=ALL_ROWS)
    ),
    CoreSettings(reach=8, most_per_row=6, surcharge=1.0, schedule=_schedule(1000)),
    CoreSettings(reach=30, most_per_row=10, surcharge=0.3, schedule=_schedule(300)),
    CoreSettings(reach=100, most_per_row=40, surcharge=1.0, schedule=_schedule(1000)),
)
"""Equal costs leave the rows about equally hard, so their weights should stay close together."""
WEIGHTED_CORES = (
    CoreSettings(reach=8, most_per_row=6, surcharge=1.0, schedule=_schedule(100)),
    CoreSettings(
        reach=30, most_per_row=10, surcharge=0.0, schedule=_schedule(30, raised_rows=ALL_ROWS)
    ),
    CoreSettings(
        reach=10, most_per_row=10, surcharge=2.5, schedule=_schedule(30, raised_rows=ALL_ROWS)
    ),
    CoreSettings(reach=100, most_per_row=40, surcharge=0.5, schedule=_schedule(300)),
    CoreSettings(
        reach=30, most_per_row=4, surcharge=0.2, schedule=_schedule(100, raised_rows=ALL_ROWS)
    ),
)

REFINEMENT_LEAST_GAIN = 0.02
"""Refinement runs for as long as the search has gained less than this share on the greedy cover."""
REFINEMENT_LEAST_GAP = 0.05
"""It also needs the bound to be this share below the best cover."""
REFINEMENT_LEAST_COVER = 40
"""A cover of fewer columns is not refined. The search often cannot gain that share on it."""
REFINEMENT_SHARE = 2.0
"""Its work for each unit of the search's."""
REFINEMENT_KEPT = (0.4, 0.7)
"""The least and the greatest share of the cover that a refinement keeps."""
REFINEMENT_NOISE = 0.7
"""The most that chance adds to a column's overlap, in rows, when the columns to keep are chosen."""
REFINEMENT_WORK = 600
"""The work on the instance that is left, for each of its entries."""

# Route pools

ROUTE_REDUCED_COST, ROUTE_LEAST_COSTS = 0.25, 20
"""A wide instance is a route pool if half of its columns have a reduced cost below that share of
their cost, and it has so many different costs. Its good covers are then nearly partitions."""
ROUTE_CORES = tuple(
    CoreSettings(
        reach=1000,
        most_per_row=most_per_row,
        surcharge=surcharge,
        schedule=_schedule(first_weight),
        weights_from_multipliers=True,
    )
    for most_per_row, surcharge, first_weight in ((40, 3.0, 100), (20, 2.0, 300), (40, 4.0, 50))
)
PATCH_SHARE, PATCH_HALF_LIFE = 4.0, 2e9
"""The work on patches for each unit of the search's. It halves after that much fruitless work."""
PATCH_FIRST_SIZE = 6
"""The columns that the first patch frees."""
PATCH_WORK = 8_000_000
"""The most work of the branch and bound on one patch."""
PATCH_GROWTH, PATCH_SHRINKAGE = 1.03, 0.9
"""The factors on the size, after a patch that was solved within that work and one that was not."""
PATCH_COLUMNS_PER_ROW = 60
"""The most columns that a patch may choose from, for each of its rows."""

# Other instances

RACE_LEAST_ENTRIES = 300
"""A smaller instance is searched by single flips alone, which spares compiling the rest."""
RACE_TRAILING_SHARE = 0.1
"""The work of a strategy that another has beaten, against 1 for an unbeaten one."""
RACE_TURN_PER_ENTRY = 10
"""The least work of a strategy's turn, for each entry. Shorter turns would waste the caches."""
SINGLE_FLIP_HANDICAP = 10
"""When they are compared with pair swaps on a large cover, their work counts so many times."""
PAIR_SWAPS = True
"""Whether to judge swaps as pairs where the costs are equal."""
PAIR_WEIGHT_FACTORS = (1, 3, 0.5)
"""Episodes of pair swaps take these in turn. The rows' first weight is the factor times the mean
row length less 2, and at least 1: the shorter the rows, the faster weights should change."""
PAIR_PATIENCE = 16
"""Their patience is this many times the usual, since their weights take long to have an effect."""
PAIR_KEPT_WEIGHT = 0.5
"""The share of its weight that a row takes into the next episode."""
REORDER_LEAST_ENTRIES = 100_000
"""From this size on, rows and columns are renumbered so that neighbours share cache lines."""
MASKS_LEAST_ROWS, MASKS_LEAST_COVERERS = 40, 2.5
"""Pair swaps keep masks if the mean column has that many rows, and the mean row that many chosen
columns."""
BELIEFS = True
"""Whether to build covers by belief propagation."""
BELIEF_LONGEST_ROWS = 60
"""It is not tried if the mean row is longer."""
BELIEF_PENALTY = 5.8, 1.4
"""With equal costs, a column's cost over the temperature is the first of these, plus the second
times the logarithm of the mean column length."""
BELIEF_PENALTY_WEIGHTED = 12.0
"""With other costs, it is this for a typical chosen column."""
BELIEF_FIRST_SWEEPS, BELIEF_FIRST_COOLING = 15, 1.3
"""The sweeps for the quick cover from which all strategies start, if it is the best so far, and
the factor on its penalty with equal costs."""
BELIEF_PROMISING_GAIN = 0.005
"""If that cover gains this share on the best so far, beliefs keep their share even when beaten."""
BELIEF_PROMISING_GAIN_LARGE = 0.03
"""The same against pair swaps on a large cover."""
BELIEF_TRIAL_LOSS, BELIEF_TRIAL_ENTRIES, BELIEF_TRIAL_WORK = 0.1, 100_000, 400
"""The quick cover often hides what a slow one would gain. So if it loses at most that share, on an
instance with so many entries, beliefs keep their share for that much work for each entry."""
BELIEF_SLOW_ENTRIES = 500_000
"""With so many entries the next cover takes long, so a promising quick one is searched first."""
BELIEF_SWEEPS = (80, 400, 2000)
"""The sweeps for the next covers. Later ones take the last two in turn."""
BELIEF_SEARCH_WORK = 40
"""The work of the search that follows, for each sweep and entry."""
BELIEF_SCHEDULE = _schedule(300)
"""That search keeps its weights close together, so as not to undo the cover."""

# Repair by clause learning

REPAIR = True
"""Whether to repair covers where the columns pair off."""
REPAIR_LEAST_PAIRED = 0.9
"""The share of the columns that must be in a row of two columns."""
REPAIR_LARGEST_COVER = 0.65
"""The greatest share of the columns that the greedy cover may have."""
REPAIR_LEAST_COLUMNS, REPAIR_MOST_ENTRIES = 500, 50_000_000
"""A smaller instance would not repay compiling the repair. A larger one would fill the memory."""
REPAIR_FIRST_CONFLICTS, REPAIR_CONFLICT_GROWTH = 4, 4
"""The conflicts that the first attempt on a column may have, and the factor for each later one."""
REPAIR_TURN_PER_ENTRY, REPAIR_LEAST_TURN = 10, 1_200_000
"""The work of the shortest turn of the repair or its search: for each entry, and at least."""
REPAIR_MOST_SHARE = 8
"""The one of the two that gains faster gets at most this many times the other's work."""
REPAIR_IDLE_SHARES = 0.25, 2
"""The least and the most work of the repair for each unit of the search's, while neither gains."""
REPAIR_PATIENCE, REPAIR_PATIENCE_GROWTH = 50, 1.2
"""After so many shortest turns in vain, the repair takes the search's latest cover of the same
cost. The next wait is longer by that factor, so that long attempts can end."""

# Threads

TEAM_LEAST_COLUMNS = 500
"""Threads search a cover of this many columns together, and a smaller one apart."""
TRADE_INTERVAL = 20
"""A thread's work between two trades of covers with the others, for each entry."""

# Presolve and the bound

PRESOLVE_FREE_WORK, PRESOLVE_FREE_PER_ENTRY = 20_000, 1
"""The work that each kind of rule may spend in a round without removing anything."""
PRESOLVE_FREE_PER_ROW, PRESOLVE_MOST_FREE_ROWS = 150, 15_000
"""It may spend this much more for each row, up to that many rows."""
PRESOLVE_EARNED_PER_ENTRY = 200
"""The further work that a rule earns with each entry that it removes."""
PRESOLVE_LEAST_PROGRESS = 0.02
"""Another round follows one in which this share of the columns were folded or unconfined."""
PRESOLVE_FIRST_ENTRIES, PRESOLVE_FIRST_SHARE = 100_000, 8
"""The presolve gets that share on an instance that has so many entries and is not wide, because
the better strategies wait for it."""
FIRST_BOUND_SHARE = 0.5
"""On such an instance the relaxation then gets this share, until it has a first bound."""
BOUND_SHARE_WIDE, BOUND_SHARE_TALL = 2.5, 0.15
"""The work of presolve and bound for each unit of the search's. Only on a wide instance does the
search gain by the relaxation."""
COORDINATE_SWEEPS = 12
"""The sweeps of coordinate ascent that start the bound of an instance that is not wide."""

# The proof

PROOF_SHARE, PROOF_SHARE_WITHIN_REACH, PROOF_SHARE_AFTER_SEARCH = 0.04, 2.0, 10.0
"""In `auto`, its work for each unit of the search's: as a rule, when the proof is within reach, and
when the search has stalled in a run with no limit."""
PROOF_MOST_ROWS = 100_000
"""`auto` does not try to prove an instance that has more rows after the presolve."""
PROOF_REACH = 10
"""A proof is within reach if it should take at most this many times the run's work so far."""
PROOF_FEW_COLUMNS, PROOF_FIRST_TRY = 150, 5_000_000
"""An instance with so few columns is usually proved within that work, so it gets the work early."""
PROOF_DELAY, PROOF_IDLE_WORK = 40_000_000, 200_000_000
"""On a larger one, the proof must not delay the first good covers. It starts after the first of
these amounts of work, and gets a greater share only after the second was spent in vain."""
EXACT_LEAST_SHARE, EXACT_SHARE_GROWTH, EXACT_MOST_SHARE = 2, 8, 30
"""In `exact`, its share starts at the least. It grows by the second value each time that the run
spends as much work in vain as its best cover took."""
STALL_PER_ENTRY = 100_000
"""A run's search has stalled when it has found nothing for as long as its best cover took, and then
for this much more work for each entry."""

# Symmetry

SYMMETRY_DELAY = 20_000_000
"""The search's work before the test for symmetry. Most instances have a good cover by then."""
SYMMETRY_TEST_SHARE, SYMMETRY_GROUP_SHARE = 0.05, 2.0
"""The work for each unit of the search's: in the quick test, and while finding the group."""
ORBIT_LEADING_SHARES, ORBIT_LEADING_HALF_LIFE = (8.0, 1.0), 2e10
"""The most and the least share of the orbit search, while the run's best cover came from it. The
share returns to the most when that search beats its own best cover. After the half-life's work
without that, it is halfway down."""
ORBIT_TRAILING_SHARES, ORBIT_TRAILING_HALF_LIFE = (3.0, 0.1), 3e8
"""The same while the run's best cover came from another job."""
