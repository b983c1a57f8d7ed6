"""``scpbench verify``: check and price a solution file."""

import math
from typing import Annotated

from typer import Argument

from scp.cli.console import print_rows
from scp.cli.options import Format, Source, Unicost, load
from scp.errors import InputError, ScpError

_MOST_ROWS_NAMED = 100


def command(
    source: Source,
    solution: Annotated[
        str, Argument(metavar="SOLUTION", help="A cover in PACE's layout or JSON; - reads it in.")
    ],
    unicost: Unicost = False,
    format: Format = None,
) -> None:
    """Check that a solution covers every row, and give its cost."""
    from scp.cli.standing import reference_rows, require_consistent
    from scp.formats.solutions import read_solution
    from scp.instance import name_rows, require_feasible
    from scp.library.catalogue import reference_for
    from scp.report.text import cost_text
    from scp.result import BOUND_TOLERANCE
    from scp.support.wording import counted

    if source == solution == "-":
        raise InputError("the instance and the solution cannot both be standard input")
    name, instance = load(source, format, unicost)
    require_feasible(instance)
    columns, claimed = read_solution(solution, instance)
    if len(missed := instance.uncovered_rows(columns)):
        raise ScpError(
            f"not a cover: it leaves {name_rows(instance, missed, _MOST_ROWS_NAMED)} uncovered"
        )
    cost = instance.cost_of(columns)
    tolerance = 0 if instance.has_integral_costs else BOUND_TOLERANCE
    if claimed is not None and not math.isclose(claimed, cost, rel_tol=tolerance):
        advice = "; was it solved with --unicost?" * (claimed == len(columns))
        raise ScpError(
            f"the cover costs {cost_text(cost)}, but its file says {cost_text(claimed)}{advice}"
        )
    reference = reference_for(instance)
    status = f"a valid cover with {counted(len(columns), 'column')}"
    rows = [("instance", name), ("status", status), ("cost", cost_text(cost))]
    print_rows(rows + reference_rows(reference, cost))
    require_consistent(reference, cost)
