"""A plain edge list: the names of two vertices on each line, and comments after ``#`` or ``%``."""

import csv
import io
import re
from dataclasses import replace

import numpy as np

from scp.errors import InputError
from scp.formats.interface import SAMPLE_BYTES, Content, Evidence, Fit, Format
from scp.formats.text.blocks import substituted, without_comments
from scp.formats.text.named_lines import NamedLines, delimiter_of, named_rows, read_named_lines
from scp.inputs.cells import ERROR, Grid, error_is_no_name, text_of
from scp.inputs.graphs import CHOOSE_PROBLEM, Graph, incidence_of_graph
from scp.inputs.incidence import Incidence, pair_keys
from scp.inputs.limits import MIB
from scp.inputs.messages import Hint, at_line, line_of, note, quoted
from scp.inputs.names import end_places
from scp.inputs.options import VERTEX_COVER, ReadingOptions
from scp.support.wording import counted

_REMARK = re.compile(rb"[ \t]#(?:[ \t].*|\r?$)|[ \t]\{.*\}[ \t\r]*+$", re.MULTILINE)
_CLOSE_REMARK = re.compile(
    rb"^([^\s,;]+[ \t]+[^\s,;]+[ \t]+|\d+[ \t]+\d+)#[^,;\t\n]*$", re.MULTILINE
)
_FILLED_LINE = re.compile(rb"[^\s,;].*")
_WORD = re.compile(rb'[^\s,;"]+')
_NUMBER = re.compile(rb"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_HEAD_WITH_COLON = re.compile(rb"^([^\s:,;]+):(?:[ \t]+|\r?$)", re.MULTILINE)
_ERROR = re.compile(ERROR.pattern.encode())
_ERROR_AT_AN_END = re.compile(
    rb"^(?:[^\n#,;\t]*+[,;\t])?(%s)(?=[,;\t\r\n]|\Z)" % _ERROR.pattern, re.MULTILINE
)
_MOST_TITLE_LINES = 3


def _fit(content: Content) -> Fit:
    if content.options.problem:
        return Fit(Evidence.WEAK)
    lines = [line for line in content.sample_lines if line.lstrip()[:1] not in b"#%"]
    words = [_WORD.findall(_REMARK.sub(b"", line)) for line in lines]
    sizes = set(map(len, words))
    is_titled = bool(lines) and bool(_title_places(lines[0]))
    pairs = [pair for pair in words if len(pair) == 2] if sizes == {2} else []
    # Two columns that share no name are more likely sets and elements, if a header tops them.
    is_linked = {pair[0] for pair in pairs} & {pair[1] for pair in pairs}
    if is_titled or is_linked or (pairs and not re.search(rb"[,;]", lines[0])):
        advice = f"if each line is an edge of a graph, {CHOOSE_PROBLEM}"
        return Fit(Evidence.ON_REQUEST, advice, ReadingOptions(problem=VERTEX_COVER))
    return Fit(Evidence.NONE, "its lines are not pairs of names")


def _read(content: Content) -> Incidence:
    from scp.formats.tables.text_grid import TextGrid

    if content.options.problem is None:
        raise InputError(f"an edge list is a graph; {CHOOSE_PROBLEM}")
    data = _without_comments(content.data)
    if delimiter := delimiter_of(data):
        return read_grid(TextGrid(data, delimiter), Content(data, content.options))
    return incidence_of_graph(_plain_list(data), content.options.problem)


def read_grid(grid: Grid, content: Content) -> Incidence:
    """Read a table of edges, whose two ends may be among other columns."""
    from scp.inputs.roles.edges import edge_table
    from scp.inputs.tables import explained

    def read(own: Grid, options: ReadingOptions) -> Incidence:
        assert options.problem is not None
        is_text = own is grid and bool(grid.delimiter)
        if (table := edge_table(own, options)) is None:
            data = _without_comments(content.data) if is_text else _as_text(own)
            return incidence_of_graph(_plain_list(data), options.problem)
        if is_text and table.ends == (0, 1) and (line := table.first_line - 1):
            body = b"\n" * line + b"".join(content.data.split(b"\n", line)[line:])
            lines = read_named_lines(_without_comments(body), grid.delimiter, most=2)
            _check_has_two_ends(lines)
        else:
            lines = named_rows(table.edges())
        if ignored := (roles := table.shown()).get("ignored"):
            note(f"only the two ends of each edge are used, and not {', '.join(ignored)}")
        return replace(incidence_of_graph(_graph_of_pairs(lines), options.problem), roles=roles)

    return explained(read, grid, content.options)


def _without_comments(data: bytes) -> bytes:
    """A line that starts with a spreadsheet's error is no comment, and such a name no vertex."""
    has_errors = b"#" in data and _ERROR.search(data)
    if has_errors and (error := _ERROR_AT_AN_END.search(data)):
        raise at_line(line_of(data, error.start()), error_is_no_name(error[1].decode()))
    return without_comments(data, b"#%")


def _as_text(grid: Grid) -> bytes:
    """All of an edge's cells are names, so nothing is lost as text."""
    text, last_line = io.StringIO(), 0
    for line, cells in grid.rows():
        text.write("\n" * (line - last_line - 1))
        csv.writer(text).writerow(map(text_of, cells))
        last_line = line
    return _without_comments(text.getvalue().encode(errors="replace"))


def _plain_list(data: bytes) -> Graph:
    if b"#" in data or b"{" in data:  # networkx writes an edge's attributes in braces
        data = substituted(_REMARK, b"", data)
    if b"#" in data:
        data = substituted(_CLOSE_REMARK, rb"\1", data)
    data = _without_titles(data)
    delimiter = delimiter_of(data)
    if (graph := _neighbour_lists(data, delimiter)) is not None:
        return graph
    lines = read_named_lines(data, delimiter, most=2)
    graph = _graph_of_pairs(lines)
    _check_sizes(data, lines, delimiter)
    _check_first_edge(lines, delimiter)
    return graph


def _graph_of_pairs(lines: NamedLines) -> Graph:
    names, ends, _ = lines
    if not len(ends):
        raise InputError("there are no edges")
    return Graph(len(names), ends[0::2], ends[1::2], names)


def _neighbour_lists(data: bytes, delimiter: str | None) -> Graph | None:
    """The graph, if each line is a vertex and its neighbours, which would pass for weights."""
    has_colons = _HEAD_WITH_COLON.match(data.lstrip()[:SAMPLE_BYTES]) is not None
    if has_colons:
        data = substituted(_HEAD_WITH_COLON, rb"\1" + (delimiter or " ").encode(), data)
    sample = [words for line in data[:SAMPLE_BYTES].splitlines() if (words := _WORD.findall(line))]
    if (
        max(map(len, sample), default=0) < 3
        or len({words[0] for words in sample}) < len(sample) - 1
    ):
        return None
    names, indices, sizes = read_named_lines(data, delimiter)
    sizes = sizes[sizes > 0]
    firsts = np.cumsum(sizes) - sizes
    heads, others = indices[firsts], np.delete(indices, firsts)
    owners = np.repeat(heads, sizes - 1)
    is_each_once = len(np.unique(heads)) == len(heads)
    is_mutual = np.array_equal(
        np.sort(pair_keys(owners, others)), np.sort(pair_keys(others, owners))
    )
    if is_each_once and (has_colons or (is_mutual and len(heads) > 2)):
        note("each line is taken as a vertex and its neighbours")
        return Graph(len(names), owners, others, names)
    are_words = not all(_NUMBER.fullmatch(words[2]) for words in sample if len(words) > 2)
    if is_each_once and len(heads) == len(names) > 2 and are_words:
        cause = "each line may be an edge with remarks, or a vertex and its neighbours"
        raise InputError(f"{cause}; for the latter, put a colon after each line's first name")
    return None


def _title_places(line: bytes) -> list[int]:
    """Where a line has two titles such as ``source`` and ``target``, if it does."""
    cells = re.split(rb"[,;\t]", line) if re.search(rb"[,;\t]", line) else line.split()
    return end_places([cell.strip(b'" \r').decode(errors="replace") for cell in cells])


def _without_titles(data: bytes) -> bytes:
    """Blank a line of column titles and all above it, or a few lines of words above numbers."""
    first = _FILLED_LINE.search(data)
    start = first.start() if first else 0
    lines = list(_FILLED_LINE.finditer(data, start, start + SAMPLE_BYTES))
    is_numeric = [all(map(bytes.isdigit, _WORD.findall(line[0])[:2])) for line in lines]
    for count, line in enumerate(lines[:_MOST_TITLE_LINES], 1):
        below = is_numeric[count:]
        is_words = not any(map(bytes.isdigit, _WORD.findall(line[0])[:2]))
        places, number = _title_places(line[0]), line_of(data, line.start())
        titles = _WORD.findall(line[0])[:2]
        # Vertices may be called start and end, but then they have other edges too.
        others = (word for other in lines if other is not line for word in _WORD.findall(other[0]))
        is_reused = not set(titles).isdisjoint(others)
        if places and is_reused and count > 1:
            break
        if places and is_reused:
            advice = "start the line with # if they are titles, or else move it to the end"
            raise at_line(number, f"{quoted(line[0].strip())} may be titles or an edge; {advice}")
        if places and (places != [0, 1] or data[line.start() - 1 : line.start()] in (b",", b";")):
            raise at_line(number, "an edge's two ends must be in the first two columns")
        if places or (is_words and not is_reused and len(below) > 1 and all(below)):
            note(f"line {number}: {quoted(line[0].strip())} is taken as a title, and not an edge")
            return b"\n" * (number - 1) + data[line.end() :]
    return data


def _check_has_two_ends(lines: NamedLines) -> None:
    if len(alone := np.flatnonzero(lines.sizes == 1)):
        advice = "start a remark with #, and join a vertex that has no edge to itself"
        raise at_line(int(alone[0]) + 1, f"an edge is two names, and this line has one; {advice}")


def _check_sizes(data: bytes, lines: NamedLines, delimiter: str | None) -> None:
    """More than two words are an edge's weights only if every edge has them."""
    _check_has_two_ends(lines)
    sizes = lines.sizes
    longest = int(np.argmax(sizes))
    if sizes[longest] <= 2:
        return
    is_even = not ((sizes > 1) & (sizes < sizes[longest])).any()
    line = data[: 64 * SAMPLE_BYTES].split(b"\n", longest + 1)[longest : longest + 1]
    third = _WORD.findall(b"".join(line))[2:3]
    if not is_even or sizes[longest] > 4 or not (delimiter or all(map(_NUMBER.fullmatch, third))):
        cause = f"an edge is two names, and this line has {counted(sizes[longest], 'word')}"
        advice = "; if names hold spaces, put commas between them" * (delimiter is None)
        raise at_line(longest + 1, cause + advice)
    if lines.names[lines.indices[0]] == "e" and (lines.indices[::2] == lines.indices[0]).all():
        raise InputError("it seems to be DIMACS, but lacks the line 'p edge VERTICES EDGES'")
    if len(lines.names) <= 2 < len(lines.indices) // 2:
        raise InputError("it seems to be an adjacency matrix; give it as csv, mtx, npy or npz")
    note("what follows the two names on a line, such as the edge's weight, is not used")


def _check_first_edge(lines: NamedLines, delimiter: str | None) -> None:
    """A first line may give the graph's size, or title the columns, and look like an edge."""
    names, ends, sizes = lines
    line = int(np.argmax(sizes > 0))
    words = [str(names[end]) for end in ends[:2]]
    rest = ends[2:]
    if not len(rest):
        return
    if all(word.isdecimal() and len(word) < 10 for word in words):
        largest = str(names[rest.max()])
        counts_edges = int(words[-1]) == np.count_nonzero(sizes) - 1
        fits_vertices = largest.isdecimal() and len(largest) < 10 and int(largest) <= int(words[0])
        if counts_edges and fits_vertices:
            cause = f"{' '.join(words)} may be an edge, or the numbers of vertices and edges"
            advice = "make it a comment or start it with 'p ds', or else move the edge down a line"
            raise at_line(line + 1, f"{cause}; {advice}")
    elif not np.isin(rest, ends[:2]).any():
        edge = " and ".join(map(quoted, words))
        degrees = np.bincount(rest)
        is_only_loose_edge = (degrees[rest[0::2]] + degrees[rest[1::2]] > 2).all()
        if delimiter and is_only_loose_edge:
            titles = Hint("they are titles", {"set_column": words[0], "element_column": words[1]})
            cause = f"{edge} may be titles or an edge"
            raise at_line(line + 1, cause, titles, Hint("they are an edge", {"no_header": True}))
        note(f"line {line + 1}: {edge} are taken as an edge; if they are titles, start it with #")


FORMAT = Format("edges", _fit, _read, 512 * MIB, options=("problem",))
