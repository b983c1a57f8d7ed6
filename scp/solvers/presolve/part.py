"""A part of an instance, with the way back: what reductions and cores hand to the search."""

from dataclasses import dataclass

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.matrix import Array
from scp.solvers.toolkit.pacing import Task
from scp.solvers.toolkit.restriction import restrict


@dataclass(frozen=True)
class Part:
    """Any cover of ``instance``, with the ``forced`` columns, is a cover of the original."""

    instance: Instance
    columns: Array  # the original's index for each column
    forced: Array

    @classmethod
    def whole(cls, instance: Instance) -> "Part":
        return cls(instance, np.arange(instance.n_columns), np.zeros(0, np.intp))

    def narrowed(
        self, columns: Array, kept_rows: Array | None = None, forced: Array | None = None
    ) -> Task["Part"]:
        if kept_rows is None and len(columns) == self.instance.n_columns:
            return self
        instance = yield from restrict(self.instance, columns, kept_rows)
        all_forced = self.forced if forced is None else self.original_cover(forced)
        return Part(instance, self.columns[columns], all_forced)

    def original_cover(self, cover: Array) -> Array:
        return np.concatenate([self.forced, self.columns[cover]])

    def own_columns(self, original_columns: Array) -> Array:
        """This part's indices for those of the original's columns that it has."""
        return np.flatnonzero(np.isin(self.columns, original_columns, kind="table"))
