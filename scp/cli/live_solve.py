"""The line that ``solve`` and ``curve`` keep up to date on a terminal."""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from scp.cli.standing import gap_to_bound
from scp.instance import exact_values
from scp.report.content.text import cost_text, gap_text
from scp.running.run import Run
from scp.support.jit.waiting import telling
from scp.support.numbers import amount_text, share_text

LOG_SECONDS = 60
_UNITS = ("years", 365 * 86400), ("days", 86400), ("h", 3600), ("min", 60)


class RunStatus:
    """Follows a run's clock, and words its state whenever it is drawn."""

    def __init__(self) -> None:
        self._run: Run | None = None
        self._compiling = self._work = ""
        self._since = time.perf_counter()

    def watch(self, run: Run, clock_running: bool) -> None:
        self._run = run if clock_running else None

    def tell(self, compiling: str) -> None:
        self._compiling = compiling

    def describe(self, work: str) -> None:
        """Show this from now on, for work that takes many runs."""
        self._work = work

    def log(self, until: threading.Event) -> None:
        while not until.wait(LOG_SECONDS):
            if (run := self._run) is not None:
                print(_line(run), file=sys.stderr, flush=True)

    def __rich__(self) -> str:
        if self._work:
            seconds = time.perf_counter() - self._since
            return self._compiling or f"{seconds:.0f} s, {self._work}; Ctrl-C keeps what is there"
        if (run := self._run) is None:
            return self._compiling or "Preparing the solver"
        return f"{_line(run)}; Ctrl-C stops with the best cover so far"


def _line(run: Run) -> str:
    return ", ".join([f"{run.elapsed():.0f} s", *_standing(run)])


def _rough_time(seconds: float) -> str:
    unit, length = next((pair for pair in _UNITS if seconds >= 2 * pair[1]), ("s", 1))
    if seconds > 100 * _UNITS[0][1]:
        return "centuries"
    return f"about {max(float(f'{seconds / length:.2g}'), 1):.0f} {unit}"


def _standing(run: Run) -> Iterator[str]:
    score = run.best_score if math.isfinite(run.best_score) else None
    if score is None:
        yield "no cover yet"
    elif run._instance.goal.maximises:
        total = exact_values(run._instance).cost_of(slice(None))
        yield f"covers {amount_text(score)} ({share_text(score, total)})"
    else:
        yield f"cost {cost_text(score)}"
    if run.lower_bound is not None:
        yield f"lower bound {cost_text(run.lower_bound)}"
    if run.upper_bound is not None:
        yield f"at most {amount_text(run.upper_bound)}"
    if (gap := gap_to_bound(score, run.lower_bound, run.upper_bound)) is not None:
        yield f"gap {gap_text(gap)}%"
    if (outlook := run._outlook) is not None:
        yield f"tree {math.floor(1000 * outlook[0]) / 10:g}% done, {_rough_time(outlook[1])} left"


@contextmanager
def live_status(logs: bool = False) -> Iterator[RunStatus | None]:
    """Draw a status during the block, if standard error is a terminal.

    If not, it is None; or with ``logs`` it adds a line now and then, for a batch job's log.
    """
    if not sys.stderr.isatty():
        status, ended = RunStatus() if logs else None, threading.Event()
        if status:
            threading.Thread(target=status.log, args=[ended], daemon=True).start()
        try:
            yield status
        finally:
            ended.set()
        return
    from rich.console import Console
    from rich.live import Live

    status = RunStatus()
    console = Console(stderr=True, highlight=False)
    with Live(status, console=console, transient=True, refresh_per_second=4), telling(status.tell):
        yield status
