"""What ``solve`` says for ``--alternatives`` and ``--explain``."""

from collections.abc import Hashable, Iterator
from typing import Any

from scp.cli.console import print_rows
from scp.cli.understanding import counted_sets, listed
from scp.instance.conditions import PosedInstance
from scp.report.solution.worths import ranked_worths
from scp.result import Result
from scp.support.numbers import amount_text


def print_questions(posed: PosedInstance, result: Result, answer: dict[str, Any]) -> None:
    if "alternatives" in answer:
        print()
        print_rows(_alternative_rows(posed, answer))
    if result.sets:
        print()
        print_rows(_worth_rows(posed, result, answer["cover"]))


def _alternative_rows(posed: PosedInstance, answer: dict[str, Any]) -> Iterator[tuple[str, str]]:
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
            yield f"  {number}", f"{counted_sets(posed, len(other))}: {listed(other)}"
        else:
            yield f"  {number}", f"{listed(added)} in place of {listed(dropped)}"


def _worth_rows(
    posed: PosedInstance, result: Result, names: list[Hashable]
) -> Iterator[tuple[object, ...]]:
    has_budget, name_of = (
        posed.given.goal.maximises,
        dict(zip(result.cover or (), names, strict=True)),
    )
    yield "set", "covered without it" if has_budget else "cost without it", "change", "proved", ""
    for entry, score, harm in ranked_worths(posed.given.goal, result):
        remark = "in every optimal solution" * entry.essential
        if score is not None:
            sign = "" if not harm else "-" if has_budget else "+"
            figures = amount_text(score), sign + amount_text(harm)
        else:
            figures = "no solution" if entry.proved else "no time left", ""
            remark = "required" if entry.column in posed.required else remark
        yield name_of[entry.column], *figures, "yes" if entry.proved else "no", remark
