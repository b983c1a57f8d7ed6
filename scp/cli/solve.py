"""``scpbench solve``: one solver on one instance."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

from scp.cli.console import chatter_to_stderr, print_rows
from scp.cli.options import AsJson, Format, Source, Unicost, load, with_instance_options
from scp.cli.parameters import Option
from scp.errors import InputError, Interrupted, ScpError, SolverError

SolverSpec = Annotated[
    str, Option(metavar="SPEC", help="A solver, such as highs or grasp:alpha=0.8.")
]
Seed = Annotated[int, Option(metavar="N", help="The seed of the search.")]
Threads = Annotated[int, Option(metavar="N", help="The most threads for the solver to use.")]


@with_instance_options
def command(
    source: Source,
    solver: SolverSpec = "auto",
    seed: Seed = 1,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Stop after this many seconds.")
    ] = None,
    target: Annotated[
        float | None,
        Option(
            metavar="COST",
            help="Stop at a cover that costs this or less; under a budget, covers this much.",
        ),
    ] = None,
    start: Annotated[
        str | None, Option(metavar="FILE", help="A solution file with a cover to improve on.")
    ] = None,
    threads: Threads = 1,
    checkpoint: Annotated[
        str | None,
        Option(metavar="DIR", help="With exact: keep the proof here. The same command resumes."),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="With exact: spread the proof over this Dask cluster."),
    ] = None,
    alternatives: Annotated[
        int | None, Option(metavar="N", help="Also find up to N other solutions as good.")
    ] = None,
    explain: Annotated[
        bool, Option("--explain", help="Also find the best solution without each chosen set.")
    ] = False,
    unicost: Unicost = False,
    format: Format = None,
    as_json: AsJson = False,
    verbose: Annotated[
        bool,
        Option("--verbose", help="Show what each method did, and why the others did not run."),
    ] = False,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the solution, as FILE ends: a page with .html, points with .geojson, a "
            "table with .csv or .tsv, JSON with .json, or else PACE's layout.",
        ),
    ] = None,
    **options: Any,
) -> None:
    """Find a cheap cover of one instance, or the best solution for a budget or another goal."""
    from scp.cli.answer import result_keys, result_rows
    from scp.cli.live_solve import live_status
    from scp.cli.questions import print_questions
    from scp.cli.standing import require_consistent
    from scp.cli.understanding import understanding
    from scp.explaining.answering import check_questions, solve_and_explain
    from scp.formats.solutions import read_solution
    from scp.formats.solutions.keys import alternative_keys, worth_keys
    from scp.library.catalogue import reference_for
    from scp.report.solution.saving import check_solution_file, save_solution
    from scp.running.solving import check_limits, note_idle_values
    from scp.running.spec import parse_spec
    from scp.support.wording import printable

    check_limits(seed, time_limit, target, threads)
    check_questions(alternatives, explain)
    if source == start == "-":
        raise InputError("the instance and --start cannot both be standard input")
    with running(solver):
        solver = str(parse_spec(solver))
    if output is not None:
        check_output(output, source, as_json)
    loaded = load(source, format, unicost, options)
    instance = loaded.posed.given
    if output is not None:
        check_solution_file(output, loaded.posed)
    if options.get("value_column") is not None:
        note_idle_values(loaded.posed)
    first = None if start is None else read_solution(start, instance).columns
    reference = reference_for(loaded.posed.equivalent)
    interruption = None
    try:
        with running(solver), live_status(logs=bool(checkpoint or scheduler)) as status:
            result = solve_and_explain(
                loaded.posed,
                solver,
                seed=seed,
                time_limit=time_limit,
                target=target,
                start=first,
                threads=threads,
                alternatives=alternatives,
                explain=explain,
                checkpoint=checkpoint,
                scheduler=scheduler,
                watcher=status.watch if status else None,
                progress=status.describe if status else None,
            )
    except Interrupted as error:
        interruption, result = error, error.result
    for note in result.notes:
        print(f"note: {printable(note)}", file=sys.stderr)

    answer = {"instance": loaded.name, "solver": solver, "seed": seed, **understanding(loaded)}
    answer |= result_keys(loaded.posed, result, reference)
    answer |= alternative_keys(loaded.posed, result) if alternatives else {}
    answer |= worth_keys(loaded.posed, result) if explain else {}
    answer["interrupted"] = interruption is not None
    try:
        if output is not None and result.cover is not None:
            save_solution(output, loaded.posed, result, answer)
    finally:  # a full disk must not lose the cover
        if as_json:
            print(json.dumps(answer))
        elif output != "-":
            print_rows(result_rows(loaded.posed, answer, result, reference))
            print_questions(loaded.posed, result, answer)
    if verbose:
        from scp.cli.method_table import method_table

        is_taken = as_json or output == "-"
        print("", *method_table(result), sep="\n", file=sys.stderr if is_taken else sys.stdout)
    require_consistent(reference, result.cost, result.lower_bound)
    if interruption:
        raise interruption
    if result.cover is None:
        raise ScpError(f"solver {solver!r} found no cover")


def check_output(output: str, source: str, as_json: bool) -> None:
    from scp.support.files import check_writable

    if output == "-":
        if as_json:
            raise InputError("--json and --output - both want standard output; choose one")
        return
    if output.lower().endswith((".xlsx", ".xls")):
        raise InputError(f"{output}: workbooks are not written; end the name in .csv instead")
    check_writable(output)
    with suppress(OSError):
        if os.path.samefile(output, source):  # noqa: PTH121
            raise InputError(f"--output {output} would overwrite the instance")


@contextmanager
def running(solver: str) -> Iterator[None]:
    """Run a solver's own code, which may be anyone's, and so may print or raise anything."""
    try:
        with chatter_to_stderr():
            yield
    except (ScpError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise SolverError(f"solver {solver!r} failed: {type(error).__name__}: {error}") from error
