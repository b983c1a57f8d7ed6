"""A cover as a table for a spreadsheet: each chosen set, its cost, and what it contributes."""

import csv
import io
from collections.abc import Iterator, Sequence

import numpy as np

from scp.formats.tables.delimited import DELIMITERS, first_records, long_cells_allowed, records
from scp.instance import Instance, outward_name
from scp.support.numbers import plain

HEADER = ("set", "cost", "covers", "only_covers")

_FORMULA_STARTS = ("=", "+", "-", "@")


def cover_table(
    instance: Instance, cover: Sequence[int], names: Sequence[object], delimiter: str
) -> str:
    """``names`` are those of the cover's columns."""
    covered = [instance.column(column) for column in cover]
    times = np.bincount(np.concatenate([np.empty(0, np.uint32), *covered]), minlength=1)
    lines = [_line(HEADER, delimiter)]
    for column, name, rows in zip(cover, names, covered, strict=True):
        own = [str(outward_name(instance.row_labels, row)) for row in rows[times[rows] == 1]]
        cost = plain(instance.costs[column])
        cells = _as_text(str(name)), cost, len(rows), _as_text("; ".join(map(_listed, own)))
        lines.append(_line(cells, delimiter))
    return "".join(line + "\n" for line in lines)


def delimiter_of_cover(data: bytes) -> str | None:
    """None unless this is a table that starts with the titles of a cover."""
    for delimiter in DELIMITERS:
        for _, cells in first_records(data[:200], delimiter)[:1]:
            if [cell.lower() for cell in cells[:3]] == list(HEADER[:3]):
                return delimiter
    return None


def names_in_cover(data: bytes, delimiter: str) -> Iterator[tuple[int, str]]:
    """Each set's line and name."""
    with long_cells_allowed():
        rows = list(records(data, delimiter, trim=False))
    for line, (name, *_) in rows[1:]:
        yield line, name[1:] if _as_text(name[1:]) == name else name


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from running a name as a formula, in a way that can be undone."""
    bare = cell.lstrip("'")
    is_risky = bare.startswith(("\t", "\r", "\n")) or bare.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_risky else cell


def _listed(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if ";" in name or '"' in name else name


def _line(cells: Sequence[object], delimiter: str) -> str:
    # The writer quotes a carriage return only while its own lines end with one.
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter).writerow(cells)
    return line.getvalue().removesuffix("\r\n")
