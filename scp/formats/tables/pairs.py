"""A table of ``set,element[,cost]`` rows.

A row with no element declares a set that covers nothing. Rows with no set, straight under the
header, declare the elements: their order, and those that no set covers.
"""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from scp.errors import InputError
from scp.formats.plain.numeric import lists_from_one
from scp.formats.tables import doubts
from scp.formats.tables.cell_values import Distances, is_distance
from scp.formats.tables.costs import Place, cost_text, parse_costs
from scp.formats.tables.titles import Titles
from scp.formats.text.delimited import Record, check_width, filled_width, is_rule
from scp.formats.text.storable_names import names_or_numbers
from scp.inputs.limits import MAX_LISTED_ENTRIES, MAX_NAMES, check_limit
from scp.inputs.messages import at_line, note, quoted
from scp.inputs.options import ReadingOptions
from scp.instance import Instance, from_entries

_CHECK_EVERY_ROWS = 2**12
_SEPARATORS = {"\\t": "\t", "\\n": "\n", " ": None}
_PRINTED_LIST = re.compile(r"\[(.*)\]|\{(.*)\}", re.DOTALL)


def read(
    header: Record,
    body: Iterator[Record],
    sample: list[Record],
    delimiter: str,
    options: ReadingOptions,
) -> Instance:
    first = next(body, None)
    if first is not None and is_rule(first.cells):
        first = next(body, None)
    if first is None:
        raise at_line(header.line, "there are no rows under the header")
    table = _Pairs(
        header, [first, *(row for row in sample if row.line > first.line)], delimiter, options
    )
    for count, record in enumerate(chain([first], body)):
        table.add(record)
        if count % _CHECK_EVERY_ROWS == 0:
            table.check_limits()
    return table.instance()


class _Pairs:
    def __init__(
        self, header: Record, first_rows: list[Record], delimiter: str, options: ReadingOptions
    ) -> None:
        self._header, self._delimiter, self._options = header, delimiter, options
        self._set_at, self._element_at, self._cost_at = _positions(header, Titles(options))
        self._width = filled_width(header.cells)
        used = [self._set_at, self._element_at, self._cost_at]
        self._distance_at, self._distances = 0, None
        if options.within is not None:
            self._distance_at = at = _distance_position(header, first_rows, used)
            cells = [
                Record(line, ["", *cells[at : at + 1]]) for line, cells in [header, *first_rows]
            ]
            self._distances = Distances(options.within, delimiter, cells)
            used.append(at)
        self._least_width = max(self._set_at, self._element_at, self._distance_at) + 1
        self._spare = doubts.SpareColumns(header, used)
        self._sets: dict[str, int] = {}
        self._elements: dict[str, int] = {}
        self._rows, self._columns, self._first_lines = array("i"), array("i"), array("i")
        self._empty_sets: dict[int, int] = {}
        self._cost_lines: dict[tuple[str, str], int] = {}
        self._has_declarations = False

    def add(self, record: Record) -> None:
        line, cells = record
        if len(cells) != self._width:
            cells = self._fitted(record)
        sets, elements, cost_at = self._sets, self._elements, self._cost_at
        name, element = cells[self._set_at], cells[self._element_at]
        if _repeats(self._header, self._element_at, cells):
            raise at_line(line, "the header is repeated")
        self._spare.add(record)
        cost = cells[cost_at] if cost_at is not None and cost_at < len(cells) else ""
        listed = self._listed(element) if self._options.split else (element,) if element else ()
        if not name:
            if sets or cost or not listed:
                raise at_line(line, "the set's name is missing; give it on every row")
            for element in listed:
                elements.setdefault(element, len(elements))
            self._has_declarations = True
            return
        column = sets.setdefault(name, len(sets))
        if column == len(self._first_lines):
            self._first_lines.append(line)
        if cost:
            self._cost_lines.setdefault((name, cost), line)
        if not listed:
            self._empty_sets.setdefault(column, line)
        is_covered = self._distances is None or _is_near(
            self._distances, line, cells[self._distance_at]
        )
        for element in listed:
            row = elements.setdefault(element, len(elements))
            if is_covered:
                self._rows.append(row)
                self._columns.append(column)
        if len(listed) > 1:
            self.check_limits()

    def check_limits(self) -> None:
        check_limit(len(self._sets), MAX_NAMES, "named sets")
        check_limit(len(self._elements), MAX_NAMES, "named elements")
        check_limit(len(self._cost_lines), MAX_NAMES, "costs")
        check_limit(len(self._rows), MAX_LISTED_ENTRIES, "entries")

    def instance(self) -> Instance:
        self.check_limits()
        names, labels, rows = list(self._sets), list(self._elements), np.asarray(self._rows)
        self._sets.clear()
        self._elements.clear()
        self._tell_doubts(names, labels)
        costs = None
        if self._cost_at is not None:
            costs = _costs(names, self._first_lines, self._cost_lines, self._delimiter)
        if not self._has_declarations and _is_numbering(labels):
            rows = np.array(labels, dtype=np.int32)[rows] - 1
            labels.sort(key=int)
        instance = from_entries(
            rows, self._columns, (len(labels), len(names)), costs, labels, names
        )
        if self._distances is not None:
            doubts.note_odd_distances(instance)
        return instance

    def _fitted(self, record: Record) -> list[str]:
        """The cells of a row that is longer or shorter than the header."""
        line, cells = record
        cost_at, last = self._cost_at, self._width - 1
        if self._options.split == self._delimiter and self._element_at == last < len(cells):
            return [*cells[:last], self._delimiter.join(cells[last:])]  # a list with no quotes
        check_width(record, self._least_width, self._width, self._delimiter)
        if self._delimiter == "," and cost_at is not None and len(cells) > len(self._header.cells):
            _refuse_split_cost(line, cells[cost_at : cost_at + 2])
        return cells

    def _listed(self, cell: str) -> list[str]:
        split = self._options.split or ""
        separator = _SEPARATORS.get(split, split.strip() or split)
        printed = _PRINTED_LIST.fullmatch(cell)  # as Python and JSON print a list
        if printed and not re.search(r"[\[\]{}]", inner := printed[1] or printed[2] or ""):
            items = [_unquoted(item.strip()) for item in inner.split(separator)]
        else:
            items = [item.strip() for item in cell.split(separator)]
        return [item for item in items if item]

    def _tell_doubts(self, names: list[str], labels: list[str]) -> None:
        empty_sets, options = self._empty_sets, self._options
        for column in empty_sets.keys() & self._columns if empty_sets else ():
            cause = f"set {quoted(names[column])} has no element on this row"
            raise at_line(empty_sets[column], cause)
        if empty_sets:
            column, line = next(iter(empty_sets.items()))
            note(f"line {line}: set {quoted(names[column])} covers no element")
        are_titles_given = bool(options.set_column or options.element_column)
        self._spare.check(self._cost_at is None, are_titles_given)
        if len(self._columns) == len(names) - len(empty_sets):
            title = self._header.cells[self._element_at]
            doubts.check_lists(self._header.line, "" if options.split else title, labels)
        doubts.note_look_alikes(names, "sets")
        doubts.note_look_alikes(labels, "elements")


def write(instance: Instance, delimiter: str = ",") -> Iterator[str]:
    def cells(names: list[str]) -> list[str]:
        special = re.compile(rf'["\r\n{delimiter}]')
        return ['"' + n.replace('"', '""') + '"' if special.search(n) else n for n in names]

    labels = names_or_numbers(instance.row_labels, instance.n_rows, "row", "csv", _repair)
    names = names_or_numbers(instance.column_labels, instance.n_columns, "column", "csv", _repair)
    elements = cells(labels)
    yield delimiter.join(("set", "element", "cost\n"))
    if not _keeps_its_rows(instance, labels):
        yield from (f"{delimiter}{element}{delimiter}\n" for element in elements)
    covered = lists_from_one(instance.column_starts, instance.column_rows)
    for name, cost, numbers in zip(cells(names), instance.costs.tolist(), covered, strict=True):
        start, end = name + delimiter, f"{delimiter}{cost_text(cost, delimiter)}\n"
        yield start + (end + start).join(elements[number - 1] for number in numbers) + end


def _refuse_split_cost(line: int, parts: list[str]) -> None:
    """A decimal comma without quotes pushes half of the cost into the next column."""
    if all(part.isdecimal() for part in parts):
        cost = ",".join(parts)
        raise at_line(line, f"the row has a cell too many; if the cost is {cost}, put it in quotes")


def _repeats(header: Record, element_at: int, cells: list[str]) -> bool:
    """Files joined end to end repeat the header, perhaps in another case or after a mark."""
    if not cells[element_at].lower().rstrip('"').endswith(header.cells[element_at].lower()):
        return False
    again = [cell.strip('\ufeff"').lower() for cell in cells]
    return again == [cell.lower() for cell in header.cells]


def _unquoted(item: str) -> str:
    return item[1:-1] if len(item) > 1 and item[0] == item[-1] and item[0] in "'\"" else item


def _is_near(distances: Distances, line: int, cell: str) -> bool:
    try:
        is_near = distances.is_near(cell)
    except InputError as error:
        raise at_line(line, str(error)) from None
    if is_near is None:
        raise at_line(line, f"{quoted(cell)} is not {distances.expected}")
    return is_near


def _positions(header: Record, titles: Titles) -> tuple[int, int, int | None]:
    """Where the set, the element and the cost are."""
    titles.require("cost", header)
    roles = [titles.role(cell) for cell in header.cells]
    for role in ("set", "element", "cost"):
        if roles.count(role) > 1:
            raise at_line(header.line, f"the header has two columns for the {role}")
    cost_at = roles.index("cost") if "cost" in roles else None
    return roles.index("set"), roles.index("element"), cost_at


def _distance_position(header: Record, rows: list[Record], used: list[int | None]) -> int:
    spare = [at for at, title in enumerate(header.cells) if title and at not in used]
    places = [at for at in spare if is_distance("".join(rows[0].cells[at : at + 1]))]
    places = spare if len(spare) == 1 else places
    if len(places) != 1:
        found = " and ".join(quoted(header.cells[at]) for at in places) or "none"
        cause = "--within needs one column of distances, beside the sets, elements and costs"
        raise at_line(header.line, f"{cause}, and finds {found}")
    return places[0]


def _costs(
    names: list[str],
    first_lines: Sequence[int],
    cost_lines: dict[tuple[str, str], int],
    delimiter: str,
) -> list[float]:
    places: dict[str, Place] = {}
    for (name, text), line in cost_lines.items():
        places.setdefault(text, Place(line, name))
    values = parse_costs(places, delimiter)
    texts: dict[str, str] = {}
    for (name, text), line in cost_lines.items():
        earlier = texts.setdefault(name, text)
        if values[earlier] != values[text]:
            both = f"{text} here and {earlier} on line {cost_lines[name, earlier]}"
            raise at_line(line, f"set {quoted(name)} has two costs: {both}")
    for name, line in zip(names, first_lines, strict=True):
        if name not in texts:
            raise at_line(line, f"set {quoted(name)} has no cost")
    return [values[texts[name]] for name in names]


def _is_numbering(labels: list[str]) -> bool:
    """Whether the labels are 1 to m. Such elements go in that order, and others as they come."""
    return set(labels) == set(map(str, range(1, len(labels) + 1)))


def _keeps_its_rows(instance: Instance, labels: list[str]) -> bool:
    """Whether reading the pairs alone would give every row, in its place."""
    present, firsts = np.unique(instance.column_rows, return_index=True)
    order = np.array(labels, dtype=np.intp) if _is_numbering(labels) else firsts
    return len(present) == instance.n_rows and bool((np.diff(order) > 0).all())


def _repair(name: str) -> str:
    return name.replace("\0", "_").strip() or "_"
