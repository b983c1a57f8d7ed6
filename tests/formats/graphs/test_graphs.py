import pickle

import numpy as np
import pytest
from scipy import sparse

import scp
from scp import Instance
from scp.inputs import labels

PAW = [(1, 2), (2, 3), (1, 3), (3, 4)]
CLOSED = [{1, 2, 3}, {1, 2, 3}, {1, 2, 3, 4}, {3, 4}]
ADJACENCY = np.array([[0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 1], [0, 0, 1, 0]])

FILES = {
    "gr": "c a paw\np td 4 4\n1 2\nc\n2 3\n\n1 3\n3 4",
    "dimacs": "c a paw\np edge 4 5\ne 1 2\ne 2 1\n e\t2 3\ne 1 3\ne 3 4\n",
    "dimacs, counted twice": "p col 4 8\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "edges": "# a paw, by hand\n1 2\n2\t3 # middle\n% more\n1 3\n3 4\n",
    "networkx": "1 2 {'weight': 3}\n2 3 {}\n1 3 {}\n3 4 {}\n",
    "weighted": "1 2 0.5\n2 3 7\n1 3 7\n3 4 9\n",
    "titled": 'Source,Target\r\n"1","2"\r\n2,3\r\n1,3\r\n3,4\r\n',
    "own titles": "left;right\n1;2\n2;3\n1;3\n3;4\n",
    "table": ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 2\n3 1\n4 3\n",
}


def rows_of(instance):
    names = instance.column_labels or range(1, instance.n_columns + 1)
    return [{int(names[at]) for at in instance.row(row)} for row in range(instance.n_rows)]


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_a_graph_in_any_file(read, refusal, text):
    assert rows_of(read(text, problem="dominating-set")) == CLOSED
    assert rows_of(read(text, problem="vertex-cover")) == [set(edge) for edge in sorted(PAW)]
    if text != FILES["table"] and text != FILES["weighted"] and text != FILES["networkx"]:
        assert "--problem" in refusal(text)


def test_a_dominating_set_file_needs_no_option(read):
    assert rows_of(read("p ds 3 1\n1 2\n")) == [{1, 2}, {1, 2}, {3}]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("target,source\na;x,b\nb,c\n", ("a;x", "b", "c")),
        ("a b #near\nb #c\n", ("a", "b", "#c")),
        ("p q\nq r\n1 2\n2 1\n", ("p", "q", "r", "1", "2")),
        ("a b\nb\tc\n", ("a", "b", "c")),
        ("a x\tb\nb\tc\n", ("a x", "b", "c")),
        ("p(1,2) b\nb c\n", ("p(1,2)", "b", "c")),
        ("end c\nstart end\n", ("end", "c", "start")),
    ],
)
def test_what_separates_and_titles_the_names(read, text, names):
    assert read(text, problem="vertex-cover").column_labels == names


def test_vertices_keep_names_and_weights(read):
    named = read("Old Bay,007\n007,7\n", problem="vertex-cover")
    assert named.column_labels == ("Old Bay", "007", "7")
    assert named.row_labels == (("Old Bay", "007"), ("007", "7"))
    weighted = read("p edge 2 2\nn 2 0.5\nn 1 4\ne 1 2\ne 2 2\n", problem="vertex-cover")
    assert (weighted.costs.tolist(), rows_of(weighted)) == ([4, 0.5], [{1, 2}, {2}])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p ds 3 2\n1 2\n", "line 2: the file has 1 edge, and its header says 2"),
        ("p ds 3 2\n1 2\nc\n0 3\n", "line 4: 0 is not a vertex from 1 to 3"),
        ("p ds 3 2\n1 2 3\n1\n", "line 2: an edge is two vertices"),
        ("p ds 3 99000000\n", "line 1: it is over the limit of 30,000,000 edges"),
        ("p edge 2 1\nn 1 5\ne 1 2\n", "vertex 2 has no weight"),
        ("p edge 2 1\nn 1 -5\ne 1 2\n", "line 2: 'n 1 -5' is not a vertex and its weight"),
        ("3 2\n1 2\n2 3\n", "line 1: 3 2 may be an edge, or the numbers of vertices and edges"),
        ("a b\nOld Bay c\n", "line 2: an edge is two names"),
        ("a,b\n,c,d\n", "line 2: a name is missing"),
        ("0 1 1\n1 0 0\n1 0 0\n", "it seems to be an adjacency matrix"),
        ("My graph\na,b\nb,c\n", "line 1: an edge is two names, and this line has one"),
        ("who,knows\na,b\nb,c\n", "line 1: 'who' and 'knows' may be titles or an edge"),
        ("start end\nend c\n", "line 1: 'start end' may be titles or an edge"),
        ("e 1 2\ne 2 3\n", "it seems to be DIMACS"),
        ("# nothing\n", "there are no edges"),
    ],
)
def test_faults_in_a_graph(refusal, text, cause):
    assert refusal(text, problem="dominating-set").startswith(cause)


@pytest.mark.parametrize(
    "graph",
    [
        PAW,
        np.array(PAW),
        [set(edge) for edge in PAW],
        {1: [2, 3], 2: [3], 3: [4]},
        ADJACENCY,
        sparse.csr_array(ADJACENCY),
        sparse.triu(ADJACENCY),
    ],
)
def test_a_graph_in_any_object(graph):
    instance = Instance.from_graph(graph)
    assert rows_of(instance) == [set(instance.column(at) + 1) for at in range(4)] == CLOSED
    assert rows_of(Instance.from_graph(graph, "vertex-cover")) == [set(e) for e in sorted(PAW)]


def test_networkx_agrees_on_what_dominates():
    nx = pytest.importorskip("networkx")
    generator = np.random.default_rng(3)
    assert rows_of(Instance.from_graph(nx.Graph(PAW).edges)) == CLOSED
    for directed in (False, True):
        graph = nx.relabel_nodes(nx.gnp_random_graph(8, 0.3, 5, directed), lambda v: ("v", -v))
        nx.set_node_attributes(graph, {node: -node[1] for node in graph}, "rent")
        instance = Instance.from_graph(graph, costs="rent")
        assert (instance.column_labels, instance.costs.tolist()) == (tuple(graph), [*range(8)])
        for chosen in (np.flatnonzero(generator.random(8) < 0.5) for _ in range(60)):
            nodes = [instance.column_labels[column] for column in chosen]
            assert nx.is_dominating_set(graph, nodes) == (not len(instance.uncovered_rows(chosen)))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((PAW, "vertex_cover"), "did you mean 'vertex-cover'"),
        (([(1, 2, 9)],), "an edge is a pair"),
        ((np.ones((3, 4)),), "square"),
        ((np.array([[0, 1, 0], [0, 0, 0], [1, 0, 0]]),), "one way only"),
        ((PAW, "vertex-cover", {1: 1}), "set 2 has no cost"),
    ],
)
def test_faults_in_an_object(arguments, cause):
    with pytest.raises(scp.InputError, match=cause):
        Instance.from_graph(*arguments)


def test_labels_made_on_demand_act_like_stored_ones(read, monkeypatch):
    stored = read(FILES["edges"], problem="vertex-cover")
    monkeypatch.setattr(labels, "_MOST_STORED_LABELS", 0)
    computed = read(FILES["edges"], problem="vertex-cover")
    assert not isinstance(computed.row_labels, tuple)
    assert computed == stored == pickle.loads(pickle.dumps(computed))
    assert (list(computed.row_labels), computed.row_labels[-1]) == (
        [*stored.row_labels],
        ("3", "4"),
    )
