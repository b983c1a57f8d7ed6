"""Write an instance as a table of ``set,element,cost`` rows."""

import re
from collections.abc import Iterator

import numpy as np

from scp.formats.plain.numeric import lists_from_one
from scp.formats.text.storable_names import names_or_numbers
from scp.inputs.names import is_numbering
from scp.inputs.numerals import possible_values
from scp.instance import Instance
from scp.support.numbers import plain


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
        start, end = name + delimiter, f"{delimiter}{_cost_text(cost, delimiter)}\n"
        yield start + (end + start).join(elements[number - 1] for number in numbers) + end


def _cost_text(cost: float, delimiter: str) -> str:
    """A cost that no reader can find ambiguous."""
    text = str(plain(cost))
    return f"{text}0" if delimiter != "," and len(possible_values(text)) > 1 else text


def _keeps_its_rows(instance: Instance, labels: list[str]) -> bool:
    """Whether reading the pairs alone would give every row, in its place."""
    present, firsts = np.unique(instance.column_rows, return_index=True)
    order = np.array(labels, dtype=np.intp) if is_numbering(labels) else firsts
    return len(present) == instance.n_rows and bool((np.diff(order) > 0).all())


def _repair(name: str) -> str:
    return name.replace("\0", "_").strip() or "_"
