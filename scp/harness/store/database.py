"""Opening the store's file, on whatever file system it lies."""

import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath

from scp.errors import InputError, ScpError
from scp.harness.store.schema import APPLICATION_ID, FORMAT_VERSION, format_version, is_blank
from scp.support.locking import has_locks

FILE_NAME = "store.sqlite"
_COPY_ATTEMPTS = 50


def connect_writer(path: Path, use_locks: bool) -> sqlite3.Connection:
    """Open a store, or a blank file that is to become one.

    A write-ahead log makes commits quick and lets others read meanwhile. It needs locks and a
    shared memory map; without either, the store uses a rollback journal.
    """
    if not use_locks:
        return _connect(path, "mode=rwc&vfs=unix-none", "EXCLUSIVE", journal="DELETE")
    try:
        return _connect(path, "mode=rwc", journal="WAL")
    except sqlite3.OperationalError as error:
        if not _lacks_shared_memory(error):
            raise
    _connect(path, "mode=rwc", "EXCLUSIVE", journal="DELETE").close()
    return _connect(path, "mode=rwc")


@contextmanager
def reader(path: Path) -> Iterator[sqlite3.Connection]:
    if has_locks(path):
        with closing(_connect_reader(path)) as connection:
            yield connection
        return
    # Without locks, SQLite would take a running campaign's journal for a crash, and undo it.
    with tempfile.TemporaryDirectory(prefix="scpbench-") as scratch:
        copy = _steady_copy(path, Path(scratch))
        with closing(_connect(copy, "mode=rw&vfs=unix-none", "EXCLUSIVE")) as connection:
            yield connection


def address(path: PurePath) -> str:
    """An absolute path as SQLite takes it. It refuses a host, so a UNC path keeps its slashes."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else f"file:////{uri.removeprefix('file://')}"


@contextmanager
def explained(path: Path, action: str) -> Iterator[None]:
    """Turn SQLite's errors into one message."""
    try:
        yield
    except sqlite3.OperationalError as error:
        name = error.sqlite_errorname
        advice = "see that the disk has room and is writable"
        if "LOCK" in name or "BUSY" in name:
            advice = "another program holds the file, or its file system's locks fail; end that "
            advice += "program, or move the folder to a local disk"
        raise ScpError(
            f"cannot {action} {path}: {error}. Every run committed so far is kept; "
            f"{advice}, and give the same command again"
        ) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is no scpbench store, or is damaged: {error}") from None


def _connect_reader(path: Path) -> sqlite3.Connection:
    # "rw" lets SQLite recover after a crash, and falls back to reading where it may not write.
    try:
        return _connect(path, "mode=rw")
    except sqlite3.OperationalError as error:
        if not _lacks_shared_memory(error):
            raise
        return _connect(path, "mode=rw", "EXCLUSIVE")  # keeps the log's index in this process


def _lacks_shared_memory(error: sqlite3.OperationalError) -> bool:
    return "SHM" in error.sqlite_errorname or "MMAP" in error.sqlite_errorname


def _connect(
    path: Path, options: str, locking: str = "NORMAL", journal: str | None = None
) -> sqlite3.Connection:
    connection = sqlite3.connect(f"{address(path.resolve())}?{options}", timeout=60, uri=True)
    connection.row_factory = sqlite3.Row
    try:
        connection.execute(f"PRAGMA locking_mode = {locking}")
        if not is_blank(connection):
            _check_format(connection, path)
        if journal is not None:
            connection.execute(f"PRAGMA journal_mode = {journal}")
            is_blank(connection)  # the first read is what maps the log's index
    except BaseException:
        connection.close()
        raise
    return connection


def _steady_copy(path: Path, folder: Path) -> Path:
    """Copy a store and its journal at a moment when they do not change."""
    files = [path.with_name(path.name + ending) for ending in ("", "-journal", "-wal")]
    for _ in range(_COPY_ATTEMPTS):
        with suppress(FileNotFoundError):  # a journal came or went
            before = _state(files)
            for file in files:
                (folder / file.name).unlink(missing_ok=True)
                if file in before:
                    shutil.copyfile(file, folder / file.name)
            if _state(files) == before:
                return folder / path.name
        time.sleep(0.05)
    raise ScpError(
        f"cannot read {path} now: its file system has no locks, and a campaign keeps changing it. "
        "Try again when the campaign has ended"
    )


def _state(files: list[Path]) -> dict[Path, tuple[int, int, bytes]]:
    """Size, time, and the header with SQLite's count of changes, as times may be coarse."""
    state = {}
    for file in filter(Path.exists, files):
        with file.open("rb") as stream:
            state[file] = file.stat().st_size, file.stat().st_mtime_ns, stream.read(100)
    return state


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError(f"{path} is no scpbench store")
    if (version := format_version(connection)) > FORMAT_VERSION:
        raise InputError(
            f"{path} was written by a newer scpbench (store format {version}; "
            f"this one reads up to {FORMAT_VERSION}). Upgrade scpbench to open it"
        )
