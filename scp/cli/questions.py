"""What ``solve`` says for ``--alternatives`` and ``--explain``."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import Any

from scp.cli.console import print_rows
from scp.cli.understanding import listed
from scp.formats.solutions import cover_names, names_of_covers
from scp.instance.conditions import PosedInstance
from scp.instance.costs import as_written
from scp.result import Result, SetWorth
from scp.support.numbers import amount_text, plain
from scp.support.wording import counted


def question_keys(
    posed: PosedInstance, result: Result, explain: bool, alternatives: int | None
) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if alternatives:
        keys["alternatives"] = names_of_covers(posed.given, result.alternatives)
        keys["alternatives_complete"] = bool(result.alternatives_complete)
    if explain:
        names = cover_names(posed.given, (entry.column for entry in result.sets))
        keys["sets"] = [
            {"set": name, "cost_without": _plain(entry.cost_without)}
            | (
                {"covered_without": _plain(entry.covered_without)}
                if result.goal == "budget"
                else {}
            )
            | {"proved": entry.proved, "essential": entry.essential}
            for name, entry in zip(names, result.sets, strict=True)
        ]
    return keys


def print_questions(posed: PosedInstance, result: Result, answer: dict[str, Any]) -> None:
    if "alternatives" in answer:
        print()
        print_rows(_alternative_rows(answer))
    if result.sets:
        print()
        print_rows(_worth_rows(posed, result, [entry["set"] for entry in answer["sets"]]))


def _alternative_rows(answer: dict[str, Any]) -> Iterator[tuple[str, str]]:
    others, own = answer["alternatives"], answer["cover"] or []
    if others:
        rest = "there are no more" if answer["alternatives_complete"] else "there may be more"
        yield "alternatives", f"{len(others):,} as good; {rest}"
    elif answer["alternatives_complete"]:
        yield "alternatives", "none: this is the only optimal solution"
    else:
        yield "alternatives", "none found; there may be some"
    for number, other in enumerate(others, 1):
        shared = set(own) & set(other)
        added, dropped = ([name for name in names if name not in shared] for names in (other, own))
        if len(dropped) > len(shared):
            yield f"  {number}", f"{counted(len(other), 'column')}: {listed(other)}"
        else:
            yield f"  {number}", f"{listed(added)} in place of {listed(dropped)}"


def _worth_rows(
    posed: PosedInstance, result: Result, names: list[Hashable]
) -> Iterator[tuple[object, ...]]:
    """The sets that matter most come first."""
    has_budget = posed.given.goal.maximises

    def without(entry: SetWorth) -> float | None:
        return entry.covered_without if has_budget else entry.cost_without

    def harm(entry: SetWorth) -> Fraction | float:
        if (score := without(entry)) is None:
            return float("inf") if entry.proved else -1
        return abs(as_written(score) - as_written(result.score or 0))

    yield "set", "covered without it" if has_budget else "cost without it", "change", "proved", ""
    for name, entry in sorted(zip(names, result.sets, strict=True), key=lambda p: -harm(p[1])):
        remark = "in every optimal solution" * entry.essential
        if (score := without(entry)) is not None:
            sign = "" if not harm(entry) else "-" if has_budget else "+"
            figures = amount_text(score), sign + amount_text(harm(entry))
        else:
            figures = "no solution" if entry.proved else "no time left", ""
            remark = "required" if entry.column in posed.required else remark
        yield name, *figures, "yes" if entry.proved else "no", remark


def _plain(number: float | None) -> float | None:
    return None if number is None else plain(number)
