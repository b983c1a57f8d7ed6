"""`scpbench run`: a campaign, from a suite, a study file or a list of instances."""

import sys
from pathlib import Path
from typing import Annotated, Any

from scp.cli.options import Format, with_instance_options
from scp.cli.parameters import Argument, Option


@with_instance_options
def command(
    sources: Annotated[
        list[str] | None,
        Argument(
            metavar="[SUITE | STUDY.toml | INSTANCE]...",
            help="A built-in suite (see `scpbench list suites`), a study file, or instances.",
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        Option(
            metavar="SPEC",
            help="A solver, or FILE.py:CLASS; repeat for more. "
            "[default: the GRASP variants; under a goal, greedy and auto]",
        ),
    ] = None,
    runs: Annotated[
        int | None, Option(metavar="N", help="Seeds per solver and instance. [default: 5]")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first seed. [default: 1]")] = None,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Seconds per run. [default: no limit]")
    ] = None,
    threads: Annotated[
        int | None, Option(metavar="N", help="The most threads for each run. [default: 1]")
    ] = None,
    unicost: Annotated[
        bool | None, Option("--unicost/--no-unicost", help="Make every cost 1.", show_default=False)
    ] = None,
    exact_solver: Annotated[
        list[str] | None,
        Option(
            metavar="SPEC", help="Who proves the optima; repeat for more. [default: exact, highs]"
        ),
    ] = None,
    exact_time_limit: Annotated[
        float | None,
        Option(metavar="S", help="Seconds for each exact solve; 0 skips them. [default: 30]"),
    ] = None,
    shuffle: Annotated[
        bool | None,
        Option(
            "--shuffle/--no-shuffle", help="Permute rows and columns per seed.", show_default=False
        ),
    ] = None,
    grace: Annotated[
        float | None,
        Option(
            metavar="S",
            help="Seconds past the time limit before a run fails. [default: half of it, or 5]",
        ),
    ] = None,
    format: Format = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Runs at a time, in processes. [default: 1]")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The campaign's folder. [default: results/NAME]")
    ] = None,
    redo_changed: Annotated[
        bool,
        Option("--redo-changed", help="Discard stored runs whose solver or instance has changed."),
    ] = False,
    **options: Any,
) -> None:
    """Run solvers on instances, and say which is best. The same command again resumes.

    Options override the values of a suite or study.
    """
    from scp.benchmarking.benchmark import benchmark

    benchmark(
        sources or None,
        solver or None,
        runs=runs,
        seed=seed,
        time_limit=time_limit,
        threads=threads,
        exact_solvers=exact_solver or None,
        exact_time_limit=exact_time_limit,
        unicost=unicost,
        shuffle=shuffle,
        grace=grace,
        format=format,
        jobs=jobs,
        scheduler=scheduler,
        out=out,
        redo_changed=redo_changed,
        _command=["scpbench", *sys.argv[1:]],
        **options,
    )
