"""What a solve gives back, and the verification that it goes through."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from html import escape
from typing import Literal

from scp.errors import InputError, SolverError
from scp.instance import Instance, distinct_columns, name_rows
from scp.instance.costs import SUM_TOLERANCE
from scp.support.numbers import plain

Status = Literal["optimal", "feasible", "no_solution"]
Trace = tuple[tuple[float, float], ...]

_COLUMNS_SHOWN = 20


@dataclass(frozen=True)
class Result:
    """A verified cover with its cost, as ``scp.solve`` returns it.

    Attributes:
        cover: The chosen columns, from 0, in ascending order. None if no cover was found.
        cost: The cover's cost, or None.
        lower_bound: A cost that the solver says no cover goes below, or None.
        trace: ``(seconds, cost)`` for each improvement.
        total_time: The seconds on the run's clock. Reading and compiling are left out.
        self_timed: Whether the times are the solver's own word, and not from our clock alone.
        notes: What the solver wants the user to know.
        counters: The solver's counts of its own work, such as ``"nodes"``. For each method that
            ran, `auto`, `exact` and `weighting` give ``"NAME.work"``, ``"NAME.microseconds"`` and
            ``"NAME.improvements"``.
        labels: The chosen sets by name, in the order of ``cover``. If the instance's sets have
            no names, it is the same as ``cover``.
        skipped: The elements that ``skip_uncoverable`` left out: by name, or else from 0.

    Example:
        ```python
        result = scp.solve(scp.Instance.from_sets([{1, 2}, {2, 3}, {3}]))
        print(result.status, result.cost, result.cover)
        ```
    """

    cover: tuple[int, ...] | None
    cost: float | None
    lower_bound: float | None
    trace: Trace
    total_time: float
    self_timed: bool = False
    notes: tuple[str, ...] = ()
    counters: dict[str, int] = field(default_factory=dict, hash=False)
    labels: tuple[Hashable, ...] | None = field(default=None, compare=False)
    skipped: tuple[Hashable, ...] = ()
    _unused: dict[str, str] = field(default_factory=dict, compare=False, repr=False)

    @property
    def status(self) -> Status:
        """``optimal`` if the bound meets the cost, else ``feasible``, or ``no_solution``."""
        if self.cost is None:
            return "no_solution"
        return "optimal" if self.lower_bound == self.cost else "feasible"

    @property
    def time_to_best(self) -> float | None:
        """The seconds after which the cover was found, or None."""
        return self.trace[-1][0] if self.trace else None

    def summary(self) -> str:
        """The result in one line."""
        bound = "" if self.lower_bound is None else f", lower bound {plain(self.lower_bound)}"
        if self.cover is None or self.cost is None:
            return f"no cover found in {self.total_time:.3g} s{bound}"
        return (
            f"{self.status}: cost {plain(self.cost)} with {len(self.cover)} columns{bound}, "
            f"found after {self.time_to_best:.3g} s of {self.total_time:.3g} s"
        )

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        rows: list[tuple[str, str]] = [("status", self.status)]
        if self.cover is not None and self.cost is not None:
            shown = ", ".join(map(str, (self.labels or self.cover)[:_COLUMNS_SHOWN]))
            more = ", …" if len(self.cover) > _COLUMNS_SHOWN else ""
            rows.append(("cost", str(plain(self.cost))))
            rows.append((f"cover ({len(self.cover):,})", shown + more))
            rows.append(("time to best", f"{self.time_to_best:.3g} s"))
        if self.lower_bound is not None:
            rows.append(("lower bound", str(plain(self.lower_bound))))
        rows.append(("total time", f"{self.total_time:.3g} s"))
        rows += [(name, f"{count:,}") for name, count in self.counters.items() if "." not in name]
        rows += [("note", note) for note in self.notes]
        cell = '<td style="text-align: left">'
        lines = (
            f"<tr><th>{escape(name)}</th>{cell}{escape(text)}</td></tr>" for name, text in rows
        )
        return f"<table>{''.join(lines)}</table>"


def verified_result(
    instance: Instance,
    cover: Iterable[int] | None,
    lower_bound: float | None,
    trace: Trace,
    total_time: float,
    self_timed: bool = False,
) -> Result:
    """Check and price a solver's answer. Raise ``SolverError`` if any of it does not hold."""
    if cover is None:
        return Result(None, None, lower_bound, (), total_time, self_timed)
    try:
        columns = distinct_columns(instance, cover)
    except InputError as error:
        raise SolverError(f"the solver's answer is not a cover: {error}") from None
    if len(missed := instance.uncovered_rows(columns)):
        raise SolverError(
            f"the solver's answer is not a cover: it misses {name_rows(instance, missed)}"
        )
    cost = instance.cost_of(columns)
    if not trace or trace[-1][1] != cost:
        raise SolverError(f"the solver's trace does not end at its cover's cost, {plain(cost)}")
    if lower_bound is not None and lower_bound > cost * (1 + SUM_TOLERANCE):
        raise SolverError(
            f"the solver's lower bound, {plain(lower_bound)}, "
            f"is above its own cover's cost, {plain(cost)}"
        )
    if cost == 0 or (lower_bound is not None and lower_bound > cost):
        lower_bound = cost
    return Result(tuple(columns.tolist()), cost, lower_bound, trace, total_time, self_timed)
