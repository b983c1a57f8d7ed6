"""What a solve gives back, and the verification that it goes through."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from scp.errors import InputError, SolverError
from scp.instance import Instance, distinct_columns, name_rows
from scp.support.numbers import plain

Status = Literal["optimal", "feasible", "no_solution"]
Trace = tuple[tuple[float, float], ...]

# A bound may pass the cost by this share, the rounding of a sum, and still count as equal to it.
BOUND_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Result:
    """A verified cover with its cost. Both are None when the solver found no cover."""

    cover: tuple[int, ...] | None
    """The chosen columns, from 0, in ascending order."""
    cost: float | None
    lower_bound: float | None
    """A cost that no cover goes below, if the solver proves one."""
    trace: Trace
    """``(seconds, cost)`` for each improvement."""
    total_time: float
    self_timed: bool = False
    """Whether the trace's times are an outside program's own word, not our clock's."""

    @property
    def status(self) -> Status:
        if self.cost is None:
            return "no_solution"
        return "optimal" if self.lower_bound == self.cost else "feasible"

    @property
    def time_to_best(self) -> float | None:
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
    if lower_bound is not None and lower_bound > cost * (1 + BOUND_TOLERANCE):
        raise SolverError(
            f"the solver's lower bound, {plain(lower_bound)}, "
            f"is above its own cover's cost, {plain(cost)}"
        )
    if cost == 0 or (lower_bound is not None and lower_bound > cost):
        lower_bound = cost
    return Result(tuple(columns.tolist()), cost, lower_bound, trace, total_time, self_timed)
