"""Costs as positive 64-bit integers, so that running sums never drift and ties are true ties."""

import math

import numpy as np

from scp.instance import Instance, cheapest_per_row
from scp.solvers.toolkit.arrays import Array

# A narrower spread of costs loses nothing in the scaling, and is not worth a pass over the matrix.
_WIDE_SPREAD = 1e6
_CEILING_PER_COVER = 16


def whole_costs(instance: Instance) -> Array:
    """Scale by a power of two, leaving room to sum all columns and one more cost for each row.

    A free column costs one unit, which is next to nothing at that scale and spares the kernels
    a division by zero. Covers are always priced again at their true costs.
    """
    return scaled_costs(instance)[0]


def scaled_costs(instance: Instance) -> tuple[Array, int]:
    """The whole costs, and the power of two by which they were scaled."""
    ceiling, terms = _ceiling(instance), instance.n_rows + instance.n_columns
    shift = 60 - math.frexp(ceiling)[1] - terms.bit_length()
    scaled = np.ldexp(np.minimum(instance.costs, ceiling), shift)
    return np.maximum(np.rint(scaled), 1).astype(np.int64), shift


def _ceiling(instance: Instance) -> float:
    """A cap that no column of a good cover exceeds. A big M would round other costs away."""
    costs = instance.costs
    dearest = float(costs.max())
    cheapest = float(costs.min(where=costs > 0, initial=dearest))
    if dearest <= _WIDE_SPREAD * cheapest:
        return dearest
    trivial_cover = sum(cheapest_per_row(instance, costs).tolist())
    return min(dearest, max(cheapest, _CEILING_PER_COVER * trivial_cover))
