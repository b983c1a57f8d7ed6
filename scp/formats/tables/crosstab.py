"""A table that is a matrix of marks or of distances.

The sets are its columns, with their costs in a row ``cost``. With ``transpose`` they are its rows,
with their costs in a column. A right-hand side lies the other way.
"""

import re
from array import array
from collections.abc import Iterable, Iterator

import numpy as np

from scp.errors import InputError
from scp.formats.tables import doubts
from scp.formats.tables.cell_values import Distances, Marks, is_distance, mark
from scp.formats.tables.costs import Place, parse_costs, possible_values
from scp.formats.tables.large_distances import ScannedRow, is_large, scanned_rows
from scp.formats.tables.matrix_layout import LAYOUTS, Layout, LayoutFinder
from scp.formats.tables.titles import Titles, advice_for_pairs, heading
from scp.formats.text.delimited import Record, check_width
from scp.inputs import other_problems
from scp.inputs.limits import MAX_LISTED_ENTRIES, MAX_NAMES, check_limit
from scp.inputs.messages import at_line, note, on_line, quoted
from scp.inputs.options import ReadingOptions
from scp.instance import Instance, from_columns, from_rows

_SETS_FIRST = re.compile(r"sets? *[\\/] *elements?", re.IGNORECASE)


def read(
    data: bytes,
    delimiter: str,
    sample: list[Record],
    values: Marks | Distances,
    options: ReadingOptions,
) -> Instance:
    if options.transpose and options.element_column:
        raise InputError("with --transpose a matrix's rows are the sets, so give --set-column")
    titles, has_sets_in_rows = Titles(options), options.transpose or bool(options.set_column)
    finder = LayoutFinder(values, titles, "set" if has_sets_in_rows else "element")
    layout = finder.find(data, delimiter, sample)
    return _Crosstab(layout, delimiter, values, titles, has_sets_in_rows).read(data)


class _Crosstab:
    def __init__(
        self,
        layout: Layout,
        delimiter: str,
        values: Marks | Distances,
        titles: Titles,
        has_sets_in_rows: bool,
    ) -> None:
        self._layout, self._delimiter, self._values = layout, delimiter, values
        self._titles, self._has_sets_in_rows = titles, has_sets_in_rows
        self._kinds = ("set", "element") if has_sets_in_rows else ("element", "set")
        self._side_columns = self._find_side_columns()
        self._places = [
            at for at in range(layout.has_labels, layout.width) if at not in self._side_columns
        ]
        self._names = layout.header and [layout.header.cells[at] for at in self._places]
        self._label_lines: dict[str, int] = {}
        self._costs: list[tuple[str, Place]] = []

    def read(self, data: bytes) -> Instance:
        self._check_first_rows()
        self._check_header()
        starts, indices = array("q", [0]), array("i")
        for row in self._rows(data):
            if isinstance(row, ScannedRow):
                self._add_label(row.line, row.label)
                indices.frombytes(row.covering.astype(np.int32).tobytes())
            elif (covering := self._read_row(row)) is None:
                continue
            else:
                indices.extend(covering)
            starts.append(len(indices))
            check_limit(len(indices), MAX_LISTED_ENTRIES, "entries")
        labels = list(self._label_lines) if self._layout.has_labels else None
        costs, width = self._parsed_costs(), len(self._places)
        if self._has_sets_in_rows:
            instance = from_columns(starts, indices, width, costs, self._names, labels)
        else:
            instance = from_rows(starts, indices, width, costs, labels, self._names)
        self._tell_doubts(instance)
        return instance

    def _rows(self, data: bytes) -> Iterable[Record | ScannedRow]:
        layout, values = self._layout, self._values
        is_plain = layout.is_unmoved and not self._side_columns
        if isinstance(values, Distances) and is_plain and is_large(data):
            return scanned_rows(data, self._delimiter, layout, values, self._is_side_label)
        return layout.body

    def _find_side_columns(self) -> dict[int, str]:
        """The columns that hold no marks: ``cost``, ``sense`` or ``right side``, by place."""
        header, sides = self._layout.header, {}
        rows = [
            row.cells for row in self._layout.first_rows if not self._is_side_label(row.cells[0])
        ]
        for at, title in enumerate(header.cells if header else ()):
            if at < self._layout.has_labels:
                continue
            if self._titles.role(title) == "cost":
                sides[at] = "cost"
            elif self._has_sets_in_rows:
                continue
            elif rows and all(other_problems.is_sense("".join(row[at : at + 1])) for row in rows):
                sides[at] = "sense"
            elif other_problems.is_right_side(title) or sides.get(at - 1) == "sense":
                sides[at] = "right side"
        return sides

    def _is_side_label(self, label: str) -> bool:
        if not (self._layout.header and self._layout.has_labels):
            return False
        is_right_side = self._has_sets_in_rows and other_problems.is_right_side(label)
        return is_right_side or self._titles.role(label) == "cost"

    def _read_row(self, record: Record) -> list[int] | None:
        """The places that a row marks; None for a row of costs or a right-hand side."""
        if self._side_columns and self._is_side_label(record.cells[0]):
            blanks = [""] * (self._layout.width - len(record.cells))  # where two margins meet
            record = Record(record.line, record.cells + blanks)
        check_width(record, self._layout.width, self._layout.width, self._delimiter)
        line, label, cells = record.line, record.cells[0], self._value_cells(record)
        if self._is_side_label(label):
            self._read_side_row(record, cells)
            return None
        self._add_label(line, label)
        try:
            for at, side in self._side_columns.items():
                self._read_side_cell(side, at, record)
            covering = self._values.covering(cells)
        except InputError as error:
            raise at_line(line, str(error)) from None
        if covering is None:
            raise self._bad_cell(record)
        return covering

    def _value_cells(self, record: Record) -> list[str]:
        if self._side_columns:
            return [record.cells[at] for at in self._places if at < len(record.cells)]
        return record.cells[self._layout.has_labels : self._layout.width]

    def _add_label(self, line: int, label: str) -> None:
        if not self._layout.has_labels:
            return
        if not label:
            raise at_line(line, f"the {self._kinds[0]}'s name is missing")
        if (earlier := self._label_lines.setdefault(label, line)) != line:
            raise at_line(line, f"{self._kinds[0]} {quoted(label)} is on line {earlier} too")
        check_limit(len(self._label_lines), MAX_NAMES, f"named {self._kinds[0]}s")

    def _read_side_cell(self, side: str, at: int, record: Record) -> None:
        cell, title = record.cells[at], self._title(at)
        if side == "cost":
            check_limit(len(self._costs), MAX_NAMES, "costs")
            name = record.cells[0] if self._layout.has_labels else str(len(self._costs) + 1)
            self._costs.append((cell, Place(record.line, name)))
        elif side == "right side":
            _check_right_side(title or "the last column", cell)
        elif other_problems.is_sense(cell):
            other_problems.check_sense(cell)
        else:
            raise InputError(f"{quoted(cell)} is not a sign such as >=")

    def _read_side_row(self, record: Record, cells: list[str]) -> None:
        line, label = record.line, record.cells[0]
        if self._titles.role(label) != "cost":
            with on_line(line):
                for cell in dict.fromkeys(cells):
                    _check_right_side(label, cell)
            note(f"row {quoted(label)} is taken as the right-hand side, and not as a set")
            return
        if self._has_sets_in_rows:
            advice = "leave out --transpose, or move the costs to a column"
            raise at_line(line, f"row {quoted(label)} shows that the sets are in columns; {advice}")
        if self._costs:
            raise at_line(line, "there are two rows of costs")
        if set(cells) <= {"0", "1"} and "0" in cells and "cost" not in self._titles.given:
            advice = "write costs as 0.0 and 1.0, or rename the element"
            raise at_line(line, f"row {quoted(label)} may be the costs or an element; {advice}")
        for at, side in self._side_columns.items():
            if side == "right side" and possible_values(record.cells[at]) - {0}:
                cause = f"column {quoted(self._title(at))} may be the right-hand side or a set"
                raise at_line(line, f"{cause}, as it has a cost; clear the cost, or rename the set")
        names = self._names or []
        self._costs = [(cell, Place(line, name)) for cell, name in zip(cells, names, strict=True)]

    def _parsed_costs(self) -> list[float] | None:
        if not self._costs:
            if title := self._titles.given.get("cost"):
                raise InputError(f"no row or column is titled {quoted(title)}")
            return None
        values = parse_costs(dict(self._costs), self._delimiter)
        return [values[text] for text, _ in self._costs]

    def _title(self, at: int) -> str:
        return self._layout.header.cells[at] if self._layout.header else ""

    def _check_first_rows(self) -> None:
        """Pairs under other titles end up here too, so say what would read them."""
        for row in self._layout.first_rows if self._layout.header else ():
            cells = self._value_cells(row)
            if not (self._is_side_label(row.cells[0]) or all(map(self._values.is_value, cells))):
                raise self._bad_cell(row, is_early=True)

    def _check_header(self) -> None:
        header, names = self._layout.header, self._names
        if header is None or names is None:
            return
        with on_line(header.line):
            self._check_orientation(header, names)
            seen = set()
            for at, name in zip(self._places, names, strict=True):
                if not name:
                    raise InputError(f"cell {at + 1} of the header names no {self._kinds[1]}")
                if name in seen:
                    raise InputError(f"two {self._kinds[1]}s are named {quoted(name)}")
                seen.add(name)

    def _check_orientation(self, header: Record, names: list[str]) -> None:
        corner, costs = header.cells[0], list(self._side_columns.values()).count("cost")
        role = self._titles.role(corner)
        if costs and (not names or (role == "element" and not self._has_sets_in_rows)):
            raise InputError(f"{_missing_columns(header) or 'the header is missing'}: {LAYOUTS}")
        labels = {row.cells[0] for row in self._layout.first_rows}
        is_square = isinstance(self._values, Distances) and labels <= set(names)
        is_headed = not corner or role == self._kinds[0] or is_square
        if not names or (not is_headed and all(map(self._values.is_value, names)) and any(names)):
            advice = f"if these numbers are names, give --{self._kinds[0]}-column {quoted(corner)}"
            is_marks = isinstance(self._values, Marks)
            raise InputError(f"the header is missing: {LAYOUTS if is_marks else advice}")
        if costs > 1 and self._has_sets_in_rows:
            raise InputError("the header has two columns for the cost")
        is_set_corner = self._layout.has_labels and (role == "set" or _SETS_FIRST.fullmatch(corner))
        if (costs or is_set_corner) and not self._has_sets_in_rows:
            raise InputError("the sets seem to be in rows; if they are, give --transpose")

    def _bad_cell(self, record: Record, is_early: bool = False) -> InputError:
        at, cell = next(self._bad_cells(record))
        name = quoted(self._title(at)) if self._layout.header else at + 1
        cause = f"{quoted(cell)} in column {name} is not {self._values.expected}"
        header, rows = self._layout.header, self._layout.first_rows
        if self._layout.has_labels and other_problems.is_budget(record.cells[0]):
            return at_line(record.line, f"{cause}; {other_problems.BUDGETED}")
        is_early = is_early and isinstance(self._values, Marks)
        advice = []
        cells = [cell for row in rows for cell in self._value_cells(row)]
        column = ["".join(row.cells[at : at + 1]) for row in rows]
        labels = {row.cells[0] for row in rows}
        has_repeats = self._layout.has_labels and len(labels) < len(rows)
        is_numbers = all(map(is_distance, cells)) and len(self._places) > 1 and not has_repeats
        if isinstance(self._values, Marks) and is_numbers:
            advice.append("if the cells are distances, give --within R")
        elif header and (has_repeats or len(self._places) == 1 or _is_mostly_text(column)):
            if missing := _missing_columns(header):
                cause = f"{missing}, and {cause}"
            advice.append(advice_for_pairs(header, rows))
        layouts = f": {LAYOUTS}" * is_early
        return at_line(record.line, "; ".join([cause + layouts, *advice]))

    def _bad_cells(self, record: Record) -> Iterator[tuple[int, str]]:
        for at, cell in zip(self._places, self._value_cells(record), strict=False):
            if not self._values.is_value(cell) or min(possible_values(cell), default=0) < 0:
                yield at, cell

    def _tell_doubts(self, instance: Instance) -> None:
        for at, side in self._side_columns.items():
            if side == "right side":
                title = quoted(self._title(at)) if self._title(at) else at + 1
                note(f"column {title} is taken as the right-hand side, and not as a set")
        if isinstance(self._values, Distances):
            doubts.refuse_totals(instance)
            doubts.note_odd_distances(instance)
        else:
            doubts.note_totals(instance.column_labels, "a set")
            doubts.note_totals(instance.row_labels, "an element")
            doubts.check_right_sides(instance, has_costs=bool(self._costs))


def _check_right_side(title: str, cell: str) -> None:
    number = cell.removeprefix(">=").removeprefix("≥").strip()
    value = 1 if mark(number) else max(possible_values(number), default=None)
    other_problems.check_right_side(title, cell, value)


def _is_mostly_text(cells: list[str]) -> bool:
    return 2 * sum(map(is_distance, cells)) < len(cells)


def _missing_columns(header: Record) -> str | None:
    """In words, what a header that starts on a table of pairs lacks."""
    roles = set(map(heading, header.cells))
    lacking = [role for role in ("set", "element") if role not in roles]
    return f"the column '{lacking[0]}' is missing" if len(lacking) == 1 else None
