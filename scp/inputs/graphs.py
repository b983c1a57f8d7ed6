"""From a graph's edges to the instance of its dominating sets or its vertex covers."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.inputs.incidence import Incidence, Listed, pair_keys
from scp.inputs.labels import label_sequence, outward_name
from scp.inputs.limits import check_limit, check_size
from scp.inputs.options import DOMINATING_SET

MAX_EDGES = 30_000_000
CHOOSE_PROBLEM = "give --problem dominating-set or --problem vertex-cover"


class Graph(NamedTuple):
    """Edge k joins ``tails[k]`` and ``heads[k]``, which count from 0. Edges may repeat."""

    n_vertices: int
    tails: NDArray[Any]
    heads: NDArray[Any]
    names: Sequence[Hashable] | None = None
    costs: Any = None
    is_directed: bool = False


def incidence_of_graph(graph: Graph, problem: str) -> Incidence:
    check_size(graph.n_vertices, graph.n_vertices)
    check_edges(len(graph.tails))
    return _dominating_set(graph) if problem == DOMINATING_SET else _vertex_cover(graph)


def check_edges(count: int) -> None:
    check_limit(count, MAX_EDGES, "edges")


def graph_of_adjacency(count: int, rows: Any, columns: Any, names: Any, problem: str) -> Graph:
    """The graph whose adjacency matrix has these entries: all of them, or one triangle."""
    if problem == DOMINATING_SET and (rows < columns).any() and (rows > columns).any():
        from scipy import sparse

        matrix = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), (count, count))
        if (matrix != matrix.T).nnz:
            advice = "make it symmetric, or give a networkx DiGraph to from_graph"
            raise InputError(f"the adjacency matrix has edges that go one way only; {advice}")
        rows, columns = rows[rows < columns], columns[rows < columns]
    return Graph(count, rows, columns, names)


def _dominating_set(graph: Graph) -> Incidence:
    """A vertex covers itself and those that its edges lead to."""
    count, tails, heads, names, costs, is_directed = graph
    vertices = np.arange(count, dtype=np.int32)
    parts = [(vertices, vertices), (heads, tails), *([] if is_directed else [(tails, heads)])]
    # Sorting one key for each entry is much quicker than SciPy's scattering of them into rows.
    keys = np.concatenate([pair_keys(rows, columns) for rows, columns in parts])
    keys.sort()
    starts = np.searchsorted(keys, np.arange(count + 1, dtype=np.int64) << 32)
    columns = keys.astype(np.int32)
    del keys
    listed = Listed.BY_ROW if is_directed else Listed.BOTH_WAYS
    return Incidence(starts, columns, count, listed, costs, names, names)


def _vertex_cover(graph: Graph) -> Incidence:
    """A vertex covers its edges. Each edge is one row, labelled by its two ends."""
    count, tails, heads, names, costs, _ = graph
    keys = pair_keys(np.minimum(tails, heads), np.maximum(tails, heads))
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) > 0]
    ends = np.empty((len(keys), 2), dtype=np.int32)
    ends[:, 0], ends[:, 1] = keys >> 32, keys.astype(np.int32)
    edges = label_sequence(len(ends), lambda at: tuple(outward_name(names, v) for v in ends[at]))
    starts = np.arange(0, ends.size + 1, 2, dtype=np.int32)
    return Incidence(starts, ends.ravel(), count, Listed.BY_ROW, costs, edges, names)
