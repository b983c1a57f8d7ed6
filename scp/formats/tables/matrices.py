"""What the matrix in a NumPy or Matrix Market file holds: marks, distances, points or a graph."""

from typing import Any

from scp.errors import InputError
from scp.formats.interface import Content
from scp.formats.tables.text_table import OPTIONS
from scp.inputs.hints import as_flags
from scp.inputs.incidence import Incidence

ARRAY_OPTIONS = tuple(name for name in OPTIONS if name not in ("split", "cost_row"))


def read_matrix(matrix: Any, costs: Any, content: Content) -> Incidence:
    from scp.inputs.objects import arrays, values
    from scp.inputs.objects.networks import incidence_of_network

    options = content.options
    values.require_two_axes(matrix)
    if options.problem is not None:
        if options.given() != ["problem"]:
            raise InputError("--problem reads a graph, and goes with no other option for a matrix")
        return incidence_of_network(matrix, options.problem, costs)
    if values.is_sparse(matrix):
        read = arrays.incidence_of_sparse(matrix, options, "if it holds distances, give --within R")
    else:
        read = arrays.incidence_of_dense(arrays.ArrayGrid(matrix), options, content.sites, as_flags)
    return values.with_costs(read, costs)
