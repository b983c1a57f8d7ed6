"""Lines of names, as edge lists and transaction files have them, turned into numbers."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.formats.interface import SAMPLE_BYTES
from scp.formats.text.blocks import check_line_lengths, line_blocks
from scp.formats.text.delimited import records
from scp.formats.text.tokens import OTHER, Tokens
from scp.inputs.cells import Row, text_of
from scp.inputs.limits import MAX_LINES, MAX_LISTED_ENTRIES, check_limit
from scp.inputs.messages import at_line
from scp.inputs.names import note_look_alikes
from scp.instance import label_sequence

MAX_DISTINCT_NAMES = 10_000_000

_LARGE_BYTES = 2**22  # from here on, loading the kernels takes less time than they save
_MOST_NAMES_COMPARED = 100_000
_INNER_SPACE = b"\0"  # which no text holds
_NUMBERS_ONLY = re.compile(rb"[\d\s,;]*+")
_WHOLE_NUMBER = re.compile(rb"0|[1-9]\d{0,17}")
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()


_Numbering = tuple[int, Callable[[int], bytes], NDArray[Any], NDArray[Any]]
"""The count of names, the name at each place, each word's place, and each line's size."""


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
    lines = sample.splitlines()
    counts = {mark: sum(mark.encode() in line for line in lines) for mark in "\t;,"}
    delimiter = max(counts, key=counts.__getitem__)
    spaced = [delimiter.encode() in line for line in lines if b" " in line]
    # Tabs are mere white space between numbers, or where other lines have spaces instead.
    is_mixed = bool(spaced) and not any(spaced)
    if delimiter == "\t" and (is_mixed or _NUMBERS_ONLY.fullmatch(sample)):
        return None
    return delimiter if counts[delimiter] >= max(1, spaced.count(False)) else None


def read_named_lines(data: bytes, delimiter: str | None, most: int | None = None) -> NamedLines:
    """Number the names. With ``most``, only that many are kept of each line."""
    check_limit(data.count(b"\n"), MAX_LINES, "lines")
    check_line_lengths(data)
    if delimiter is not None:
        spaced = _with_spaces_for_delimiters(data, delimiter.encode())
        if spaced is None:
            return _in_order(*_number_words(_csv_words(data, delimiter, most)))
        data = spaced
    elif not data.isascii():
        data = data.replace(_NO_BREAK_SPACE, b" ")
    if lines := _from_whole_numbers(data, most):
        return lines
    if len(data) >= _LARGE_BYTES:
        return _in_order(*_number_many_words(data, most))
    return _in_order(*_number_words(_spaced_words(data, most)))


def named_rows(rows: Iterable[Row]) -> NamedLines:
    """``read_named_lines`` for a table's rows, all of whose cells are names."""
    pieces = (([text_of(cell).encode() for cell in cells], [len(cells)]) for _, cells in rows)
    return _in_order(*_number_words(pieces))


def _first_word(data: bytes) -> int:
    word = re.search(rb"\S", data)
    return word.start() if word else 0


def _with_spaces_for_delimiters(data: bytes, delimiter: bytes) -> bytes | None:
    """None if it takes a CSV parser: for empty cells, or for quotes or spaces in odd places."""
    blocks = []
    name = rb'[^\s"%s]++(?: ++[^\s"%s]++)*+' % (delimiter, delimiter)
    plain = re.compile(rb'(?:(?:"%s"|%s)(?:%s|[\r\n]++|\Z))*+' % (name, name, delimiter))
    for block in line_blocks(data):
        is_ascii = block.isascii()
        if b" " in block:
            block = block.replace(delimiter + b" ", delimiter)
        is_simple = not any(mark in block for mark in b'" \t'.replace(delimiter, b""))
        if is_simple:
            text = np.frombuffer(b"\n" + block, dtype=np.uint8)
            is_delimiter = text == delimiter[0]
            is_plain = not (is_delimiter[1:] & (is_delimiter | (text == ord("\n")))[:-1]).any()
        else:
            is_plain = plain.fullmatch(block.lstrip(b"\r\n")) is not None
        if not is_plain or (not is_ascii and _NO_BREAK_SPACE in block):
            return None
        swap = bytes.maketrans(b" " + delimiter, _INNER_SPACE + b" ")
        blocks.append(block.translate(swap, b'"'))
    return b"".join(blocks)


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
    is_sparse = largest > 100 * len(values) + 2**16  # a table of them all would be mostly empty
    if largest == OTHER or is_sparse or any(map(_has_leading_zero, line_blocks(data))):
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


def _number_words(pieces: Iterator[tuple[list[bytes], Sequence[int]]]) -> _Numbering:
    places: dict[bytes, int] = defaultdict(count().__next__)
    found, sizes = array("i"), array("i")
    for words, line_sizes in pieces:
        found.extend(map(places.__getitem__, words))
        sizes.extend(iter(line_sizes))
        _check_counts(len(places), len(found))
    return len(places), list(places).__getitem__, np.asarray(found), np.asarray(sizes)


def _number_many_words(data: bytes, most: int | None) -> _Numbering:
    from scp.formats.text.name_table import NameTable

    table, found, sizes = NameTable(len(data) + 1), [], []
    for block in line_blocks(data):
        numbers, line_sizes = table.add_lines(block, most)
        found.append(numbers)
        sizes.append(line_sizes)
        _check_counts(table.count, sum(map(len, found)))
    return table.count, table.name, np.concatenate(found), np.concatenate(sizes)


def _check_counts(n_names: int, n_entries: int) -> None:
    check_limit(n_names, MAX_DISTINCT_NAMES, "names")
    check_limit(n_entries, MAX_LISTED_ENTRIES, "entries")


def _in_order(
    n_names: int, name_at: Callable[[int], bytes], indices: NDArray[Any], sizes: NDArray[Any]
) -> NamedLines:
    order: NDArray[Any] = np.arange(n_names, dtype=np.int32)
    if all(_WHOLE_NUMBER.fullmatch(name_at(at)) for at in range(n_names)):
        order = np.argsort(np.fromiter(map(int, map(name_at, range(n_names))), np.int64, n_names))
        indices = np.argsort(order).astype(np.int32)[indices]
    names = label_sequence(
        n_names, lambda at: name_at(order[at]).replace(_INNER_SPACE, b" ").decode()
    )
    if n_names <= _MOST_NAMES_COMPARED:
        note_look_alikes(list(map(str, names)), "names")
    return NamedLines(names, indices, sizes)
