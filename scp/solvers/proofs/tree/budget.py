"""What a node may still spend: the cutoff less the columns taken, worked out exactly."""

import sys

import numpy as np

from scp.solvers.proofs.exact_costs import DIGIT_BITS
from scp.solvers.proofs.tree.state import Cutoff
from scp.solvers.toolkit.arrays import Array
from scp.support.jit import inlined

_LARGEST = sys.float_info.max


@inlined
def budget_after(cutoff: Cutoff, taken: Array, n_taken: int) -> float:
    """-1 if the taken columns cost more than the cutoff; or else what is left, rounded up."""
    left, values = cutoff.scratch, cutoff.place_values
    for place in range(len(left)):
        left[place] = cutoff.digits[place]
    for number in range(n_taken):
        cost = cutoff.costs[taken[number]]
        # Place values are powers of two, so none of this rounds.
        for place in range(len(left) - 1, -1, -1):
            digit = np.int64(cost / values[place])
            cost -= digit * values[place]
            left[place] -= digit
    budget, carry = 0.0, 0
    for place in range(len(left)):
        carry += left[place]
        budget += (carry & (1 << DIGIT_BITS) - 1) * values[place]
        carry >>= DIGIT_BITS
    return -1.0 if carry < 0 else min(budget * (1 + 2.0**-40), _LARGEST)
