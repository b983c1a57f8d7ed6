"""The shares of the jobs."""

REFINEMENT_SHARE = 2.0
"""Its work for each unit of the search's."""
PATCH_SHARE, PATCH_HALF_LIFE = 4.0, 2e9
"""The work on patches for each unit of the search's. It halves after that much fruitless work."""
RACE_LEAST_ENTRIES = 300
"""A smaller instance is searched by single flips alone, which spares compiling the rest."""
RACE_TRAILING_SHARE = 0.1
"""The work of a strategy that another has beaten, against 1 for an unbeaten one."""
RACE_TURN_PER_ENTRY = 10
"""The least work of a strategy's turn, for each entry. Shorter turns would waste the caches."""
SINGLE_FLIP_HANDICAP = 10
"""When they are compared with pair swaps on a large cover, their work counts so many times."""
REPAIR_TURN_PER_ENTRY, REPAIR_LEAST_TURN = 10, 1_200_000
"""The work of the shortest turn of the repair or its search: for each entry, and at least."""
REPAIR_MOST_SHARE = 8
"""The one of the two that gains faster gets at most this many times the other's work."""
REPAIR_IDLE_SHARES = 0.25, 2
"""The least and the most work of the repair for each unit of the search's, while neither gains."""
PRESOLVE_FIRST_ENTRIES, PRESOLVE_FIRST_SHARE = 100_000, 8
"""The presolve gets that share on an instance that has so many entries and is not wide, because
the better strategies wait for it."""
FIRST_BOUND_SHARE = 0.5
"""On such an instance the relaxation then gets this share, until it has a first bound."""
BOUND_SHARE_WIDE, BOUND_SHARE_TALL = 2.5, 0.15
"""The work of presolve and bound for each unit of the search's. Only on a wide instance does the
search gain by the relaxation."""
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
