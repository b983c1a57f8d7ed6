"""Families of instances made from a few numbers, and the ``family:key=value,...`` naming them."""

import inspect
import math
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError, unknown_name
from scp.instance import Instance, check_size, from_columns, from_rows
from scp.support.numbers import plain

__all__ = ["FAMILIES", "clr", "cyc", "generate", "rail", "random", "steiner"]

Integers = NDArray[np.int64]


def random(rows: int, columns: int, density: float, seed: int = 1, max_cost: int = 100) -> Instance:
    """Beasley's random family, with whole costs from 1 to max_cost."""
    _require(rows=(rows, 1), columns=(columns, 2), max_cost=(max_cost, 1, 2**32))
    _require(density=(density, 0, 1))
    cells = rows * columns
    check_size(rows, columns)
    wanted = round(density * cells)
    check_size(rows, columns, wanted)
    stream = _Stream(seed)
    costs = 1 + stream.below(max_cost, columns)

    # Cells are numbered row by row. Every column covers a row, and every row is covered twice.
    ones = stream.below(rows, columns) * columns + np.arange(columns)
    while len(short := np.flatnonzero(np.bincount(ones // columns, minlength=rows) < 2)):
        ones = _distinct(ones, short * columns + stream.below(columns, len(short)))
    if density > 0.5:
        # Drawing with rejection would crawl as the matrix fills up.
        free = np.setdiff1d(np.arange(cells), ones, assume_unique=True)
        order = np.argsort(stream.below(2**62, len(free)), kind="stable")
        ones = _distinct(ones, free[order[: max(0, wanted - len(ones))]])
    while len(ones) < wanted:
        ones = _distinct(ones, stream.below(cells, wanted - len(ones)))
    ones.sort()
    starts = np.searchsorted(ones, np.arange(rows + 1) * columns)
    return from_rows(starts, ones % columns, columns, costs)


def rail(rows: int, columns: int, per_column: int = 10, seed: int = 1) -> Instance:
    """The shape of the railway files: many short columns that cost 1 or 2."""
    _require(rows=(rows, 1), columns=(columns, rows), per_column=(per_column, 1, rows))
    check_size(rows, columns, columns * per_column)
    stream = _Stream(seed)
    costs = 1 + stream.below(2, columns)
    # Column j covers row j mod rows, so every row is covered, and others at distinct offsets.
    covered = np.zeros((columns, per_column), dtype=np.int32)
    for place in range(1, per_column):
        covered[:, place] = stream.below(rows - per_column + 1, columns)
    covered.sort(axis=1)
    covered += np.arange(per_column, dtype=np.int32)
    covered += np.arange(columns, dtype=np.int32)[:, None]
    covered %= rows
    return from_columns(np.arange(columns + 1) * per_column, covered.ravel(), rows, costs)


def cyc(k: int) -> Instance:
    """Hit every 4-cycle of the k-cube with edges."""
    _require(k=(k, 2, 20))
    corners = np.arange(2**k)

    def edge(corner: Integers, axis: int) -> Integers:
        others = (corner >> (axis + 1) << axis) | (corner & (2**axis - 1))
        return axis * 2 ** (k - 1) + others

    cycles = []
    for a, b in combinations(range(k), 2):
        low = corners[corners & (2**a | 2**b) == 0]
        sides = edge(low, a), edge(low | 2**b, a), edge(low, b), edge(low | 2**a, b)
        cycles.append(np.column_stack(sides))
    return _from_even_rows(np.concatenate(cycles), k * 2 ** (k - 1))


def clr(k: int) -> Instance:
    """Choose 4-subsets of k points so that each 2-colouring leaves one in a single colour."""
    _require(k=(k, 7, 20))
    splits = np.arange(1, 2 ** (k - 1))
    masks = (sum(2**point for point in subset) for subset in combinations(range(k), 4))
    covered = [np.flatnonzero((splits & mask == 0) | (splits & mask == mask)) for mask in masks]
    starts = np.cumsum([0, *map(len, covered)])
    return from_columns(starts, np.concatenate(covered), len(splits))


def steiner(k: int) -> Instance:
    """Hit every line of the k-dimensional affine space over GF(3) with points."""
    _require(k=(k, 1, 8))
    first, second = np.triu_indices(3**k, 1)
    # The coordinates of a line's three points add up to 0.
    third = sum(-(first // 3**axis + second // 3**axis) % 3 * 3**axis for axis in range(k))
    return _from_even_rows(np.column_stack([first, second, third])[third > second], 3**k)


FAMILIES: dict[str, Callable[..., Instance]] = {
    family.__name__: family for family in (random, rail, cyc, clr, steiner)
}


def generate(spec: str) -> Instance:
    """Make the instance that a spec such as ``cyc:k=5`` names."""
    family, settings = _parse(spec)
    try:
        return FAMILIES[family](**settings)
    except InputError as error:
        raise InputError(f"generator {family!r}: {error}") from None


def canonical_spec(spec: str) -> str:
    """One spelling for each instance: keys in the family's order, and defaults left out."""
    family, settings = _parse(spec)
    changed = (
        f"{key}={plain(settings[key])}"
        for key, known in _parameters(family).items()
        if settings.get(key, known.default) != known.default
    )
    return f"{family}:{','.join(changed)}"


def usage(family: str) -> str:
    """A family's spec, with a placeholder for each key that has no default."""
    keys = (
        f"{key}={key.upper() if known.default is known.empty else known.default}"
        for key, known in _parameters(family).items()
    )
    return f"{family}:{','.join(keys)}"


def _parameters(family: str) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(FAMILIES[family]).parameters)


def _parse(spec: str) -> tuple[str, dict[str, Any]]:
    family, _, rest = (part.strip() for part in spec.partition(":"))
    if family not in FAMILIES:
        raise InputError(unknown_name("generator", family, FAMILIES))
    known = _parameters(family)
    settings = {}
    for setting in rest.split(",") if rest else ():
        key, _, value = (part.strip() for part in setting.partition("="))
        if key not in known:
            raise InputError(f"generator {family!r}: {unknown_name('parameter', key, known)}")
        if key in settings:
            raise InputError(f"generator {family!r}: {key} is given twice")
        kind = known[key].annotation
        try:
            settings[key] = kind(value)
        except ValueError:
            wanted = "a whole number" if kind is int else "a number"
            message = f"generator {family!r}: {key} must be {wanted}, not {value!r}"
            raise InputError(message) from None
    for key, parameter in known.items():
        if key not in settings and parameter.default is parameter.empty:
            raise InputError(f"generator {family!r} needs {key}, as in {usage(family)}")
    return family, settings


def _require(**ranges: tuple[float, ...]) -> None:
    """Each keyword holds a value, the least that it may be, and perhaps the most."""
    for key, (value, least, *most) in ranges.items():
        if not least <= value <= min(most, default=math.inf):
            span = f"from {least} to {most[0]}" if most else f"at least {least}"
            raise InputError(f"{key} must be {span}, not {value}")


def _distinct(first: Integers, second: Integers) -> Integers:
    # A stable sort merges a sorted run with a short tail quickly, which np.unique does not.
    merged = np.sort(np.concatenate([first, np.sort(second)]), kind="stable")
    return merged[np.concatenate([[True], merged[1:] != merged[:-1]])]


def _from_even_rows(rows: Integers, n_columns: int) -> Instance:
    return from_rows(np.arange(len(rows) + 1) * rows.shape[1], rows.ravel(), n_columns)


class _Stream:
    """SplitMix64. NumPy may change its own streams, and a spec must name one instance for good."""

    def __init__(self, seed: int) -> None:
        _require(seed=(seed, 0, 2**32))
        self._seed = np.uint64(seed)
        self._drawn = 0

    def below(self, limit: int, count: int) -> Integers:
        bits = np.arange(self._drawn + 1, self._drawn + count + 1, dtype=np.uint64)
        self._drawn += count
        bits = bits * np.uint64(0x9E3779B97F4A7C15) + self._seed
        bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        return ((bits ^ (bits >> np.uint64(31))) % np.uint64(limit)).astype(np.int64)
