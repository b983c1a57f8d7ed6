"""The one place that gives each row and column of a table its role.

It goes by the options first, then by titles and contents. If another reading is about as likely
and gives another instance, it refuses, with the options for each. Nothing after it guesses.
"""

from scp.errors import InputError
from scp.inputs.cells import Grid, Row
from scp.inputs.hints import ANY_RADIUS, Example
from scp.inputs.messages import Hint, Refusal, at_line
from scp.inputs.options import ReadingOptions, flag
from scp.inputs.roles.matrix import MatrixTable, matrix_table
from scp.inputs.roles.pairs import PairTable, pair_table
from scp.inputs.roles.points import PointTable, has_degrees, header_of_points, point_table
from scp.inputs.roles.titles import Titles, known_header

Table = PairTable | PointTable | MatrixTable

_FOR_POINTS = "coordinates", "sites"


def assign_roles(grid: Grid, options: ReadingOptions) -> Table:
    if not (grid.first_rows or grid.header):
        raise InputError("there are no rows")
    asks_for_points = [name for name in _FOR_POINTS if name in options.given()]
    if options.within is None and (needy := {*_FOR_POINTS, "distance_column"} & {*options.given()}):
        raise InputError(f"{flag(min(needy))} needs --within, the greatest distance that covers")
    if asks_for_points or (grid.is_surely_points and options.within is not None):
        return point_table(grid, options)
    if header := header_of_pairs(grid, options):
        return pair_table(grid, header, options)
    points_header = header_of_points(grid, options)
    if points_header and options.within is not None:
        return point_table(grid, options)
    try:
        return matrix_table(grid, options)
    except Refusal:
        if points_header is None:
            raise
    radius = Example("10km", "10km") if has_degrees(points_header) else ANY_RADIUS
    hint = Hint("each point is a site that covers those within a distance", {"within": radius})
    raise at_line(points_header.line, "the table holds points, and has no radius", hint)


def header_of_pairs(grid: Grid, options: ReadingOptions) -> Row | None:
    header, titles = known_header(grid, options), Titles(options)
    return next(filter(titles.is_header_of_pairs, [header] if header else grid.first_rows), None)
