"""Compiled twins of the readers' loops, for files large enough to repay numba."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from scp.inputs.verdicts import BLANK, FAR, NEAR, ZERO
from scp.support.jit import kernel
from scp.support.jit.signatures import READ_ONLY

Words = NDArray[np.uint32]
Text = Annotated[NDArray[np.uint8], READ_ONLY]

_OTHER = 2**32 - 1
_SHORT_LIST = 32
UNSURE = 255
_ZERO, _NINE, _PLUS, _MINUS, _SMALL_E, _LARGE_E, _SPACE = b"09+-eE "
_BEFORE, _WHOLE, _FRACTION, _EXPONENT, _AFTER = range(5)  # the parts of a cell


@kernel
def parse_block(text: Text, values: Words) -> int:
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


@kernel
def compare_distances(
    text: Text, delimiter: int, mark: int, radius: float, verdicts: NDArray[np.uint8]
) -> bool:
    """Give each cell of a row its verdict, and tell whether it has as many cells.

    A cell is unsure if it is not a plain number, or is so close to the radius that the rounding
    here might matter.
    """
    position, size = np.uint64(0), np.uint64(len(text))
    for cell in range(len(verdicts)):
        if position > size:
            return False
        value, scale, exponent, sign = 0.0, 1.0, 0, 1
        digits, exponent_digits = 0, 0
        part, is_plain = _BEFORE, True
        while position < size and text[position] != delimiter:
            byte = int(np.int64(text[position]))
            position += np.uint64(1)
            if _ZERO <= byte <= _NINE and part <= _FRACTION:
                value = 10 * value + (byte - _ZERO)
                scale *= 10 if part == _FRACTION else 1
                part, digits = max(part, _WHOLE), digits + 1
            elif _ZERO <= byte <= _NINE and part == _EXPONENT and exponent_digits < 2:
                exponent, exponent_digits = 10 * exponent + byte - _ZERO, exponent_digits + 1
            elif byte == mark and part == _WHOLE:
                part = _FRACTION
            elif byte in (_SMALL_E, _LARGE_E) and _WHOLE <= part <= _FRACTION:
                part = _EXPONENT
                if position < size and (text[position] == _PLUS or text[position] == _MINUS):
                    sign = 1 if text[position] == _PLUS else -1
                    position += np.uint64(1)
                if position == size or not _ZERO <= text[position] <= _NINE:
                    is_plain = False
            elif byte == _SPACE:
                part = _BEFORE if part == _BEFORE else _AFTER
            else:
                is_plain = False
        position += np.uint64(1)
        value /= scale
        if exponent:
            value *= 10.0 ** (sign * exponent)
        is_exact = scale == 1 and exponent == 0 and digits < 16
        if not is_plain or digits > 40:
            verdicts[cell] = UNSURE
        elif digits == 0:
            verdicts[cell] = BLANK
        elif value == 0:
            verdicts[cell] = ZERO
        elif not is_exact and abs(value - radius) <= 1e-12 * radius:
            verdicts[cell] = UNSURE
        else:
            verdicts[cell] = NEAR if value <= radius else FAR
    return bool(position > size)
