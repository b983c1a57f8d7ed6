"""Unconfined columns (Xiao and Nagamochi, 2013), extended from graphs to rows of any length.

Suppose that no optimal cover has a certain column, and call it *excluded*. If a row has just two
columns and one is excluded, the other is in every optimal cover: it is *implied*. Now try to
exchange an implied column for its excluded partner, if that costs no more. Count the rows that
this leaves with neither the partner nor an implied column.

- With none, the exchange gives an optimal cover that has an excluded column. The supposition was
  wrong, so the first column can be forced.
- With one, the other columns of that row must be excluded too, or the exchange would work.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.presolve.exchanges import CHAIN, FORCE, Log, note
from scp.solvers.presolve.folding import partner
from scp.solvers.presolve.rules import WORK, Side, remove
from scp.solvers.toolkit.arrays import FixedFloats, Flags, Floats, Index, Int32s, Integers
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined, kernel

MOST_EXCLUDED = 16
_NO_ROW, _SEVERAL_ROWS = -1, -2


class Trial(NamedTuple):
    """Scratch space. A mark counts only if it names the column that is being tried."""

    excluded_marks: Int32s
    implied_marks: Int32s
    excluded: Integers
    implied: Int32s
    partners: Int32s  # for each implied column, the excluded one that implies it


def new_trial(n_columns: int) -> Trial:
    return Trial(
        excluded_marks=np.full(n_columns, -1, np.int32),
        implied_marks=np.full(n_columns, -1, np.int32),
        excluded=np.empty(MOST_EXCLUDED, np.int64),
        implied=np.empty(n_columns, np.int32),
        partners=np.empty(n_columns, np.int32),
    )


@kernel
def force_unconfined(
    rows: Side,
    columns: Side,
    costs: FixedFloats,
    trial: Trial,
    forced: Flags,
    log: Log,
    first: int,
    last_work: int,
) -> int:
    """Try the columns from ``first`` on until the work is spent, and give the next to try."""
    for column in range(first, len(costs)):
        if columns.counts[WORK] >= last_work:
            return column
        # The other rules may yet need an entry for every column.
        has_room = log.size[0] + MOST_EXCLUDED + len(costs) <= len(log.entries)
        if columns.alive[column] and has_room:
            logged = log.size[0]
            if _is_unconfined(rows, columns, costs, trial, log, column):
                forced[column] = True
                for entry in span(columns.starts, column):
                    if rows.alive[columns.entries[entry]]:
                        remove(rows, columns, columns.entries[entry])
                remove(columns, rows, column)
            else:
                log.size[0] = logged
    return len(costs)


@inlined
def _is_unconfined(
    rows: Side, columns: Side, costs: Floats, trial: Trial, log: Log, tried: int
) -> bool:
    trial.excluded[0] = trial.excluded_marks[tried] = tried
    n_excluded, n_expanded, n_implied = 1, 0, 0
    while n_expanded < n_excluded:
        for place in range(n_expanded, n_excluded):
            n_implied = _imply(rows, columns, trial, trial.excluded[place], n_implied)
        n_expanded = n_excluded
        for place in range(n_implied):
            old, new = trial.implied[place], trial.partners[place]
            if costs[new] > costs[old]:
                continue
            row = _row_left_open(rows, columns, trial, old, new)
            if row == _NO_ROW:
                note(log, FORCE, tried, old, new)
                return True
            if row == _SEVERAL_ROWS or n_excluded + rows.sizes[row] - 1 > MOST_EXCLUDED:
                continue
            for entry in span(rows.starts, row):
                other = rows.entries[entry]
                if columns.alive[other] and other != old and trial.excluded_marks[other] != tried:
                    trial.excluded_marks[other], trial.excluded[n_excluded] = tried, other
                    n_excluded += 1
                    note(log, CHAIN, other, old, new)
    return False


@inlined
def _imply(rows: Side, columns: Side, trial: Trial, excluded: Index, n_implied: int) -> int:
    columns.counts[WORK] += 4 * length(columns.starts, excluded)
    for entry in span(columns.starts, excluded):
        row = columns.entries[entry]
        if rows.sizes[row] == 2 and rows.alive[row]:
            columns.counts[WORK] += 4 * length(rows.starts, row)
            other = partner(rows, columns, row, excluded)
            if trial.implied_marks[other] != trial.excluded[0]:
                trial.implied_marks[other] = trial.excluded[0]
                trial.implied[n_implied], trial.partners[n_implied] = other, excluded
                n_implied += 1
    return n_implied


@inlined
def _row_left_open(rows: Side, columns: Side, trial: Trial, old: Index, new: Index) -> int:
    """The row of ``old`` that has neither ``new`` nor another implied column."""
    found, tried = _NO_ROW, trial.excluded[0]
    for entry in span(columns.starts, old):
        row = columns.entries[entry]
        columns.counts[WORK] += 2
        if not rows.alive[row]:
            continue
        columns.counts[WORK] += 4 + 2 * length(rows.starts, row)
        covered = False
        for place in span(rows.starts, row):
            other = rows.entries[place]
            covered |= (other == new) | ((other != old) & (trial.implied_marks[other] == tried))
        if not covered:
            if found != _NO_ROW:
                return _SEVERAL_ROWS
            found = int(np.int64(row))
    return found
