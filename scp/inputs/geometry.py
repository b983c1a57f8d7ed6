"""Whether numbers behave as distances do, which tells a line of costs or names from a place."""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

# As shares of the greatest distance. Roads and travel times bend the triangle inequality a little.
_SLACK = 0.15
_NO_GEOMETRY = 0.25


def fits_among(line: Values, square: Values) -> bool | None:
    """Whether ``line`` could be one more place's distances to the places of ``square``.

    None if the square is too small to tell, or does not keep to the triangle inequality itself.
    """
    square = np.where(np.isfinite(square), square, np.nan)
    square = np.fmax(square, square.T)  # which fills in a half-filled table
    scale = np.fmax.reduce(square, axis=None, initial=0)
    if len(square) < 3 or scale == 0:
        return None
    usual = max(_detour(row, square) for row in square) / scale
    if usual > _NO_GEOMETRY:
        return None
    return _detour(np.where(np.isfinite(line), line, np.nan), square) / scale <= usual + _SLACK


def _detour(line: Values, square: Values) -> float:
    """By how much the worst triangle of the line's place and two others fails to close."""
    first, second = line[:, None], line[None, :]
    misses = np.fmax(np.abs(first - second) - square, square - first - second)
    return float(np.fmax.reduce(misses, axis=None, initial=0))
