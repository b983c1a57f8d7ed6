"""An outside program, heard line by line as it runs, and ended with all that it started."""

import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from baselines import guardian
from scp.running.run import Run

_POLL = 0.1  # seconds; a wait without an end would hold Ctrl-C back on Windows


class Child:
    """A scratch ``folder`` and one program. Leaving the ``with`` block removes both."""

    def __init__(self, run: Run) -> None:
        self.signalled = False
        self._run = run
        self._cleanup = ExitStack()
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=256)
        self._unread = bytearray()
        self._ended = False

    def __enter__(self) -> "Child":
        with self._run.off_the_clock():
            scratch = tempfile.TemporaryDirectory(prefix="scpbench-", ignore_cleanup_errors=True)
            self.folder = Path(self._cleanup.enter_context(scratch))
        return self

    def __exit__(self, *error: object) -> None:
        with self._run.off_the_clock():
            self._cleanup.close()

    def start(self, command: Sequence[str], input_file: Path | None = None) -> None:
        with self._run.off_the_clock():
            reading, writing = _output_channel()
            threading.Thread(target=self._listen, args=(reading,), daemon=True).start()
            arguments = guardian.__file__, self.folder, input_file or os.devnull, *command
            try:
                with (self.folder / "errors").open("wb") as errors:
                    # In a session of its own, Ctrl-C and a kill of our process group pass it by.
                    self._guardian = subprocess.Popen(
                        [sys.executable, "-P", *map(str, arguments)],
                        stdin=subprocess.PIPE,
                        stdout=writing,
                        stderr=errors,
                        bufsize=0,
                        env={**os.environ, "TERM": "dumb", "NO_COLOR": "1"},
                        start_new_session=True,
                    )
            finally:
                os.close(writing)
            self._cleanup.callback(self._close)
            next(self.lines(), None)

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
            self._tell(signal_number)
        yield from self.lines(self._run.elapsed() + patience)
        self._tell(guardian.KILL)
        yield from self.lines(self._run.elapsed() + patience)

    def failure(self, successes: Sequence[int] = (0,)) -> str | None:
        """How the ended program failed, unless we had signalled it; with its last complaint."""
        if self.signalled:
            return None
        try:
            status = int((self.folder / guardian.STATUS_FILE).read_text())
        except (OSError, ValueError):
            how = "failed"
        else:
            if status in successes:
                return None
            how = f"died of signal {-status}" if status < 0 else f"exited with code {status}"
        with (self.folder / "errors").open("rb") as errors:
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - 300))
            last = errors.read().decode(errors="replace").strip().splitlines()[-1:]
        return f"{how}: {last[0]!r}" if last else how

    def _tell(self, signal_number: int) -> None:
        assert self._guardian.stdin is not None
        with suppress(OSError):  # it has ended already
            self._guardian.stdin.write(b"%d\n" % signal_number)

    def _listen(self, descriptor: int) -> None:
        # On Linux a terminal's end is an error, not an empty read.
        with open(descriptor, "rb", buffering=0) as source, suppress(OSError):
            while chunk := source.read(2**16):
                self._chunks.put(chunk)
        self._chunks.put(b"")

    def _close(self) -> None:
        assert self._guardian.stdin is not None
        self._guardian.stdin.close()
        self._guardian.wait()
        for _ in self.lines(self._run.elapsed() + 1):  # frees the listener from a full queue
            pass


def _output_channel() -> tuple[int, int]:
    """A terminal where there is one: programs hold their lines back when they write to a pipe."""
    if sys.platform != "win32":
        import tty

        with suppress(OSError):
            reading, writing = os.openpty()
            tty.setraw(writing)
            return reading, writing
    return os.pipe()
