"""What costs mean, exactly.

Costs that all have at most six decimal places mean those decimals, so 0.1 and 0.2 add up to 0.3.
Any others mean their floating-point values, and so do decimals too long for floats to keep apart.
Either way all are whole multiples of one *grain*, and so is the cost of every cover. Only a total
that is shown is rounded, once, to the nearest float.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A total that was added up in floats elsewhere may be off by this share.
SUM_TOLERANCE = 1e-9

_MILLION = 10**6
_SAMPLE = 1000  # so many costs mostly show what holds for all
# Below this, floats are so dense that a cost's millionths can be found by multiplying.
_DENSE_BELOW = 1e9
# How far another solver's bound may overshoot a short decimal, as a share, and still mean it.
_BOUND_NOISE = Fraction(1, _MILLION)


class ExactCosts:
    """``grains[j] * grain`` is exactly the cost of column j.

    Args:
        costs: Finite and not negative.
        as_floats: Take even short decimals at their floating-point values. That is for a part of
            an instance, which may have lost the costs that were no short decimals.
    """

    def __init__(self, costs: NDArray[np.float64], as_floats: bool = False) -> None:
        self._costs = costs
        self.are_whole = bool((costs == np.floor(costs)).all())
        self._millionths = None if self.are_whole or as_floats else _millionths(costs)
        if self._millionths is not None and not (
            self.grains_fit_floats or 2 * self.float_error < self.grain
        ):
            self._millionths = None
            del self.grain, self.grains, self.grains_fit_floats
        self.are_decimal = self.are_whole or self._millionths is not None
        """Whether all have at most six decimal places, which includes whole numbers."""

    @cached_property
    def grain(self) -> Fraction:
        """The costs' greatest common divisor; 1 if all are 0."""
        if self._millionths is not None:
            return Fraction(_common_divisor(self._millionths), _MILLION)
        if self._fit_int64:
            return Fraction(_common_divisor(self._costs.astype(np.int64)))
        odd, exponents = _odd_parts(self._costs[self._costs > 0])
        return _common_divisor(odd) * Fraction(2) ** int(exponents.min())

    @cached_property
    def grains(self) -> NDArray[Any]:
        """Each cost in grains: ``int64`` if any sum of them fits, or else Python's integers."""
        if self._millionths is not None:
            grains = self._millionths // int(self.grain * _MILLION)
        elif self._fit_int64:
            grains = self._costs.astype(np.int64) // int(self.grain)
        else:
            positive = self._costs > 0
            odd, exponents = _odd_parts(self._costs[positive])
            odd, shifts = odd // _common_divisor(odd), exponents - exponents.min()
            grains = np.zeros(len(positive), object)
            grains[positive] = odd.astype(object) << shifts.astype(object)
        return grains.astype(np.int64, copy=False) if grains.sum() < 2**62 else grains

    @cached_property
    def grains_fit_floats(self) -> bool:
        """Whether a float holds each cost's number of grains, and their sum does not overflow."""
        large = set(self.grains[self.grains > 2**53].tolist())
        return all(grains < 2**960 and float(grains) == grains for grains in large)

    @cached_property
    def float_error(self) -> float:
        """The most by which the floats of any decimal costs add up to another total than they."""
        fractional = self._costs[self._costs != np.floor(self._costs)]
        return math.fsum(np.spacing(fractional).tolist()) / 2

    def cost_of(self, columns: NDArray[Any] | list[int] | slice) -> Fraction:
        """The cost of distinct columns."""
        if self._millionths is not None:
            return Fraction(int(self._millionths[columns].sum()), _MILLION)
        costs = self._costs[columns]
        if self.are_whole and (total := costs.sum()) < 2**53:
            return Fraction(int(total))
        exact, terms = Fraction(0), costs.tolist()
        while rest := math.fsum(terms):  # each round gives the next 53 bits
            exact += Fraction(rest)
            terms.append(-rest)
        return exact

    def is_at_most(self, cost: Fraction, limit: float | Fraction) -> bool:
        """Whether a cover's cost reaches a target or a bound."""
        if not isinstance(limit, float) or not math.isfinite(limit):
            return cost <= limit
        if self.are_decimal:
            return cost <= as_written(limit)
        # Other costs have totals that no float holds. So a float stands for all that round to it,
        # unless a whole column can vanish in that rounding.
        return cost <= limit or (float(cost) == limit and math.ulp(limit) < self._cheapest)

    def is_at_least(self, value: Fraction, limit: float | Fraction) -> bool:
        """``is_at_most``, where more is better."""
        if not isinstance(limit, float) or not math.isfinite(limit):
            return value >= limit
        if self.are_decimal:
            return value >= as_written(limit)
        return value >= limit or (float(value) == limit and math.ulp(limit) < self._cheapest)

    def most_grains(self, limit: float) -> int:
        """The most grains that ``is_at_most`` lets pass under a finite limit."""
        if self.are_decimal:
            return as_written(limit) // self.grain
        rounding = (Fraction(limit) + Fraction(math.ulp(limit)) / 2) // self.grain
        counts = rounding, rounding - 1, Fraction(limit) // self.grain
        return max(count for count in counts if self.is_at_most(count * self.grain, limit))

    def lifted(self, bound: float | Fraction) -> float | Fraction:
        """Raise a lower bound towards the next cost that a cover can have.

        An exact bound goes to the next grain. A float may hold some noise, so it only goes to the
        next figure in the costs' last decimal place.
        """
        if not isinstance(bound, float):
            return math.ceil(bound / self.grain) * self.grain
        if not self.are_decimal:
            return bound
        units = as_written(bound) / self._last_place
        is_noise = not self.are_whole and units - round(units) <= _BOUND_NOISE * units
        return (round(units) if is_noise else math.ceil(units)) * self._last_place

    def lowered(self, bound: float | Fraction) -> float | Fraction:
        """``lifted``, for an upper bound."""
        if not isinstance(bound, float):
            return bound // self.grain * self.grain
        if not self.are_decimal:
            return bound
        units = as_written(bound) / self._last_place
        is_noise = not self.are_whole and round(units) - units <= _BOUND_NOISE * units
        return (round(units) if is_noise else math.floor(units)) * self._last_place

    def agrees(self, told: float, cost: float) -> bool:
        """Whether a total that someone else added up is this cost."""
        if self.are_decimal:
            rounding = 0 if self.are_whole else 2 * math.ulp(cost)
            if abs(told - cost) > max(self._last_place / 2, rounding):
                return False
        return math.isclose(told, cost, rel_tol=SUM_TOLERANCE)

    @cached_property
    def _fit_int64(self) -> bool:
        return self.are_whole and bool(self._costs.sum() < 2.0**62)

    @cached_property
    def _cheapest(self) -> float:
        return float(self._costs.min(where=self._costs > 0, initial=math.inf))

    @cached_property
    def _last_place(self) -> Fraction:
        places = next(k for k in range(7) if (self.grain * 10**k).denominator == 1)
        return Fraction(1, 10**places)


def is_short_decimal(number: float) -> bool:
    """Whether a finite number has at most six decimal places."""
    return _MILLION % as_written(number).denominator == 0


def as_written(number: float) -> Fraction:
    """A whole float as it is, and any other as the shortest decimal that gives it."""
    number = float(number)
    return Fraction(number if number.is_integer() else repr(number))


def _millionths(costs: NDArray[np.float64]) -> NDArray[Any] | None:
    """The costs in millionths, if all are short decimals."""
    if len(costs) > _SAMPLE and _millionths(costs[:_SAMPLE]) is None:
        return None
    large = costs >= _DENSE_BELOW
    small = np.where(large, 0.0, costs)
    scaled = np.rint(small * _MILLION)
    if (scaled / _MILLION != small).any():
        return None
    values, places = np.unique(costs[large], return_inverse=True)
    if not all(map(is_short_decimal, values.tolist())):
        return None
    millionths = scaled.astype(np.int64)
    if costs.sum() >= 2.0**62 / _MILLION:
        millionths = millionths.astype(object)
    exact = [int(as_written(value) * _MILLION) for value in values.tolist()]
    millionths[large] = np.array(exact, millionths.dtype)[places]
    return millionths


def _odd_parts(positive: NDArray[np.float64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Odd numbers and exponents such that each float is its number times 2 to its exponent."""
    fractions, exponents = np.frexp(positive)
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    zeros = np.bitwise_count((mantissas & -mantissas) - 1).astype(np.int64)
    return mantissas >> zeros, exponents - 53 + zeros


def _common_divisor(numbers: NDArray[Any]) -> int:
    # Most often a few numbers already show it, and a remainder is quicker than a gcd.
    divisor = int(np.gcd.reduce(numbers[:_SAMPLE], initial=0))
    if divisor != 1 and len(numbers) > _SAMPLE:
        rest = numbers[numbers % divisor != 0] if divisor else numbers
        divisor = int(np.gcd.reduce(rest, initial=divisor))
    return divisor or 1
