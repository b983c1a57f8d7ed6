"""The names of an instance's rows and columns."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

Labels = Sequence[Hashable]

_MOST_STORED_LABELS = 200_000


class ComputedLabels(Sequence[Hashable]):
    """Distinct labels that are made when asked for. A tuple of millions would take gigabytes."""

    def __init__(self, count: int, label_at: Callable[[int], Hashable]) -> None:
        self._places, self._label_at = range(count), label_at

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(map(self._label_at, self._places[index]))
        return self._label_at(self._places[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | ComputedLabels) and self[:] == other[:]

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self[:],)

    def __repr__(self) -> str:
        return f"<{len(self):,} labels: {', '.join(map(repr, self[:3]))}, ...>"


def label_sequence(count: int, label_at: Callable[[int], Hashable]) -> Labels:
    """The labels of so many rows or columns. The caller sees to it that they are distinct."""
    labels = ComputedLabels(count, label_at)
    return labels[:] if count <= _MOST_STORED_LABELS else labels


def outward_name(labels: Sequence[Hashable] | None, index: int) -> Hashable:
    """A row or column as its file names it: by label, or counted from 1."""
    return int(index) + 1 if labels is None else labels[index]
