"""Lines of names, as edge lists and transaction files have them, turned into numbers."""

import re
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.formats.blocks import check_line_lengths, line_blocks
from scp.formats.interface import SAMPLE_BYTES
from scp.formats.limits import MAX_LINES, MAX_LISTED_ENTRIES, check_limit
from scp.formats.messages import at_line
from scp.formats.tables.delimited import records
from scp.formats.tokens import OTHER, Tokens
from scp.instance import label_sequence

MAX_DISTINCT_NAMES = 10_000_000

_NUMBERS_ONLY = re.compile(rb"[\d\s,;]*+")
_WHOLE_NUMBER = re.compile(rb"0|[1-9]\d{0,17}")
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()


class NamedLines(NamedTuple):
    names: Sequence[Hashable]
    """As typed: in ascending order if all are whole numbers, or else in order of appearance."""
    indices: NDArray[Any]
    """For each name that was kept, line after line, its place in ``names``."""
    sizes: NDArray[Any]
    """For each line of the file, how many names it has, kept or not."""


def delimiter_of(data: bytes) -> str | None:
    """The character between the names, or None for white space."""
    sample = data[: SAMPLE_BYTES + _first_word(data)]
    sample = re.sub(rb"(?m)^[ \t]++|(?<![ \t])[ \t]++\r?$", b"", sample)
    sample = re.sub(rb"[(\[{][^\n(\[{)\]}]*+[)\]}]", b"", sample)  # x[1,2] is one name
    for delimiter in "\t;,":
        if delimiter.encode() in sample:
            is_spacing = delimiter == "\t" and _NUMBERS_ONLY.fullmatch(sample)
            if not is_spacing:
                return delimiter
    return None


def read_named_lines(data: bytes, delimiter: str | None, most: int | None = None) -> NamedLines:
    """Number the names. With ``most``, only that many are kept of each line."""
    check_limit(data.count(b"\n"), MAX_LINES, "lines")
    check_line_lengths(data)
    if delimiter is not None:
        if _needs_csv_parser(data, delimiter.encode()):
            return _numbered(_csv_words(data, delimiter, most))
        data = data.replace(delimiter.encode(), b" ")
    if not data.isascii():
        data = data.replace(_NO_BREAK_SPACE, b" ")
    return _from_whole_numbers(data, most) or _numbered(_spaced_words(data, most))


def _first_word(data: bytes) -> int:
    word = re.search(rb"\S", data)
    return word.start() if word else 0


def _needs_csv_parser(data: bytes, delimiter: bytes) -> bool:
    """Whether there are quotes, spaces within names, or empty cells before others."""
    if b'"' in data or _NO_BREAK_SPACE in data or data.startswith(delimiter):
        return True
    if b"\n" + delimiter in data or 2 * delimiter in data:
        return True
    return b" " in data and data.count(b" ") != data.count(delimiter + b" ")


def _kept(sizes: NDArray[Any], most: int | None) -> NDArray[np.bool_] | None:
    """Which words are among the first ``most`` of their line; None if all are."""
    if most is None or sizes.max(initial=0) <= most:
        return None
    runs = np.column_stack((np.minimum(sizes, most), np.maximum(sizes - most, 0)))
    return np.repeat(np.tile([True, False], len(sizes)), runs.ravel())


def _from_whole_numbers(data: bytes, most: int | None) -> NamedLines | None:
    """The quick way, for names that are all short numbers, with no 007 beside a 7."""
    first = _first_word(data)
    if not data[first : first + 1].isdigit():
        return None
    tokens = Tokens(data, by_line=True)
    sizes = np.diff(tokens.line_ends, prepend=0).astype(np.int32)
    kept = _kept(sizes, most)
    values = tokens.values if kept is None else tokens.values[kept]
    check_limit(len(values), MAX_LISTED_ENTRIES, "entries")
    largest = int(values.max())
    if largest == OTHER or any(map(_has_leading_zero, line_blocks(data))):
        return None
    is_present = np.zeros(largest + 1, dtype=bool)
    is_present[values] = True
    numbers = np.flatnonzero(is_present)
    check_limit(len(numbers), MAX_DISTINCT_NAMES, "names")
    places = np.empty(largest + 1, dtype=np.int32)
    places[numbers] = np.arange(len(numbers))
    return NamedLines(
        label_sequence(len(numbers), lambda at: str(numbers[at])), places[values], sizes
    )


def _has_leading_zero(block: bytes) -> bool:
    text = np.frombuffer(b" " + block, dtype=np.uint8)
    is_digit = text - np.uint8(ord("0")) < 10
    return bool(((text[:-2] <= ord(" ")) & (text[1:-1] == ord("0")) & is_digit[2:]).any())


def _spaced_words(data: bytes, most: int | None) -> Iterator[tuple[list[bytes], Sequence[int]]]:
    """Block by block, the words to keep and the size of each line."""
    for block in line_blocks(data):
        sizes = np.diff(Tokens(block, by_line=True).line_ends, prepend=0)
        kept = _kept(sizes, most)
        words = block.split()
        yield words if kept is None else list(compress(words, kept.tolist())), sizes.tolist()


def _csv_words(
    data: bytes, delimiter: str, most: int | None
) -> Iterator[tuple[list[bytes], Sequence[int]]]:
    last_line = 0
    for line, cells in records(data, delimiter):
        names = [cell.encode() for cell in cells if cell]
        if most is not None and not all(cells[: min(most, len(names))]):
            raise at_line(line, "a name is missing")
        yield [], bytes(line - last_line - 1)
        yield names[:most], [len(names)]
        last_line = line


def _numbered(pieces: Iterator[tuple[list[bytes], Sequence[int]]]) -> NamedLines:
    places: dict[bytes, int] = defaultdict(count().__next__)
    found, sizes = array("i"), array("i")
    for words, line_sizes in pieces:
        found.extend(map(places.__getitem__, words))
        sizes.extend(line_sizes)
        check_limit(len(places), MAX_DISTINCT_NAMES, "names")
        check_limit(len(found), MAX_LISTED_ENTRIES, "entries")
    names, indices = list(places), np.asarray(found)
    del places
    if all(map(_WHOLE_NUMBER.fullmatch, names)):
        order = np.argsort(np.fromiter(map(int, names), np.int64, len(names)))
        names, indices = [names[at] for at in order], np.argsort(order).astype(np.int32)[indices]
    labels = label_sequence(len(names), lambda at: names[at].decode())
    return NamedLines(labels, indices, np.asarray(sizes))
