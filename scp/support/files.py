"""Output files that are replaced whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from scp.errors import InputError


def path_text(path: object, function: str) -> str:
    """Check a path that was given to a public function."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{function} takes a file's path, not {type(path).__name__}")
    text = os.fsdecode(path)
    if not text or "\0" in text:
        raise InputError(f"{text!r} is not a file's name")
    return text


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of ``path`` once the block ends without error."""
    path = Path(path)
    with _naming(path):
        if _is_stream(path):
            with path.open("ab") as file:
                yield file
            return
        target = Path(os.path.realpath(path))  # a link stays a link
        draft = _new_draft(target)
        try:
            with draft.open("wb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
                if not file.closed:
                    file.flush()
                    os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what ``replacing`` would raise after the work is done."""
    path = Path(path)
    with _naming(path):
        if not _is_stream(path):
            _new_draft(Path(os.path.realpath(path))).unlink()


def _is_stream(path: Path) -> bool:
    """Whether the path is a device or a pipe, which is written to and never replaced."""
    if path.as_posix().startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/")):
        return True
    return path.exists() and not (path.is_file() or path.is_dir())


def _new_draft(target: Path) -> Path:
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
    draft.touch(exist_ok=False)
    return draft


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Name the user's file in a failure of the disk, and not our draft of it."""
    try:
        yield
    except OSError as error:
        # What the caller's block raises about anything else, such as a download, is the caller's.
        if isinstance(error, ConnectionError) or error.errno is None:
            raise
        raise InputError(f"cannot write {path}: {error.strerror}") from error
