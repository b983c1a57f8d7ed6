"""From a networkx graph, edges, neighbour lists or an adjacency matrix to plain arrays."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from scp.errors import InputError
from scp.inputs.cells import Grid, Region
from scp.inputs.graphs import Graph, check_edges, graph_of_adjacency, incidence_of_graph
from scp.inputs.incidence import Incidence, entry_owners, true_lists
from scp.inputs.labels import label_sequence
from scp.inputs.limits import check_size
from scp.inputs.messages import Refusal, note, quoted
from scp.inputs.names import end_places
from scp.inputs.objects.frames import FrameGrid
from scp.inputs.objects.values import (
    as_label,
    as_list,
    as_numbers,
    is_pandas,
    is_sparse,
    label_order,
    ordered_costs,
    require_two_axes,
    stored_entries,
)
from scp.inputs.options import ReadingOptions, check_graph_problem
from scp.inputs.roles.edges import edge_table
from scp.inputs.verdicts import BAD_NUMBER, TEXT, Marks, covers


def incidence_of_network(network: Any, problem: str, costs: Any = None) -> Incidence:
    check_graph_problem(problem)
    if _is_networkx(network):
        graph = _from_edges(network.edges(), list(network.nodes))
        graph = graph._replace(is_directed=network.is_directed())
        costs = _node_costs(network, costs)
    elif isinstance(costs, str):
        raise InputError(f"only a networkx graph has a node attribute such as {costs!r}")
    else:
        graph = _as_graph(network, problem)
    costs = ordered_costs(costs, graph.names, graph.n_vertices)
    return incidence_of_graph(graph._replace(costs=costs), problem)


def _is_networkx(network: Any) -> bool:
    return all(hasattr(type(network), name) for name in ("nodes", "edges", "is_directed"))


def _node_costs(network: Any, costs: Any) -> Any:
    if costs is None and any("weight" in data for _, data in network.nodes(data=True)):
        note("the nodes' weights are not used; costs='weight' makes them the costs")
    if not isinstance(costs, str):
        return costs
    values = dict(network.nodes(data=costs))
    if lacking := [node for node, value in values.items() if value is None]:
        raise InputError(f"node {quoted(lacking[0])} has no attribute {costs!r}")
    return values


def _as_graph(network: Any, problem: str) -> Graph:
    if isinstance(network, Set):  # networkx's view of its edges is a Mapping too
        return _from_edges(network)
    if isinstance(network, Mapping):
        edges = [(u, v) for u, others in network.items() for v in _neighbours(u, others)]
        return _from_edges(edges, list(network))
    if is_pandas(network, "DataFrame"):
        is_two_edges = network.shape == (2, 2) and not network.isin((0, 1)).all(axis=None)
        if network.index.equals(network.columns) and not is_two_edges:
            return _from_square_frame(network, problem)
        if network.shape[1] != 2:
            return _from_edge_table(FrameGrid(network.reset_index(drop=True)), problem)
        network = list(network.itertuples(index=False, name=None))
    if isinstance(network, np.ndarray):
        require_two_axes(network)
        network = np.asarray(network)
        is_two_edges = network.shape == (2, 2) and not np.isin(network, (0, 1)).all()
        if network.shape[1] == 2 and (len(network) != 2 or is_two_edges):
            return _from_edge_array(network)
    if is_sparse(network) or isinstance(network, np.ndarray):
        return _from_matrix(network, problem)
    return _from_edges(as_list(network, "the graph's edges"))


def _from_square_frame(frame: Any, problem: str) -> Graph:
    grid, names = FrameGrid(frame), [as_label(name, "a vertex") for name in frame.index]
    places = list(range(grid.has_index, grid.has_index + len(names)))
    verdicts = grid.scan(Region(1, len(places), None, places, []), Marks()).verdicts
    if (verdicts == TEXT).any():
        raise InputError("the adjacency matrix must hold real numbers only: there is text")
    starts, columns = true_lists(covers(verdicts) | (verdicts == BAD_NUMBER))
    return graph_of_adjacency(len(names), entry_owners(starts), columns, names, problem)


def _from_edge_table(grid: Grid, problem: str) -> Graph:
    assert grid.header is not None
    try:
        table = end_places(grid.header.cells) and edge_table(grid, ReadingOptions(problem=problem))
        if not table:
            raise Refusal("an edge is a pair of vertices")
        note("only the two ends of each edge are used")
        return _from_edges(tuple(row.cells) for row in table.edges())
    except Refusal as refusal:
        raise InputError(f"{refusal.cause}; give a frame with just the two ends") from None


def _neighbours(vertex: Any, others: Any) -> Iterable[Any]:
    return others if isinstance(others, Mapping) else as_list(others, f"{vertex!r}'s neighbours")


def _from_matrix(matrix: Any, problem: str) -> Graph:
    require_two_axes(matrix)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, and edges are pairs, not {matrix.shape}")
    check_size(*matrix.shape)
    if is_sparse(matrix):
        rows, columns, values = stored_entries(matrix)
        rows, columns = rows[values != 0], columns[values != 0]
    else:
        values = as_numbers(matrix, "the matrix")
        starts, columns = true_lists(values != 0)
        rows = entry_owners(starts)
    if not np.isfinite(values).all():
        raise InputError(
            "the adjacency matrix holds NaN or infinity; write 0 where there is no edge"
        )
    if ((values != 0) & (values != 1)).any():
        note("every value other than 0 is taken as an edge, whatever its size")
    return graph_of_adjacency(matrix.shape[0], rows, columns, None, problem)


def _from_edge_array(edges: Any) -> Graph:
    check_edges(len(edges))
    if edges.dtype.kind not in "iuf" or not np.isfinite(edges).all():
        return _from_edges(edges.tolist())
    vertices, ends = np.unique(edges.ravel(), return_inverse=True)
    names = label_sequence(len(vertices), lambda at: vertices[at].item())
    return Graph(len(vertices), ends[0::2], ends[1::2], names)


def _from_edges(edges: Iterable[Any], vertices: list[Any] | None = None) -> Graph:
    """The vertices go in the order given, and any others follow, sorted."""
    ends = [end for edge in edges for end in _ends(edge)]
    try:
        others = dict.fromkeys(ends).keys() - (vertices or [])
    except TypeError as error:
        raise InputError(f"a vertex must be a name, number or tuple: {error}") from None
    names: list[Hashable] = [as_label(vertex, "a vertex") for vertex in vertices or []]
    names += sorted((as_label(vertex, "a vertex") for vertex in others), key=label_order)
    place = {name: at for at, name in enumerate(names)}
    indices = np.fromiter(map(place.__getitem__, ends), np.int32, len(ends))
    return Graph(len(names), indices[0::2], indices[1::2], names)


def _ends(edge: Any) -> Any:
    if type(edge) is tuple and len(edge) == 2:
        return edge
    ends = as_list(edge, "an edge")
    has_data = len(ends) == 3 and not isinstance(edge, Set) and isinstance(ends[2], Mapping)
    if len(ends) != 2 and not has_data:
        advice = "leave out any weights, and give an adjacency matrix as an array"
        raise InputError(f"an edge is a pair of vertices, not {quoted(edge)}; {advice}")
    return ends[:2]
