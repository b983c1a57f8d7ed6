"""The terminal, for the commands on one instance: a spinner, and results alone on stdout."""

import ctypes
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress


@contextmanager
def spinner(activity: str, wanted: bool = True) -> Iterator[None]:
    """Show the time that has passed on standard error, if that is a terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn(activity), TimeElapsedColumn()
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, refresh_per_second=5) as progress:
        progress.add_task(activity, total=None)
        yield


@contextmanager
def chatter_to_stderr() -> Iterator[None]:
    """Send to standard error whatever a solver prints, from Python, C or a child process."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        with suppress(OSError, TypeError):  # Windows has no one C library to flush
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def print_rows(rows: Iterable[Iterable[object]]) -> None:
    """Print aligned columns. Nothing in a user's text can act on the terminal, or fail to print."""
    from scp.support.wording import printable

    table = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    encoding = sys.stdout.encoding or "utf-8"
    for *cells, last in table:
        line = "  ".join([*map(str.ljust, cells, widths), last]).rstrip()
        print(line.encode(encoding, "backslashreplace").decode(encoding))
