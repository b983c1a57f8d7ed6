"""The instance of a table of points whose columns have their roles."""

import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.inputs import neighbours
from scp.inputs.cells import Cell, check_width, error_is_no_name, filled_width, first_error, text_of
from scp.inputs.geography import Geography
from scp.inputs.incidence import Incidence, Listed
from scp.inputs.limits import MAX_NAMES, check_limit
from scp.inputs.messages import Hint, Refusal, at_line, quoted
from scp.inputs.numerals import parse_coordinates, parse_costs
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.points import PointTable
from scp.inputs.roles.titles import Role, column_name, nothing_to_ignore, title_at
from scp.inputs.tables.numbers import as_fields, element_numbers, first_places

Coordinates = NDArray[np.float64]

_PLAIN_NUMBERS = re.compile(r"(?:-?\d++(?:\.\d++)?+(?:e-\d++)?+\n)*+")


class Points(NamedTuple):
    coordinates: Coordinates
    """A row for each point: latitude and longitude, or x and y."""
    names: list[Hashable] | None
    costs: list[float] | None
    numbers: dict[Role, NDArray[np.float64]]
    """The places' values and times."""
    roles: dict[str, list[str]]
    ignored: set[str]
    """What the user wants ignored, and this table does not have."""


def incidence(table: PointTable, options: ReadingOptions, sites: Points | None) -> Incidence:
    places, radius = points_of(table), options.radius
    assert radius is not None
    own = sites or places
    if unmet := places.ignored & own.ignored:
        raise nothing_to_ignore(min(unmet))
    if not (table.are_degrees or options.coordinates or options.as_given):
        _check_are_no_degrees(table, places.coordinates, radius.length)
    lists = neighbours.within(places.coordinates, sites and sites.coordinates, radius)
    roles = dict(places.roles)
    if sites:
        if not len(lists[1]) and not options.as_given:
            _check_sites_are_not_swapped(places, sites, options)
        roles |= {f"sites' {role}": columns for role, columns in sites.roles.items()}
    listed = Listed.BY_ROW if sites else Listed.BOTH_WAYS
    read = Incidence(
        *lists, len(own.coordinates), listed, own.costs, places.names, own.names, roles
    )
    geography = Geography(places.coordinates, own.coordinates, radius)
    return replace(read, geography=geography, **as_fields(places.numbers))


def points_of(table: PointTable) -> Points:
    lines, columns, unmet = _gathered(table)
    first, second = (_numbers(table, at, lines, columns[at]) for at in table.coordinates)
    coordinates = np.column_stack((first, second))
    if table.are_degrees:
        _check_degrees(table, lines, coordinates)
    names = table.grid.default_names(lines)
    if table.names_at is not None:
        names = _distinct_names(table, lines, columns[table.names_at])
    costs, owners = None, names or range(1, len(lines) + 1)
    if table.cost_at is not None:
        cells = columns[table.cost_at]
        places = first_places(cells, lines, owners)
        if "" in places:
            raise at_line(places[""].line, f"site {quoted(places[''].owner)} has no cost")
        values = parse_costs(places, table.grid.point_is_decimal)
        costs = [values[cell] for cell in cells]
    numbers = {
        role: element_numbers(role, columns[at], lines, owners, table.grid.point_is_decimal)
        for role, at in table.numbers_at.items()
    }
    return Points(coordinates, names, costs, numbers, table.shown(), unmet)


def _gathered(table: PointTable) -> tuple[list[int], dict[int, list[Cell]], set[str]]:
    places = [at for at in (*table.coordinates, table.names_at, table.cost_at) if at is not None]
    places += table.numbers_at.values()
    width, unmet, rows = filled_width(table.header.cells), set(table.ignored_rows), []
    ignored = table.ignored_rows if table.names_at is not None else ()
    for row in table.rows():
        if ignored and (name := text_of(row.at(table.names_at or 0))) in ignored:
            unmet.discard(name)
            continue
        if len(row.cells) != width:
            check_width(row, max(table.coordinates) + 1, width, table.grid.delimiter)
        rows.append((row.line, *map(row.at, places)))
        if len(rows) > MAX_NAMES:
            check_limit(len(rows), MAX_NAMES, "points")
    if not rows:
        raise Refusal("there are no points")
    lines, *columns = map(list, zip(*rows, strict=True))
    return lines, dict(zip(places, columns, strict=True)), unmet


def _numbers(table: PointTable, at: int, lines: list[int], cells: list[Cell]) -> Coordinates:
    grid, kinds = table.grid, set(map(type, cells))
    is_plain = kinds == {str} and (grid.point_is_decimal or table.are_degrees)
    is_plain = is_plain and _PLAIN_NUMBERS.fullmatch("\n".join([*cells, ""])) is not None
    if is_plain or kinds <= {int, float}:
        values = np.array(cells, dtype=np.float64)
        if np.isfinite(values).all():
            return values
    places = first_places(cells, lines, [table.header.at(at) or at + 1] * len(cells))
    if "" in places:
        name = column_name(table.header, at)
        raise at_line(
            places[""].line, f"the coordinate {name} is missing; give it, or remove the row"
        )
    by_cell = parse_coordinates(places, grid.point_is_decimal, table.are_degrees)
    return np.array([by_cell[cell] for cell in cells])


def _distinct_names(table: PointTable, lines: list[int], cells: list[Cell]) -> list[Hashable]:
    names = table.grid.names(cells)
    if (at := first_error(names)) is not None:
        raise at_line(lines[at], error_is_no_name(names[at]))
    counts = Counter(names)
    for at, name in enumerate(names):
        if counts[name] > 1 or name == "":
            label = f"{text_of(name)} (row {table.grid.row_number(lines[at])})".lstrip()
            while label in counts:
                label += "_"
            names[at] = label
    return names


def _swapped(table: PointTable) -> dict[str, str]:
    return {"coordinates": ",".join(title_at(table.header, at) for at in table.coordinates[::-1])}


def _check_degrees(table: PointTable, lines: list[int], coordinates: Coordinates) -> None:
    latitudes, longitudes = coordinates.T
    for values, at, kind, span in (
        (latitudes, table.coordinates[0], "latitude", (-90, 90)),
        (longitudes, table.coordinates[1], "longitude", (-180, 360)),
    ):
        if len(bad := np.flatnonzero((values < span[0]) | (values > span[1]))):
            cause = f"{values[bad[0]]:.15g} in column {column_name(table.header, at)} is no {kind}"
            hint = Hint("latitude and longitude are swapped", _swapped(table))
            raise at_line(lines[bad[0]], f"{cause}, which is from {span[0]} to {span[1]}", hint)


def _check_are_no_degrees(table: PointTable, coordinates: Coordinates, radius: float) -> None:
    """On degrees, a radius that was meant in kilometres lets one site cover everything."""
    narrow, wide = sorted(np.abs(coordinates).max(axis=0))
    if narrow > 90 or wide > 180 or not (coordinates % 1).any() or len(coordinates) < 2:
        return
    middle = (coordinates.min(axis=0) + coordinates.max(axis=0)) / 2
    central = coordinates[np.argmin(np.hypot(*(coordinates - middle).T))]
    if np.hypot(*(coordinates - central).T).max() <= radius:
        in_km = {"within": f"{radius:.15g}km"}
        own = {"coordinates": ",".join(title_at(table.header, at) for at in table.coordinates)}
        raise at_line(
            table.header.line,
            f"the coordinates look like degrees, and a radius of {radius:.15g} spans them all",
            Hint("they are longitude and latitude, with the radius in km", in_km | _swapped(table)),
            Hint("they are latitude and longitude, with the radius in km", in_km | own),
            Hint("they are x and y", own),
        )


def _check_sites_are_not_swapped(places: Points, sites: Points, options: ReadingOptions) -> None:
    radius, swapped = options.radius, sites.coordinates[:, ::-1]
    assert radius is not None
    if len(neighbours.within(places.coordinates[:1000], swapped[:1000], radius)[1]):
        cause = "no site reaches any place, but some would with their two coordinates swapped"
        hint = Hint("they are right", {"as_given": True})
        raise Refusal(f"{cause}; check the titles in both tables", None, [hint])
