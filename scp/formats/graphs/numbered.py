"""PACE's ``.gr`` and DIMACS: a line ``p KIND VERTICES EDGES``, then edges of vertices from 1.

In DIMACS, an edge's line starts with ``e``, and ``n VERTEX WEIGHT`` gives a vertex its cost.
"""

import math
import re
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.text import problem_line
from scp.formats.text.blocks import line_blocks, substituted, without_comments
from scp.formats.text.tokens import Tokens, real_number
from scp.inputs.graphs import CHOOSE_PROBLEM, MAX_EDGES, Graph, incidence_of_graph
from scp.inputs.incidence import Incidence
from scp.inputs.limits import MIB, check_limit, check_size
from scp.inputs.messages import at_line, line_of, note, quoted
from scp.inputs.options import DOMINATING_SET, VERTEX_COVER
from scp.support.wording import counted

_PROBLEM_OF_KIND = {"ds": DOMINATING_SET, "vc": VERTEX_COVER}
_WEIGHT_LINE = re.compile(rb"^[ \t]*+[nvNV][ \t](.*)", re.MULTILINE)
_EDGE_MARK = re.compile(rb"^[ \t]*+[eE](?=[ \t])", re.MULTILINE)


class _Header(NamedTuple):
    kind: str
    n_vertices: int
    n_edges: int
    end: int


def _fit(kinds: tuple[str, ...], content: Content) -> Fit:
    kind = problem_line.kind_of(content.data)
    is_other_graph = content.options.problem and problem_line.is_unknown(kind)
    is_ours = kind in kinds or (is_other_graph and kinds == problem_line.PACE_GRAPH_KINDS)
    return signed(is_ours, f"it does not start with a line such as 'p {kinds[0]} VERTICES EDGES'")


def _read(content: Content) -> Incidence:
    header = _read_header(content)
    problem = content.options.problem or _PROBLEM_OF_KIND.get(header.kind)
    if problem is None:
        raise InputError(f"it is a graph; {CHOOSE_PROBLEM}")
    if problem != _PROBLEM_OF_KIND.get(header.kind, problem):
        note(f"it says 'p {header.kind}', but is read as {problem}")
    return incidence_of_graph(_read_graph(content.data, header), problem)


def _read_header(content: Content) -> _Header:
    def check(n_vertices: int, n_edges: int) -> None:
        check_size(n_vertices, n_vertices)
        check_limit(n_edges, MAX_EDGES, "edges")

    return _Header(*problem_line.read(content.data, None, "p ds VERTICES EDGES", check))


def _read_graph(data: bytes, header: _Header) -> Graph:
    body = b"\n" * (line_of(data, header.end) - 1) + without_comments(data[header.end :], b"cC")
    costs = None
    if any(mark in body for mark in b"nvNV"):
        costs = _read_weights(body, header.n_vertices)
        body = substituted(_WEIGHT_LINE, b"", body)
    if b"e" in body or b"E" in body:
        body = b"".join(map(_without_edge_marks, line_blocks(body)))
    tokens = Tokens(body, by_line=True)
    starts = tokens.line_starts()
    sizes = np.diff(starts, append=len(tokens))
    is_weighted = header.kind in problem_line.DIMACS_KINDS and bool((sizes == 3).all())
    if is_weighted and len(sizes):
        note("the edges' weights are not used")
    elif len(bad := np.flatnonzero(sizes != 2)):
        cause = f"an edge is two vertices, and this line has {counted(sizes[bad[0]], 'word')}"
        raise tokens.error(int(starts[bad[0]]), cause)
    # Wrapping makes 0 too large, like anything that is no number.
    ends = tokens.values.reshape(-1, 2 + is_weighted)[:, :2] - np.uint32(1)
    if ends.size and ends.max() >= header.n_vertices:
        edge, side = np.argwhere(ends >= header.n_vertices)[0]
        position = int(starts[edge] + side)
        cause = f"{tokens.shown(position)} is not a vertex from 1 to {header.n_vertices}"
        raise tokens.error(position, cause)
    _check_count(tokens, len(ends), header)
    return Graph(header.n_vertices, ends[:, 0], ends[:, 1], costs=costs)


def _without_edge_marks(block: bytes) -> bytes:
    block = (b"\n" + block).replace(b"\ne ", b"\n")[1:]  # the usual spelling, quickly
    return _EDGE_MARK.sub(b"", block) if b"e" in block or b"E" in block else block


def _check_count(tokens: Tokens, count: int, header: _Header) -> None:
    if count == header.n_edges:
        return
    cause = f"the file has {counted(count, 'edge')}, and its header says {header.n_edges:,}"
    if header.kind not in problem_line.DIMACS_KINDS or 2 * count != header.n_edges:
        raise at_line(len(tokens.line_ends), cause)
    note(f"{cause}; it is taken to count each edge twice")


def _read_weights(body: bytes, n_vertices: int) -> NDArray[np.float64] | None:
    costs = None
    for line in _WEIGHT_LINE.finditer(body):
        costs = np.full(n_vertices, math.nan) if costs is None else costs
        words = line[1].split(None, 2)
        is_pair = len(words) == 2 and words[0].isdigit() and len(words[0]) < 10
        vertex, cost = (int(words[0]) - 1, real_number(words[1])) if is_pair else (-1, math.nan)
        if not (0 <= vertex < n_vertices and 0 <= cost < math.inf):
            cause = f"{quoted(line[0].strip())} is not a vertex and its weight of 0 or more"
            raise at_line(line_of(body, line.start()), cause)
        if not math.isnan(costs[vertex]) and costs[vertex] != cost:
            raise at_line(line_of(body, line.start()), f"vertex {vertex + 1} has two weights")
        costs[vertex] = cost
    if costs is not None and (is_missing := np.isnan(costs)).any():
        cause = f"vertex {np.argmax(is_missing) + 1} has no weight"
        raise InputError(f"{cause}; give every vertex a line 'n VERTEX WEIGHT', or none")
    return costs


def _format(name: str, kinds: tuple[str, ...]) -> Format:
    fit = partial(_fit, kinds)
    return Format(name, fit, _read, 512 * MIB, options=("problem",), check_start=_check_start)


def _check_start(start: Content) -> None:
    if problem_line.kind_of(start.data):
        _read_header(start)


GR = _format("gr", problem_line.PACE_GRAPH_KINDS)
DIMACS = _format("dimacs", problem_line.DIMACS_KINDS)
