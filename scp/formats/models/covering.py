"""From a general integer programme to the set covering instance that it spells, if it is one."""

from collections import Counter
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.models.model import Model, Reals
from scp.formats.models.partial import as_partial
from scp.formats.text.storable_names import unused_name
from scp.inputs import other_problems
from scp.inputs.messages import note, quoted
from scp.instance import from_entries
from scp.instance.conditions import PosedInstance
from scp.support.numbers import plain
from scp.support.wording import counted

_UNNAMED = "HiGHS_R"
_NOT_TEXTBOOK = (
    "coverage within a budget is read only from the textbook's model: a row and a column from 0 to "
    "1 for each element, and one row for the budget"
)


def as_instance(model: Model) -> PosedInstance:
    is_unnamed = all(name.startswith(_UNNAMED) for name in model.row_names)
    model = _without_constants(
        replace(model, row_names=_distinct(_numbered_from_one(model.row_names)))
    )
    if partial := as_partial(model):
        values = None if (partial.values == 1).all() else partial.values
        return _covering(partial.covering, is_unnamed).with_goal(values=values, **partial.goal)
    return _covering(model, is_unnamed)


def _covering(model: Model, is_unnamed: bool) -> PosedInstance:
    costs, columns = -model.costs if model.maximises else model.costs, model.columns
    _check_columns(model, costs)
    is_kept, is_ban, times = _covering_rows(model)
    _check_are_taken_once(model, times)
    is_required, is_forbidden = model.column_lower > 0, model.column_upper < 1
    is_forbidden[columns[is_ban[model.rows]]] = True
    if model.offset:
        note(f"the objective's constant, {plain(model.offset)}, is left out of every cost")
    if len(free := np.flatnonzero(is_kept & (times == 0))):
        first = quoted(model.row_names[free[0]])
        note(f"the right-hand side is 0 in {counted(len(free), 'row')}, such as {first}")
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
    return PosedInstance(given, required, forbidden).with_goal(times=times[is_kept])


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
    # Where one column meets a row, an upper bound above 1 changes nothing.
    least = np.ceil(model.column_lower)
    is_choice = np.isin(least, (0, 1)) & (model.column_upper >= least)
    refuse(np.flatnonzero(~is_choice), "is bounded by {lower} and {upper}, not by 0 and 1")
    if model.maximises:
        refuse(np.flatnonzero(costs < 0), "adds {cost} to an objective that is maximised")
    refuse(np.flatnonzero(costs < 0), "costs {cost}; a cost must not be negative")


def _check_are_taken_once(model: Model, times: Reals) -> None:
    most = model.column_upper.copy()
    is_bound = (model.row_sums() == 1)[model.rows] & (model.values > 0)
    bounds = model.row_upper[model.rows[is_bound]] / model.values[is_bound]
    np.minimum.at(most, model.columns[is_bound], bounds)
    if len(bad := np.flatnonzero((times[model.rows] > 1) & (most[model.columns] >= 2))):
        column, row = model.column_names[model.columns[bad[0]]], model.row_names[model.rows[bad[0]]]
        cause = f"column {quoted(column)} may be taken more than once to meet row {quoted(row)}"
        raise InputError(f"not set covering: {cause}; make it binary if the sets must differ")


def _maximising_problem(model: Model) -> str | None:
    """The known problem that a model of gains to maximise seems to be."""
    count = len(model.row_lower)
    has_plus, has_minus = (model.row_sums(of) > 0 for of in (model.values > 0, model.values < 0))
    is_limit = has_plus & ~has_minus & np.isfinite(model.row_upper)
    if is_limit.any() and (has_plus & has_minus).any():
        return other_problems.CAPACITIES if _has_capacities(model) else _NOT_TEXTBOOK
    is_packing = count and is_limit.all() and (model.row_upper == 1).all()
    return other_problems.PACKING if is_packing else None


def _has_capacities(model: Model) -> bool:
    """Whether a row holds several columns' loads against one column's capacity."""
    signs = np.where(np.isinf(model.row_lower), 1.0, -1.0)
    loads = model.values * signs[model.rows]
    is_balance = (model.row_lower == 0) != (model.row_upper == 0)
    has_capacity = (model.row_sums(loads < 0) == 1) & (model.row_sums(loads < -1) == 1)
    return bool((is_balance & has_capacity & (model.row_sums(loads > 0) > 1)).any())


def _covering_rows(model: Model) -> tuple[NDArray[np.bool_], NDArray[np.bool_], Reals]:
    """Find the rows that say "at least k of these", those that say "none of these", and each k.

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
    sizes, factors = model.row_sums(), np.ones(n_rows)
    factors[model.rows] = values
    is_even = (factors > 0) & (model.row_sums(values != factors[model.rows]) == 0)
    with np.errstate(all="ignore"):
        counts = np.ceil(need / factors - 1e-9)
    is_counted = is_even & (most <= cap) & (counts > 1)
    is_covering |= is_counted
    times = np.where(is_counted, counts, 1.0)
    # A file in which no row asks for anything has more likely lost its right-hand side.
    is_free = is_even & (most <= cap) & (need == 0) & (sizes > 1) & is_covering.any()
    is_covering |= is_free
    times[is_free] = 0
    is_bound = (sizes <= 1) | (np.isinf(need) & np.isinf(cap))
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
        if _has_capacities(model):
            cause, problem = "is no row of a covering problem", other_problems.CAPACITIES
        elif need[row] == cap[row]:
            cause = "is an equality"
            if is_counting:
                is_only = len(bad) == 1 and need[row] > 1
                problem = other_problems.BUDGET_ADVICE if is_only else other_problems.PARTITIONING
        elif most[row] > cap[row]:
            cause = "limits how many of its columns are taken"
            if need[row] <= 0 and (own > 0).all():
                problem = other_problems.CAPACITIES
                if is_counting and cap[row] == 1:
                    problem = other_problems.CONFLICTS
                elif len(bad) == 1:
                    problem = other_problems.BUDGET_ADVICE
        elif need[row] <= 0:
            side = need[row] if np.isfinite(need[row]) else cap[row]
            cause = f"has the right-hand side {plain(side)}, and so is met with no column"
        else:
            entry = np.flatnonzero(is_short & (model.rows == row))[0]
            cause = (
                f"is not met by column {quoted(model.column_names[model.columns[entry]])} alone: "
                f"its coefficient is {plain(model.values[entry])} and the right-hand side is "
                f"{plain(need[row] * signs[row])}"
            )
            if (own > 0).all():
                problem = other_problems.AMOUNTS
        cause = f"{cause}; {problem}" if problem else cause
        raise InputError(f"not set covering: row {quoted(model.row_names[row])} {cause}")
    return is_covering, is_ban, times
