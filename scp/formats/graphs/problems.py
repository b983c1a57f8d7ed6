"""From a graph's edges to the instance of its dominating sets or its vertex covers."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from scp.errors import InputError
from scp.formats.limits import check_limit
from scp.formats.reading_options import DOMINATING_SET
from scp.instance import Instance, check_size, from_entries, from_rows, label_sequence, outward_name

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


def instance_of_graph(graph: Graph, problem: str) -> Instance:
    check_size(graph.n_vertices, graph.n_vertices)
    check_limit(len(graph.tails), MAX_EDGES, "edges")
    return _dominating_set(graph) if problem == DOMINATING_SET else _vertex_cover(graph)


def graph_of_adjacency(count: int, rows: Any, columns: Any, names: Any, problem: str) -> Graph:
    """The graph whose adjacency matrix has these entries: all of them, or one triangle."""
    if problem == DOMINATING_SET and (rows < columns).any() and (rows > columns).any():
        matrix = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), (count, count))
        if (matrix != matrix.T).nnz:
            advice = "make it symmetric, or give a networkx DiGraph to from_graph"
            raise InputError(f"the adjacency matrix has edges that go one way only; {advice}")
        rows, columns = rows[rows < columns], columns[rows < columns]
    return Graph(count, rows, columns, names)


def _dominating_set(graph: Graph) -> Instance:
    """A vertex covers itself and those that its edges lead to."""
    count, tails, heads, names, costs, is_directed = graph
    vertices = np.arange(count, dtype=np.int32)
    rows, columns = [vertices, heads], [vertices, tails]
    if not is_directed:
        rows.append(tails)
        columns.append(heads)
    entries = (np.concatenate(part, dtype=np.int32, casting="unsafe") for part in (rows, columns))
    return from_entries(next(entries), next(entries), (count, count), costs, names, names)


def _vertex_cover(graph: Graph) -> Instance:
    """A vertex covers its edges. Each edge is one row, labelled by its two ends."""
    count, tails, heads, names, costs, _ = graph
    keys = np.minimum(tails, heads).astype(np.int64) * count + np.maximum(tails, heads)
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) > 0]
    ends = np.empty((len(keys), 2), dtype=np.int32)
    ends[:, 0], ends[:, 1] = np.divmod(keys, max(count, 1))
    edges = label_sequence(len(ends), lambda at: tuple(outward_name(names, v) for v in ends[at]))
    starts = np.arange(0, ends.size + 1, 2, dtype=np.int32)
    return from_rows(starts, ends.ravel(), count, costs, edges, names)
