"""How readers and writers word their errors and notes."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from scp.errors import InputError
from scp.support.wording import printable

_current_file: ContextVar[str] = ContextVar("current_file")


@contextmanager
def about_file(path: str | os.PathLike[str], dash: str = "standard input") -> Iterator[None]:
    """Put the file's name before the errors and notes of the block."""
    name = dash if path == "-" else printable(os.fspath(path))
    token = _current_file.set(name)
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    finally:
        _current_file.reset(token)


def note(message: str) -> None:
    """Tell of something assumed or left out. Unless logging is set up, it goes to stderr."""
    file = _current_file.get(None)
    logging.getLogger("scp").warning("note: %s", f"{file}: {message}" if file else message)


def at_line(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}")


@contextmanager
def on_line(line: int) -> Iterator[None]:
    """Put a line's number before the errors of the block."""
    try:
        yield
    except InputError as error:
        raise at_line(line, str(error)) from None


def line_of(data: bytes, offset: int) -> int:
    # Several times as fast as bytes.count, and detection pays this for each layout that fails.
    text, step = np.frombuffer(data, dtype=np.uint8)[:offset], 2**18
    blocks = (text[start : start + step] for start in range(0, offset, step))
    return 1 + sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)


def quoted(value: object, most: int = 60) -> str:
    """A piece of the user's file, cut short and safe for a terminal."""
    text = repr(value.decode(errors="replace") if isinstance(value, bytes) else value)
    return text if len(text) <= most else f"{text[:most]}..."
