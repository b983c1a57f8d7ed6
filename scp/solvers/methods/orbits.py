"""Search among the covers that a subgroup leaves fixed, and polish the good ones.

A subgroup leaves a cover fixed if the cover is made of whole orbits. Those covers are the covers of
the subgroup's *quotient*, a smaller instance with one column for each orbit.

*Exploring* grows a random subgroup step by step, and searches each quotient on the way.
*Polishing* turns a quotient's cover into a cover of the whole instance, and searches on from there
without regard to symmetry. Both return now and then to the subgroups that gave the cheapest covers.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.methods.context import Context
from scp.solvers.presolve.part import Part
from scp.solvers.settings import Settings
from scp.solvers.settings.searching import WeightSchedule
from scp.solvers.symmetry.automorphisms import Group
from scp.solvers.symmetry.subgroups import Subgroup
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Searcher

_WORK_PER_SEARCH = 200_000  # what Python spends on starting one


def work(context: Context) -> Pausable[None]:
    assert context.facts.symmetry is not None
    (part, group), seed = context.facts.symmetry, context.searcher.seed
    offer = partial(_offer, context, part)
    return OrbitSearch(part.instance, group, seed, offer, context.settings).run()


def _offer(context: Context, part: Part, cover: Array) -> None:
    lifted = part.original_cover(cover)
    context.incumbent.offer_cover(lifted)
    context.best.offer(context.incumbent.cost_of(lifted), lambda: cover)


@dataclass
class _SymmetricCover:
    subgroup: Subgroup
    columns: Array  # of the subgroup's quotient
    cost: float
    polished_cost: float


class _UnrecordedIncumbent(Incumbent):
    """The best cover of one short search. It is not reported to the run."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance, Run(instance, seed=0))

    @property
    def urgent_below(self) -> int:
        return 0

    def record(self) -> None:
        pass


class OrbitSearch:
    """Explores and polishes in turn. It calls ``offer`` whenever it beats its own best cover."""

    def __init__(
        self,
        instance: Instance,
        group: Group,
        seed: int,
        offer: Callable[[Array], None],
        settings: Settings,
    ) -> None:
        self._settings, self._episode_settings = settings.orbits, settings.episodes
        self._offer, self._random = offer, Random(seed)
        self._best_cost = math.inf
        self._trivial = self._recent = Subgroup.trivial(instance, group)
        self._most_columns = max(self._settings.most_columns, 2 * group.n_orbits)
        self._capacity = min(
            self._settings.most_remembered,
            1 + self._settings.most_remembered_entries // instance.n_entries,
        )
        self._remembered: list[_SymmetricCover] = []  # by polished cost
        self._unpolished: list[_SymmetricCover] = []  # the newest last
        self._times_seen: Counter[tuple[float, int]] = Counter()
        self._n_explorations = 0
        self._work = self._polishing_work = self._large_quotient_work = 0

    def run(self) -> Pausable[None]:
        """Search without end."""
        while True:
            polishes = bool(self._remembered) and self._is_polishing_due()
            for done in self._polish() if polishes else self._explore():
                self._work += done
                self._polishing_work += done * polishes
                yield done

    def _is_polishing_due(self) -> bool:
        progress = self._n_explorations / (self._n_explorations + self._settings.halfway)
        first, last = self._settings.polishing_shares
        share = first + progress * (last - first)
        return self._polishing_work < share * self._work

    def _explore(self) -> Pausable[None]:
        """Grow a subgroup until its quotient has no symmetry, or no good cover."""
        self._n_explorations += 1
        parent = self._choose_start()
        while subgroup := (yield from parent.grown(self._random)):
            quotient, parent = subgroup.instance, subgroup
            self._recent = subgroup
            is_large, work_before = quotient.n_columns > self._most_columns, self._work
            if is_large and not self._can_afford(quotient):
                continue
            schedule = self._random.choice(self._settings.quotient_schedules)
            cost, columns = yield from self._search(
                subgroup, schedule, self._settings.quotient_patience
            )
            self._large_quotient_work += is_large * (self._work - work_before)
            if cost <= self._settings.near_best * self._best_cost:
                self._note(_SymmetricCover(subgroup, columns, cost, polished_cost=cost))
            elif not is_large:
                return

    def _choose_start(self) -> Subgroup:
        """The trivial subgroup, or an ancestor of a good one, or of the last one grown."""
        chance = self._random.random()
        if chance < self._settings.chance_of_remembered_start and self._remembered:
            descendant = self._pick(self._remembered).subgroup
        elif chance > 1 - self._settings.chance_of_recent_start:
            descendant = self._recent
        else:
            return self._trivial
        return self._random.choice(descendant.lineage()[1:-1] or [self._trivial])

    def _can_afford(self, quotient: Instance) -> bool:
        expected = (
            self._large_quotient_work + self._settings.expected_work_per_entry * quotient.n_entries
        )
        return expected < self._settings.share_of_large_quotients * self._work

    def _note(self, cover: _SymmetricCover) -> None:
        """Remember a cover, and perhaps queue it for polishing.

        The k-th cover with the same cost and size of quotient is queued with a chance of 1/k.
        """
        kind = cover.cost, cover.subgroup.instance.n_columns
        self._times_seen[kind] += 1
        if self._random.randrange(self._times_seen[kind]) == 0:
            self._unpolished = [*self._unpolished, cover][-self._capacity :]
        self._remember(cover)

    def _remember(self, cover: _SymmetricCover) -> None:
        """Keep the best covers, and for variety only the newest of those with the same costs."""
        by_costs = {(kept.polished_cost, kept.cost): kept for kept in [*self._remembered, cover]}
        self._remembered = [by_costs[costs] for costs in sorted(by_costs)[: self._capacity]]

    def _pick(self, covers: list[_SymmetricCover]) -> _SymmetricCover:
        """A random cover; half of the time one of the best quarter."""
        return covers[int(len(covers) * self._random.random() ** 2)]

    def _polish(self) -> Pausable[None]:
        """Polish a new cover, or once more one that polishing has improved before."""
        improved = [cover for cover in self._remembered if cover.polished_cost < cover.cost]
        if self._unpolished and (
            not improved or self._random.random() < self._settings.chance_of_new_polishing
        ):
            cover = self._unpolished.pop()
        else:
            cover = self._pick(improved or self._remembered)
        whole, lifted = self._trivial, cover.subgroup.lift(cover.columns)
        schedule = self._random.choice(self._settings.polishing_schedules)
        cost, columns = yield from self._search(
            whole, schedule, self._settings.polishing_patience, lifted
        )
        if cost < cover.cost and cost <= self._remembered[-1].polished_cost:
            cost, _ = yield from self._search(
                whole,
                self._settings.second_polishing_schedule,
                self._settings.second_polishing_patience,
                columns,
            )
        cover.polished_cost = min(cover.polished_cost, cost)
        self._remember(cover)

    def _search(
        self,
        subgroup: Subgroup,
        schedule: WeightSchedule,
        patience: float,
        start: Array | None = None,
    ) -> Pausable[tuple[float, Array]]:
        """One episode of row weighting on the subgroup's quotient; its best cost and cover."""
        best = _UnrecordedIncumbent(subgroup.instance)
        no_cover, last_work = best.cost, math.inf
        if subgroup.instance.n_columns > self._most_columns:
            last_work = (1 + self._settings.most_share_of_one_search) * self._work
        if start is not None:
            best.offer_cover(start)
        searcher = Searcher(best, self._random.getrandbits(63), None, self._episode_settings)
        yield _WORK_PER_SEARCH
        part, resume = Part.whole(subgroup.instance), start is not None
        for done in searcher.episode(part, schedule, patience, resume):
            if best.cost < no_cover and best.true_cost < self._best_cost:
                self._best_cost = best.true_cost
                self._offer(subgroup.lift(best.cover))
            yield done
            if self._work > last_work and best.cost < no_cover:
                break
        return best.true_cost, best.cover
