"""The ``sc_*`` files of Coursera's course on discrete optimization.

The first line has the numbers of elements and of sets. Each further line is a set: its cost, then
its elements. Elements and sets count from 0.
"""

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.interface import Content, Evidence, Fit, Format
from scp.formats.plain import numeric
from scp.formats.text.tokens import Tokens
from scp.inputs.limits import MIB
from scp.inputs.messages import at_line
from scp.instance import Instance, from_columns, label_sequence
from scp.support.wording import counted

_MAX_BYTES = 512 * MIB
_ADVICE = "if each line is a set's cost and its elements, counted from 0, give --format coursera"


def _fit(content: Content) -> Fit:
    lines = content.sample_lines
    if not (numeric.starts_with_sizes(content.data) and len(lines[0].split()) == 2):
        return Fit(Evidence.NONE, "its first line is not two whole numbers")
    try:
        if len(content.data) > _MAX_BYTES or content.tokens.values[3:].all():
            return Fit(Evidence.NONE, "no line lists the element 0")
        tokens = content.tokens_by_line
        n_rows, heads = _layout(tokens)
    except InputError as error:
        return Fit(Evidence.NONE, str(error))
    rows = np.delete(tokens.values[2:], heads - 2)
    if not len(rows) or rows.min() > 0:
        return Fit(Evidence.NONE, "no line lists the element 0")
    # The other layouts, wrongly counted from 0, and lines that have no costs must not pass for it.
    is_all_covered = rows.max() == n_rows - 1 and np.bincount(rows).all()
    is_sure = is_all_covered and not _has_counts(tokens, heads)
    return Fit(Evidence.STRONG) if is_sure else Fit(Evidence.ON_REQUEST, _ADVICE)


def _read(content: Content) -> Instance:
    tokens = content.tokens_by_line
    n_rows, heads = _layout(tokens)
    is_row = np.ones(len(tokens), dtype=bool)
    is_row[:2] = is_row[heads] = False
    rows = tokens.values[is_row]
    if len(rows) and rows.max() >= n_rows:
        position = int(np.argmax(is_row & (tokens.values >= n_rows)))
        cause = f"{tokens.shown(position)} is not an element from 0 to {n_rows - 1}"
        raise tokens.error(position, cause)
    costs = numeric.read_costs(tokens, heads, first_number=0)
    starts = np.append(heads, len(tokens)) - 2 - np.arange(len(heads) + 1)
    labels = label_sequence(n_rows, int), label_sequence(len(heads), int)
    return from_columns(starts, rows, n_rows, costs, *labels)


def _layout(tokens: Tokens) -> tuple[int, NDArray[np.intp]]:
    """The number of rows, and the position of each set's cost."""
    n_rows, n_columns = numeric.read_header(tokens)
    starts = tokens.line_starts()
    if (starts[1] if len(starts) > 1 else len(tokens)) != 2:
        raise tokens.error(0, "the first line must hold the numbers of elements and of sets")
    if len(starts) - 1 < n_columns:
        cause = (
            f"the file ends after {counted(len(starts) - 1, 'set')} of the header's {n_columns:,}"
        )
        raise at_line(len(tokens.line_ends), cause)
    if len(starts) - 1 > n_columns:
        numeric.require_end(tokens, int(starts[n_columns + 1]), n_columns, "set")
    return n_rows, starts[1:]


def _has_counts(tokens: Tokens, heads: NDArray[np.intp]) -> bool:
    """Whether the lines are those of rail or orlib, in which a number counts those after it."""
    values, sizes = tokens.values, np.diff(heads, append=len(tokens))
    if sizes.min() >= 2 and sizes.max() > 2 and (values[heads + 1] == sizes - 2).all():
        return True
    n_rows, n_columns = values[:2]
    is_orlib_sized = sizes[0] == n_columns == n_rows + 1
    return bool(is_orlib_sized and (values[heads[1:]] == sizes[1:] - 1).all())


FORMAT = Format("coursera", _fit, _read, _MAX_BYTES, check_start=numeric.check_header)
