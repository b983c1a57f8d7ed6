"""How an instance was understood, so that a file read the wrong way round is seen at once."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.formats.solutions.keys import json_names
from scp.instance.conditions import PosedInstance
from scp.instance.goals import COVER_ALL, AtLeast
from scp.library.sources import LoadedInstance
from scp.support.numbers import amount_text, plain, share_text
from scp.support.wording import counted

_FIRST_NAMES = 5
_MOST_LISTED = 100
_MOST_UNCOVERED = 20
_MOST_LETTERS = 40


def understanding(loaded: LoadedInstance) -> dict[str, Any]:
    """The keys that ``solve --json`` and ``info --json`` share."""
    posed, given = loaded.posed, loaded.posed.given
    return {
        "format": loaded.format,
        "rows": given.n_rows,
        "columns": given.n_columns,
        "first_sets": json_names(given.column_labels, range(given.n_columns)[:_FIRST_NAMES]),
        "first_elements": json_names(given.row_labels, range(given.n_rows)[:_FIRST_NAMES]),
        "roles": dict(loaded.roles),
        "required": json_names(given.column_labels, posed.required),
        "forbidden": json_names(given.column_labels, posed.forbidden),
        "skipped": json_names(given.row_labels, posed.skipped_rows.tolist()),
        "goal": given.goal.name,
        "total_value": plain(float(posed.total_value)),
    }


def understanding_rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "format", facts["format"] or "generated"
    yield "sets", _counted_names(facts["columns"], facts["first_sets"])
    yield "elements", _counted_names(facts["rows"], facts["first_elements"])
    for role, lines in facts["roles"].items():
        yield role, ", ".join(lines[:_FIRST_NAMES]) + ", ..." * (len(lines) > _FIRST_NAMES)
    yield from condition_rows(facts)


def condition_rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key in ("required", "forbidden", "skipped"):
        if facts[key]:
            yield key, _counted_names(len(facts[key]), facts[key][:_MOST_LISTED])


def goal_rows(posed: PosedInstance) -> Iterator[tuple[str, str]]:
    """The goal unless it is the usual one, and the elements that it lets no solution reach."""
    goal, total = posed.given.goal, posed.total_value
    if isinstance(goal, AtLeast):
        share = share_text(goal.amount, total)
        yield "goal", f"{goal.wording()} of {amount_text(total)} ({share}), at the least cost"
    elif goal != COVER_ALL:
        yield "goal", goal.wording()
    if goal.is_partial and not posed.skips_uncoverable and len(posed.uncoverable_rows):
        yield "out of reach", _elements(posed, posed.uncoverable_rows)


def coverage_rows(posed: PosedInstance, cover: Iterable[int]) -> list[tuple[str, str]]:
    """How much a solution covers and what it leaves out, if the goal lets it leave any out."""
    if not posed.given.goal.is_partial:
        return []
    missed, total = posed.missed_rows(cover), posed.total_value
    covered = posed.value_without(missed)
    return [
        (
            "covered",
            f"{amount_text(covered)} of {amount_text(total)} ({share_text(covered, total)})",
        ),
        ("uncovered", _elements(posed, missed) if len(missed) else "nothing"),
    ]


def _elements(posed: PosedInstance, rows: NDArray[np.intp]) -> str:
    """Their number and the first few names, the most valuable first."""
    if (values := posed.given.values) is not None:
        rows = rows[np.argsort(-values[rows], kind="stable")]
    return _counted_names(
        len(rows), json_names(posed.given.row_labels, rows[:_MOST_UNCOVERED].tolist())
    )


def counted_sets(posed: PosedInstance, count: int) -> str:
    """In the user's own terms: only a file of numbers has columns."""
    given = posed.given
    return counted(count, "site" if given.geography else "set" if given.column_labels else "column")


def listed(names: Iterable[object]) -> str:
    return ", ".join(f'"{name}"' if "," in str(name) else str(name) for name in names)


def _counted_names(count: int, names: list[Any]) -> str:
    texts = (str(name) for name in names)
    cut = [text[:_MOST_LETTERS] + "..." * (len(text) > _MOST_LETTERS) for text in texts]
    return f"{count:,}: {listed(cut)}{', ...' * (count > len(names))}".removesuffix(": ")
