"""The settings of the local searches."""

from dataclasses import dataclass

ALL_ROWS = 1000  # as good as all; more would only slow the step


@dataclass(frozen=True)
class WeightSchedule:
    """How fast the rows' weights move apart."""

    first_weight: int
    """Where each weight starts. A step adds 1, so a high start keeps the weights close together."""
    raised_rows: int = 1
    """The most uncovered rows whose weights a step raises."""


@dataclass(frozen=True, kw_only=True)
class EpisodeSettings:
    chunk_work: int = 300_000
    """The work between two pauses. Methods take turns at pauses, so it affects the cover."""
    longest_chunk: int = 1_200_000
    """Each pause costs Python's time, so an episode's chunks grow to this."""
    chunk_growth: float = 0.15
    """A chunk grows by this share of the episode's work."""
    patience_per_entry: int = 500
    """The unit of fruitless work after which an episode ends, for each entry of the matrix."""
    large_patience: int = 20_000_000
    """That unit is at most this, plus the following for each entry."""
    large_patience_per_entry: int = 50
    schedules: tuple[WeightSchedule, ...] = (
        WeightSchedule(20),
        WeightSchedule(100),
        WeightSchedule(30, ALL_ROWS),
        WeightSchedule(5),
        WeightSchedule(300, 3),
    )
    """Episodes take these in turn. An odd number keeps them out of step with Luby's sequence."""
    large_cover: int = 2000
    """With this many columns in the best cover, an episode starts from it and not from none."""
    merge_interval: int = 60
    """The work between two merges of a search's columns into its best cover, for each entry."""
    merge_overhead: int = 1_000_000
    """And this much more, since Python takes a while to start one."""
    merge_least_columns: int = 500
    """Smaller covers are not merged."""


@dataclass(frozen=True, kw_only=True)
class PairSettings:
    weight_factors: tuple[float, ...] = (1, 3, 0.5)
    """Episodes take these in turn. The rows' first weight is the factor times the mean row length
    less 2, and at least 1: the shorter the rows, the faster weights should change."""
    local_row_length: int = 4
    """A local instance's rows count as no longer than this, since their columns are much alike."""
    patience: int = 16
    """Their patience is this many times the usual, since their weights take long to tell."""
    longest_row: int = 2**16 - 1
    """The search cannot count more columns in a row."""
    masks_least_rows: float = 40
    """The search keeps masks if the mean column has this many rows."""
    masks_least_coverers: float = 2.5
    """It also needs this many chosen columns in the mean row."""


@dataclass(frozen=True, kw_only=True)
class BeliefSettings:
    longest_rows: int = 60
    """Belief propagation is not tried if the mean row is longer."""
    most_neighbours: float = 0.9
    """Nor if the other entries in a mean column's rows are over this share of all columns."""
    penalty: tuple[float, float] = (5.8, 1.4)
    """With equal costs, a column's cost over the temperature is the first of these, plus the
    second times the logarithm of the mean column length."""
    weighted_penalty: float = 12.0
    """With other costs, it is this for a typical chosen column."""
    first_sweeps: int = 15
    """The sweeps for the quick cover, from which all searches start if it is the best so far."""
    first_cooling: float = 1.3
    """The factor on that cover's penalty, with equal costs."""
    sweeps: tuple[int, ...] = (80, 400, 2000)
    """The sweeps for the next covers. Later ones take the last two in turn."""
    search_work: int = 40
    """The work of the search that follows each cover, for each sweep and entry."""
    schedule: WeightSchedule = WeightSchedule(300)
    """That search keeps its weights close together, so as not to undo the cover."""
    promising_gain: float = 0.005
    """The quick cover is *promising* if it gains this share on the best so far."""
    promising_gain_large: float = 0.03
    """The same against pair swaps on a large cover."""
    slow_entries: int = 500_000
    """With so many entries the next cover takes long, so a promising one is searched first."""
    trial_loss: float = 0.1
    """The quick cover often hides what a slow one would gain. So beliefs get a *trial* if it loses
    at most this share."""
    trial_entries: int = 100_000
    """A smaller instance gets no trial."""
    trial_work: int = 400
    """The length of the trial, for each entry."""


@dataclass(frozen=True, kw_only=True)
class RepairSettings:
    least_paired: float = 0.9
    """The share of the columns that must be in a row of two columns."""
    largest_cover: float = 0.65
    """The greatest share of the columns that the greedy cover may have."""
    least_columns: int = 500
    """A smaller instance would not repay compiling the repair."""
    most_entries: int = 50_000_000
    """A larger one would fill the memory."""
    first_conflicts: int = 4
    """The conflicts that the first attempt on a column may have."""
    conflict_growth: int = 4
    """The factor on that for each later attempt."""
    patience_per_entry: int = 500
    """After so much work in vain, the repair takes the search's latest cover of the same cost."""
    least_patience: int = 60_000_000
    """It waits at least this long."""
    patience_growth: float = 1.2
    """The next wait is longer by this factor, so that long attempts can end."""


@dataclass(frozen=True, kw_only=True)
class TeamSettings:
    least_columns: int = 500
    """Threads search a cover of this many columns together, and a smaller one apart."""
    trade_interval: int = 20
    """A thread's work between two trades of covers with the others, for each entry."""


@dataclass(frozen=True, kw_only=True)
class TurnSettings:
    """The shares themselves are in the plans."""

    long_turn_per_entry: int = 10
    """The work of a turn while several searches run. Any other turn ends at the first pause."""
    review_interval: int = 3_000_000
    """Conditions are asked again after this much work, and whenever a fact has changed."""
    race_delay: int = 8_000_000
    """Single flips search alone for this long, which is enough for many small instances."""
    worth_restarting: float = 0.9
    """On a wide instance, they restart if the presolve leaves under this share of the entries."""
    delay: int = 20_000_000
    """The test for symmetry and a proof on the side wait this long for the first good covers."""
    local_delay: int = 100_000_000
    """On a local instance, where the search gains fast at first, they wait this long."""
    delay_per_entry: int = 500
    """They wait this much longer for each entry, since they start with passes over the matrix."""
    pace_memory: float = 0.75
    """The weight of the earlier turns in a method's pace, beside that of its last one."""
    stall_per_entry: int = 100_000
    """A run's search has stalled when it has found nothing for as long as its best cover took, and
    then for this much more work for each entry."""
