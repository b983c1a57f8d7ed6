"""An integer programme as plain arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]


@dataclass(frozen=True)
class Model:
    """What HiGHS read. The matrix is by column: ``starts``, ``rows``, ``values``."""

    maximises: bool
    offset: float
    costs: Reals
    quadratic_columns: NDArray[Any]
    is_integer: NDArray[np.bool_]
    column_lower: Reals
    column_upper: Reals
    row_lower: Reals
    row_upper: Reals
    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: Reals
    row_names: list[str]
    column_names: list[str]
    is_fixed_mps: bool
    """Whether HiGHS fell back on its reader of fixed columns."""

    @cached_property
    def columns(self) -> NDArray[np.intp]:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.costs)), np.diff(self.starts))

    def row_sums(self, weights: NDArray[Any] | None = None) -> NDArray[Any]:
        """For each row, the sum of its entries' weights, or their number."""
        return np.bincount(self.rows, weights, len(self.row_lower))
