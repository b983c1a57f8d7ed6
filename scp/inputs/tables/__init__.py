"""From a table's cells, through their roles, to plain arrays. The builders here guess nothing."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from scp.errors import InputError
from scp.inputs.cells import Grid
from scp.inputs.hints import as_flags, with_hints
from scp.inputs.incidence import Incidence
from scp.inputs.messages import Refusal
from scp.inputs.options import ReadingOptions
from scp.inputs.roles import assign_roles
from scp.inputs.roles.pairs import PairTable
from scp.inputs.roles.points import PointTable, point_table
from scp.inputs.tables import matrix, pairs, points
from scp.inputs.tables.points import Points

Read = TypeVar("Read")
Spelling = Callable[[Mapping[str, Any]], str]


def read_table(
    grid: Grid, options: ReadingOptions, sites: Points | None = None, spell: Spelling = as_flags
) -> Incidence:
    """``spell`` words the options that a refusal suggests."""
    return explained(partial(incidence_of_table, sites=sites), grid, options, spell)


def incidence_of_table(
    grid: Grid, options: ReadingOptions, sites: Points | None = None
) -> Incidence:
    """``read_table``, with its refusals still bare."""
    table = assign_roles(grid, options)
    if isinstance(table, PairTable):
        return pairs.incidence(table, options)
    if isinstance(table, PointTable):
        return points.incidence(table, options, sites)
    return matrix.incidence(table, options)


def read_sites(grid: Grid, options: ReadingOptions, spell: Spelling = as_flags) -> Points:
    def read(grid: Grid, options: ReadingOptions) -> Points:
        if options.within is None:
            raise InputError("--sites needs --within, the greatest distance that covers")
        return points.points_of(point_table(grid, options, are_sites=True))

    return explained(read, grid, options, spell)


def explained(
    read: Callable[[Grid, ReadingOptions], Read],
    grid: Grid,
    options: ReadingOptions,
    spell: Spelling = as_flags,
) -> Read:
    """Read a grid. A refusal gets its place, and those of its hints that the grid fits."""
    try:
        return read(grid, options)
    except Refusal as refusal:
        excerpt = grid.excerpt() if refusal.hints else grid
        message = with_hints(refusal, lambda more: read(excerpt, more), options, spell)
        place = grid.place(refusal.line) if refusal.line else ""
        raise InputError(f"{place}: {message}" if place else message) from None
