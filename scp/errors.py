"""The errors that users meet. Each is one message and the exit code that goes with it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class ScpError(Exception):
    """A failure whose message is written for the user, and so needs no traceback."""

    exit_code = 1


class InputError(ScpError, ValueError):
    """A file, argument or parameter is wrong."""

    exit_code = 2


class InfeasibleError(ScpError):
    """Some row is covered by no column."""

    exit_code = 3


class SolverError(ScpError):
    """A solver failed, or reported something that does not hold."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. ``result`` is the verified ``Result`` or ``Curve`` so far."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the message for a misspelt name: the nearest known one, or else all of them."""
    names = list(known)
    if nearest := get_close_matches(name, names, n=1):
        return f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?"
    if not names:
        return f"unknown {kind} {name!r}; there are none"
    return f"unknown {kind} {name!r}; choose from {', '.join(names)}"
