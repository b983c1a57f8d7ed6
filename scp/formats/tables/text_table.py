"""CSV and TSV."""

import re
from dataclasses import fields

from scp.formats.interface import SAMPLE_BYTES, Content, Evidence, Fit, Format
from scp.formats.plain import numeric
from scp.formats.tables import pair_writer
from scp.formats.text.blocks import check_line_lengths
from scp.formats.text.delimited import DELIMITERS, long_cells_allowed
from scp.inputs.cells import Grid
from scp.inputs.incidence import Incidence
from scp.inputs.limits import MAX_LINES, MIB, check_limit
from scp.inputs.options import ReadingOptions

OPTIONS = tuple(field.name for field in fields(ReadingOptions) if field.name != "sheet")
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


def _grid(content: Content) -> Grid:
    from scp.formats.tables.text_grid import grid_of_text

    check_line_lengths(content.data)
    check_limit(content.data.count(b"\n"), MAX_LINES, "lines")
    return grid_of_text(content.data, content.options)


def _read(content: Content) -> Incidence:
    from scp.formats.tables.grids import read_grid

    with long_cells_allowed():
        return read_grid(_grid(content), content)


def _is_adjacency(data: bytes) -> bool:
    from scp.formats.tables.text_grid import TextGrid
    from scp.inputs.roles.edges import is_adjacency

    return any(is_adjacency(TextGrid(data, delimiter)) for delimiter in DELIMITERS)


def _is_tabbed_grid(data: bytes) -> bool:
    """Whether this is a matrix in TSV, which starts with numbers if they name its sets."""
    lines = [line for line in data[: 16 * SAMPLE_BYTES].splitlines() if line.strip()]
    tabs = {line.count(b"\t") for line in lines[: max(2, len(lines) - 1)]}  # the last may be cut
    is_marks = all(_TABBED_MARKS.fullmatch(line) for line in lines[1:2])
    return len(tabs) == 1 and tabs.pop() > 1 and is_marks


FORMAT = Format("csv", _fit, _read, MAX_TABLE_BYTES, pair_writer.write, OPTIONS, grid=_grid)
