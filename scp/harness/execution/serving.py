"""Inside a worker process: take requests from standard input, and answer on standard output."""

import contextlib
import os
import pickle
import traceback
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import BinaryIO

from scp.errors import InputError, ScpError, SolverError
from scp.harness import provenance
from scp.harness.execution.messages import Compiling, Outcome, RunRequest
from scp.harness.module_settings import settings_applied
from scp.harness.shipping import ShippedSolver
from scp.harness.shuffling import shuffle, unshuffle
from scp.instance import Instance
from scp.result import Result
from scp.running.run import ClockWatcher, Run
from scp.running.solving import solve_watched
from scp.running.spec import Spec
from scp.support.jit.waiting import telling

CLOCK_STARTED = "clock started"
CLOCK_STOPPED = "clock stopped"


def serve() -> None:
    requests, answers = _take_standard_streams()

    def announce(run: Run, clock_running: bool) -> None:
        """The watch for an overrun follows the run's clock, so compiling does not count."""
        send(answers, CLOCK_STARTED if clock_running else CLOCK_STOPPED)

    instance = None
    while True:
        try:
            request, new_instance = pickle.load(requests)
        except EOFError:
            return
        instance = new_instance or instance
        assert instance is not None
        with telling(lambda line: send(answers, Compiling(line))):
            send(answers, _outcome(request, instance, announce))


def send(stream: BinaryIO, message: object) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Move the two streams out of the reach of solvers that read or print."""
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return streams


def _outcome(request: RunRequest, instance: Instance, announce: ClockWatcher) -> Outcome:
    try:
        with contextlib.suppress(OSError):  # a cluster's workers need not have the folder
            os.chdir(request.folder)
        with settings_applied(request.module_settings):
            outcome = Outcome(_result(request, instance, announce))
    except ScpError as error:
        outcome = Outcome(failure=str(error), refused=isinstance(error, InputError))
    except BaseException as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        outcome = Outcome(failure=f"raised {type(error).__name__}: {error} ({place})")
    return replace(outcome, machine=provenance.machine(), versions=provenance.versions())


def _result(request: RunRequest, instance: Instance, announce: ClockWatcher) -> Result:
    recipe = request.recipe
    if isinstance(recipe, Spec) or not recipe.holds_code:
        version = _version(recipe, request.folder)
        if version != request.version:
            raise SolverError(
                f"the worker has version {version} of the solver, not {request.version}"
            )
    result = solve_watched(
        shuffle(instance, request.seed) if request.shuffle else instance,
        request.recipe.create(),
        seed=request.seed,
        time_limit=request.time_limit,
        threads=request.threads,
        watcher=announce,
    )
    if request.shuffle and result.cover is not None:
        return replace(
            result, cover=tuple(unshuffle(instance, request.seed, result.cover).tolist())
        )
    return result


@cache
def _version(recipe: Spec | ShippedSolver, folder: str) -> str:
    """The folder is in the cache's key because a program's path may be relative to it."""
    return str(recipe.create().version())
