"""A cover as a table for a spreadsheet: each chosen set, its cost, and what it contributes."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from scp.formats.solutions.contributions import Worths, contributions
from scp.formats.text.delimited import DELIMITERS, first_records, long_cells_allowed, records
from scp.inputs.messages import at_line, note, quoted
from scp.inputs.numerals import possible_values
from scp.instance import Instance, outward_name
from scp.support.numbers import plain
from scp.support.spreadsheets import as_text, csv_line

HEADER = ("set", "cost", "covers", "only_covers")

_VALUE_TITLES = ("value", "only_value")
_COST_TOLERANCE = 1e-6  # a spreadsheet may save fewer digits than it was given


class ChosenSet(NamedTuple):
    line: int
    name: str
    cost: str
    """The cell as typed, or empty if the table has no costs."""


def cover_table(
    instance: Instance,
    cover: Sequence[int],
    names: Sequence[Hashable],
    delimiter: str,
    worths: Worths,
) -> str:
    """``names`` are those of the cover's columns."""
    has_values, worth_titles = instance.values is not None, tuple(next(iter(worths.values()), ()))
    lines = [csv_line(HEADER + _VALUE_TITLES * has_values + worth_titles, delimiter)]
    for column, name, own in zip(cover, names, contributions(instance, cover), strict=True):
        only = in_one_cell(outward_name(instance.row_labels, row) for row in own.own_rows)
        cells = [str(name), plain(instance.costs[column]), len(own.rows), only]
        values = [plain(own.value), plain(own.own_value)] * has_values
        worth = [_cell(worths.get(name, {}).get(title)) for title in worth_titles]
        lines.append(csv_line(cells + values + worth, delimiter))
    return "".join(lines)


def in_one_cell(names: Iterable[object]) -> str:
    return "; ".join(_listed(str(name)) for name in names)


def delimiter_of_cover(data: bytes) -> str | None:
    """None unless this is a table with the titles of a cover, or with the first few of them."""
    for delimiter in DELIMITERS:
        if (titles := _titles(data, delimiter)[:3]) and titles == HEADER[: len(titles)]:
            return delimiter
    return None


def has_all_titles(data: bytes) -> bool:
    """Whether the header is the one that ``cover_table`` writes, which no instance has."""
    return any(_titles(data, delimiter)[: len(HEADER)] == HEADER for delimiter in DELIMITERS)


def chosen_sets(data: bytes, delimiter: str) -> Iterator[ChosenSet]:
    with long_cells_allowed():
        header, *rows = records(data, delimiter, trim=False)
    for line, (name, *others) in rows:
        if len(header.cells) == 1 and any(others):
            raise at_line(line, "give one set on each line, in quotes if its name has a comma")
        name = name[1:] if as_text(name[1:]) == name else name
        yield ChosenSet(line, name, others[0].strip() if others else "")


def note_other_costs(chosen: Sequence[ChosenSet], costs: Sequence[float]) -> None:
    """Tell the user if the table's costs are not the instance's, which are the ones that count."""
    for (line, name, cell), cost in zip(chosen, costs, strict=True):
        values = possible_values(cell)
        if values and not any(math.isclose(v, cost, rel_tol=_COST_TOLERANCE) for v in values):
            note(
                f"line {line}: {quoted(name)} costs {cell} here, but {plain(cost)} in the instance;"
                " was the cover made with other options?"
            )
            return


def _cell(figure: float | bool | None) -> object:
    return ("yes" if figure else "no") if isinstance(figure, bool) else figure


def _titles(data: bytes, delimiter: str) -> tuple[str, ...]:
    header = first_records(data[:200], delimiter)[:1]
    return tuple(cell.lower() for _, cells in header for cell in cells)


def _listed(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if ";" in name or '"' in name else name
