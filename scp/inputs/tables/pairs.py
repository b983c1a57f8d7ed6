"""The instance of a list of pairs or trips whose columns have their roles.

A row with no element declares a set that covers nothing. Rows with no set, straight under the
header, declare the elements: their order, and those that no set covers.
"""

import re
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from scp.inputs.cells import Cell, Row, check_width, error_is_no_name, filled_width, first_error
from scp.inputs.incidence import Incidence, incidence_of_entries
from scp.inputs.limits import MAX_LISTED_ENTRIES, MAX_NAMES, check_limit
from scp.inputs.messages import at_line, note, quoted
from scp.inputs.names import is_numbering, note_look_alikes
from scp.inputs.numerals import Place, parse_costs
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.pairs import PairTable, check_lists
from scp.inputs.roles.titles import OF_ELEMENTS, Role, column_name, nothing_to_ignore
from scp.inputs.tables.numbers import NOUNS, as_fields, element_numbers
from scp.inputs.tables.trips import within_reach
from scp.inputs.verdicts import FILLER, Distances

_CHECK_EVERY_ROWS = 2**12
_SEPARATORS = {"\\t": "\t", "\\n": "\n", " ": None}
_PRINTED_LIST = re.compile(r"\[(.*)\]|\{(.*)\}|(?:c|set)\((.*)\)", re.DOTALL)


def incidence(table: PairTable, options: ReadingOptions) -> Incidence:
    pairs = _Pairs(table, options)
    for count, row in enumerate(_named_rows(table)):
        pairs.add(row)
        if count % _CHECK_EVERY_ROWS == 0:
            pairs.check_limits()
    read = pairs.incidence()
    return read.transposed() if options.transpose else read


def _named_rows(table: PairTable) -> Iterable[Row]:
    """The rows that are not ignored, with labels in the columns of names."""
    places = [table.places[role] for role in (Role.SET_NAMES, Role.ELEMENT_NAMES)]

    def rows() -> Iterator[Row]:
        unmet = set(table.ignored_rows)
        for line, cells in table.rows():
            own = [at for at in places if at < len(cells)]
            names, cells = table.grid.names(cells[at] for at in own), cells.copy()
            for at, name in zip(own, names, strict=True):
                cells[at] = name
            if table.ignored_rows:
                unmet -= (met := table.ignored_rows.intersection(map(str, names)))
                if met:
                    continue
            yield Row(line, cells)
        if unmet:
            raise nothing_to_ignore(min(unmet))

    return table.rows() if table.grid.are_cells_names and not table.ignored_rows else rows()


class _Pairs:
    def __init__(self, table: PairTable, options: ReadingOptions) -> None:
        self._table, self._header, self._options = table, table.header, options
        places, self._delimiter = table.places, table.grid.delimiter
        self._set_at, self._element_at = places[Role.SET_NAMES], places[Role.ELEMENT_NAMES]
        self._cost_at, self._distance_at = places.get(Role.COSTS), places.get(Role.DISTANCES, 0)
        self._width = filled_width(self._header.cells)
        self._least_width = max(self._set_at, self._element_at, self._distance_at) + 1
        self._spare = table.spare or None
        self._element_title = str(self._header.cells[self._element_at]).lower()
        self._may_repeat_header = bool(self._delimiter and self._header.line)
        self._distances = None
        if radius := options.radius:
            sample = [[row.at(self._distance_at)] for row in table.first_rows]
            self._distances = Distances(radius.length, table.grid.point_is_decimal, sample)
        self._sets: dict[Hashable, int] = {}
        self._elements: dict[Hashable, int] = {}
        self._rows, self._columns, self._first_lines = array("i"), array("i"), array("i")
        self._verdicts = bytearray()
        self._empty_sets: dict[int, int] = {}
        self._cost_lines: dict[tuple[Hashable, Cell], int] = {}
        self._number_lines: dict[int, dict[tuple[Hashable, Cell], int]]
        self._number_lines = {at: {} for at in table.number_places()}
        self._has_declarations = False

    def add(self, row: Row) -> None:
        line, cells = row
        if len(cells) != self._width:
            cells = self._fitted(row)
        sets, elements, cost_at = self._sets, self._elements, self._cost_at
        name, element = cells[self._set_at], cells[self._element_at]
        if self._may_repeat_header and element.lower().rstrip('"').endswith(self._element_title):
            self._check_is_no_header(row)
        if self._spare is not None:
            self._spare.add(row)
        cost = cells[cost_at] if cost_at is not None and cost_at < len(cells) else ""
        listed = (
            () if element == "" else self._listed(element) if self._options.split else (element,)
        )
        if self._number_lines:
            self._add_numbers(row, listed)
        if name == "":
            if sets or cost != "" or not listed:
                raise at_line(line, "the set's name is missing; give it on every row")
            for element in listed:
                elements.setdefault(element, len(elements))
            self._has_declarations = True
            return
        column = sets.setdefault(name, len(sets))
        if column == len(self._first_lines):
            self._first_lines.append(line)
        if cost != "":
            self._cost_lines.setdefault((name, cost), line)
        if not listed:
            self._empty_sets.setdefault(column, line)
        for element in listed:
            self._rows.append(elements.setdefault(element, len(elements)))
            self._columns.append(column)
        if self._distances is not None:
            if (verdict := self._distances[cells[self._distance_at]]) >= FILLER:
                raise self._bad_distance(self._distances, row)
            self._verdicts.extend([verdict] * len(listed))
        if len(listed) > 1:
            self.check_limits()

    def _add_numbers(self, row: Row, listed: Sequence[Hashable]) -> None:
        for at, lines in self._number_lines.items():
            cell = row.at(at)
            if cell != "" and len(listed) > 1 and at == self._table.places.get(Role.VALUES):
                cause = "the row has one value, and lists several elements"
                raise at_line(row.line, f"{cause}; give each element a row with its value")
            for element in listed:
                lines.setdefault((element, cell), row.line)

    def check_limits(self) -> None:
        for lines in self._number_lines.values():
            check_limit(len(lines), 2 * MAX_NAMES, "values and times")
        check_limit(len(self._sets), MAX_NAMES, "named sets")
        check_limit(len(self._elements), MAX_NAMES, "named elements")
        check_limit(len(self._cost_lines), MAX_NAMES, "costs")
        check_limit(len(self._rows), MAX_LISTED_ENTRIES, "entries")

    def incidence(self) -> Incidence:
        self.check_limits()
        names, labels = list(self._sets), list(self._elements)
        rows, columns = np.asarray(self._rows), np.asarray(self._columns)
        self._sets.clear()
        self._elements.clear()
        self._check_names(names, labels)
        costs = None if self._cost_at is None else self._costs(names)
        if not self._has_declarations and is_numbering(labels):
            rows = np.array(labels, dtype=np.int32)[rows] - 1
            labels.sort(key=int)  # type: ignore[arg-type]
        roles = [role for role in OF_ELEMENTS if role in self._table.places]
        numbers = {role: self._numbers(role, labels) for role in roles}
        if self._distances is None:
            read = incidence_of_entries(
                rows, columns, (len(labels), len(names)), None, labels, names
            )
        else:
            verdicts = np.frombuffer(self._verdicts, dtype=np.uint8)
            trips = rows, columns, verdicts, labels, names
            may_grow = not (costs or numbers)
            read = within_reach(*trips, may_mend=not self._options.as_given, may_grow=may_grow)
        return replace(read, costs=costs, roles=self._table.shown(), **as_fields(numbers))

    def _fitted(self, row: Row) -> list[Cell]:
        """The cells of a row that is longer or shorter than the header."""
        line, cells = row
        cost_at, last = self._cost_at, self._width - 1
        if self._options.split == self._delimiter and self._element_at == last < len(cells):
            return [*cells[:last], self._delimiter.join(cells[last:])]  # a list with no quotes
        check_width(row, self._least_width, self._width, self._delimiter)
        if self._delimiter == "," and cost_at is not None and len(cells) > len(self._header.cells):
            _refuse_split_cost(line, cells[cost_at : cost_at + 2])
        return cells

    def _check_is_no_header(self, row: Row) -> None:
        """Files joined end to end repeat the header, perhaps in another case or after a mark."""
        again = [cell.strip('\ufeff"').lower() for cell in row.cells]
        if again == [cell.lower() for cell in self._header.cells]:
            raise at_line(row.line, "the header is repeated")

    def _listed(self, cell: Cell) -> list[Cell]:
        if not isinstance(cell, str):
            return [cell]
        split = self._options.split or ""
        separator = _SEPARATORS.get(split, split.strip() or split)
        printed = _PRINTED_LIST.fullmatch(cell)  # as Python, R and JSON print a list
        if printed and not re.search(r"[\[\]{}]", inner := printed[printed.lastindex or 0]):
            items = [_unquoted(item.strip()) for item in inner.split(separator)]
        else:
            items = [item.strip() for item in cell.split(separator)]
        return [item for item in items if item]

    def _bad_distance(self, distances: Distances, row: Row) -> Exception:
        name = column_name(self._header, self._distance_at)
        return at_line(row.line, distances.fault(row.cells[self._distance_at], name))

    def _check_names(self, names: list[Hashable], labels: list[Hashable]) -> None:
        empty_sets, options, table = self._empty_sets, self._options, self._table
        for at, own in ((self._set_at, names), (self._element_at, labels)):
            if (error := first_error(own)) is not None:
                line = next(row.line for row in table.rows() if str(own[error]) in str(row.at(at)))
                raise at_line(line, error_is_no_name(own[error]))
            if table.grid.delimiter and not options.as_given and "NA" in own:
                note("'NA' is read as a name; if it marks a missing value, leave those cells blank")
        for column in empty_sets.keys() & self._columns if empty_sets else ():
            cause = f"set {quoted(names[column])} has no element on this row"
            raise at_line(empty_sets[column], cause)
        is_every_pair = min(len(names), len(labels)) > 1 and self._distances is None
        is_every_pair = is_every_pair and len(self._rows) == len(names) * len(labels)
        has_own_titles = bool(options.set_column or options.element_column)
        table.spare.settle(table.places, is_every_pair and not options.as_given, has_own_titles)
        is_one_row_each = len(self._columns) == len(names) - len(empty_sets)
        if (
            is_one_row_each
            and not (options.split or options.as_given)
            and table.grid.header is None
        ):
            check_lists(self._header, self._header.cells[self._element_at], labels)
        if empty_sets:
            column, line = next(iter(empty_sets.items()))
            note(f"{table.grid.place(line)}: set {quoted(names[column])} covers no element")
        note_look_alikes(names, "sets")
        note_look_alikes(labels, "elements")

    def _costs(self, names: list[Hashable]) -> list[float]:
        cost_lines, grid = self._cost_lines, self._table.grid
        places: dict[Cell, Place] = {}
        for (name, cell), line in cost_lines.items():
            places.setdefault(cell, Place(line, name))
        values = parse_costs(places, grid.point_is_decimal)
        cells: dict[Hashable, Cell] = {}
        for (name, cell), line in cost_lines.items():
            earlier = cells.setdefault(name, cell)
            if values[earlier] != values[cell]:
                both = f"{cell} here and {earlier} on {grid.place(cost_lines[name, earlier])}"
                raise at_line(line, f"set {quoted(name)} has two costs: {both}")
        for name, line in zip(names, self._first_lines, strict=True):
            if name not in cells:
                raise at_line(line, f"set {quoted(name)} has no cost")
        return [values[cells[name]] for name in names]

    def _numbers(self, role: Role, labels: list[Hashable]) -> NDArray[np.float64]:
        """An element's number is on one of its rows, or on several alike."""
        grid, all_lines = self._table.grid, self._number_lines[self._table.places[role]]
        filled = {element for element, cell in all_lines if cell != ""}
        lines = {key: at for key, at in all_lines.items() if key[1] != "" or key[0] not in filled}
        owners, cells = [element for element, _ in lines], [cell for _, cell in lines]
        numbers = element_numbers(role, cells, lines.values(), owners, grid.point_is_decimal)
        firsts: dict[Hashable, int] = {}
        for at, (element, cell) in enumerate(lines):
            if numbers[first := firsts.setdefault(element, at)] != numbers[at]:
                earlier = f"{cells[first]} on {grid.place(lines[element, cells[first]])}"
                cause = f"element {quoted(element)} has more than one {NOUNS[role]}"
                raise at_line(lines[element, cell], f"{cause}: {cell} here and {earlier}")
        return numbers[[firsts[label] for label in labels]]


def _refuse_split_cost(line: int, parts: list[str]) -> None:
    """A decimal comma without quotes pushes half of the cost into the next column."""
    if all(part.isdecimal() for part in parts):
        cost = ",".join(parts)
        raise at_line(line, f"the row has a cell too many; if the cost is {cost}, put it in quotes")


def _unquoted(item: str) -> str:
    return item[1:-1] if len(item) > 1 and item[0] == item[-1] and item[0] in "'\"" else item
