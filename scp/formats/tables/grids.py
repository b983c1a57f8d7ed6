"""From the grid of a CSV file, a sheet or GeoJSON to what it holds: a table, or a graph."""

from dataclasses import replace

import numpy as np

from scp.errors import InputError
from scp.formats.graphs import edge_list
from scp.formats.interface import Content
from scp.inputs.cells import Grid
from scp.inputs.graphs import graph_of_adjacency, incidence_of_graph
from scp.inputs.incidence import Incidence, entry_owners
from scp.inputs.options import ReadingOptions, flag
from scp.inputs.roles.edges import is_adjacency
from scp.inputs.tables import read_table

_EDGE_OPTIONS = {"problem", "sheet", "set_column", "element_column", "ignore", "no_header"}


def read_grid(grid: Grid, content: Content) -> Incidence:
    options = content.options
    if options.problem is None:
        return read_table(grid, options, content.sites)
    for option in {*options.given()} - _EDGE_OPTIONS:
        raise InputError(f"--problem reads a graph, and does not go with {flag(option)}")
    if bool(options.set_column) != bool(options.element_column):
        raise InputError("name both ends of an edge, with --set-column and --element-column")
    if options.set_column or not is_adjacency(grid):
        return edge_list.read_grid(grid, content)
    table = read_table(grid, ReadingOptions(ignore=options.ignore, as_given=True))
    height, width = table.shape
    if height != width or table.row_labels not in (None, table.column_labels):
        raise InputError("an adjacency matrix has the same vertices as rows and as columns")
    entries = entry_owners(np.asarray(table.starts)), np.asarray(table.indices)
    graph = graph_of_adjacency(height, *entries, table.column_labels, options.problem)
    read = incidence_of_graph(graph._replace(costs=table.costs), options.problem)
    return replace(read, roles=table.roles)
