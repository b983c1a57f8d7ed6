"""The instance of a matrix whose rows and columns have their roles."""

from dataclasses import replace

import numpy as np

from scp.inputs.incidence import Incidence, Listed, true_lists
from scp.inputs.numerals import parse_costs
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.matrix import MatrixTable
from scp.inputs.tables.mending import Square, mended
from scp.inputs.tables.numbers import as_fields, element_numbers
from scp.inputs.verdicts import FILLER, covers


def incidence(table: MatrixTable, options: ReadingOptions) -> Incidence:
    verdicts, rows, columns = table.verdicts, table.row_names, table.column_names
    if options.within is not None and not options.as_given and verdicts.size:
        titles = None if table.are_columns_numbered else columns
        square = mended(Square(verdicts, rows, titles), may_grow=not (table.costs or table.numbers))
        verdicts, rows, columns = square.verdicts, square.rows, square.columns or columns
    if table.gap and np.any(verdicts == FILLER):
        raise table.gap
    costs = None
    if table.costs:
        values = parse_costs(dict(table.costs), table.point_is_decimal)
        costs = [values[cell] for cell, _ in table.costs]
    lists, width = true_lists(covers(verdicts)), verdicts.shape[1]
    if table.has_sets_in_rows:
        read = Incidence(*lists, width, Listed.BY_COLUMN, costs, columns, rows, table.roles)
    else:
        read = Incidence(*lists, width, Listed.BY_ROW, costs, rows, columns, table.roles)
    owners = read.row_labels or range(1, read.shape[0] + 1)
    numbers = {
        role: element_numbers(role, cells, lines, owners, table.point_is_decimal)
        for role, (cells, lines) in table.numbers.items()
    }
    return replace(read, **as_fields(numbers))
