"""What a solve gives back, and the verification that it goes through."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from html import escape
from typing import Literal

from scp.answer import Answer
from scp.errors import InputError, SolverError
from scp.instance import Instance, distinct_columns, exact_values
from scp.instance.costs import SUM_TOLERANCE
from scp.instance.goals import COVER_ALL, AtLeast, Budget
from scp.instance.tally import Columns
from scp.support.files import path_text
from scp.support.numbers import amount_text, plain, share_text

Status = Literal["optimal", "feasible", "no_solution"]
Trace = tuple[tuple[float, float], ...]

_NAMES_SHOWN = 20


@dataclass(frozen=True)
class SetWorth:
    """The best solution found without one of the chosen sets.

    Attributes:
        set: The set's name, or its column if the sets have no names.
        column: Its column, from 0.
        cost_without: That solution's cost. None if there is no solution without the set.
        covered_without: The value that it covers, or None. Under a budget this is what counts.
        proved: Whether no solution without the set is better.
        essential: Whether it is proved that every optimal solution has the set.
    """

    set: Hashable
    column: int
    cost_without: float | None
    covered_without: float | None
    proved: bool
    essential: bool


@dataclass(frozen=True)
class Result(Answer):
    """A verified cover with its cost, as ``scp.solve`` returns it.

    Attributes:
        cover: The chosen columns, from 0, in ascending order. None if no cover was found.
        cost: The cover's cost, or None.
        lower_bound: A cost that the solver says no cover goes below, or None. It is None under
            a budget.
        trace: ``(seconds, score)`` for each improvement.
        total_time: The seconds on the run's clock. Reading and compiling are left out.
        self_timed: Whether the times are the solver's own word, and not from our clock alone.
        notes: What the solver wants the user to know.
        counters: The solver's counts of its own work, such as ``"nodes"``. For each method that
            ran, `auto`, `exact` and `weighting` give ``"NAME.work"``, ``"NAME.microseconds"`` and
            ``"NAME.improvements"``.
        labels: The chosen sets by name, in the order of ``cover``. If the instance's sets have
            no names, it is the same as ``cover``.
        skipped: The elements that ``skip_uncoverable`` left out: by name, or else from 0.
        covered: The value of the elements that are covered, or None. By default each is worth 1.
        total_value: The value of all the elements, apart from any that were left out as skipped.
        uncovered: The elements that are not covered: by name, or else from 0.
        upper_bound: Under a budget, a value that the solver says no solution exceeds, or None.
        goal: ``"cover_all"``, ``"times"``, ``"at_least"`` or ``"budget"``.
        alternatives: If asked for, other solutions that are as good, each like ``cover``.
        alternative_labels: The same, each like ``labels``.
        alternatives_complete: Whether it is proved that there are no more. None if not asked for.
        sets: With ``explain``, an entry for each chosen set, in the order of ``cover``. It has
            ``set``, ``cost_without`` and ``covered_without`` (None if there is no solution
            without it), ``proved``, and ``essential`` (every optimal solution has the set).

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
    covered: float | None = None
    total_value: float | None = None
    uncovered: tuple[Hashable, ...] = ()
    upper_bound: float | None = None
    goal: str = COVER_ALL.name
    alternatives: tuple[tuple[int, ...], ...] = ()
    alternative_labels: tuple[tuple[Hashable, ...], ...] = field(default=(), compare=False)
    alternatives_complete: bool | None = None
    sets: tuple[SetWorth, ...] = ()
    _unused: dict[str, str] = field(default_factory=dict, compare=False, repr=False)

    @property
    def score(self) -> float | None:
        """What the goal ranks solutions by: ``cost``, or under a budget ``covered``."""
        return self.covered if self.goal == Budget.name else self.cost

    @property
    def bound(self) -> float | None:
        """The bound on the score: ``lower_bound``, or under a budget ``upper_bound``."""
        return self.upper_bound if self.goal == Budget.name else self.lower_bound

    @property
    def status(self) -> Status:
        """``optimal`` if the bound meets the score, else ``feasible``, or ``no_solution``."""
        if self.cost is None:
            return "no_solution"
        return "optimal" if self.bound == self.score else "feasible"

    @property
    def time_to_best(self) -> float | None:
        """The seconds after which the cover was found, or None."""
        return self.trace[-1][0] if self.trace else None

    def summary(self) -> str:
        """The result in one line."""
        bound = "" if self.lower_bound is None else f", lower bound {plain(self.lower_bound)}"
        if self.upper_bound is not None:
            bound = f", at most {amount_text(self.upper_bound)} can be covered"
        if self.cover is None or self.cost is None:
            return f"no cover found in {self.total_time:.3g} s{bound}"
        covers = f"covers {self._share(self.covered)} at " if self._is_partial else ""
        return (
            f"{self.status}: {covers}cost {plain(self.cost)} with {len(self.cover)} columns"
            f"{bound}, found after {self.time_to_best:.3g} s of {self.total_time:.3g} s"
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the solution as ``solve --output`` does.

        For this a result keeps its instance in memory. A pickle or a copy of it does not.

        Args:
            path: A name that ends in ``.html`` for a page, ``.geojson`` for the chosen sites as
                points, ``.csv`` or ``.tsv`` for a table, or ``.json``. Others get PACE's layout.

        Raises:
            InputError: There is no solution, the file cannot hold it, or it cannot be written.
        """
        from scp.report.solution.saving import save_solution

        save_solution(path_text(path, "save"), self._problem(), self)

    def _map(self) -> str:
        if self.cover is None or not (hasattr(self, "_posed") and self._problem().given.geography):
            return ""
        from scp.report.solution.page import notebook_map

        return notebook_map(self._problem(), self)

    @property
    def _is_partial(self) -> bool:
        return self.goal in (Budget.name, AtLeast.name)

    def _share(self, value: float | None) -> str:
        part, total = value or 0, self.total_value or 0
        return f"{amount_text(part)} of {amount_text(total)} ({share_text(part, total)})"

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        rows: list[tuple[str, str]] = [("status", self.status)]
        if self.cover is not None and self.cost is not None:
            if self._is_partial:
                rows.append(("covered", self._share(self.covered)))
            rows.append(("cost", str(plain(self.cost))))
            rows.append((f"cover ({len(self.cover):,})", _first(self.labels or self.cover)))
            if self.uncovered:
                rows.append((f"uncovered ({len(self.uncovered):,})", _first(self.uncovered)))
            rows.append(("time to best", f"{self.time_to_best:.3g} s"))
        if self.lower_bound is not None:
            rows.append(("lower bound", str(plain(self.lower_bound))))
        if self.upper_bound is not None:
            rows.append(("upper bound", self._share(self.upper_bound)))
        if self.skipped:
            rows.append((f"skipped ({len(self.skipped):,})", _first(self.skipped)))
        rows.append(("total time", f"{self.total_time:.3g} s"))
        rows += [(name, f"{count:,}") for name, count in self.counters.items() if "." not in name]
        rows += [("note", note) for note in self.notes]
        cell = '<td style="text-align: left">'
        lines = (
            f"<tr><th>{escape(name)}</th>{cell}{escape(text)}</td></tr>" for name, text in rows
        )
        return f"<table>{''.join(lines)}</table>{self._map()}"


def _first(names: tuple[Hashable, ...]) -> str:
    return ", ".join(map(str, names[:_NAMES_SHOWN])) + ", …" * (len(names) > _NAMES_SHOWN)


def verified_result(
    instance: Instance,
    cover: Iterable[int] | None,
    bound: float | None,
    trace: Trace,
    total_time: float,
    self_timed: bool = False,
) -> Result:
    """Check and price a solver's answer. Raise ``SolverError`` if any of it does not hold.

    ``bound`` and ``trace`` speak of the goal's score.
    """
    goal, values = instance.goal, exact_values(instance)
    total = values.cost_of(slice(None))
    result = Result(
        None, None, None, (), total_time, self_timed, total_value=float(total), goal=goal.name
    )
    if cover is not None:
        columns = _valid_solution(instance, cover)
        bound = _consistent_bound(instance, goal.score(instance, columns), bound, trace)
        missed = columns[:0] if goal == COVER_ALL else instance.uncovered_rows(columns)
        result = replace(
            result,
            cover=tuple(columns.tolist()),
            cost=instance.cost_of(columns),
            trace=trace,
            covered=float(total - values.cost_of(missed)),
            uncovered=tuple(missed.tolist()),
        )
    return (
        replace(result, upper_bound=bound) if goal.maximises else replace(result, lower_bound=bound)
    )


def _valid_solution(instance: Instance, cover: Iterable[int]) -> Columns:
    goal = instance.goal
    try:
        columns = distinct_columns(instance, cover)
    except InputError as error:
        raise SolverError(f"the solver's answer is not {goal.solution}: {error}") from None
    if fault := goal.fault(instance, columns):
        raise SolverError(f"the solver's answer is not {goal.solution}: it {fault}")
    return goal.tidied(instance, columns)


def _consistent_bound(
    instance: Instance, exact_score: Fraction, bound: float | None, trace: Trace
) -> float | None:
    goal, score = instance.goal, float(exact_score)
    measure, kind, side = "cost", "lower", "above"
    if goal.maximises:
        measure, kind, side = "value", "upper", "below"
    if not trace or trace[-1][1] != score:
        raise SolverError(
            f"the solver's trace does not end at its cover's {measure}, {plain(score)}"
        )
    excess = 0.0 if bound is None else score - bound if goal.maximises else bound - score
    if bound is not None and excess > score * SUM_TOLERANCE:
        raise SolverError(
            f"the solver's {kind} bound, {plain(bound)}, "
            f"is {side} its own cover's {measure}, {plain(score)}"
        )
    return score if excess > 0 or exact_score == goal.ideal(instance) else bound
