"""The settings of the searches for `times`, `at_least` and `budget`."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """One annealing. Its *heat* is the temperature, as a share of a bad round's usual loss."""

    rounds_per_member: float
    first_heat: float
    last_heat: float
    grafts: float = 0
    """The share of the rounds that graft a region of another solution, instead of a kick."""

    def heat(self, share_done: float) -> float:
        return float(self.first_heat * (self.last_heat / self.first_heat) ** share_done)


@dataclass(frozen=True, kw_only=True)
class KickSettings:
    fresh: Schedule = Schedule(rounds_per_member=7, first_heat=0.4, last_heat=0.05)
    crossing: Schedule = Schedule(rounds_per_member=2, first_heat=0.1, last_heat=0.03, grafts=0.8)
    growth: float = 0.25
    """The schedules grow longer, by this power of the number of fresh solutions so far."""
    least_members: int = 20
    """A smaller solution gets as many rounds as one of this size."""
    cores: tuple[float, ...] = (0.3, 0.5, 1)
    """Fresh solutions take these in turn. Each is a share of the columns that count."""
    columns_per_row: int = 4
    """On a wider problem, only so many columns for each row count."""
    crossing_core: float = 2
    """The share for a crossing. It holds the columns of both parents, as a rule."""
    spread: float = 1.4
    """Cost is charged at the price times this above the budget, and divided by this below it."""
    levels_crossed_with_best: int = 3
    """The winners at so many of the tournament's top levels are crossed with the run's best."""


@dataclass(frozen=True, kw_only=True)
class Episode:
    """How far one episode of row weighting trusts the relaxation."""

    columns_per_row: float
    """So many columns stay open. The others are taken or dropped, as the relaxation has them."""
    weight: float
    """The rows' mean first weight. The higher it is, the longer their multipliers guide them."""
    surcharge: float
    """Where costs differ, a column seems dearer by this many times its reduced cost."""


@dataclass(frozen=True, kw_only=True)
class MulticoverSettings:
    episodes: tuple[Episode, ...] = (
        Episode(columns_per_row=1.6, weight=300, surcharge=1),
        Episode(columns_per_row=1.6, weight=10, surcharge=0),
        Episode(columns_per_row=0.7, weight=5, surcharge=0.5),
    )
    patience: float = 150
    """An episode ends after as many vain steps as its best took, and so many for each column."""
    growth: float = 0.5
    """The patience grows by this power of the number of episodes."""
    large_solution: int = 1000
    """From this size on, an episode resumes from the best solution."""
