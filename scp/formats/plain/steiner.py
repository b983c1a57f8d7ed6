"""The Steiner triple layout: n, then m; then m triples of columns. Every cost is 1."""

from functools import partial

import numpy as np

from scp.formats.interface import Content, Format
from scp.formats.plain import numeric
from scp.inputs.limits import MAX_BYTES
from scp.instance import Instance, from_rows
from scp.support.wording import counted

_FEW_NUMBERS = 100


def _read(content: Content) -> Instance:
    tokens = content.tokens
    n_rows, n_columns = numeric.read_header(tokens, columns_first=True)
    end = 2 + 3 * n_rows
    numeric.require_numbers(tokens, end, counted(n_rows, "triple"))
    starts = 3 * np.arange(n_rows + 1)
    columns = numeric.checked_indices(
        tokens, tokens.values[2:end].copy(), starts, "row", n_columns, lambda entry: 2 + entry
    )
    numeric.require_end(tokens, end, n_rows, "triple")
    return from_rows(starts, columns, n_columns)


def _doubt(content: Content) -> str | None:
    """Triples have no counts that would show a misreading, so their lines must bear them out."""
    tokens = content.tokens_by_line
    if ((tokens.line_starts()[1:] - 2) % 3 == 0).all():
        return None
    is_ragged = len(set(numeric.line_sizes(tokens)[1:-1].tolist())) > 1
    if numeric.has_telling_lines(tokens) or (is_ragged and len(tokens) <= _FEW_NUMBERS):
        return numeric.lines_in_words(tokens, "triples")
    return None


FORMAT = Format(
    "steiner",
    numeric.fit,
    _read,
    MAX_BYTES,
    check_start=partial(numeric.check_header, columns_first=True),
    doubt=_doubt,
)
