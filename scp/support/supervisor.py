"""A small process that runs one command, and sees to it that nothing the command starts is left.

Neither end can do this itself: the command may crash or sit in native code, and its owner may
be killed. ``scp.support.processes.Supervised`` is the owner's side.
"""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

# The two sides talk through files in the scratch folder, since the command has the streams.
STARTED_FILE = ".started"
SIGNALLED_FILE = ".signalled"
STATUS_FILE = ".status"

_PR_SET_CHILD_SUBREAPER = 36
_POLL_SECONDS = 0.1


def supervise(owner_id: str, folder: str, *command: str) -> None:
    """Run the command until it or its owner ends, and then end all that it started."""
    # A handler, unlike SIG_IGN, is not inherited by the command.
    signal.signal(signal.SIGTERM, lambda *_: None)
    if sys.platform == "linux":
        # Orphans then become our children, even those that left the command's session.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        owner = psutil.Process(int(owner_id))
        os.write(1, b"\n")  # tells the owner that our own start-up is over
    except (psutil.NoSuchProcess, OSError):
        shutil.rmtree(folder, ignore_errors=True)
        return
    try:
        program = subprocess.Popen(command)
    except OSError as error:
        sys.exit(f"cannot start it: {error.strerror}")
    with suppress(OSError):
        Path(folder, STARTED_FILE).touch()
    threading.Thread(target=_watch_owner, args=(owner,), daemon=True).start()

    status = _wait(program)
    # A wrapper script dies of a signal at once, while the solver under it prints its answer.
    while Path(folder, SIGNALLED_FILE).exists() and descendants(os.getpid()):
        time.sleep(0.01)
    kill_descendants(os.getpid())
    _collect_orphans()
    with suppress(OSError):
        Path(folder, STATUS_FILE).write_text(str(status))
    if not _is_alive(owner):
        shutil.rmtree(folder, ignore_errors=True)
    if sys.platform not in ("linux", "win32"):
        os.killpg(0, signal.SIGKILL)  # only Linux hands us the orphans
    os._exit(0)


def descendants(process_id: int) -> list[psutil.Process]:
    """The running processes below one, of those that we may signal."""
    living = []
    with suppress(psutil.NoSuchProcess):
        for process in psutil.Process(process_id).children(recursive=True):
            with suppress(psutil.Error):
                if sys.platform != "win32":
                    process.send_signal(0)
                if _is_alive(process):
                    living.append(process)
    return living


def kill_descendants(process_id: int) -> None:
    while processes := descendants(process_id):
        for process in processes:
            with suppress(psutil.Error):
                process.kill()
        time.sleep(0.001)


def _wait(program: "subprocess.Popen[bytes]") -> int:
    """Wait for the command's exit code, and meanwhile collect the orphans that end."""
    if sys.platform == "win32":
        return program.wait()
    while True:
        process_id, status = os.wait()
        if process_id == program.pid:
            return os.waitstatus_to_exitcode(status)


def _collect_orphans() -> None:
    """Killed processes stay listed until they are collected, and a container's first may not."""
    deadline = time.monotonic() + 1
    with suppress(ChildProcessError):
        while sys.platform != "win32" and time.monotonic() < deadline:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                time.sleep(0.001)


def _watch_owner(owner: psutil.Process) -> None:
    while _is_alive(owner):
        time.sleep(_POLL_SECONDS)
    kill_descendants(os.getpid())


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
