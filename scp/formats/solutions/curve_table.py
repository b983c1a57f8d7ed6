"""A curve as a table for a spreadsheet, with a line for each point."""

from collections.abc import Hashable, Sequence

from scp.curve import Curve
from scp.formats.solutions.cover_table import in_one_cell
from scp.support.numbers import plain
from scp.support.spreadsheets import csv_line

_HEADER = "budget", "cost", "covered", "share", "upper_bound", "sets", "cover"


def curve_table(curve: Curve, names: Sequence[Sequence[Hashable]], delimiter: str) -> str:
    """``names`` are those of each point's sets."""
    lines = [csv_line(_HEADER, delimiter)]
    for point, cover in zip(curve.points, names, strict=True):
        share = point.covered / curve.total_value if curve.total_value else 1
        numbers = point.budget, point.cost, point.covered, share, point.upper_bound, len(cover)
        lines.append(csv_line([*map(plain, numbers), in_one_cell(cover)], delimiter))
    return "".join(lines)
