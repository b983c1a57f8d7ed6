"""Finding the chosen column to drop: the least loss per cost, and among equals the oldest.

All of that is packed in one 64-bit key, so the search is a single minimum that vectorises:

    spared (1 bit) | loss x inverse_cost, as a float (26) | clock when added (26) | lane (11)

The spared bit is set for the two columns added last, so they sort last. The lane is the slot's
lowest bits, which tell where the minimum was.

A small cover is scanned whole. A large one has a tournament tree over its slots, in which node k
has the children 32k to 32k + 31. A node's key is only a lower bound. A falling loss lowers it at
once, but a rising one is noticed only when the node comes out on top.
"""

import numpy as np

from scp.solvers.toolkit.arrays import Index
from scp.solvers.weighting.state import (
    CLOCK_BITS,
    FAN,
    FIRST_LEAF,
    LANE_BITS,
    MOST_SWEPT,
    NO_KEY,
    SLOTS,
    State,
)
from scp.support.jit import inlined, kernel

SPARED = np.uint64(1 << 63)

_LANE = np.uint64((1 << LANE_BITS) - 1)
_FAN = np.uint64(FAN)
_ROOT = np.uint64(1)


@inlined
def new_tag(slot: Index, clock: Index) -> np.uint64:
    return SPARED | np.uint64(clock) << np.uint64(LANE_BITS) | np.uint64(slot) & _LANE


@inlined
def has_tree(state: State) -> bool:
    return state.counts[FIRST_LEAF] > 0


@inlined
def make_room(state: State) -> None:
    """Build the tree, or a deeper one, if there are now too many slots."""
    if state.counts[SLOTS] > max(state.counts[MOST_SWEPT], state.counts[FIRST_LEAF]):
        build_tree(state)


@kernel
def build_tree(state: State) -> None:
    first_leaf = FAN
    while first_leaf < state.counts[SLOTS]:
        first_leaf *= FAN
    state.counts[FIRST_LEAF] = first_leaf
    state.tree[: 2 * first_leaf // FAN] = NO_KEY
    for slot in range(state.counts[SLOTS]):
        key_fell(state, np.uint32(slot))


@inlined
def key_fell(state: State, slot: Index) -> None:
    key = _key(state, slot) & ~_LANE
    node = (np.uint64(state.counts[FIRST_LEAF]) + np.uint64(slot)) // _FAN
    while node > _ROOT and key < state.tree[node] & ~_LANE:
        state.tree[node] = key | node % _FAN
        node //= _FAN


@inlined
def least_slot(state: State) -> np.uint32:
    """The slot to empty. At least one must be filled."""
    if not has_tree(state):
        # Whole multiples of 32 leave no scalar remainder.
        swept = np.uint64((state.counts[SLOTS] + FAN - 1) // FAN * FAN)
        return np.uint32(_least_key(state, np.uint64(0), swept) & _LANE)
    first_leaf, node = np.uint64(state.counts[FIRST_LEAF]), _ROOT
    while node < first_leaf:
        child = node * _FAN
        if child >= first_leaf:
            least = _least_key(state, child - first_leaf, _FAN)
        else:
            least = NO_KEY
            for lane in range(_FAN):
                least = min(least, state.tree[child + lane])
        true_key = least & ~_LANE | node % _FAN
        if node == _ROOT or true_key == state.tree[node]:
            node = child + least % _FAN
        else:
            state.tree[node] = true_key
            node //= _FAN
    return np.uint32(node - first_leaf)


@inlined
def _least_key(state: State, first: Index, count: Index) -> np.uint64:
    least = NO_KEY
    for lane in range(count):
        least = min(least, _key(state, first + lane))
    return least


@inlined
def _key(state: State, slot: Index) -> np.uint64:
    # Floats that are not negative sort as their bits do.
    bits = np.float32(np.float32(state.losses[slot]) * state.inverse_costs[slot]).view(np.uint32)
    loss = np.uint64(bits) >> np.uint64(5) << np.uint64(CLOCK_BITS + LANE_BITS)
    return np.uint64(loss | state.tags[slot])
