"""The job of `auto` that looks for symmetry, and runs the orbit search if there is enough."""

from scp.instance import Instance
from scp.solvers.methods.jobs import Job, Shared
from scp.solvers.methods.orbit_search import OrbitSearch
from scp.solvers.presolve.part import Part
from scp.solvers.symmetry.detection import find_useful_group, load_kernels
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Searcher


class SymmetryJob(Job):
    def __init__(self, shared: Shared, searcher: Searcher | None = None) -> None:
        super().__init__(shared, searcher)
        self._share = tuning.SYMMETRY_TEST_SHARE
        self.delay = tuning.SYMMETRY_DELAY
        self._leading_cost: int | None = None
        self._fruitless_work = 0
        if shared.run.threads > 1:
            # Later the other threads would go on searching while the clock stood still.
            load_kernels(shared.run)

    @property
    def share(self) -> float:
        return self._share if self.shared.presolved else 0.0

    def work(self) -> Pausable[None]:
        shared = self.shared
        for part in _parts_to_try(
            shared.instance, shared.part, self.settings.orbits.most_entries_tried_twice
        ):
            self._share = tuning.SYMMETRY_TEST_SHARE
            group = yield from find_useful_group(
                part.instance, before_kernels=self._start_group_search
            )
            if group is not None:
                break
        else:
            return

        def offer(cover: Array) -> None:
            cost_before = self.incumbent.cost
            self.incumbent.offer_cover(part.original_cover(cover))
            self._fruitless_work = 0
            if self.incumbent.cost < cost_before:
                self._leading_cost = self.incumbent.cost

        for work in OrbitSearch(
            part.instance, group, self.searcher.seed, offer, self.settings
        ).run():
            self._fruitless_work += work
            self._share = self._earned_share()
            yield work

    def _start_group_search(self) -> None:
        self._share = tuning.SYMMETRY_GROUP_SHARE
        load_kernels(self.shared.run)

    def _earned_share(self) -> float:
        leads = self._leading_cost == self.incumbent.cost
        most, least = tuning.ORBIT_LEADING_SHARES if leads else tuning.ORBIT_TRAILING_SHARES
        half_life = tuning.ORBIT_LEADING_HALF_LIFE if leads else tuning.ORBIT_TRAILING_HALF_LIFE
        return least + (most - least) * half_life / (half_life + self._fruitless_work)


def _parts_to_try(instance: Instance, presolved: Part, most_entries: int) -> list[Part]:
    """The presolved instance, and then the original if it is small and presolve left half of it.

    Presolve removes symmetry that is of no use, such as that of dominated columns, and can reveal
    some. But where it has to choose among equals, it can also break the symmetry.
    """
    most_columns = 2 * presolved.instance.n_columns
    is_small = instance.n_columns <= most_columns and instance.n_entries <= most_entries
    if presolved.instance is not instance and is_small:
        return [presolved, Part.whole(instance)]
    return [presolved]
