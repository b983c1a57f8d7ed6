"""What the plain-number layouts share: a header, counted lists of indices, and costs."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise, repeat

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.interface import Content, Evidence, Fit
from scp.formats.text.tokens import OTHER, Tokens
from scp.inputs.messages import note
from scp.instance import Indices, Instance, check_size
from scp.support.wording import counted

_OTHER_KIND = {"row": "column", "column": "row"}
_TWO_NUMBERS = re.compile(rb"\s*+[-+]?\d++(?:\s|\xc2\xa0)++[-+]?\d++(?:\s|\xc2\xa0|\Z)")
# With more lists than this, their counts do not add up to the file's length by chance.
_FEW_LISTS = 20


def starts_with_sizes(data: bytes) -> bool:
    return _TWO_NUMBERS.match(data) is not None


def fit(content: Content) -> Fit:
    """These layouts look alike, so each is tried on the whole file."""
    if starts_with_sizes(content.data):
        return Fit(Evidence.STRONG)
    return Fit(Evidence.NONE, "it does not start with two whole numbers")


def check_header(start: Content, columns_first: bool = False) -> None:
    if starts_with_sizes(start.data):
        read_header(start.tokens, columns_first)


def doubt_about_lines(content: Content, lead: int, first: int, count: int) -> str | None:
    """Doubt a small file whose counted lists ignore its lines, if the lines make sense alone."""
    if count > _FEW_LISTS or content.tokens.is_large:
        return None
    tokens = content.tokens_by_line
    heads = _follow_sizes(tokens.values, first + lead, count, lead + 1)[:-1] - lead
    if np.isin(heads, tokens.line_starts()).all() or not has_telling_lines(tokens):
        return None
    return lines_in_words(tokens, "the lists that its counts make")


def line_sizes(tokens: Tokens) -> NDArray[np.intp]:
    return np.diff(tokens.line_starts(), append=len(tokens))


def has_telling_lines(tokens: Tokens) -> bool:
    """Whether the lines are pairs, or as many as a number of the header says."""
    header, *sizes = line_sizes(tokens).tolist()
    if header != 2 or len(sizes) < 2:
        return False
    return set(sizes) == {2} or len(sizes) in tokens.values[:2]


def lines_in_words(tokens: Tokens, expected: str) -> str:
    sizes = [str(size) for size in line_sizes(tokens)[1:8]]
    shown = f"{', '.join(sizes[:6])}, ..." if len(sizes) > 6 else ", ".join(sizes)
    shown = " and ".join(shown.rsplit(", ", 1)) if len(sizes) <= 6 else shown
    advice = "if each lists the columns of one row, make the first line 'p hs COLUMNS ROWS'"
    return f"its lines hold {shown} numbers, and are not {expected}; {advice}"


def read_header(tokens: Tokens, columns_first: bool = False) -> tuple[int, int]:
    """The numbers of rows and of columns, within the limits."""
    if len(tokens) < 2:
        raise tokens.error(0, "the file ends within its header of two numbers")
    for position in (0, 1):
        word = tokens.word(position)
        if not word.isdigit() or len(word) > 30:
            cause = f"the header is two whole numbers, and {tokens.shown(position)} is not one"
            raise tokens.error(position, cause)
    first, second = int(tokens.word(0)), int(tokens.word(1))
    n_rows, n_columns = (second, first) if columns_first else (first, second)
    try:
        check_size(n_rows, n_columns)
    except InputError as error:
        raise tokens.error(0, str(error)) from None
    return n_rows, n_columns


def require_numbers(tokens: Tokens, least: int, promise: str) -> None:
    """Refuse a header that promises more than the file holds, before anything is made for it."""
    if len(tokens) < least:
        cause = f"the file ends after {counted(len(tokens), 'number')}"
        raise tokens.error(least, f"{cause}, too few for the header's {promise}")


def require_end(tokens: Tokens, end: int, count: int, kind: str) -> None:
    if end < len(tokens):
        cause = f"there are more {kind}s than the {count:,} that the header says"
        raise tokens.error(end, f"{cause}: {tokens.shown(end)} follows the last")


def read_lists(
    tokens: Tokens, first: int, count: int, kind: str, width: int, lead: int = 0
) -> tuple[NDArray[np.intp], NDArray[np.intp], Indices]:
    """Read to the end of the file ``count`` lists: ``lead`` other numbers, a size, the indices.

    Give the position of each list, the offsets of each within the indices, and those from 0.
    """
    if tokens.is_large and (lists := _compiled_lists(tokens, first, count, width, lead)):
        return lists
    bounds = _follow_sizes(tokens.values, first + lead, count, lead + 1) - lead
    heads, end = bounds[:-1], int(bounds[-1])
    has_bad_size = len(heads) > 0 and tokens.values[heads[-1] + lead] == OTHER
    is_index = np.zeros(len(tokens), dtype=bool)
    is_index[first : heads[-1] if has_bad_size else end] = True
    for offset in range(lead + 1):
        is_index[heads + offset] = False
    starts = bounds - first - (lead + 1) * np.arange(len(bounds))
    indices = checked_indices(
        tokens, tokens.values[is_index], starts, kind, width, lambda k: np.flatnonzero(is_index)[k]
    )
    if has_bad_size:
        position = heads[-1] + lead
        cause = f"should count its {_OTHER_KIND[kind]}s, but has {tokens.shown(position)}"
        raise tokens.error(position, f"{kind} {len(heads)} {cause}")
    if end > len(tokens) or len(heads) < count:
        place = (
            f"within {kind} {len(heads)}" if end > len(tokens) else f"at {kind} {len(heads) + 1}"
        )
        raise tokens.error(end, f"the file ends {place} of {count}")
    require_end(tokens, end, count, kind)
    return heads, starts, indices


def checked_indices(
    tokens: Tokens,
    indices: Indices,
    starts: NDArray[np.intp],
    kind: str,
    width: int,
    position_of: Callable[[int], int],
) -> Indices:
    """Turn the indices of each ``kind``, from 1 to ``width``, into indices from 0, in place."""
    indices -= np.uint32(1)  # 0 wraps round, and so is too large as well
    if not len(indices) or indices.max() < width:
        return indices
    bad = int(np.argmax(indices >= width))
    position, listed = position_of(bad), _OTHER_KIND[kind]
    if indices[bad] == OTHER:
        cause = f"lists {listed} 0, but indices start at 1"
    elif tokens.word(position).isdigit():
        cause = f"lists {listed} {tokens.shown(position)} of {width}"
    else:
        cause = f"lists {tokens.shown(position)}, which is not a {listed} from 1 to {width}"
    raise tokens.error(position, f"{kind} {np.searchsorted(starts, bad, side='right')} {cause}")


def read_costs(
    tokens: Tokens, positions: NDArray[np.intp], first_number: int = 1
) -> NDArray[np.float64]:
    costs = tokens.reals(positions)
    if len(bad := np.flatnonzero(~np.isfinite(costs) | (costs < 0))):
        position = positions[bad[0]]
        rule = "a cost must be a finite number, and not negative"
        if b"," in tokens.word(position):
            rule = "write it with a decimal point and no commas"
        cause = f"column {bad[0] + first_number} costs {tokens.shown(position)}"
        raise tokens.error(position, f"{cause}; {rule}")
    return costs


def note_lost_labels(instance: Instance, format: str) -> None:
    if instance.row_labels is not None or instance.column_labels is not None:
        note(f"{format} cannot hold labels, so rows and columns are numbered from 1, in order")


def lists_from_one(starts: Indices, indices: Indices) -> Iterator[list[int]]:
    """Each row's columns or each column's rows, as a file counts them."""
    numbers = (indices + np.uint32(1)).data
    return (numbers[start:end].tolist() for start, end in pairwise(starts.data))


def line(*numbers: float) -> str:
    return " ".join(map(str, numbers)) + "\n"


def _follow_sizes(values: Indices, position: int, count: int, step: int) -> NDArray[np.intp]:
    """Hop from each list's size to the next, ``count`` times or until the file ends."""

    def hops(position: int, step: int, sizes: memoryview) -> Iterator[int]:
        yield position
        with suppress(IndexError):
            for _ in repeat(None, count):
                position += sizes[position] + step
                yield position

    return np.fromiter(hops(position, step, values.data), dtype=np.intp)


def _compiled_lists(
    tokens: Tokens, first: int, count: int, width: int, lead: int
) -> tuple[NDArray[np.intp], NDArray[np.intp], Indices] | None:
    """What ``read_lists`` gives, or None for a file with a fault, which it is left to word."""
    from scp.formats.text.kernels import gather_lists

    starts = np.empty(count + 1, dtype=np.uint32)
    indices = np.empty(max(0, len(tokens) - first - count * (lead + 1)), dtype=np.uint32)
    if not gather_lists(tokens.values, first, lead, width, starts, indices):
        return None
    return first + (lead + 1) * np.arange(count) + starts[:-1], starts.astype(np.intp), indices
