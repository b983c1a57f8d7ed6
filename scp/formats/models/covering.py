"""From a general integer programme to the set covering instance that it spells, if it is one."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.text.storable_names import unused_name
from scp.inputs import other_problems
from scp.inputs.messages import note, quoted
from scp.instance import from_entries
from scp.instance.conditions import PosedInstance
from scp.support.numbers import plain
from scp.support.wording import counted

Reals = NDArray[np.float64]

_UNNAMED = "HiGHS_R"


@dataclass(frozen=True)
class Model:
    """What HiGHS read. The matrix is by column: ``starts``, ``rows``, ``values``."""

    maximises: bool
    offset: float
    costs: Reals
    quadratic_columns: NDArray[Any]
    is_integer: NDArray[np.bool_]
    column_lower: Reals
    column_upper: Reals
    row_lower: Reals
    row_upper: Reals
    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: Reals
    row_names: list[str]
    column_names: list[str]
    is_fixed_mps: bool
    """Whether HiGHS fell back on its reader of fixed columns."""


def as_instance(model: Model) -> PosedInstance:
    is_unnamed = all(name.startswith(_UNNAMED) for name in model.row_names)
    model = _without_constants(
        replace(model, row_names=_distinct(_numbered_from_one(model.row_names)))
    )
    costs = -model.costs if model.maximises else model.costs
    columns = np.repeat(np.arange(len(costs)), np.diff(model.starts))
    _check_columns(model, costs)
    is_kept, is_ban = _covering_rows(model, columns)
    is_required, is_forbidden = model.column_lower > 0, model.column_upper < 1
    is_forbidden[columns[is_ban[model.rows]]] = True
    if model.offset:
        note(f"the objective's constant, {plain(model.offset)}, is left out of every cost")
    if len(idle := np.flatnonzero(~is_kept & ~is_ban)):
        first = quoted(model.row_names[idle[0]])
        note(f"leaving out {counted(len(idle), 'row')} that every choice meets, such as {first}")
    names = [name for name, kept in zip(model.row_names, is_kept, strict=True) if kept]
    entries = is_kept[model.rows]
    given = from_entries(
        (np.cumsum(is_kept) - 1)[model.rows[entries]],
        columns[entries],
        (len(names), len(costs)),
        costs,
        None if is_unnamed and is_kept.all() else names,
        model.column_names,
    )
    required, forbidden = (tuple(np.flatnonzero(of).tolist()) for of in (is_required, is_forbidden))
    return PosedInstance(given, required, forbidden)


def _distinct(names: list[str]) -> list[str]:
    """In LP any number of rows may share a name. Each of those gets its place added."""
    counts = Counter(names)
    if len(counts) == len(names):
        return names
    taken = set(names)
    for place, name in enumerate(names):
        if counts[name] > 1:
            names[place] = unused_name(f"{name}#{place + 1}", taken)
            taken.add(names[place])
    shared = next(name for name, count in counts.items() if count > 1)
    note(f"{counts[shared]:,} rows are named {quoted(shared)}, so each has its place added")
    return names


def _numbered_from_one(names: list[str]) -> list[str]:
    """HiGHS counts the rows that have no name from 0, and nobody else does."""
    taken = set(names)
    return [
        unused_name(f"r{number}", taken) if name.startswith(_UNNAMED) else name
        for number, name in enumerate(names, 1)
    ]


def _without_constants(model: Model) -> Model:
    """Gurobi, OR-Tools, PuLP and Pyomo spell the objective's constant as a fixed real column."""
    if len(model.quadratic_columns):
        return model
    sizes = np.diff(model.starts)
    row_sizes = np.bincount(model.rows, minlength=len(model.row_lower))
    keeps_row, keeps_column = np.ones(len(row_sizes), dtype=bool), np.ones(len(sizes), dtype=bool)
    offset = model.offset
    for column in np.flatnonzero(~model.is_integer & (sizes <= 1)):
        lower, upper = model.column_lower[column], model.column_upper[column]
        if sizes[column]:
            # Pyomo fixes it by a row of its own.
            row, value = model.rows[model.starts[column]], model.values[model.starts[column]]
            is_own = row_sizes[row] == 1 and model.column_names[column] == "ONE_VAR_CONSTANT"
            if not (is_own and value == model.row_lower[row] == model.row_upper[row]):
                continue
            keeps_row[row], lower, upper = False, 1, 1
        if lower == upper and np.isfinite(lower):
            keeps_column[column] = False
            offset += lower * model.costs[column]
    if keeps_column.all():
        return model
    entries = keeps_row[model.rows]
    return replace(
        model,
        offset=offset,
        costs=model.costs[keeps_column],
        is_integer=model.is_integer[keeps_column],
        column_lower=model.column_lower[keeps_column],
        column_upper=model.column_upper[keeps_column],
        column_names=list(compress(model.column_names, keeps_column)),
        row_lower=model.row_lower[keeps_row],
        row_upper=model.row_upper[keeps_row],
        row_names=list(compress(model.row_names, keeps_row)),
        starts=np.cumsum([0, *sizes[keeps_column]], dtype=np.int32),
        rows=(np.cumsum(keeps_row, dtype=np.int32) - 1)[model.rows[entries]],
        values=model.values[entries],
    )


def _check_columns(model: Model, costs: Reals) -> None:
    def refuse(columns: NDArray[Any], cause: str) -> None:
        if len(columns):
            column = columns[0]
            cause = cause.format(
                lower=plain(model.column_lower[column]),
                upper=plain(model.column_upper[column]),
                cost=plain(model.costs[column]),
            )
            raise InputError(
                f"not set covering: column {quoted(model.column_names[column])} {cause}"
            )

    refuse(model.quadratic_columns, "is in a quadratic term")
    if model.maximises and (problem := _maximising_problem(model)):
        refuse(
            np.flatnonzero(costs < 0), f"adds {{cost}} to an objective that is maximised; {problem}"
        )
    is_fixed = (model.column_lower == model.column_upper) & np.isin(model.column_lower, (0, 1))
    refuse(np.flatnonzero(~model.is_integer & ~is_fixed), "is not binary or integer")
    # An upper bound above 1 changes nothing, as taking a column twice never helps.
    least = np.ceil(model.column_lower)
    is_choice = np.isin(least, (0, 1)) & (model.column_upper >= least)
    refuse(np.flatnonzero(~is_choice), "is bounded by {lower} and {upper}, not by 0 and 1")
    if model.maximises:
        refuse(np.flatnonzero(costs < 0), "adds {cost} to an objective that is maximised")
    refuse(np.flatnonzero(costs < 0), "costs {cost}; a cost must not be negative")


def _maximising_problem(model: Model) -> str | None:
    """The known problem that a model of gains to maximise seems to be."""
    count = len(model.row_lower)
    has_plus, has_minus = (
        np.bincount(model.rows[of], minlength=count) > 0
        for of in (model.values > 0, model.values < 0)
    )
    is_limit = has_plus & ~has_minus & np.isfinite(model.row_upper)
    if is_limit.any() and (has_plus & has_minus).any():
        return other_problems.BUDGETED
    is_packing = count and is_limit.all() and (model.row_upper == 1).all()
    return other_problems.PACKING if is_packing else None


def _covering_rows(
    model: Model, columns: NDArray[np.intp]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Find the rows that say "at least one of these", and those that say "none of these".

    The rest must be mere bounds.
    """
    n_rows = len(model.row_lower)
    signs = np.where(model.row_upper < 0, -1.0, 1.0)
    need = np.where(signs < 0, -model.row_upper, model.row_lower)
    cap = np.where(signs < 0, -model.row_lower, model.row_upper)
    values = model.values * signs[model.rows]
    most = np.bincount(model.rows, np.maximum(values, 0), n_rows)
    least = np.bincount(model.rows, np.minimum(values, 0), n_rows)
    is_short = values < need[model.rows]
    is_covering = (need > 0) & (most <= cap)
    is_covering[model.rows[is_short]] = False
    is_bound = (np.bincount(model.rows, minlength=n_rows) <= 1) | (np.isinf(need) & np.isinf(cap))
    is_idle = is_bound & (need <= least) & (most <= cap)
    is_ban = (need <= 0) & (cap >= 0) & (most > cap)
    is_ban[model.rows[values <= cap[model.rows]]] = False
    # With a sign turned, as in -x >= 0.
    is_negated_ban = (most == 0) & (least < 0) & (model.row_lower == 0) & (model.row_upper >= 0)
    is_ban |= is_negated_ban
    if len(bad := np.flatnonzero(~is_covering & ~is_idle & ~is_ban)):
        row, problem = bad[0], None
        own = values[model.rows == row]
        is_counting = bool((own == 1).all())
        if need[row] == cap[row]:
            cause = "is an equality"
            if is_counting:
                is_only = len(bad) == 1 and need[row] > 1
                problem = other_problems.BUDGETED if is_only else other_problems.PARTITIONING
        elif most[row] > cap[row]:
            cause = "limits how many of its columns are taken"
            if need[row] <= 0 and (own > 0).all() and (cap[row] > 1 or not is_counting):
                problem = other_problems.BUDGETED
        elif need[row] <= 0:
            side = need[row] if np.isfinite(need[row]) else cap[row]
            cause = f"has the right-hand side {plain(side)}, and so is met with no column"
        else:
            entry = np.flatnonzero(is_short & (model.rows == row))[0]
            cause = (
                f"is not met by column {quoted(model.column_names[columns[entry]])} alone: its "
                f"coefficient is {plain(model.values[entry])} and the right-hand side is "
                f"{plain(need[row] * signs[row])}"
            )
            if (own > 0).all():
                problem = other_problems.MULTICOVER
        cause = f"{cause}; {problem}" if problem else cause
        raise InputError(f"not set covering: row {quoted(model.row_names[row])} {cause}")
    return is_covering, is_ban
