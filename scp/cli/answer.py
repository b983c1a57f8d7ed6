"""What ``solve`` says of its result: the keys of its JSON, and the rows of its text."""

from collections.abc import Iterator
from typing import Any

from scp.cli.standing import gap_to_bound, is_below_catalogue, reference_rows
from scp.cli.understanding import (
    counted_sets,
    coverage_rows,
    goal_rows,
    listed,
    understanding_rows,
)
from scp.formats.solutions.keys import solution_keys
from scp.formats.text.documents import VERSION
from scp.instance.conditions import PosedInstance
from scp.library.catalogue import Reference
from scp.report.content.text import cost_text, gap_text, time_text
from scp.result import Result
from scp.support.numbers import amount_text, plain, share_text


def result_keys(
    posed: PosedInstance, result: Result, reference: Reference | None
) -> dict[str, Any]:
    return solution_keys(posed, result) | {
        "time_to_best": result.time_to_best,
        "total_time": result.total_time,
        "trace": [[seconds, plain(score)] for seconds, score in result.trace],
        "self_timed": result.self_timed,
        "reference": plain(reference.value) if reference and reference.checked else None,
        "reference_kind": reference.kind if reference and reference.checked else None,
        "new_record": is_below_catalogue(reference, result.cost),
        "version": VERSION,
    }


def result_rows(
    posed: PosedInstance, answer: dict[str, Any], result: Result, reference: Reference | None
) -> Iterator[tuple[str, str]]:
    yield "instance", answer["instance"]
    yield from understanding_rows(answer)
    yield from goal_rows(posed)
    yield "solver", f"{answer['solver']}, seed {answer['seed']}"
    yield "status", result.status + " (interrupted)" * answer["interrupted"]
    coverage = [] if result.cover is None else coverage_rows(posed, result.cover)
    cost = [] if result.cost is None else [("cost", cost_text(result.cost))]
    # The score comes first, with its bound.
    score, other = (coverage[:1], cost) if posed.given.goal.maximises else (cost, coverage[:1])
    yield from [
        *score,
        *_bound_rows(posed, result),
        *reference_rows(reference, result.cost),
        *other,
    ]
    if result.cover is None:
        yield "time", f"{time_text(result.total_time)} s"
        return
    best = f"best after {time_text(result.time_to_best)} s"
    clock = " by the program's own clock" * result.self_timed
    yield "time", f"{time_text(result.total_time)} s, {best}{clock}"
    size = counted_sets(posed, len(result.cover))
    yield "cover", f"{size}: {listed(answer['cover'])}".removesuffix(": ")
    yield from coverage[1:]


def _bound_rows(posed: PosedInstance, result: Result) -> Iterator[tuple[str, str]]:
    bound = result.bound
    if not posed.given.goal.maximises:
        yield "lower bound", "none" if bound is None else cost_text(bound)
    elif bound is None:
        yield "upper bound", "none"
    else:
        share = share_text(bound, posed.total_value)
        yield "upper bound", f"{amount_text(bound)} ({share}): this budget cannot cover more"
    if (gap := gap_to_bound(result.score, result.lower_bound, result.upper_bound)) is not None:
        yield "gap to bound", f"{gap_text(gap)}%"
