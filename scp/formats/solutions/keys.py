"""A result as the keys of JSON, for ``solve --json`` and for the files that are saved."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from scp.formats.solutions.files import cover_names, names_of_covers
from scp.formats.text.documents import is_name
from scp.instance import outward_name
from scp.instance.conditions import PosedInstance
from scp.result import Result
from scp.support.numbers import plain


def solution_keys(posed: PosedInstance, result: Result) -> dict[str, Any]:
    cover = result.cover
    missed = posed.missed_rows(cover or ()).tolist() if result.uncovered else []
    return {
        "goal": result.goal,
        "total_value": _plain(result.total_value),
        "status": result.status,
        "cost": _plain(result.cost),
        "cover": None if cover is None else cover_names(posed.given, cover),
        "lower_bound": _plain(result.lower_bound),
        "covered": _plain(result.covered),
        "uncovered": None if cover is None else json_names(posed.given.row_labels, missed),
        "upper_bound": _plain(result.upper_bound),
    }


def alternative_keys(posed: PosedInstance, result: Result) -> dict[str, Any]:
    return {
        "alternatives": names_of_covers(posed.given, result.alternatives),
        "alternatives_complete": bool(result.alternatives_complete),
    }


def worth_keys(posed: PosedInstance, result: Result) -> dict[str, Any]:
    names = cover_names(posed.given, (entry.column for entry in result.sets))
    figures = ["cost_without", *["covered_without"] * posed.given.goal.maximises]
    return {
        "sets": [
            {"set": name}
            | {figure: _plain(getattr(entry, figure)) for figure in figures}
            | {"proved": entry.proved, "essential": entry.essential}
            for name, entry in zip(names, result.sets, strict=True)
        ]
    }


def json_names(labels: Sequence[Hashable] | None, indices: Iterable[int]) -> list[Hashable]:
    names = (outward_name(labels, index) for index in indices)
    return [name if is_name(name) else str(name) for name in names]


def _plain(number: float | None) -> float | None:
    return None if number is None else plain(number)
