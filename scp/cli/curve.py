"""``scpbench curve``: coverage against cost."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from scp.cli.console import print_rows
from scp.cli.options import AsJson, Format, Source, Unicost, load, with_instance_options
from scp.cli.parameters import Option
from scp.cli.solve import Seed, SolverSpec, Threads, check_output, running
from scp.errors import InputError, Interrupted
from scp.support.numbers import amount_text, plain, share_text

if TYPE_CHECKING:
    from scp.curve import Curve
    from scp.library.sources import LoadedInstance

_PICTURES = ".png", ".svg", ".pdf"
_ENDINGS = ".csv", ".tsv", ".json", *_PICTURES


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
            help=f"Save all the points, as the name ends: {', '.join(_ENDINGS)}; repeat for more.",
        ),
    ] = None,
    **options: Any,
) -> None:
    """Show how coverage grows with the budget. --budget or --at-least ends the curve there."""
    from scp.cli.live_solve import live_status
    from scp.cli.understanding import understanding
    from scp.explaining.budgets import given_budgets
    from scp.explaining.sweeping import curve_of
    from scp.running.solving import check_limits
    from scp.running.spec import parse_spec

    check_limits(seed, time_limit, None, threads)
    chosen = None if budgets is None else given_budgets(budgets)
    if chosen and (options.get("budget"), options.get("at_least")) != (None, None):
        raise InputError("--budgets sets every point, so leave out --budget and --at-least")
    with running(solver):
        solver = str(parse_spec(solver))
    for output in outputs or ():
        if not output.lower().endswith(_ENDINGS):
            raise InputError(f"--output {output}: end the name in one of {', '.join(_ENDINGS)}")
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
    answer |= _curve_keys(loaded, curve) | {"interrupted": interruption is not None}
    try:
        for output in outputs or ():
            _save(output, curve, answer)
    finally:  # a full disk must not lose the curve
        if as_json:
            print(json.dumps(answer))
        else:
            _print(curve, answer)
    if interruption:
        raise interruption


def _curve_keys(loaded: "LoadedInstance", curve: "Curve") -> dict[str, Any]:
    from scp.formats.solutions import names_of_covers
    from scp.formats.text.documents import VERSION

    names = names_of_covers(loaded.posed.given, (point.cover for point in curve.points))
    numbers = "budget", "cost", "covered", "upper_bound"
    return {
        "goal": "budget",
        "points": [
            {key: plain(getattr(point, key)) for key in numbers} | {"cover": cover}
            for point, cover in zip(curve.points, names, strict=True)
        ],
        "total_time": curve.total_time,
        "version": VERSION,
    }


def _print(curve: "Curve", answer: dict[str, Any]) -> None:
    from scp.cli.understanding import understanding_rows
    from scp.report.text import time_text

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


def _save(path: str, curve: "Curve", answer: dict[str, Any]) -> None:
    from scp.formats.solutions.curve_table import curve_table
    from scp.formats.writing import output_file, plain_suffix

    ending = plain_suffix(path)
    if ending in _PICTURES:
        from scp.report.plots.curve import curve_picture

        content = curve_picture(curve, answer["instance"], ending[1:])
    elif ending == ".json":
        content = f"{json.dumps(answer)}\n".encode()
    else:
        names = [point["cover"] for point in answer["points"]]
        content = curve_table(curve, names, "," if ending == ".csv" else "\t").encode()
    with output_file(path) as file:
        file.write(content)
