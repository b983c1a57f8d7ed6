"""How coverage grows with the budget."""

import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from html import escape

from scp.answer import Answer
from scp.support.files import path_text
from scp.support.numbers import amount_text, share_text

_MILESTONES = 50, 90, 95, 99, 100


@dataclass(frozen=True)
class CurvePoint:
    """The best solution found for one budget.

    Attributes:
        budget: The most that it was allowed to cost.
        cost: What it costs.
        covered: The value that it covers.
        upper_bound: A value that no solution within the budget exceeds.
        cover: Its columns, from 0.
        labels: Its sets by name, or like ``cover`` if they have no names.
    """

    budget: float
    cost: float
    covered: float
    upper_bound: float
    cover: tuple[int, ...]
    labels: tuple[Hashable, ...] = field(default=(), compare=False)

    @property
    def proved(self) -> bool:
        """Whether nothing within the budget covers more."""
        return self.covered == self.upper_bound


@dataclass(frozen=True)
class Curve(Answer):
    """Coverage against cost, as ``scp.coverage_curve`` returns it. Printed, it is a short table.

    Attributes:
        points: A ``CurvePoint`` for each budget, in ascending order, with its ``budget``,
            ``cost``, ``covered``, ``upper_bound``, ``proved``, ``cover`` and ``labels``.
            Neither ``covered`` nor ``upper_bound`` ever falls.
        total_value: The value of all the elements.
        coverable: The value that all the allowed sets cover together.
        total_time: The seconds spent. Reading and compiling are left out.
    """

    points: tuple[CurvePoint, ...]
    total_value: float
    coverable: float
    total_time: float

    def milestones(self) -> dict[str, CurvePoint]:
        """The first point that covers ``"50%"``, ``"90%"``, ``"95%"``, ``"99%"`` and ``"all"``.

        "All" is all that can be covered. A share that no point reaches is left out.
        """
        reached = {}
        for share in _MILESTONES:
            name, goal = f"{share}%", share * self.total_value
            if share == 100:
                name, goal = "all", 100 * self.coverable
            if point := next((p for p in self.points if 100 * p.covered >= goal), None):
                reached[name] = point
        return reached

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every point as ``curve --output`` does.

        Args:
            path: A name that ends in ``.html``, ``.csv``, ``.tsv``, ``.json``, ``.png``, ``.svg``
                or ``.pdf``.

        Raises:
            InputError: The name has another ending, or the file cannot be written.
        """
        from scp.report.solution.saving import save_curve

        save_curve(path_text(path, "save"), self._problem(), self)

    def _table(self, most_rows: int = 12) -> list[tuple[str, ...]]:
        """A header, and then the milestones among evenly spread other points."""
        marks: dict[float, list[str]] = {}
        for name, point in self.milestones().items():
            marks.setdefault(point.budget, []).append(name)
        last = len(self.points) - 1
        steps = last if last < most_rows else most_rows - len(marks) - 1
        spread = {round(step * last / max(1, steps)) for step in range(steps + 1)}
        return [("budget", "cost", "sets", "covered", "share", "at most", "reaches")] + [
            (
                *map(amount_text, (point.budget, point.cost, len(point.cover), point.covered)),
                share_text(point.covered, self.total_value),
                "proved" if point.proved else amount_text(point.upper_bound),
                ", ".join(marks.get(point.budget, ())),
            )
            for place, point in enumerate(self.points)
            if place in spread or point.budget in marks
        ]

    def __str__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ("  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in table)
        return "\n".join(map(str.rstrip, lines))

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        header, *rows = self._table()
        lines = ["".join(f"<th>{title}</th>" for title in header)]
        lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
        return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
