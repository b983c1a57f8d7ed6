"""CSV and TSV: choose the delimiter, and tell a table of pairs from a matrix."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from scp.errors import InputError
from scp.formats.graphs import edge_list
from scp.formats.graphs.problems import graph_of_adjacency, instance_of_graph
from scp.formats.interface import SAMPLE_BYTES, Content, Evidence, Fit, Format
from scp.formats.plain import numeric
from scp.formats.tables import crosstab, pairs
from scp.formats.tables.cell_values import MARKS, Distances, is_distance
from scp.formats.tables.titles import Titles
from scp.formats.text.blocks import check_line_lengths, line_blocks
from scp.formats.text.delimited import (
    DELIMITERS,
    Record,
    first_records,
    long_cells_allowed,
    records,
)
from scp.inputs.limits import MAX_LINES, MIB, check_limit
from scp.inputs.options import ReadingOptions
from scp.instance import Instance, as_csr, transposed

OPTIONS = ("transpose", "set_column", "element_column", "cost_column", "split", "within", "problem")
MAX_TABLE_BYTES = 640 * MIB

_FLAGS = re.IGNORECASE
_DELIMITER = re.compile(rb"[,;\t|]")
_TABBED_MARKS = re.compile(rb"[^\t]*+(?:\t *+(?:[01](?:[.,]0+)?|[a-z]*+) *+)++", _FLAGS)
_HEADER = re.compile(rb'[,;\t|] *"?elements?\b|\belements?"? *[,;\t|]', _FLAGS)


def _fit(content: Content) -> Fit:
    data, options = content.data, content.options
    # With other options beside --problem, reading the file says that they do not go together.
    if set(options.given()) - {"transpose"} == {"problem"} and not _is_adjacency(data):
        return Fit(Evidence.NONE, "it is not an adjacency matrix")
    if set(options.given()) - {"transpose"}:
        return Fit(Evidence.WEAK)
    if not _DELIMITER.search(data, 0, SAMPLE_BYTES):
        if len(content.sample_lines) > 1 and not data[:SAMPLE_BYTES].translate(None, b"01 \r\n"):
            return Fit(Evidence.ON_REQUEST, "as a 0/1 matrix, it needs commas between its cells")
        return Fit(Evidence.NONE, "it has no commas, semicolons, tabs or bars")
    is_numbers = numeric.starts_with_sizes(data) and not _is_tabbed_grid(data)
    if is_numbers and not _HEADER.search(data, 0, SAMPLE_BYTES):
        return Fit(Evidence.NONE, "it is plain numbers, under no header")
    return Fit(Evidence.WEAK)


def read(content: Content, delimiters: str = DELIMITERS) -> Instance:
    data, options = content.data, content.options
    check_line_lengths(data)
    check_limit(data.count(b"\n"), MAX_LINES, "lines")
    if options.problem:
        return _read_graph(content, delimiters)
    if options.within is not None and not _DELIMITER.search(data, 0, SAMPLE_BYTES):
        data = b"".join(map(_with_tabs_for_spaces, line_blocks(data)))
    with long_cells_allowed():
        return _read_table(data, options, delimiters)


def _read_table(data: bytes, options: ReadingOptions, delimiters: str) -> Instance:
    titles = Titles(options)
    samples = {delimiter: first_records(data, delimiter) for delimiter in delimiters}
    headers = [
        (record, delimiter)
        for delimiter, sample in samples.items()
        for record in sample
        if titles.is_header_of_pairs(record)
    ]
    if headers:
        header, delimiter = min(headers)
        body = islice(records(data, delimiter, header.line), 1, None)
        instance = pairs.read(header, body, samples[delimiter], delimiter, options)
        return transposed(instance) if options.transpose else instance
    is_value = MARKS.is_value if options.within is None else is_distance

    def likeness(delimiter: str) -> tuple[int, int, int]:
        sample = samples[delimiter]
        filled = [cells[1:] for _, cells in sample if any(cells[1:])]
        rows = sum(all(map(is_value, cells)) for cells in filled)
        # Decimal commas make lines of distances look like cells between commas.
        has_own = delimiter != "," and options.within is not None and rows > 0
        return rows + has_own, titles.count_found(sample), sum(len(cells) for _, cells in sample)

    delimiter = max(delimiters, key=likeness)
    sample = samples[delimiter]
    titles.require_matrix(sample)
    values = MARKS if options.within is None else Distances(options.within, delimiter, sample)
    return crosstab.read(data, delimiter, sample, values, options)


def _read_graph(content: Content, delimiters: str) -> Instance:
    problem = content.options.problem
    assert problem is not None
    if replace(content.options, problem=None, sheet=None).given():
        raise InputError(
            "--problem reads a graph, and goes with no other option for tables; "
            "in a list of edges, put the two ends in the first two columns"
        )
    if not _is_adjacency(content.data):
        return edge_list.read(content)
    table = _read_table(content.data, ReadingOptions(), delimiters)
    if table.n_rows != table.n_columns or table.row_labels not in (None, table.column_labels):
        raise InputError("an adjacency matrix has the same vertices as rows and as columns")
    entries = as_csr(table).tocoo()
    rows, columns = np.asarray(entries.row), np.asarray(entries.col)
    graph = graph_of_adjacency(table.n_rows, rows, columns, table.column_labels, problem)
    return instance_of_graph(graph._replace(costs=table.costs), problem)


def _is_adjacency(data: bytes) -> bool:
    def is_grid(sample: list[Record]) -> bool:
        rows = [cells[1:] for _, cells in sample[1:]]
        is_square = len(rows) > 1 and len(rows) <= len(rows[0]) and len(rows[0]) > 1
        return is_square and all(all(map(MARKS.is_value, cells)) for cells in rows)

    return any(is_grid(first_records(data, delimiter)) for delimiter in DELIMITERS)


def _is_tabbed_grid(data: bytes) -> bool:
    """Whether this is a matrix in TSV, which starts with numbers if they name its sets."""
    lines = [line for line in data[: 16 * SAMPLE_BYTES].splitlines() if line.strip()]
    tabs = {line.count(b"\t") for line in lines[: max(2, len(lines) - 1)]}  # the last may be cut
    is_marks = all(_TABBED_MARKS.fullmatch(line) for line in lines[1:2])
    return len(tabs) == 1 and tabs.pop() > 1 and is_marks


def _with_tabs_for_spaces(block: bytes) -> bytes:
    return b"".join(b"\t".join(line.split()) + b"\n" for line in block.splitlines())


FORMAT = Format("csv", _fit, read, MAX_TABLE_BYTES, pairs.write, OPTIONS)
