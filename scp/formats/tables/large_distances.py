"""The rows of a large table of distances, scanned by a kernel instead of cell by cell."""

import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.tables.cell_values import Distances
from scp.formats.tables.matrix_layout import Layout
from scp.formats.text.delimited import Record, records

_LARGE_BYTES = 2**21  # from here on, loading the kernel takes less time than it saves


class ScannedRow(NamedTuple):
    line: int
    label: str
    covering: NDArray[np.intp]


def is_large(data: bytes) -> bool:
    has_lone_returns = b"\r" in data and data.count(b"\r") != data.count(b"\r\n")
    return len(data) >= _LARGE_BYTES and not has_lone_returns


def scanned_rows(
    data: bytes,
    delimiter: str,
    layout: Layout,
    distances: Distances,
    is_side_label: Callable[[str], bool],
) -> Iterator[Record | ScannedRow]:
    """A line that is anything but a name and plain distances comes as a ``Record``."""
    separator = delimiter.encode()
    name = re.compile(rb' *"([^"]*)" *%s|([^"%s]*)%s' % (3 * (re.escape(separator),)))
    verdicts = np.empty(layout.width - layout.has_labels, dtype=np.uint8)
    lines = enumerate(io.BytesIO(data), 1)
    for number, line in islice(lines, layout.first_rows[0].line - 1, None):
        label, cells = "", line.rstrip(b"\r\n")
        if layout.has_labels and (start := name.match(cells)):
            label, cells = (start[1] or start[2] or b"").decode().strip(), cells[start.end() :]
        is_named = bool(label) and not is_side_label(label)
        is_plain = is_named if layout.has_labels else bool(cells.strip(separator + b" "))
        if is_plain and b'"' not in cells and _judge(cells, separator, distances, verdicts):
            yield ScannedRow(number, label, np.flatnonzero(verdicts))
        elif line.count(b'"') % 2:  # a cell runs on over a line break
            yield from records(data, delimiter, number)
            return
        else:
            yield from records(line, delimiter, numbered_from=number)


def _judge(
    cells: bytes, separator: bytes, distances: Distances, verdicts: NDArray[np.uint8]
) -> bool:
    """Fill in whether each cell is near, or give False if the row has a fault."""
    from scp.formats.text.kernels import UNSURE, compare_distances

    mark = ord(distances.decimal_mark or "\0")
    text = np.frombuffer(cells, dtype=np.uint8)
    if not compare_distances(text, separator[0], mark, distances.radius, verdicts):
        return False
    if len(unsure := np.flatnonzero(verdicts == UNSURE)):
        words = cells.decode().split(separator.decode())
        try:
            answers = [distances.is_near(words[at].strip()) for at in unsure.tolist()]
        except InputError:
            return False
        if None in answers:
            return False
        verdicts[unsure] = np.array(answers, dtype=bool)
    return True
