"""The line that ``solve`` keeps up to date on a terminal: time, best cost and proved bound."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from scp.harness.metrics import bound_gap_pct
from scp.report.text import cost_text, gap_text
from scp.running.run import ClockWatcher, Run
from scp.support.jit.waiting import telling


class RunStatus:
    """Follows a run's clock, and words its state whenever it is drawn."""

    def __init__(self) -> None:
        self._run: Run | None = None
        self._compiling = ""

    def watch(self, run: Run, clock_running: bool) -> None:
        self._run = run if clock_running else None

    def tell(self, compiling: str) -> None:
        self._compiling = compiling

    def __rich__(self) -> str:
        if (run := self._run) is None:
            return self._compiling or "Preparing the solver"
        cost, bound = run.best_cost if math.isfinite(run.best_cost) else None, run.lower_bound
        parts = [
            f"{run.elapsed():.0f} s",
            "no cover yet" if cost is None else f"cost {cost_text(cost)}",
        ]
        if bound is not None:
            parts.append(f"lower bound {cost_text(bound)}")
        if (gap := bound_gap_pct(cost, bound)) is not None:
            parts.append(f"gap {gap_text(gap)}%")
        return f"{', '.join(parts)}; Ctrl-C stops with the best cover so far"


@contextmanager
def live_status() -> Iterator[ClockWatcher | None]:
    """Give a watcher for ``solve_watched``, or None if standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live

    status = RunStatus()
    console = Console(stderr=True, highlight=False)
    with Live(status, console=console, transient=True, refresh_per_second=4), telling(status.tell):
        yield status.watch
