"""Commands that end with all that they started, even if this process is killed."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from scp.support import supervisor

_KILL_SECONDS = 10


def python_command(module: str, function: str, setup: str = "pass") -> list[str]:
    """A command that calls a function with its further arguments, and imports as we do.

    The statements in ``setup`` run before the import.
    """
    code = (
        f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); {setup}; "
        f"from {module} import {function}; {function}(*sys.argv[2:])"
    )
    paths = [os.path.abspath(path) for path in sys.path]  # noqa: PTH100
    return [sys.executable, "-P", "-c", code, json.dumps(paths)]


class Supervised:
    """A scratch ``folder``, and one command under a supervisor. ``close`` removes both."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="scpbench-"))
        self._supervisor: subprocess.Popen[bytes] | None = None

    def start(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
        """Start the command with ``Popen``'s options, and give the process that has its streams.

        One empty line comes on the output just before the command starts.
        """
        launcher = python_command(supervisor.__name__, "supervise")
        self._supervisor = subprocess.Popen(
            [*launcher, str(os.getpid()), str(self.folder), *command],
            # In a session of its own, Ctrl-C and a kill of our process group pass it by.
            start_new_session=True,
            **options,
        )
        return self._supervisor

    def is_running(self) -> bool:
        return self._supervisor is not None and self._supervisor.poll() is None

    def exit_code(self) -> int | None:
        """The ended command's code, or minus the signal that ended it; None if it is not known."""
        try:
            return int((self.folder / supervisor.STATUS_FILE).read_text())
        except (OSError, ValueError):
            return None

    def send_signal(self, number: int) -> None:
        """Signal all of the command's processes. Each may then finish in its own time."""
        assert self._supervisor is not None
        deadline = time.monotonic() + 1
        started = self.folder / supervisor.STARTED_FILE
        while self.is_running() and not started.exists() and time.monotonic() < deadline:
            time.sleep(0.001)
        if not self.is_running():
            return
        with suppress(OSError):
            (self.folder / supervisor.SIGNALLED_FILE).touch()
        for process in supervisor.descendants(self._supervisor.pid):
            with suppress(psutil.Error):
                process.send_signal(signal.SIGTERM if sys.platform == "win32" else number)

    def kill(self) -> None:
        """End all of the command's processes, and wait for the supervisor."""
        if self._supervisor is None or self._supervisor.returncode == 0:
            return
        deadline = time.monotonic() + _KILL_SECONDS
        while self.is_running() and time.monotonic() < deadline:
            supervisor.kill_descendants(self._supervisor.pid)
            with suppress(subprocess.TimeoutExpired):
                self._supervisor.wait(timeout=0.05)
        self._supervisor.kill()
        if self._supervisor.wait() < 0 and sys.platform != "win32":
            with suppress(OSError):  # a killed supervisor could not clear up
                os.killpg(self._supervisor.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)
