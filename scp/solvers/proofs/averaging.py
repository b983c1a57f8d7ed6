"""Bounds by averaging over a window's images, for a group that maps any column to any other.

All columns then cost the same, so a cost is a count. A *window* is a set of w of the n columns; see
`symmetry.windows`. An *image* of a set of columns is what an automorphism maps it to.

The images of a window hold every column equally often. So a cover of k columns has an image with
at most k·w/n columns in the window. That image is a cover too, which gives two bounds.

1. If the window's own rows need s columns, then k·w/n is at least s.
2. Let each column of the window cost p more. A cover of k columns then has an image that costs at
   most k + p·floor(k·w/n). A bound on that weighted instance is therefore a bound on k. It is often
   far easier to prove, because the tree settles the window first, and has few ways to do so.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from scp.solvers.proofs.orbital_branching import relay, search_orbitally, takes_most_columns
from scp.solvers.proofs.proof import AVERAGING, Proof
from scp.solvers.symmetry.windows import Window, find_windows
from scp.solvers.toolkit.pacing import Pausable

_SURCHARGE = 20  # p, above
_LEAST_SURCHARGED_SHARE = 0.25  # of the columns; a smaller window would not shorten the proof
_FORECAST_PER_WORK = 4


def bound_by_averaging(
    proof: Proof, close: Callable[[Proof], Pausable[None]], threads: int = 1
) -> Pausable[None]:
    """Raise the bound of an instance with one column orbit. ``close`` solves each window."""
    proof.forecasts[AVERAGING] = math.inf
    n_columns = proof.instance.n_columns
    windows, needed = (yield from find_windows(proof.instance)), 0
    for window in windows:
        cover = None if proof.cover is None else np.isin(window.columns, proof.cover).nonzero()[0]
        inner = Proof(window.instance, cover)
        for work in relay(close(inner), inner, proof, lift=None):
            needed = min(inner.lower, inner.upper)
            proof.raise_lower(-(-needed * n_columns // len(window.columns)))
            yield work
    if windows and len(windows[-1].columns) >= _LEAST_SURCHARGED_SHARE * n_columns:
        yield from _search_with_surcharge(proof, windows[-1], needed, threads)
    del proof.forecasts[AVERAGING]


def _search_with_surcharge(
    proof: Proof, window: Window, needed: int, threads: int
) -> Pausable[None]:
    """Rule out the covers so small that some image has only ``needed`` columns in the window."""
    n_columns, width = proof.instance.n_columns, len(window.columns)

    def dearest_image(size: int) -> int:
        return size + _SURCHARGE * (size * width // n_columns)

    largest = min(proof.upper - 1, ((needed + 1) * n_columns - 1) // width)
    if largest < proof.lower:
        return
    costs = np.ones(n_columns)
    costs[window.columns] += _SURCHARGE
    costs.flags.writeable = False
    inner, spent = Proof(replace(proof.instance, costs=costs)), 0
    inner.upper = min(inner.upper, dearest_image(largest) + 1)
    search = search_orbitally(inner, None, takes_most_columns(proof), threads)
    for work in relay(search, inner, proof):
        spent += work
        if largest >= proof.upper - 1:
            proof.forecasts[AVERAGING] = _FORECAST_PER_WORK * spent
        yield work
    if inner.closed:
        proof.raise_lower(bisect_left(range(n_columns + 1), inner.upper, key=dearest_image))
