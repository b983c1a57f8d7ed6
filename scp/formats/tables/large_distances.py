"""The rows of a large table of distances, scanned by a kernel instead of cell by cell."""

import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from scp.formats.text.delimited import records
from scp.inputs.cells import JudgedRow, Region, Row
from scp.inputs.verdicts import Distances, Verdicts

_LARGE_BYTES = 2**21  # from here on, loading the kernel takes less time than it saves


def is_large(data: bytes) -> bool:
    has_lone_returns = b"\r" in data and data.count(b"\r") != data.count(b"\r\n")
    return len(data) >= _LARGE_BYTES and not has_lone_returns


def judged_rows(
    data: bytes, delimiter: str, region: Region, distances: Distances
) -> Iterator[Row | JudgedRow]:
    """A line that is anything but a name and unquoted cells comes as a ``Row``."""
    separator, has_names = delimiter.encode(), region.names_at is not None
    named = re.compile(rb' *"([^"]*)" *%s|([^"%s]*)%s' % (3 * (re.escape(separator),)))
    verdicts = np.empty(region.width - has_names, dtype=np.uint8)
    wanted = np.array(region.judged, dtype=np.intp) - has_names
    for number, line in islice(enumerate(io.BytesIO(data), 1), region.first_line - 1, None):
        name, cells = "", line.rstrip(b"\r\n")
        if has_names and (start := named.match(cells)):
            name, cells = (start[1] or start[2] or b"").decode().strip(), cells[start.end() :]
        is_plain = bool(name if has_names else cells.strip(separator + b" "))
        if is_plain and b'"' not in cells and _judge(cells, separator, distances, verdicts):
            yield JudgedRow(number, name, verdicts[wanted].tobytes())
        elif line.count(b'"') % 2:  # a cell runs on over a line break
            yield from records(data, delimiter, number)
            return
        else:
            yield from records(line, delimiter, numbered_from=number)


def _judge(cells: bytes, separator: bytes, distances: Distances, verdicts: Verdicts) -> bool:
    """Fill in each cell's verdict, or give False if the row is too long or too short."""
    from scp.formats.text.kernels import UNSURE, compare_distances

    mark = ord(distances.decimal_mark or "\0")
    text = np.frombuffer(cells, dtype=np.uint8)
    if not compare_distances(text, separator[0], mark, distances.radius, verdicts):
        return False
    if len(unsure := np.flatnonzero(verdicts == UNSURE)):
        words = cells.decode().split(separator.decode())
        verdicts[unsure] = [distances[words[at].strip()] for at in unsure.tolist()]
    return True
