"""How readers and writers word their errors and notes."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np

from scp.errors import InputError
from scp.support.wording import printable

_current_file: ContextVar[str] = ContextVar("current_file")
_is_quiet = ContextVar("is_quiet", default=False)


class Hint(NamedTuple):
    """Another reading of an input, and the options that ask for it."""

    condition: str
    """Completes "if ...", as in "it holds the costs"."""
    options: Mapping[str, Any]


class Refusal(InputError):
    """Why an input is not read. Its hints are shown only once they have been tried."""

    def __init__(self, cause: str, line: int | None = None, hints: Sequence[Hint] = ()) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")
        self.cause, self.line, self.hints = cause, line, hints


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
    if _is_quiet.get():
        return
    file = _current_file.get(None)
    logging.getLogger("scp").warning("note: %s", f"{file}: {message}" if file else message)


@contextmanager
def quietly() -> Iterator[None]:
    """Drop the notes of a reading that is only being tried."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def at_line(line: int, cause: str, *hints: Hint) -> Refusal:
    return Refusal(cause, line, hints)


@contextmanager
def on_line(line: int, *hints: Hint) -> Iterator[None]:
    """Put a line's number before the errors of the block."""
    try:
        yield
    except InputError as error:
        raise at_line(line, str(error), *hints) from None


def line_of(data: bytes, offset: int) -> int:
    # Several times as fast as bytes.count, and detection pays this for each layout that fails.
    text, step = np.frombuffer(data, dtype=np.uint8)[:offset], 2**18
    blocks = (text[start : start + step] for start in range(0, offset, step))
    return 1 + sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)


def quoted(value: object, most: int = 60) -> str:
    """A piece of the user's file, cut short and safe for a terminal."""
    text = repr(value.decode(errors="replace") if isinstance(value, bytes) else value)
    return text if len(text) <= most else f"{text[:most]}..."
