"""One instance of each other goal: `auto`'s time and gap for fixed work."""

from statistics import fmean

from . import common

_SPEC = "auto:steps=1000"  # with more it reaches these optima, and a loss would not show
_SEEDS = range(1, 6)


class Searching(common.Timed):
    params = (list(common.GOALS),)
    param_names = ("instance",)

    def setup(self, instance: str) -> None:
        self.solver, self.instance = common.solver(_SPEC), common.instance(instance)
        common.solve(self.instance, self.solver)

    def time_run(self, instance: str) -> None:
        common.solve(self.instance, self.solver)

    def track_gap_to_proved_optimum(self, instance: str) -> float:
        mean = fmean(common.solve(self.instance, self.solver, seed).score for seed in _SEEDS)
        return 100 * abs(mean / common.GOALS[instance]["optimum"] - 1)

    track_gap_to_proved_optimum.unit = "percent"  # type: ignore[attr-defined]
