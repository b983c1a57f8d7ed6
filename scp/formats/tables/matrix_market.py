"""Matrix Market: a banner, ``%`` comments, the sizes, then the entries or the values by column.

It is parsed here and not by SciPy, so that a malformed number is refused, with its line.
"""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.tables.matrices import ARRAY_OPTIONS, read_matrix
from scp.formats.text.blocks import without_comments
from scp.formats.text.tokens import Tokens
from scp.inputs.graphs import CHOOSE_PROBLEM
from scp.inputs.incidence import Incidence
from scp.inputs.limits import MIB, check_limit
from scp.inputs.messages import at_line, line_of, quoted
from scp.instance import check_size
from scp.support.wording import counted

MAX_VALUES = 30_000_000

_NAN = b"nan", b"-nan", b"+nan"
_SIGNATURE = re.compile(rb"\s*+%%?MatrixMarket\b", re.IGNORECASE)
_BANNER = re.compile(
    rb"\s*+%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+"
    rb"(pattern|(?:unsigned-)?integer|real|double)"
    rb"\s+(general|symmetric)[ \t\r]*+\n(?:\s*+%.*+\n)*+\s*+(.*)",
    re.IGNORECASE,
)


class _Header(NamedTuple):
    is_sparse: bool
    has_values: bool
    is_symmetric: bool
    shape: tuple[int, int]
    n_values: int


def _fit(content: Content) -> Fit:
    return signed(_SIGNATURE.match(content.data), "it does not start with %%MatrixMarket")


def _read(content: Content) -> Incidence:
    return read_matrix(_parsed(content.data), None, content)


def _doubt(content: Content) -> str | None:
    """Collections of graphs use this format too."""
    options = content.options
    if options.problem or options.within is not None or not _read_header(content.data).is_symmetric:
        return None
    if _parsed(content.data).diagonal().any():
        return None
    return f"a symmetric matrix with an empty diagonal may be a graph; for that, {CHOOSE_PROBLEM}"


def _read_header(data: bytes) -> _Header:
    banner = _BANNER.match(data)
    if banner is None:
        expected = "'%%MatrixMarket matrix', coordinate or array, a real type, general or symmetric"
        raise InputError(f"the banner must be {expected}, not {quoted(data[:200].strip(), 80)}")
    layout, kind, symmetry, sizes = (part.lower() for part in banner.groups())
    is_sparse, is_symmetric, words = (
        layout == b"coordinate",
        symmetry == b"symmetric",
        sizes.split(),
    )
    try:
        if len(words) != 2 + is_sparse or not all(w.isdigit() and len(w) < 30 for w in words):
            expected = "rows, columns and entries" if is_sparse else "rows and columns"
            raise InputError(f"expected the numbers of {expected}, not {quoted(sizes.strip())}")
        height, width = int(words[0]), int(words[1])
        if is_symmetric and height != width:
            raise InputError("a symmetric matrix must be square")
        dense_count = height * (height + 1) // 2 if is_symmetric else height * width
        count = int(words[2]) if is_sparse else dense_count
        check_size(height, width)
        check_limit(count, MAX_VALUES, "values")
    except InputError as error:
        raise at_line(line_of(data, banner.start(4)), str(error)) from None
    has_values = kind != b"pattern" or not is_sparse
    return _Header(is_sparse, has_values, is_symmetric, (height, width), count)


def _parsed(data: bytes) -> Any:
    from scipy import sparse

    header = _read_header(data)
    tokens = Tokens(without_comments(data, b"%"), by_line=True)
    starts = tokens.line_starts()[1:]
    width = 2 * header.is_sparse + header.has_values
    if len(bad := np.flatnonzero(np.diff(starts, append=len(tokens)) != width)):
        raise tokens.error(int(starts[bad[0]]), f"each line must have {counted(width, 'number')}")
    if len(starts) != header.n_values:
        cause = (
            f"the file has {counted(len(starts), 'value')}, and its header says {header.n_values:,}"
        )
        raise at_line(len(tokens.line_ends), cause)
    values = (
        _values(tokens, starts + width - 1) if header.has_values else np.ones(len(starts), bool)
    )
    if not header.is_sparse:
        if not header.is_symmetric:
            return values.reshape(header.shape, order="F")
        matrix, is_upper = np.empty(header.shape), ~np.tri(*header.shape, -1, dtype=bool)
        matrix[is_upper] = matrix.T[is_upper] = values
        return matrix
    rows = _indices(tokens, starts, header.shape[0], "row")
    columns = _indices(tokens, starts + 1, header.shape[1], "column")
    if header.is_symmetric:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, values[off])
    return sparse.coo_array((values, (rows, columns)), shape=header.shape)


def _values(tokens: Tokens, positions: NDArray[np.intp]) -> NDArray[np.float64]:
    values = tokens.reals(positions)
    if (is_missing := np.isnan(values)).any():  # which SciPy writes for a missing distance
        spelt = tokens.reals(positions[is_missing], parse=lambda word: word.lower() in _NAN)
        for bad in positions[is_missing][spelt == 0][:1].tolist():
            raise tokens.error(bad, f"{tokens.shown(bad)} is not a number")
    return values


def _indices(tokens: Tokens, positions: NDArray[np.intp], size: int, kind: str) -> NDArray[Any]:
    indices = tokens.values[positions] - np.uint32(1)  # 0 wraps round, and so is too large
    if len(bad := positions[indices >= size]):
        raise tokens.error(int(bad[0]), f"{tokens.shown(bad[0])} is not a {kind} from 1 to {size}")
    return indices.view(np.int32)


FORMAT = Format("mtx", _fit, _read, 512 * MIB, options=ARRAY_OPTIONS, doubt=_doubt)
