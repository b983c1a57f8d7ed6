"""Raising the Lagrangian bound in rounds.

A round runs the volume algorithm on a *core*, the most promising columns. A value on the core alone
is no bound. So the round then *prices* all columns, that is, computes their reduced costs. That
gives a true bound, and the next core.
"""

import math

import numpy as np

from scp.instance import Instance
from scp.solvers.bounds.coordinates import ascend_by_rows
from scp.solvers.bounds.pricing import choose_core, least_per_row, price
from scp.solvers.bounds.volume import BLEND, STEP_SCALE, VALUE, Ascent, ascend, new_ascent
from scp.solvers.settings import DEFAULTS
from scp.solvers.settings.proving import BoundSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.restriction import restrict
from scp.solvers.toolkit.sparse import matrix_of

_CORE_PER_ROW = 8
_MOST_ROUNDS = 200
# It has converged when this many rounds gain less than this share.
_STALL_ROUNDS, _TOLERANCE = 5, 3e-4


class Relaxation:
    """The best multipliers so far, with what follows from them.

    All but ``bound`` is in a unit near the dearest column's cost, so that no square overflows.
    """

    def __init__(self, instance: Instance, settings: BoundSettings = DEFAULTS.bound) -> None:
        self._instance, self._settings = instance, settings
        self._exponent = math.frexp(instance.costs.max())[1]
        self._core_columns = np.zeros(0, np.intp)
        self.costs = self.in_units(instance.costs)
        # A cost that underflowed may have been rounded up, which would make the bound false.
        self.costs[self.costs <= np.finfo(float).tiny] = 0
        self.multipliers = np.zeros(instance.n_rows)
        self.reduced_costs = self.costs
        self.usage = np.zeros(instance.n_columns)
        self.value = 0.0
        self.rounds = 0

    @property
    def bound(self) -> float:
        """A cost that no cover goes below."""
        return math.ldexp(self.value, self._exponent)

    def in_units(self, costs: Array | float) -> Array:
        return np.ldexp(costs, -self._exponent)

    def improve(self) -> Pausable[None]:
        """Raise the bound until it stalls."""
        instance = self._instance
        yield instance.n_columns
        sizes = np.maximum(np.diff(instance.column_starts), 1)
        ascent = new_ascent((yield from least_per_row(instance, self.costs / sizes)), len(sizes))
        if instance.n_columns <= self._settings.wide_columns_per_row * instance.n_rows:
            reduced, _ = yield from price(instance, self.costs, ascent.multipliers)
            yield from ascend_by_rows(
                instance, ascent.multipliers, reduced, self._settings.coordinate_sweeps
            )
        reach, values = 0.4, [0.0]
        while self.rounds < _MOST_ROUNDS:
            reduced, value = yield from price(instance, self.costs, ascent.multipliers)
            promised, gained = ascent.numbers[VALUE] - self.value, value - self.value
            if gained > 0:
                self.value, self.reduced_costs = value, reduced
                self.multipliers = ascent.multipliers.copy()
            self.rounds += 1
            hoped = max(ascent.numbers[VALUE], self.value)
            if (
                len(values) > _STALL_ROUNDS
                and hoped - values[-_STALL_ROUNDS] <= _TOLERANCE * self.value
            ):
                return
            values.append(self.value)
            # A trust region. It grows if most of the gain on the core held over all columns.
            if gained >= 0.6 * promised:
                reach = min(1.5 * reach, 1.0)
            elif gained < 0.2 * promised:
                reach *= 0.6
            if promised < 0.005 * self.value:
                ascent.numbers[BLEND] = max(0.9 * ascent.numbers[BLEND], 0.005)
            yield from self._ascend(ascent, (yield from self._renew_core(reduced)), reach)

    def _renew_core(self, reduced: Array) -> Pausable[Instance]:
        instance, old = self._instance, self._core_columns
        if instance.n_columns <= 4 * instance.n_rows:
            self._core_columns = np.arange(instance.n_columns)
            return instance
        fresh = yield from choose_core(instance, reduced, instance.n_rows, per_row=3)
        if len(old) > (most := _CORE_PER_ROW * instance.n_rows):
            least_reduced = np.minimum(reduced[old], self.reduced_costs[old])
            merit = least_reduced - self.usage[old] * self.costs[old]
            old = old[np.argpartition(merit, most)[:most]]
        in_core = np.zeros(instance.n_columns, np.bool_)
        in_core[old] = in_core[fresh] = True
        self._core_columns = np.flatnonzero(in_core)
        return (yield from restrict(instance, self._core_columns))

    def _ascend(self, ascent: Ascent, core: Instance, reach: float) -> Pausable[None]:
        columns, best = self._core_columns, self.multipliers
        costs, usage = self.costs[columns], self.usage[columns]
        room = np.inf if core is self._instance else reach * (ascent.row_scales + best / 2)
        ascent.multipliers[:], ascent.ceilings[:] = best, best + room
        ascent.numbers[VALUE] = best.sum() + np.minimum(self.reduced_costs[columns], 0).sum()
        ascent.numbers[STEP_SCALE] = max(ascent.numbers[STEP_SCALE], 0.001)
        work = 2 * core.n_entries + 8 * (core.n_columns + core.n_rows)
        iterations, chunk = min(20 + 8 * self.rounds, 60), max(1, SLICE_ENTRIES // work)
        for done in range(0, iterations, chunk):
            count = min(chunk, iterations - done)
            ascend(matrix_of(core), costs, ascent, usage, count)
            yield count * work
        self.usage = np.zeros(self._instance.n_columns)
        self.usage[columns] = usage
