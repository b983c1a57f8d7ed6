"""The Steiner triple layout: n, then m; then m triples of columns. Every cost is 1."""

import numpy as np

from scp.formats import numeric
from scp.formats.tokens import Tokens
from scp.instance import Instance, from_rows
from scp.support.wording import counted


def read(data: bytes) -> Instance:
    return parse(Tokens(data))


def parse(tokens: Tokens) -> Instance:
    n_rows, n_columns = numeric.read_header(tokens, columns_first=True)
    end = 2 + 3 * n_rows
    numeric.require_numbers(tokens, end, counted(n_rows, "triple"))
    starts = 3 * np.arange(n_rows + 1)
    columns = numeric.checked_indices(
        tokens, tokens.values[2:end].copy(), starts, "row", n_columns, lambda entry: 2 + entry
    )
    numeric.require_end(tokens, end, n_rows, "triple")
    return from_rows(starts, columns, n_columns)
