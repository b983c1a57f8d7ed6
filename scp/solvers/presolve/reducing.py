"""Apply the rules in rounds, for as long as they pay.

A round deletes rows and columns in place, then folds, and then builds the smaller instance.
"""

import math

import numpy as np

from scp.instance import Indices, Instance
from scp.solvers.presolve.duplicates import new_table, remove_duplicates
from scp.solvers.presolve.exchanges import new_log
from scp.solvers.presolve.folding import fold
from scp.solvers.presolve.part import Part
from scp.solvers.presolve.rules import (
    REMOVED_ENTRIES,
    WAITING,
    WORK,
    Side,
    check_columns,
    check_rows,
    sign,
)
from scp.solvers.presolve.unconfined import MOST_EXCLUDED, force_unconfined, new_trial
from scp.solvers.settings import DEFAULTS
from scp.solvers.settings.proving import PresolveSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable, slices
from scp.solvers.toolkit.restriction import restrict


def reduce(
    part: Part, settings: PresolveSettings = DEFAULTS.presolve, thorough: bool = False
) -> Pausable[Part]:
    """A smaller part with the same optimum, or the same part if nothing was found.

    Args:
        part: What to reduce. Every row must have a column.
        settings: The allowances of the rules.
        thorough: Go on until no rule applies. Otherwise rules that find little are given up.
    """
    while part.instance.n_rows:
        n_columns = part.instance.n_columns
        part, progress = yield from _Round(part.instance, settings, thorough).apply(part)
        if progress <= (0 if thorough else settings.least_progress * n_columns):
            break
    return part


def dominated_columns(instance: Instance, settings: PresolveSettings) -> Pausable[Array]:
    """The mask of the columns that rule 3 removes, with the other rules left aside."""
    return _Round(instance, settings, thorough=False).dominated_columns()


class _Round:
    def __init__(self, instance: Instance, settings: PresolveSettings, thorough: bool) -> None:
        self._instance, self._earned_per_entry = instance, settings.earned_per_entry
        self._rows = _side(instance.row_starts, instance.row_columns)
        self._columns = _side(instance.column_starts, instance.column_rows)
        self._paid = np.zeros(instance.n_columns, np.bool_)
        self._log = new_log(2 * instance.n_columns + MOST_EXCLUDED)
        free = (
            settings.free_work
            + settings.free_per_row * min(instance.n_rows, settings.most_free_rows)
            + settings.free_per_entry * instance.n_entries
        )
        self._free_work = math.inf if thorough else free

    def apply(self, part: Part) -> Pausable[tuple[Part, int]]:
        """The reduced part, and how many columns were folded or found unconfined."""
        instance, rows, columns, log = self._instance, self._rows, self._columns, self._log
        yield instance.n_rows + instance.n_columns
        yield from self._remove_duplicates()
        yield from self._remove_dominated()
        progress, folded = 0, None
        if (rows.sizes[rows.alive] == 2).any():
            progress = yield from self._force_unconfined()
            yield from self._remove_dominated()
            logged = int(log.size[0])
            folded = yield from fold(instance, rows, columns, self._paid, log)
            progress += int(log.size[0]) - logged
        if folded is None:
            kept = np.flatnonzero(columns.alive & (columns.sizes > 0))
            if rows.alive.all() and len(kept) == instance.n_columns:
                return part, 0
            folded = (yield from restrict(instance, kept, rows.alive)), kept
        (smaller, kept), paid = folded, np.flatnonzero(self._paid)
        return part.followed_by(smaller, kept, paid, log.entries[: log.size[0]]), progress

    def dominated_columns(self) -> Pausable[Array]:
        for first, end, work in slices(self._columns.starts):
            sign(self._columns, self._rows, first, end)
            yield work
        yield from self._check_columns()
        return ~self._columns.alive

    def _remove_duplicates(self) -> Pausable[None]:
        rows, columns, costs = self._rows, self._columns, self._instance.costs
        for side, other, prices in ((rows, columns, costs[:0]), (columns, rows, costs)):
            table = new_table(len(side.sizes))
            for first, end, work in slices(side.starts):
                sign(side, other, first, end)
                remove_duplicates(side, other, prices, self._log, table, first, end)
                yield work

    def _remove_dominated(self) -> Pausable[None]:
        rows, columns = self._rows, self._columns
        # Each side is finished before the other resumes, or its lines would be checked many times.
        while self._allowance(rows) or self._allowance(columns):
            while allowance := self._allowance(rows):
                before = int(rows.counts[WORK])
                check_rows(rows, columns, self._paid, before + allowance)
                yield int(rows.counts[WORK]) - before
            yield from self._check_columns()

    def _check_columns(self) -> Pausable[None]:
        rows, columns = self._rows, self._columns
        while allowance := self._allowance(columns):
            before = int(columns.counts[WORK])
            check_columns(columns, rows, self._instance.costs, self._log, before + allowance)
            yield int(columns.counts[WORK]) - before

    def _force_unconfined(self) -> Pausable[int]:
        rows, columns, costs = self._rows, self._columns, self._instance.costs
        trial, paid_before = new_trial(len(costs)), np.count_nonzero(self._paid)
        # This rule has an allowance of its own, and earns by the rows that it removes.
        first_work, removed = int(columns.counts[WORK]), int(rows.counts[REMOVED_ENTRIES])
        column = 0
        while column < len(costs):
            before = int(columns.counts[WORK])
            earned = self._earned_per_entry * (int(rows.counts[REMOVED_ENTRIES]) - removed)
            if before - first_work > self._free_work + earned:
                break
            column = force_unconfined(
                rows, columns, costs, trial, self._paid, self._log, column, before + SLICE_ENTRIES
            )
            yield int(columns.counts[WORK]) - before
        columns.counts[WORK] = first_work
        return int(np.count_nonzero(self._paid) - paid_before)

    def _allowance(self, side: Side) -> int:
        if not side.counts[WAITING]:
            return 0
        # Any removal earns a little work for both sides, since it gives both new lines to check.
        removed = int(self._rows.counts[REMOVED_ENTRIES] + self._columns.counts[REMOVED_ENTRIES])
        earned = self._earned_per_entry * (int(side.counts[REMOVED_ENTRIES]) + removed // 10)
        return int(min(max(self._free_work + earned - int(side.counts[WORK]), 0), SLICE_ENTRIES))


def _side(starts: Indices, entries: Indices) -> Side:
    sizes = np.diff(starts).view(np.int32)
    lines = len(sizes)
    # Short lines on top: they are the likeliest to lie in another, and the quickest to check.
    order = np.argsort(np.minimum(sizes, 255).astype(np.uint8), kind="stable")[::-1]
    return Side(
        starts=starts,
        entries=entries,
        alive=np.ones(lines, np.bool_),
        sizes=sizes,
        signatures=np.empty(lines, np.uint64),
        marks=np.full(lines, -1, np.int32),
        queue=order.astype(np.uint32),
        queued=np.ones(lines, np.bool_),
        counts=np.array([lines, 0, 0]),
    )
