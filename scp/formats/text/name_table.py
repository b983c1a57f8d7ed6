"""A compiled hash table that numbers a large file's words, several times faster than a dict."""

import numpy as np
from numpy.typing import NDArray

from scp.formats.text.kernels import Text
from scp.support.jit import kernel

Bytes = NDArray[np.uint8]
Hashes = NDArray[np.uint64]
Integers = NDArray[np.int32]

_FNV_START, _FNV_PRIME = np.uint64(0xCBF29CE484222325), np.uint64(0x100000001B3)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_BATCH = 256
_HALF, _LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)


class NameTable:
    """Names are numbered in order of appearance, and kept end to end in one array of bytes."""

    def __init__(self, text_size: int) -> None:
        self.count = 0
        self._letters = np.empty(text_size, dtype=np.uint8)  # what stays untouched costs nothing
        self._ends = np.zeros(1, dtype=np.int32)
        # A slot holds the high half of a name's hash, and then its number plus 1.
        self._slots = np.zeros(0, dtype=np.uint64)

    def name(self, number: int) -> bytes:
        return self._letters[self._ends[number] : self._ends[number + 1]].tobytes()

    def add_lines(self, block: bytes, most: int | None) -> tuple[Integers, Integers]:
        """The numbers of each line's first ``most`` words, and how many words each line has."""
        text = np.frombuffer(block if block.endswith(b"\n") else block + b"\n", dtype=np.uint8)
        room = len(text) // 2
        starts, ends = np.empty(room, dtype=np.int32), np.empty(room, dtype=np.int32)
        hashes = np.empty(room, dtype=np.uint64)
        sizes = np.empty(np.count_nonzero(text == ord("\n")), dtype=np.int32)
        words = _split(text, most or room, starts, ends, hashes, sizes)
        self._make_room(self.count + words)
        numbers = np.empty(words, dtype=np.int32)
        table = self._slots, self._letters, self._ends, self.count
        self.count = _look_up(text, starts, ends, hashes, numbers, *table)
        return numbers, sizes

    def _make_room(self, count: int) -> None:
        if 2 * count > len(self._slots):
            slots = np.zeros(1 << (2 * count).bit_length(), dtype=np.uint64)
            _move(self._slots, slots)
            self._slots = slots
            self._ends = np.pad(self._ends, (0, len(slots) // 2 + 1 - len(self._ends)))


@kernel
def _split(
    text: Text, most: int, starts: Integers, ends: Integers, hashes: Hashes, sizes: Integers
) -> int:
    words, lines, size, start, value = 0, 0, 0, -1, _FNV_START
    for position in range(len(text)):
        byte = text[position]
        if byte != 32 and not 9 <= byte <= 13:
            if start < 0:
                start, value = position, _FNV_START
            value = (value ^ np.uint64(byte)) * _FNV_PRIME
            continue
        if start >= 0:
            if size < most:
                starts[words], ends[words], hashes[words] = start, position, value * _MIXER >> _HALF
                words += 1
            size, start = size + 1, -1
        if byte == 10:
            sizes[lines] = size
            lines, size = lines + 1, 0
    return words


@kernel
def _look_up(
    text: Text,
    starts: Integers,
    ends: Integers,
    hashes: Hashes,
    numbers: Integers,
    slots: Hashes,
    letters: Bytes,
    name_ends: Integers,
    count: int,
) -> int:
    """Number the words, adding new ones, and give the new count of names."""
    mask = np.uint64(len(slots) - 1)
    for first in range(0, len(numbers), _BATCH):
        last = min(first + _BATCH, len(numbers))
        # Three loops only fetch what the fourth needs. With no branch, their cache misses overlap.
        for word in range(first, last):
            numbers[word] = slots[hashes[word] & mask] & _LOW_HALF
        for word in range(first, last):
            numbers[word] = name_ends[max(numbers[word] - 1, 0)]
        for word in range(first, last):
            numbers[word] = letters[numbers[word]]
        for word in range(first, last):
            start, length, place = starts[word], ends[word] - starts[word], hashes[word] & mask
            while slots[place]:
                number = np.int64(slots[place] & _LOW_HALF) - 1
                known = name_ends[number]
                if (
                    slots[place] >> _HALF == hashes[word]
                    and name_ends[number + 1] - known == length
                ):
                    same = 0
                    while same < length and letters[known + same] == text[start + same]:
                        same += 1
                    if same == length:
                        break
                place = (place + np.uint64(1)) & mask
            if not slots[place]:
                for offset in range(length):
                    letters[name_ends[count] + offset] = text[start + offset]
                name_ends[count + 1] = name_ends[count] + length
                count += 1
                slots[place] = hashes[word] << _HALF | np.uint64(count)
            numbers[word] = np.int64(slots[place] & _LOW_HALF) - 1
    return count


@kernel
def _move(old_slots: Hashes, slots: Hashes) -> None:
    mask = np.uint64(len(slots) - 1)
    for slot in old_slots:
        if slot:
            place = slot >> _HALF & mask
            while slots[place]:
                place = (place + np.uint64(1)) & mask
            slots[place] = slot
