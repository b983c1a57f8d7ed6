"""Bootstrap intervals and paired tests. SciPy is slow to import, so it loads only when needed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

LEVEL = 0.05
FEWEST_FOR_INTERVAL = 5
_RESAMPLES = 2000
_MOST_ENUMERATED = 13


class SignedRank(NamedTuple):
    p_value: float
    effect: float
    """The rank-biserial correlation: 1 if every difference is positive, -1 if every is negative."""


def mean_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """The 95% percentile bootstrap interval of the mean, or None for too few values."""
    if len(values) < FEWEST_FOR_INTERVAL:
        return None
    if min(values) == max(values):
        return values[0], values[0]
    from scipy.stats import bootstrap

    low, high = bootstrap(
        (sorted(values),),
        np.mean,
        n_resamples=_RESAMPLES,
        batch=250,
        confidence_level=1 - LEVEL,
        method="percentile",
        rng=0,
    ).confidence_interval
    return float(low), float(high)


def signed_rank(differences: Sequence[float]) -> SignedRank:
    """Wilcoxon's two-sided test of paired differences. Zeros are left out; ties share a rank."""
    nonzero = np.array([difference for difference in differences if difference])
    if len(nonzero) < 2:
        return SignedRank(1.0, float(np.sign(nonzero).sum()))
    from scipy.stats import permutation_test, rankdata, wilcoxon

    ranks = np.sign(nonzero) * rankdata(abs(nonzero))
    if len(ranks) <= _MOST_ENUMERATED:
        # Every pattern of signs, as wilcoxon does for ties, without ranking each one again.
        test = permutation_test((ranks,), np.sum, permutation_type="samples", n_resamples=np.inf)
    else:
        test = wilcoxon(ranks)
    return SignedRank(float(test.pvalue), float(ranks.sum() / abs(ranks).sum()))


def holm(p_values: Sequence[float], n_tests: int) -> list[float]:
    """Holm's step-down adjustment, in the order given. Any further tests count with p = 1."""
    adjusted = [0.0] * len(p_values)
    highest = 0.0
    for rank, place in enumerate(np.argsort(p_values, kind="stable")):
        highest = max(highest, (n_tests - rank) * p_values[place])
        adjusted[place] = min(1.0, highest)
    return adjusted


def instances_needed(n_tests: int) -> int:
    """With fewer instances, even winning all of them is not significant after Holm's correction."""
    return math.ceil(math.log2(2 * n_tests / LEVEL))
