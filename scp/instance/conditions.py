"""Side conditions that leave a problem set covering, and the plain instance that is equivalent.

A forbidden column is taken out. A required column gets an extra row that only it covers. A skipped
row is taken out. A cover then costs the same in both instances, so solvers, bounds, targets and
traces need to know nothing of the conditions.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InfeasibleError, InputError
from scp.instance import Instance, as_csr, distinct_columns, from_rows, name_rows, outward_name

_MOST_NAMES_COMPARED = 10_000


@dataclass(frozen=True, eq=False)
class PosedInstance:
    """An instance as the user gave it, with the side conditions that go with it."""

    given: Instance
    required: tuple[int, ...] = ()
    forbidden: tuple[int, ...] = ()
    skips_uncoverable: bool = False

    def __post_init__(self) -> None:
        if both := set(self.required) & set(self.forbidden):
            raise InputError(f"set {self._name(min(both))!r} is both required and forbidden")

    def with_conditions(
        self, require: Any, forbid: Any, skip_uncoverable: bool, first_number: int
    ) -> "PosedInstance":
        """Add conditions, by label. Columns without labels count from ``first_number``."""
        required = _columns_named(self.given, require, "require", first_number)
        forbidden = _columns_named(self.given, forbid, "forbid", first_number)
        return PosedInstance(
            self.given,
            tuple(sorted({*self.required, *required})),
            tuple(sorted({*self.forbidden, *forbidden})),
            self.skips_uncoverable or bool(skip_uncoverable),
        )

    def unicost(self) -> "PosedInstance":
        return replace(self, given=self.given.unicost())

    @cached_property
    def uncoverable_rows(self) -> NDArray[np.intp]:
        """The rows that no allowed column covers."""
        if self.forbidden:
            return self.given.uncovered_rows(self._allowed_columns)
        starts = self.given.row_starts
        return np.flatnonzero(starts[1:] == starts[:-1])

    @property
    def skipped_rows(self) -> NDArray[np.intp]:
        return self.uncoverable_rows if self.skips_uncoverable else np.empty(0, dtype=np.intp)

    @cached_property
    def equivalent(self) -> Instance:
        """The instance without conditions that has the same covers, at the same costs."""
        given, skipped = self.given, self.skipped_rows
        if not (self.required or self.forbidden or len(skipped)):
            return given
        rows, columns = np.delete(np.arange(given.n_rows), skipped), self._allowed_columns
        matrix = as_csr(given)[rows][:, columns]
        row_labels: Sequence[Hashable] | None = given.row_labels
        if self.required or len(skipped):
            row_labels = self._with_requirements(_names(given.row_labels, rows))
        return from_rows(
            np.concatenate((matrix.indptr, matrix.nnz + 1 + np.arange(len(self.required)))),
            np.concatenate((matrix.indices, np.searchsorted(columns, self.required))),
            len(columns),
            given.costs[columns],
            row_labels,
            _names(given.column_labels, columns) if self.forbidden else given.column_labels,
        )

    def require_feasible(self) -> None:
        if len(self.uncoverable_rows) and not self.skips_uncoverable:
            kind = "allowed column" if self.forbidden else "column"
            rows = name_rows(self.given, self.uncoverable_rows)
            advice = "--skip-uncoverable covers the rest"
            raise InfeasibleError(f"infeasible: no {kind} covers {rows}; {advice}")

    def missed_rows(self, columns: Iterable[int]) -> NDArray[np.intp]:
        """The rows that these given columns should cover, and do not."""
        return np.setdiff1d(self.given.uncovered_rows(columns), self.skipped_rows)

    def broken_condition(self, columns: Iterable[int]) -> str | None:
        """In words, a condition that these given columns break."""
        chosen = set(columns)
        if taken := chosen.intersection(self.forbidden):
            return f"holds the forbidden set {self._name(min(taken))!r}"
        if lacking := set(self.required) - chosen:
            return f"lacks the required set {self._name(min(lacking))!r}"
        return None

    def equivalent_start(self, start: Iterable[int]) -> NDArray[np.intp]:
        """Check a starting cover of given columns, and number it as ``equivalent`` does."""
        columns = distinct_columns(self.given, start)
        if broken := self.broken_condition(columns.tolist()):
            raise InputError(f"the starting cover {broken}")
        return columns - np.searchsorted(self.forbidden, columns)

    def given_cover(self, cover: Iterable[int]) -> tuple[int, ...]:
        """Number columns of ``equivalent`` as the given instance does."""
        return tuple(self._allowed_columns[list(cover)].tolist() if self.forbidden else cover)

    @cached_property
    def _allowed_columns(self) -> NDArray[np.intp]:
        return np.delete(np.arange(self.given.n_columns), list(self.forbidden))

    def _name(self, column: int) -> Hashable:
        return outward_name(self.given.column_labels, column)

    def _with_requirements(self, row_labels: list[Hashable]) -> list[Hashable]:
        taken = set(row_labels)
        for column in self.required:
            label = f"required_{self._name(column)}"
            while label in taken:
                label += "_"
            taken.add(label)
            row_labels.append(label)
        return row_labels


def _names(labels: Sequence[Hashable] | None, indices: NDArray[np.intp]) -> list[Hashable]:
    return [outward_name(labels, index) for index in indices.tolist()]


def _columns_named(instance: Instance, names: Any, verb: str, first_number: int) -> list[int]:
    if names is None:
        return []
    names = [names] if isinstance(names, str) or not np.iterable(names) else list(names)
    if not names:
        return []
    if instance.column_labels is None:
        return [_column_numbered(instance, name, verb, first_number) for name in names]
    by_label = {label: column for column, label in enumerate(instance.column_labels)}
    by_text = {str(label): column for label, column in by_label.items()}
    columns = []
    for name in names:
        column = by_label.get(name) if isinstance(name, Hashable) else None
        if column is None and (column := by_text.get(str(name))) is None:
            advice = _advice_for_unknown(str(name), by_text, instance)
            raise InputError(f"cannot {verb} {name!r}: no set has that name{advice}")
        columns.append(column)
    return columns


def _advice_for_unknown(name: str, set_names: Collection[str], instance: Instance) -> str:
    if all(part.strip() in set_names for part in name.split(",")) and "," in name:
        return "; give each set separately"
    if namesakes := [other for other in set_names if other.startswith(f"{name} (row ")]:
        return f"; choose among {', '.join(map(repr, namesakes[:10]))}"
    if name in map(str, instance.row_labels or ()):
        return ", but an element does"
    compared = set_names if len(set_names) <= _MOST_NAMES_COMPARED else ()
    nearest = get_close_matches(name, compared, n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def _column_numbered(instance: Instance, name: Any, verb: str, first_number: int) -> int:
    is_whole = isinstance(name, Integral) and not isinstance(name, bool)
    is_digits = isinstance(name, str) and name.isdecimal() and len(name) < 20
    if (is_whole or is_digits) and 0 <= int(name) - first_number < instance.n_columns:
        return int(name) - first_number
    numbers = f"{first_number} to {first_number + instance.n_columns - 1}"
    raise InputError(f"cannot {verb} {name!r}: the sets have no names, only the numbers {numbers}")
