"""An outside program, heard line by line as it runs, and ended with all that it started."""

import os
import queue
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from scp.running.run import Run
from scp.support.processes import Supervised

_POLL = 0.1  # seconds; a wait without an end would hold Ctrl-C back on Windows


class Child:
    """A scratch ``folder`` and one program. Leaving the ``with`` block removes both."""

    def __init__(self, run: Run) -> None:
        self.signalled = False
        self._run = run
        self._started = False
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=256)
        self._unread = bytearray()
        self._ended = False

    def __enter__(self) -> "Child":
        with self._run.off_the_clock():
            self._supervised = Supervised()
        self.folder = self._supervised.folder
        return self

    def __exit__(self, *error: object) -> None:
        with self._run.off_the_clock():
            self._supervised.close()
            if self._started:
                for _ in self.lines(self._run.elapsed() + 1):  # frees the listener's full queue
                    pass

    def start(self, command: Sequence[str], input_file: Path | None = None) -> None:
        with self._run.off_the_clock():
            reading, writing = _output_channel()
            threading.Thread(target=self._listen, args=(reading,), daemon=True).start()
            self._started = True
            try:
                with (
                    Path(input_file or os.devnull).open("rb") as source,
                    (self.folder / "errors").open("wb") as errors,
                ):
                    environment = {**os.environ, "TERM": "dumb", "NO_COLOR": "1"}
                    self._supervised.start(
                        command, stdin=source, stdout=writing, stderr=errors, env=environment
                    )
            finally:
                os.close(writing)
            next(self.lines(), None)  # the supervisor's empty line

    def lines(self, until: float = float("inf")) -> Iterator[str]:
        """The output, until the program ends or the run's clock reaches ``until``."""
        searched = 0
        while True:
            while (end := self._unread.find(b"\n", searched)) >= 0:
                line, searched = self._unread[:end], 0
                del self._unread[: end + 1]
                yield line.decode(errors="replace")
            searched = len(self._unread)
            left = until - self._run.elapsed()
            if self._ended or left <= 0:
                return
            with suppress(queue.Empty):
                chunk = self._chunks.get(timeout=min(left, _POLL))
                self._ended = not chunk
                self._unread += chunk or (b"\n" if self._unread else b"")

    def stop(self, signal_number: int, patience: float) -> Iterator[str]:
        """Signal the program if it still runs, and give its last lines. Kill it if it lingers."""
        if not self._ended:
            self.signalled = True
            self._supervised.send_signal(signal_number)
        yield from self.lines(self._run.elapsed() + patience)
        self._supervised.kill()
        yield from self.lines(self._run.elapsed() + patience)

    def failure(self, successes: Sequence[int] = (0,)) -> str | None:
        """How the ended program failed, unless we had signalled it; with its last complaint."""
        if self.signalled:
            return None
        status = self._supervised.exit_code()
        if status in successes:
            return None
        how = "failed"
        if status is not None:
            how = f"died of signal {-status}" if status < 0 else f"exited with code {status}"
        with (self.folder / "errors").open("rb") as errors:
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - 300))
            last = errors.read().decode(errors="replace").strip().splitlines()[-1:]
        return f"{how}: {last[0]!r}" if last else how

    def _listen(self, descriptor: int) -> None:
        # On Linux a terminal's end is an error, not an empty read.
        with open(descriptor, "rb", buffering=0) as source, suppress(OSError):
            while chunk := source.read(2**16):
                self._chunks.put(chunk)
        self._chunks.put(b"")


def _output_channel() -> tuple[int, int]:
    """A terminal where there is one: programs hold their lines back when they write to a pipe."""
    if sys.platform != "win32":
        import tty

        with suppress(OSError):
            reading, writing = os.openpty()
            tty.setraw(writing)
            return reading, writing
    return os.pipe()
