"""``scp.benchmark``, which ``scpbench run`` calls too."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from scp.benchmarking.arguments import study_from
from scp.benchmarking.progress import Progress
from scp.benchmarking.session import Session, report_shortfall
from scp.errors import InputError
from scp.harness.records import Campaign
from scp.harness.store.changes import MixedResultsError
from scp.instance import Instance
from scp.running.protocol import Solver
from scp.support.screens import in_notebook

RESULTS = Path("results")
MAX_JOBS = 4096

_Source = Instance | str | os.PathLike[str]
_Solvers = str | Solver | Iterable[str | Solver] | Mapping[str, str | Solver]


def benchmark(
    instances: _Source | Iterable[_Source] | Mapping[str, _Source] | None = None,
    solvers: _Solvers | None = None,
    *,
    runs: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    exact_solvers: _Solvers | None = None,
    exact_time_limit: float | None = None,
    unicost: bool | None = None,
    shuffle: bool | None = None,
    grace: float | None = None,
    format: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    redo_changed: bool = False,
    progress: bool = True,
    _command: Sequence[str] | None = None,
    **options: Any,
) -> Campaign:
    """Run every solver on every instance with every seed, and write the report.

    Each run is made in a worker process, verified, and stored as it ends. The same call again
    makes only the runs that are missing. The files are those of ``scpbench run``.

    A run that fails does not end the campaign. It is stored as ``failed`` with its reason, a
    ``RuntimeWarning`` says so at the end, and the next call tries it again.

    Args:
        instances: A list, or a dict by name, of ``Instance`` objects, paths, catalogue names and
            generator specs. Or the name of a suite, or the path of a study file, whose values the
            other arguments override. By default, the suite ``"default"``.
        solvers: A list, or a dict by label, of SPECs and ``Solver`` objects. A solver may be
            defined in the calling script or notebook. By default, the four GRASP variants, or
            ``greedy`` and ``auto`` if an instance has a goal.
        runs: The number of seeds for each solver and instance. By default 5.
        seed: The first seed. By default 1.
        time_limit: The seconds for each run. By default there is no limit, and a run ends when
            its solver does.
        threads: The most threads for each run. By default 1.
        exact_solvers: Who proves each instance's optimum. By default ``exact``, and then
            ``highs`` as an independent check.
        exact_time_limit: The seconds for each exact solver on each instance. By default 30.
            0 skips them all.
        unicost: Make every cost 1.
        shuffle: Permute the rows and columns for each seed.
        grace: The seconds by which a run may pass its time limit before it fails. By default,
            half the limit, and at least 5.
        format: The format of the instance files. By default it is detected.
        jobs: The number of runs at a time. By default 1.
        scheduler: The address of a Dask scheduler that is to make the runs.
        out: The campaign's folder. By default ``results/NAME``, after the suite, the study file
            or the first instance.
        redo_changed: Discard stored runs whose solver or instance has changed since.
        progress: Show progress, on standard error or in the notebook.
        **options: For every instance, the reading options of ``scp.read``, and ``require``,
            ``forbid``, ``skip_uncoverable``, ``times``, ``at_least`` and ``budget`` of
            ``scp.solve``. Sets without names count from 1 in a file, and from 0 in an ``Instance``.

    Returns:
        All that the folder holds, as the functions of ``scp.report`` take it. Printing it gives
        the verdict and the tables, and a notebook shows it as a short report.

    Raises:
        InputError: An argument is wrong, a solver does not take an instance's goal, or the
            folder holds runs of a solver or an instance that has changed.
        InfeasibleError: An instance has no solution.
        SolverError: A verified cover beats a proved bound or a published optimum.
        KeyboardInterrupt: Ctrl-C was pressed. The finished runs are kept.

    Example:
        ```python
        instances = [f"random:rows=50,columns=200,density=0.1,seed={n}" for n in range(8)]
        campaign = scp.benchmark(instances, ["greedy", "grasp"], runs=3, out="results/first")
        print(campaign)
        ```
    """
    dashes = "--" if _command else ""
    if jobs is not None and scheduler is not None:
        raise InputError(
            f"give {dashes}jobs or {dashes}scheduler, not both: a cluster runs one job per thread"
        )
    if jobs is not None and not (isinstance(jobs, Integral) and 1 <= jobs <= MAX_JOBS):
        raise InputError(f"{dashes}jobs must be from 1 to {MAX_JOBS}, not {jobs!r}")
    study, name = study_from(
        instances,
        solvers,
        exact_solvers,
        runs,
        seed,
        format,
        options,
        time_limit=time_limit,
        threads=threads,
        exact_time_limit=exact_time_limit,
        unicost=unicost,
        shuffle=shuffle,
        grace=grace,
    )
    session = Session(
        folder=(RESULTS / name if out is None else Path(out)).expanduser(),
        command=_command or (["scp.benchmark"] if in_notebook() else ["python", *sys.argv]),
        progress=Progress(not progress, "--time-limit" if _command else "time_limit="),
        prints_summary=_command is not None,
    )
    try:
        campaign, shortfall = session.run(study, int(jobs or 1), scheduler, redo_changed)
    except MixedResultsError as error:
        advice = ("--out", "--redo-changed") if _command else ("out=", "redo_changed=True")
        raise InputError(
            f"{error}\nChoose another {advice[0]} to keep both, "
            f"or add {advice[1]} to discard the runs concerned."
        ) from None
    report_shortfall(shortfall, as_error=_command is not None)
    return campaign
