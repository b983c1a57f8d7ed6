"""Numbers separated by white space, parsed with NumPy, so that only a large file needs numba."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.inputs.limits import MAX_LINE_BYTES, MAX_LINES, MAX_NUMBERS, check_limit
from scp.inputs.messages import at_line, line_of, quoted

OTHER = 2**32 - 1
"""The value of a token that is not a run of at most eight digits, as every count and index is."""

_LARGE_BYTES = 2**25  # from here on, loading the kernels takes less time than they save
_BLOCK_BYTES = 2**17  # small enough for every temporary array to stay in the cache
_SPACE = re.compile(rb"\s")
_TOKEN = re.compile(rb"\S+")
_PADDING = b" " * 8


def real_number(word: bytes) -> float:
    """NaN for a word that is no number."""
    try:
        return math.nan if b"_" in word else float(word)
    except ValueError:
        return math.nan


class Tokens:
    """``values`` holds each token as a whole number, or ``OTHER``.

    With ``by_line``, ``line_ends`` holds the number of tokens up to the end of each line.
    """

    def __init__(self, data: bytes, by_line: bool = False) -> None:
        if not data.isascii():
            data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
        self.is_large = len(data) >= _LARGE_BYTES
        self._data = data
        self._block_offsets = [0]
        self._block_firsts = [0]
        if by_line and len(data) > MAX_LINES:
            check_limit(data.count(b"\n"), MAX_LINES, "lines")
        # What stays untouched costs nothing. A block has fewer tokens than _BLOCK_BYTES.
        room = np.empty(min(len(data) // 2 + 1, MAX_NUMBERS + _BLOCK_BYTES), dtype=np.uint32)
        line_ends = [np.empty(0, np.intp)]
        while (offset := self._block_offsets[-1]) < len(data):
            space = _SPACE.search(data, offset + _BLOCK_BYTES)
            end = space.end() if space else len(data)
            first = self._block_firsts[-1]
            check_limit(end - offset, MAX_LINE_BYTES, "bytes in a word")
            if self.is_large and not by_line:
                from scp.formats.text.kernels import parse_block

                count = parse_block(np.frombuffer(data, np.uint8)[offset:end], room[first:])
            else:
                block = np.frombuffer(_PADDING + data[offset:end] + b" ", dtype=np.uint8)
                lasts, values = _parse(block)
                count = len(values)
                room[first : first + count] = values
                if by_line:
                    breaks = np.flatnonzero(block == ord("\n"))
                    line_ends.append(first + np.searchsorted(lasts, breaks))
            check_limit(first + count, MAX_NUMBERS, "numbers")
            self._block_offsets.append(end)
            self._block_firsts.append(first + count)
        self.values: NDArray[np.uint32] = room[: self._block_firsts[-1]]
        if not data.endswith(b"\n"):
            line_ends.append(np.array([len(self.values)]))
        self.line_ends: NDArray[np.intp] = np.concatenate(line_ends)

    def __len__(self) -> int:
        return len(self.values)

    def line_starts(self) -> NDArray[np.intp]:
        """With ``by_line``, the position of the first token on each line that has any."""
        starts = np.concatenate(([0], self.line_ends[:-1]))
        return starts[starts < self.line_ends]

    def reals(
        self, positions: NDArray[np.intp], parse: Callable[[bytes], float] = real_number
    ) -> NDArray[np.float64]:
        """The tokens at ascending positions as floats; NaN for one that is no number."""
        reals = self.values[positions].astype(np.float64)
        others = np.flatnonzero(reals == OTHER)
        cuts = np.searchsorted(positions[others], self._block_firsts)
        for block in np.flatnonzero(np.diff(cuts)):
            words = self._data[self._block_offsets[block] : self._block_offsets[block + 1]].split()
            wanted = others[cuts[block] : cuts[block + 1]]
            within = positions[wanted] - self._block_firsts[block]
            reals[wanted] = [parse(words[index]) for index in within.tolist()]
        return reals

    def word(self, position: int) -> bytes:
        return self._match(position).group()

    def shown(self, position: int) -> str:
        word = self.word(position)
        return word.decode() if word.isdigit() and len(word) < 30 else quoted(word)

    def error(self, position: int, cause: str) -> InputError:
        """An error on the line of a token, or of the last one."""
        offset = self._match(min(position, len(self) - 1)).start() if len(self) else 0
        return at_line(line_of(self._data, offset), cause)

    def _match(self, position: int) -> re.Match[bytes]:
        block = bisect_right(self._block_firsts, position) - 1
        matches = _TOKEN.finditer(self._data, self._block_offsets[block])
        return next(islice(matches, position - self._block_firsts[block], None))


def _parse(block: NDArray[np.uint8]) -> tuple[NDArray[np.intp], NDArray[np.uint32]]:
    """Give the offset of each token's last byte in a padded block, and the token's value."""
    in_token = (block != ord(" ")) & (block - np.uint8(ord("\t")) > ord("\r") - ord("\t"))
    lasts = np.flatnonzero(in_token[:-1] > in_token[1:])
    digits = block - np.uint8(ord("0"))
    strays = np.flatnonzero(in_token & (digits > 9))
    # Every byte gets the value of up to 2, then 4, digits that end at it: whole-array steps on
    # narrow types, which cost less than gathering each token's bytes. runN[i] tells that the
    # N bytes up to i are all within a token.
    digits *= in_token
    twos = digits.copy()
    twos[1:] += digits[:-1] * np.uint8(10)
    run2 = _and_earlier(in_token, 1)
    fours = twos.astype(np.uint16)
    fours[2:] += (twos[:-2] * (run2[2:] & in_token[:-2])).astype(np.uint16) * np.uint16(100)
    values = fours.take(lasts).astype(np.uint32)
    run4 = _and_earlier(run2, 2)
    run5 = _and_earlier(run4, 1)
    if run5.any():
        values += (fours[:-4] * run5[4:]).take(lasts - 4) * np.uint32(10_000)
        strays = np.concatenate((strays, np.flatnonzero(_and_earlier(run5, 4))))
    values[np.searchsorted(lasts, strays)] = OTHER
    return lasts, values


def _and_earlier(flags: NDArray[np.bool_], distance: int) -> NDArray[np.bool_]:
    both = np.zeros_like(flags)
    np.logical_and(flags[distance:], flags[:-distance], out=both[distance:])
    return both
