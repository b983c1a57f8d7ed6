"""The log of the exchanges that justify the reductions, and the two ways to replay it.

Each rule rests on an exchange that turns any cover into one that obeys the rule and costs no
more. Replayed forwards, the log maps a cover of the original onto the reduced instance. Only
folds need replaying backwards, to lift a cover.

An entry is a kind and three columns:

    REPLACE  -, old, new       a cover that has `old` can have `new` instead
    FOLD     middle, kept, merged    see folding.py
    CHAIN    reason, old, new  one step of the proof that a column is unconfined
    FORCE    column, old, new  the last step of that proof; see unconfined.py
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import Flags, Index, Int32Table, Integers
from scp.support.jit import inlined, kernel

REPLACE, FOLD, CHAIN, FORCE = range(4)
NONE = 0  # fills a field that an entry does not use


class Log(NamedTuple):
    entries: Int32Table
    size: Integers  # one number: how many entries are in use


def new_log(capacity: int) -> Log:
    return Log(np.empty((capacity, 4), np.int32), np.zeros(1, np.int64))


@inlined
def note(log: Log, kind: int, first: Index, second: Index, third: Index) -> None:
    place = log.size[0]
    log.entries[place, 0], log.entries[place, 1] = kind, first
    log.entries[place, 2], log.entries[place, 3] = second, third
    log.size[0] += 1


@kernel
def replay(entries: Int32Table, chosen: Flags) -> None:
    """Make the exchanges in a cover. The flags of deleted columns mean nothing afterwards."""
    chain_start = 0
    for place in range(len(entries)):
        kind, first = entries[place, 0], entries[place, 1]
        second, third = entries[place, 2], entries[place, 3]
        if kind == REPLACE:
            chosen[third] |= chosen[second]
        elif kind == FOLD:
            chosen[second] = (chosen[second] or chosen[third]) and (
                chosen[first] or (chosen[second] and chosen[third])
            )
        elif kind == FORCE:
            while not chosen[first]:
                step = chain_start
                while step < place and not chosen[entries[step, 1]]:
                    step += 1
                chosen[entries[step, 2]], chosen[entries[step, 3]] = False, True
        if kind != CHAIN:
            chain_start = place + 1


@kernel
def unfold(folds: Int32Table, chosen: Flags) -> None:
    """Undo the folds, last first, in a cover that holds the middle column of each."""
    for place in range(len(folds) - 1, -1, -1):
        if chosen[folds[place, 2]]:
            chosen[folds[place, 1]], chosen[folds[place, 3]] = False, True
