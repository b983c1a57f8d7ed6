"""Compiled twins of the plain-number readers' loops, for files large enough to repay numba."""

import numpy as np
from numpy.typing import NDArray

from scp.support.jit import kernel

Words = NDArray[np.uint32]

_OTHER = 2**32 - 1
_SHORT_LIST = 32


@kernel
def parse_block(text: NDArray[np.uint8], values: Words) -> int:
    """Write the value of each token, and give their number. ``values`` has room for all."""
    count, value, length, is_plain = np.uint64(0), np.int64(0), 0, True
    for byte in text:
        digit = np.int64(byte) - 48
        if 0 <= digit <= 9:
            value = (10 * value + digit) & _OTHER
            length += 1
        elif byte != 32 and not 9 <= byte <= 13:
            is_plain = False
            length += 1
        elif length:
            values[count] = value if is_plain and length <= 8 else _OTHER
            count += np.uint64(1)
            value, length, is_plain = np.int64(0), 0, True
    if length:
        values[count] = value if is_plain and length <= 8 else _OTHER
        count += np.uint64(1)
    return np.int64(count)  # type: ignore[return-value]


@kernel
def gather_lists(
    values: Words, first: int, lead: int, width: int, starts: Words, indices: Words
) -> bool:
    """Copy out counted lists, from 0, and tell whether they fit the tokens exactly.

    Short lists are sorted on the way, which spares SciPy a slower pass.
    """
    position, filled = np.int64(first), np.int64(0)
    starts[0] = 0
    for number in range(1, len(starts)):
        position += lead + 1
        if position > len(values):
            return False
        size = np.int64(values[position - 1])
        if position + size > len(values) or filled + size > len(indices):
            return False
        for place in range(size):
            index = np.int64(values[np.uint64(position + place)]) - 1
            if not 0 <= index < width:
                return False
            # An insertion with no branch to mispredict.
            for earlier in range(filled, filled + place if size <= _SHORT_LIST else filled):
                other = np.int64(indices[np.uint64(earlier)])
                indices[np.uint64(earlier)] = min(other, index)
                index = max(other, index)
            indices[np.uint64(filled + place)] = index
        position += size
        filled += size
        starts[number] = filled
    return position == len(values)


@kernel
def transpose(starts: Words, indices: Words, other_starts: Words, others: Words) -> bool:
    """Fill the other view of checked lists, or give False unless each list strictly rises.

    ``other_starts`` comes as zeros, with one place to spare at its end.
    """
    for number in range(len(starts) - 1):
        previous = -1
        for index in indices[starts[number] : starts[number + 1]]:
            if index <= previous:
                return False
            other_starts[index + np.uint32(2)] += 1
            previous = index
    for place in range(2, len(other_starts)):
        other_starts[place] += other_starts[place - 1]
    cursors = other_starts[1:]
    for number in range(len(starts) - 1):
        for index in indices[starts[number] : starts[number + 1]]:
            others[cursors[index]] = number
            cursors[index] += 1
    return True
