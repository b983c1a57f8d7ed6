"""Where progress is drawn: a bar in a terminal or a notebook, or occasional lines in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

from rich import progress as bars
from rich.console import Console

from scp.support.screens import in_notebook

LOG_SECONDS = 30.0
_NOTEBOOK_SECONDS = 0.25


class Display:
    """This base shows nothing."""

    def say(self, message: str) -> None:
        """Write a line that stays."""

    @contextmanager
    def counting(self, total: int) -> Iterator[None]:
        """Show a count of finished runs for as long as the block lasts."""
        yield

    def update(self, done: int, activity: str) -> None:
        """Bring that count up to date."""

    def compiling(self, line: str) -> None:
        """Show how far the compiling is, in place of the activity, until the line is empty."""


def display_at_hand() -> Display:
    if in_notebook():
        return NotebookBar()
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    return TerminalBar(console) if console.is_interactive else LogLines()


class LogLines(Display):
    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    @contextmanager
    def counting(self, total: int) -> Iterator[None]:
        self._total, self._logged = total, time.monotonic()
        yield

    def update(self, done: int, activity: str) -> None:
        if time.monotonic() - self._logged > LOG_SECONDS:
            self._logged = time.monotonic()
            self.say(f"{done:,} of {self._total:,} done")

    def compiling(self, line: str) -> None:
        if line:
            self.say(line)


class TerminalBar(Display):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._bar = bars.Progress(
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TimeElapsedColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("")
        self._activity = self._compiling = ""

    def say(self, message: str) -> None:
        self._console.print(message, soft_wrap=True)

    @contextmanager
    def counting(self, total: int) -> Iterator[None]:
        self._bar.reset(self._task, total=total)
        with self._bar:
            yield

    def update(self, done: int, activity: str) -> None:
        self._activity = activity
        self._bar.update(self._task, completed=done, description=self._compiling or activity)

    def compiling(self, line: str) -> None:
        self._compiling = line
        self._bar.update(self._task, description=line or self._activity)


class NotebookBar(Display):
    """An HTML progress element that is redrawn in place. It needs no widget extension."""

    def say(self, message: str) -> None:
        print(message, flush=True)  # a notebook shows standard error in red

    @contextmanager
    def counting(self, total: int) -> Iterator[None]:
        from IPython.display import display

        self._total, self._done, self._drawn = total, 0, 0.0
        self._compiling = ""
        self._handle = display(self._content(""), raw=True, display_id=True)
        try:
            yield
        finally:
            self._handle.update(self._content(""), raw=True)

    def update(self, done: int, activity: str) -> None:
        self._done = done
        if time.monotonic() - self._drawn > _NOTEBOOK_SECONDS:
            self._drawn = time.monotonic()
            self._handle.update(self._content(self._compiling or activity), raw=True)

    def compiling(self, line: str) -> None:
        self._compiling = line
        self._handle.update(self._content(line), raw=True)

    def _content(self, activity: str) -> dict[str, Any]:
        text = f"{self._done:,} of {self._total:,} done" + f"; {activity}" * bool(activity)
        bar = f'<progress value="{self._done}" max="{self._total}"></progress>'
        return {"text/plain": text, "text/html": f"{bar} {escape(text)}"}
