"""``scpbench curve``: coverage against cost."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from scp.cli.console import print_rows
from scp.cli.options import AsJson, Format, Source, Unicost, load, with_instance_options
from scp.cli.parameters import Option
from scp.cli.solve import Seed, SolverSpec, Threads, check_output, running
from scp.errors import Interrupted
from scp.support.numbers import amount_text, share_text

if TYPE_CHECKING:
    from scp.curve import Curve


@with_instance_options
def command(
    source: Source,
    budgets: Annotated[
        str | None,
        Option(
            metavar="A,B,...", help="The budgets. [default: at most 100, up to a full cover's cost]"
        ),
    ] = None,
    solver: SolverSpec = "auto",
    seed: Seed = 1,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="The seconds for the whole curve. [default: 10]")
    ] = None,
    threads: Threads = 1,
    unicost: Unicost = False,
    format: Format = None,
    as_json: AsJson = False,
    outputs: Annotated[
        list[str] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save every point as .html, .csv, .tsv, .json, .png, .svg or .pdf; repeatable.",
        ),
    ] = None,
    **options: Any,
) -> None:
    """Show how coverage grows with the budget. --budget or --at-least ends the curve there."""
    from scp.cli.live_solve import live_status
    from scp.cli.understanding import understanding
    from scp.explaining.budgets import check_one_end, given_budgets
    from scp.explaining.sweeping import curve_of
    from scp.report.solution.saving import check_curve_file, curve_keys, save_curve
    from scp.running.solving import check_limits
    from scp.running.spec import parse_spec

    check_limits(seed, time_limit, None, threads)
    chosen = None if budgets is None else given_budgets(budgets)
    check_one_end(chosen, options.get("budget"), options.get("at_least"))
    with running(solver):
        solver = str(parse_spec(solver))
    for output in outputs or ():
        check_curve_file(output)
        check_output(output, source, as_json)
    loaded = load(source, format, unicost, options)
    interruption = None
    try:
        with running(solver), live_status() as status:
            curve = curve_of(
                loaded.posed,
                chosen,
                solver,
                seed=seed,
                time_limit=time_limit,
                threads=threads,
                progress=status.describe if status else None,
            )
    except Interrupted as error:
        interruption, curve = error, error.result
    answer = {"instance": loaded.name, "solver": solver, "seed": seed, **understanding(loaded)}
    answer |= curve_keys(loaded.posed, curve) | {"interrupted": interruption is not None}
    try:
        for output in outputs or ():
            save_curve(output, loaded.posed, curve, answer)
    finally:  # a full disk must not lose the curve
        if as_json:
            print(json.dumps(answer))
        else:
            _print(curve, answer)
    if interruption:
        raise interruption


def _print(curve: "Curve", answer: dict[str, Any]) -> None:
    from scp.cli.understanding import understanding_rows
    from scp.report.content.text import time_text

    total = amount_text(curve.total_value)
    if curve.coverable < curve.total_value:
        share = share_text(curve.coverable, curve.total_value)
        total += f", of which {amount_text(curve.coverable)} ({share}) can be covered"
    proved = sum(point.proved for point in curve.points)
    points = f"{len(curve.points):,}, of which {proved:,} proved"
    print_rows(
        [
            ("instance", answer["instance"]),
            *understanding_rows(answer),
            ("total value", total),
            ("solver", f"{answer['solver']}, seed {answer['seed']}"),
            ("points", points + " (interrupted)" * answer["interrupted"]),
            ("time", f"{time_text(curve.total_time)} s"),
        ]
    )
    print(f"\n{curve}")
