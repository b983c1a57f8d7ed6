"""The settings of the plain search, the presolve, the bound and the proof."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SmallSettings:
    """Its work is counted in columns looked at, and a unit takes about 3 microseconds."""

    most_columns: int = 64
    """A row must fit in one word."""
    most_entries: int = 2_000_000
    most_rows: int = 10_000
    """It stands back if more rows than this differ."""
    few_columns: int = 32
    few_goal_columns: int = 40
    """The same under `times`, `at_least` and `budget`."""
    work: int = 400_000
    """What it may spend on an instance with few columns, before the compiled methods take over."""
    brief_work: int = 10_000
    """And on any other."""
    work_per_second: int = 100_000
    """Beyond the brief work, it spends no more than this for each second of a time limit."""

    def most_work(self, has_few_columns: bool, time_limit: float | None) -> float:
        most = self.work if has_few_columns else self.brief_work
        if time_limit is None:
            return most
        return min(most, self.brief_work + self.work_per_second * time_limit)


@dataclass(frozen=True, kw_only=True)
class PresolveSettings:
    """Each kind of rule has an allowance of work in a round, and earns more by what it removes."""

    free_work: int = 20_000
    """The work that it may spend without removing anything."""
    free_per_entry: int = 1
    """It may spend this much more for each entry."""
    free_per_row: int = 150
    """And this much for each row."""
    most_free_rows: int = 15_000
    """Further rows add nothing to that."""
    earned_per_entry: int = 200
    """The work that it earns with each entry that it removes."""
    least_progress: float = 0.02
    """Another round follows one in which this share of the columns were folded or unconfined."""
    renumber_least_entries: int = 100_000
    """From this size on, rows and columns are renumbered so that neighbours share cache lines."""
    least_locality: float = 1.8
    """From this `locality` on, a presolved instance that is not wide counts as *local*."""
    local_least_entries: int = 1000
    """A smaller one is soon proved, and would not repay compiling the pair swaps."""
    local_removal: float = 0.05
    """It is measured only if this share of the entries went. Local instances lose far more."""


@dataclass(frozen=True, kw_only=True)
class BoundSettings:
    wide_columns_per_row: float = 1.5
    """An instance with more columns per row is *wide*: most have no place in a good cover."""
    coordinate_sweeps: int = 12
    """The sweeps of coordinate ascent that start the bound of an instance that is not wide."""
    new_core_rounds: tuple[int, ...] = (2, 6, 14)
    """After these rounds of the relaxation, the search starts over on a new core."""


@dataclass(frozen=True, kw_only=True)
class GoalBoundSettings:
    guide_rounds: tuple[int, ...] = (3, 6, 12)
    """After these rounds, and at its end, the bound gives the searches a new guide."""
    most_rounds: int = 300
    stall_rounds: int = 6
    gap_parts: int = 200
    """It has converged when so many rounds close less than one such part of the gap."""


@dataclass(frozen=True, kw_only=True)
class ProofSettings:
    most_rows: int = 100_000
    """`auto` does not try to prove an instance that has more rows after the presolve."""
    most_root_work: int = 10**9
    """Under `times`, `at_least` and `budget`, the limit is on the rows times the entries."""
    guide_rounds: int = 12
    """Under those goals, a proof waits for so many rounds of the bound."""
    most_tree_bytes: int = 64 * 2**20
    """Nor does it start a tree whose deepest path would need more memory."""
    few_columns: int = 150
    """With so few columns, it starts its proof early."""
    few_columns_delay: int = 3_000_000
    """The search first has this long to find a good cover."""
    narrow_gap: float = 0.04
    """It also starts early if the relaxation has converged to within this share of the cost."""
    narrow_gap_entries: int = 100_000
    """That holds up to this size."""
    narrow_gap_delay: int = 10_000_000
    """The search first has this long to meet the bound, which spares compiling the tree."""
    component_turn: int = 20_000_000
    """One component's work before the next has a turn."""
    tree_alone: int = 10_000_000
    """The tree's work before other engines join it. Most instances then need no other."""
    trailing_share: float = 1 / 8
    """An engine's share while another forecasts less work."""
    reach: float = 10
    """A proof is *far* if it should need more than this many times its work so far."""
    linear_delay: int = 1_000_000_000
    """The engines' work in all components, before cuts or the simplex method repay compiling."""
    near_linear_delay: int = 4_000_000_000
    """The same, while the proof is not far."""
    most_cut_entries: int = 1_000_000
    """No cuts are made for a larger component, since they multiply its entries several times."""
    simplex_gap_parts: int = 40
    """The simplex method is tried once the root's gap is at most one such part of the cost."""
    most_bit_set_cover: int = 12
    """The most columns in the best cover, for the search on bit sets."""
    most_bit_set_cells: int = 30_000_000
    """The most rows times columns for it."""
    most_maxsat_entries: int = 120_000
    """The SAT solver cannot pause while it loads its clauses, which limits their number."""
    most_maxsat_row_length: int = 12
    """MaxSAT is not tried if the mean row is longer."""
    most_maxsat_costs: int = 10
    """Nor if there are more different costs."""
    work_before_advice: int = 300_000_000
    """After this much work, `exact` says so if MaxSAT would suit and is not installed."""
