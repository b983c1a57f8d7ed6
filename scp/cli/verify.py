"""``scpbench verify``: check and price a solution file."""

from typing import Annotated, Any

from scp.cli.console import print_rows
from scp.cli.options import Format, Source, Unicost, load, with_instance_options
from scp.cli.parameters import Argument
from scp.errors import InputError, ScpError

_MOST_ROWS_NAMED = 100


@with_instance_options
def command(
    source: Source,
    solution: Annotated[
        str,
        Argument(metavar="SOLUTION", help="A cover as solve writes it, or - for standard input."),
    ],
    unicost: Unicost = False,
    format: Format = None,
    **options: Any,
) -> None:
    """Check that a solution covers every row, or meets the given goal, and give its cost."""
    from scp.cli.standing import reference_rows, require_consistent
    from scp.cli.understanding import (
        condition_rows,
        counted_sets,
        coverage_rows,
        goal_rows,
        understanding,
    )
    from scp.formats.solutions import read_solution
    from scp.instance import distinct_columns, exact_costs, name_rows
    from scp.instance.goals import COVER_ALL
    from scp.library.catalogue import reference_for
    from scp.report.content.text import cost_text

    if source == solution == "-":
        raise InputError("the instance and the solution cannot both be standard input")
    loaded = load(source, format, unicost, options)
    posed, instance = loaded.posed, loaded.posed.given
    posed.require_feasible()
    columns, claimed = read_solution(solution, instance)
    goal = posed.equivalent.goal
    if goal == COVER_ALL and len(missed := posed.missed_rows(columns)):
        raise ScpError(
            f"not a cover: it leaves {name_rows(instance, missed, _MOST_ROWS_NAMED)} uncovered"
        )
    if broken := posed.broken_condition(columns):
        raise ScpError(f"the cover {broken}")
    own_columns = posed.equivalent_cover(distinct_columns(instance, columns))
    if goal != COVER_ALL and (fault := goal.fault(posed.equivalent, own_columns)):
        raise ScpError(f"the solution misses the goal: it {fault}")
    cost = instance.cost_of(columns)
    if claimed is not None and not exact_costs(instance).agrees(claimed, cost):
        advice = "; was it solved with --unicost?" * (claimed == len(columns))
        raise ScpError(
            f"the cover costs {cost_text(cost)}, but its file says {cost_text(claimed)}{advice}"
        )
    reference = reference_for(posed.equivalent)
    status = f"a valid {goal.solution.removeprefix('a ')} with {counted_sets(posed, len(columns))}"
    rows = [("instance", loaded.name), *condition_rows(understanding(loaded)), *goal_rows(posed)]
    rows += [("status", status), ("cost", cost_text(cost)), *coverage_rows(posed, columns)]
    print_rows(rows + reference_rows(reference, cost))
    require_consistent(reference, cost)
