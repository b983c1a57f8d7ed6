"""The roles in a matrix of marks or of distances.

The sets are its columns, with their costs in a row. With ``transpose`` they are its rows, with
their costs in a column. The elements' values and times lie the other way.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from scp.errors import InputError
from scp.inputs.cells import Cell, Grid, Region
from scp.inputs.labels import Labels
from scp.inputs.messages import Refusal
from scp.inputs.numerals import Place
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.matrix import faults, sides, unlike
from scp.inputs.roles.matrix.body import Body
from scp.inputs.roles.matrix.header import check_shape
from scp.inputs.roles.matrix.outline import Outline
from scp.inputs.roles.titles import (
    Role,
    Titles,
    described,
    known_header,
)
from scp.inputs.verdicts import (
    Marks,
    Verdicts,
)


@dataclass(frozen=True)
class MatrixTable:
    verdicts: Verdicts
    row_names: Labels | None
    column_names: Labels | None
    are_columns_numbered: bool
    """Whether the columns' names are only their positions in a table without titles."""
    has_sets_in_rows: bool
    costs: list[tuple[Cell, Place]]
    numbers: dict[Role, tuple[list[Cell], Sequence[int]]]
    """The cells of the elements' values and times, and their lines."""
    point_is_decimal: bool
    gap: Refusal | None
    """The first dash or missing cell, which is a fault unless mending fills it."""
    roles: dict[str, list[str]]


def matrix_table(grid: Grid, options: ReadingOptions) -> MatrixTable:
    if options.transpose and options.element_column:
        raise InputError("with --transpose a matrix's rows are the sets, so give --set-column")
    titles = Titles(options)
    header = known_header(grid, options) or titles.likeliest_header(grid.first_rows)
    if options.set_column and options.element_column:
        titles.require(Role.SET_NAMES, header)
        titles.require(Role.ELEMENT_NAMES, header)
    return _table(Outline(grid, options))


def _table(outline: Outline) -> MatrixTable:
    layout, options = outline.layout, outline.options
    places = outline.places
    sides.check_numbers_are_no_other_line(outline)
    check_shape(outline)
    kept = [at for at, role in outline.sides.items() if role is not Role.IGNORED]
    first_line = layout.first_rows[0].line if layout.first_rows else 1
    width = len(outline.header.cells)
    region = Region(first_line, width, layout.names_at, places, kept, layout.margin)
    scan = outline.grid.scan(region, outline.judge)
    body = Body(outline.grid, layout, scan, places, outline.has_sets_in_rows)
    body.roles = described(outline.header, outline.sides)
    sides.take_side_rows(outline, body)
    sides.read_side_columns(outline, body)
    sides.leave_out_remarks(outline, body)
    gap = faults.first_fault(outline, body)
    faults.check_names(outline, body)
    if options.ignore and not body.verdicts.size:
        raise InputError("nothing is left of the table without what is ignored")
    if body.verdicts.size and not options.as_given:
        is_marks = isinstance(outline.judge, Marks)
        (unlike.refuse_unlike_marks if is_marks else unlike.refuse_unlike_distances)(body)
    names_at, row_names = layout.names_at, body.row_names
    if names_at is not None and (names_at > layout.margin or not layout.is_titled):
        body.roles |= described(outline.header, {names_at: outline.names_role})
    return MatrixTable(
        body.verdicts,
        outline.grid.default_names(body.lines) if row_names is None else row_names,
        body.column_names,
        not layout.is_titled,
        outline.has_sets_in_rows,
        body.costs,
        {role: body.number_cells(role) for role in body.number_lines},
        outline.grid.point_is_decimal,
        gap,
        body.roles,
    )
