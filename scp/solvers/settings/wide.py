"""The settings of the methods for wide instances."""

from dataclasses import dataclass

from scp.solvers.settings.searching import ALL_ROWS, WeightSchedule


@dataclass(frozen=True)
class Core:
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
    resumes: bool = False
    """Whether the episode starts from the best cover even if that is small."""


@dataclass(frozen=True, kw_only=True)
class CoreSettings:
    """Episodes take the cores of one of these lists in turn."""

    for_equal_costs: tuple[Core, ...] = (
        Core(reach=8, most_per_row=6, surcharge=0.3, schedule=WeightSchedule(1000), resumes=True),
        Core(reach=10, most_per_row=10, surcharge=2.5, schedule=WeightSchedule(30, ALL_ROWS)),
        Core(reach=8, most_per_row=6, surcharge=1.0, schedule=WeightSchedule(1000)),
        Core(reach=30, most_per_row=10, surcharge=0.3, schedule=WeightSchedule(300)),
        Core(reach=100, most_per_row=40, surcharge=1.0, schedule=WeightSchedule(1000)),
    )
    """Equal costs leave the rows about equally hard, so their weights should stay close."""
    for_other_costs: tuple[Core, ...] = (
        Core(reach=8, most_per_row=6, surcharge=0.3, schedule=WeightSchedule(30)),
        Core(reach=30, most_per_row=10, surcharge=0.0, schedule=WeightSchedule(30, ALL_ROWS)),
        Core(reach=10, most_per_row=10, surcharge=2.5, schedule=WeightSchedule(30, ALL_ROWS)),
        Core(reach=100, most_per_row=40, surcharge=0.5, schedule=WeightSchedule(300)),
        Core(reach=30, most_per_row=4, surcharge=0.2, schedule=WeightSchedule(100, ALL_ROWS)),
    )
    for_route_pools: tuple[Core, ...] = tuple(
        Core(1000, most_per_row, surcharge, WeightSchedule(weight), weights_from_multipliers=True)
        for most_per_row, surcharge, weight in ((40, 3.0, 100), (20, 2.0, 300), (40, 4.0, 50))
    )
    route_reduced_cost: float = 0.25
    """In a *route pool*, half of the columns have a reduced cost below this share of their cost.
    Its good covers are then nearly partitions."""
    route_least_costs: int = 20
    """It also has this many different costs."""


@dataclass(frozen=True, kw_only=True)
class PatchSettings:
    first_size: int = 6
    """The columns that the first patch frees."""
    work: int = 8_000_000
    """The most work of the branch and bound on one patch."""
    growth: float = 1.03
    """The factor on the size, after a patch that was solved within that work."""
    shrinkage: float = 0.9
    """The factor after one that was not."""
    columns_per_row: int = 60
    """The most columns that a patch may choose from, for each of its rows."""
    least_usage: float = 1e-3
    """A patch does not grow along a column that the relaxation uses less."""


@dataclass(frozen=True, kw_only=True)
class RefinementSettings:
    least_gain: float = 0.02
    """It runs for as long as the other methods have gained less than this on the greedy cover."""
    least_gap: float = 0.05
    """It also needs the bound to be this share below the best cover."""
    least_cover: int = 40
    """A cover of fewer columns is not refined. The search often cannot gain that share on it."""
    kept: tuple[float, float] = (0.4, 0.7)
    """The least and the greatest share of the cover that a refinement keeps."""
    noise: float = 0.7
    """The most that chance adds to a column's overlap, in rows, in choosing the columns to keep."""
    work: int = 600
    """The work on the instance that is left, for each of its entries."""
