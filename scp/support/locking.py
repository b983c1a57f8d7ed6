"""Keep a second process out of a folder, also on file systems that have no locks."""

import errno
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock
import psutil

from scp.errors import InputError

_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL}


def has_locks(store: Path) -> bool:
    """Whether the store's file system has the two kinds of lock that SQLite and we use."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        # Closing the store itself would drop this process's locks on it, so use a file beside it.
        writable = os.access(store.parent, os.W_OK)
        with tempfile.TemporaryFile(dir=store.parent) if writable else store.open("rb") as file:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in _NO_LOCKS
    return True


@contextmanager
def sole_user(folder: Path, use_locks: bool, taken: str) -> Iterator[None]:
    """``taken`` is the message if another holds the folder."""
    if not use_locks:
        with _marked(folder, taken):
            yield
        return
    try:
        lock = filelock.FileLock(folder / ".lock").acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(taken) from None
    with lock:
        yield


@contextmanager
def _marked(folder: Path, taken: str) -> Iterator[None]:
    """Hold the folder by a file that names this process. A dead process's file is replaced."""
    marker = folder / ".running"
    with suppress(OSError, ValueError):
        host, process = marker.read_text().rsplit(" ", 1)
        if host == platform.node() and not psutil.pid_exists(int(process)):
            marker.unlink()
    try:
        with marker.open("x") as file:
            file.write(f"{platform.node()} {os.getpid()}")
    except FileExistsError:
        raise InputError(
            f"{taken}. This file system has no locks, so if that process was killed on "
            f"another machine, delete {marker}"
        ) from None
    try:
        yield
    finally:
        marker.unlink(missing_ok=True)
