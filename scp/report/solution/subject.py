"""The problem that a page is about, and the words for its parts."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.formats.solutions.contributions import needs
from scp.instance import outward_name
from scp.instance.conditions import PosedInstance
from scp.instance.tally import coverage
from scp.support.numbers import amount_text, share_text
from scp.support.wording import counted, printable

_MOST_LETTERS = 120


class Subject:
    """``details`` are the keys of ``--json``, where a command has them.

    Attributes:
        set: What a set is called, and likewise ``element`` and ``value``.
    """

    def __init__(self, posed: PosedInstance, details: Mapping[str, Any]) -> None:
        self.posed, self.details = posed.without_stand_ins(), details
        self.instance = self.posed.given
        self.geography = self.instance.geography
        self.total = float(self.posed.total_value)
        self.has_values = self.instance.values is not None
        self.set, self.element = ("site", "place") if self.geography else ("set", "element")
        self.value = self._value_title()

    @property
    def radius(self) -> str:
        assert self.geography is not None
        length, unit = self.geography.radius
        return f"{amount_text(length)}\N{NO-BREAK SPACE}{unit}" if unit else amount_text(length)

    def set_name(self, column: int) -> str:
        return _name(outward_name(self.instance.column_labels, column))

    def element_name(self, row: int) -> str:
        return _name(outward_name(self.instance.row_labels, row))

    def set_names(self, columns: Iterable[int], most: int = 20) -> str:
        columns = list(columns)
        return _listed(list(map(self.set_name, columns[:most])), len(columns))

    def element_names(self, rows: NDArray[Any], most: int = 20) -> str:
        first = self.most_valuable_first(rows)[:most].tolist()
        return _listed(list(map(self.element_name, first)), len(rows))

    def most_valuable_first(self, rows: NDArray[Any]) -> NDArray[Any]:
        values = self.instance.values
        return rows if values is None else rows[np.argsort(-values[rows], kind="stable")]

    def counts(self, cover: Iterable[int]) -> NDArray[np.intp]:
        return coverage(self.instance, np.fromiter(cover, np.intp))

    def is_short(self, cover: Iterable[int]) -> NDArray[np.bool_]:
        """For each row, whether it has fewer sets than would cover it."""
        return self.counts(cover) < needs(self.instance)

    def share(self, value: float) -> str:
        return share_text(value, self.total)

    @property
    def whole(self) -> str:
        """What a share is a share of."""
        if not self.has_values:
            total = f"the {counted(int(self.total), self.element)}"
            return total + " that can be reached" * bool(len(self.posed.dropped_rows))
        return f"the {'reachable' if len(self.posed.dropped_rows) else 'total'} {self.value}"

    def facts(self) -> Iterator[tuple[str, str]]:
        """How the input was read."""
        instance, posed, details = self.instance, self.posed, self.details
        if "instance" in details:
            yield "Input", f"{details['instance']} ({details['format'] or 'generated'})"
        rows, columns = np.arange(instance.n_rows), range(instance.n_columns)
        yield f"{self.element}s".capitalize(), _sample(len(rows), self.element_names(rows, 5))
        yield f"Possible {self.set}s", _sample(len(columns), self.set_names(columns, 5))
        if self.geography:
            line = (
                "a great circle, not by road" if self.geography.radius.unit else "a straight line"
            )
            yield "Reach", f"{self.radius}, along {line}"
        if instance.has_unit_costs:
            yield "Costs", f"each {self.set} costs 1"
        for role, lines in details.get("roles", {}).items():
            yield role.capitalize(), _listed(lines[:20], len(lines))
        for title, own in (("Required", posed.required), ("Forbidden", posed.forbidden)):
            if own:
                yield title, self.set_names(own)
        if len(posed.skipped_rows):
            yield "Skipped", self.element_names(posed.skipped_rows)
        if "solver" in details:
            yield "Solver", f"{details['solver']}, seed {details['seed']}"

    def _value_title(self) -> str:
        """The user's own word, such as "population"."""
        lines = self.details.get("roles", {}).get("values", [""])
        title = lines[0].partition(" '")[2].removesuffix("'")
        return title if title.replace(" ", "").replace("_", "").isalpha() else "value"


def _name(label: object) -> str:
    text = str(label)
    return printable(text[:_MOST_LETTERS]) + "…" * (len(text) > _MOST_LETTERS)


def _listed(first: list[str], count: int) -> str:
    names = ("; " if any("," in name for name in first) else ", ").join(first)
    return f"{names} and {count - len(first):,} more" if count > len(first) else names


def _sample(count: int, names: str) -> str:
    return f"{count:,}: {names}" if count else "none"
