"""The settings of the search among symmetric covers."""

from dataclasses import dataclass

from scp.solvers.settings.searching import WeightSchedule


@dataclass(frozen=True, kw_only=True)
class OrbitSettings:
    """A patience is in the units of an episode's."""

    most_entries_tried_twice: int = 500_000
    """Up to this size, the instance as given is tested for symmetry if the presolved one fails."""
    most_columns: int = 500
    """A quotient of up to this many columns is always searched."""
    share_of_large_quotients: float = 0.1
    """Larger ones together get only this share of the work."""
    expected_work_per_entry: int = 1000
    """What the search of a large quotient is expected to take."""
    most_share_of_one_search: float = 0.1
    """One search of a large instance can keep improving for long. It ends at this share."""
    near_best: float = 1.12
    """A symmetric cover is worth polishing up to this multiple of the best cost."""
    polishing_shares: tuple[float, float] = (0.05, 0.85)
    """Exploring finds less that is new as it goes on, so polishing's share rises between these."""
    halfway: int = 200
    """It is halfway up after this many explorations."""
    chance_of_remembered_start: float = 0.15
    """How often an exploration starts from an ancestor of a good subgroup."""
    chance_of_recent_start: float = 0.15
    """How often it starts from an ancestor of the last one grown."""
    chance_of_new_polishing: float = 0.7
    """How often a new cover is polished, and not one that polishing has improved before."""
    most_remembered: int = 24
    """The most covers that are remembered, each with its subgroup."""
    most_remembered_entries: int = 20_000_000
    """They are fewer if that many copies of the instance would have more entries."""
    quotient_patience: float = 0.1
    quotient_schedules: tuple[WeightSchedule, ...] = (WeightSchedule(20), WeightSchedule(50))
    """The search of a quotient takes one of these at random."""
    polishing_patience: float = 0.2
    polishing_schedules: tuple[WeightSchedule, ...] = tuple(map(WeightSchedule, (30, 100, 300)))
    """Polishing takes one of these at random."""
    second_polishing_patience: float = 2
    second_polishing_schedule: WeightSchedule = WeightSchedule(5)
    """A cover that polishing has made one of the best is polished again, more freely."""
