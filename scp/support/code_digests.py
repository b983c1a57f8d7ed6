"""A digest of code that has no module of its own: a class in a script or a notebook.

It follows the class's bytecode, and the functions, classes and values that this refers to. So
comments, line numbers and the rest of the script do not count.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, reduce
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from scp.support.digests import source_digest

_ATOMS = (type(None), bool, int, float, complex, str, type(...))


def is_importable(definition: Any) -> bool:
    """Whether another process can find this class or function by its name."""
    module = sys.modules.get(definition.__module__)
    if module is None or module.__name__ == "__main__":
        return False
    with suppress(AttributeError):
        return reduce(getattr, definition.__qualname__.split("."), module) is definition
    return False


def is_users_module(name: str) -> bool:
    """Whether a module is the user's own file, and not part of Python, scpbench or a library."""
    package = name.partition(".")[0]
    if package in ("scp", "baselines", "__main__") or package in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(name), "__file__", None)
    return file is not None and not {"site-packages", "dist-packages"} & set(Path(file).parts)


def code_digest(value: object) -> str:
    digest = hashlib.sha256()
    for piece in _Walk().pieces(value):
        digest.update(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))
        digest.update(b"\0")
    return digest.hexdigest()[:16]


class _Walk:
    def __init__(self) -> None:
        # The objects are kept, so that a temporary one's id is not used again.
        self._seen: dict[int, tuple[int, object]] = {}

    def pieces(self, value: Any) -> Iterator[str | bytes]:
        if isinstance(value, _ATOMS):
            yield repr(value)
        elif isinstance(value, bytes):
            yield value
        elif type(value) is tuple:
            yield f"tuple of {len(value)}"
            for item in value:
                yield from self.pieces(item)
        elif isinstance(value, set | frozenset):  # whose order differs between processes
            yield from sorted(map(code_digest, value))
        elif id(value) in self._seen:
            yield f"object {self._seen[id(value)][0]}"
        else:
            self._seen[id(value)] = len(self._seen), value
            yield from self.pieces(_contents(value))


def _contents(value: Any) -> object:
    """What an object's behaviour depends on."""
    if isinstance(value, ModuleType):
        return _module(value.__name__)
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names, value.co_varnames
    if isinstance(value, type | FunctionType) and is_importable(value):
        return _module(value.__module__), value.__qualname__
    if isinstance(value, type):
        return value.__bases__, tuple(filter(_is_behaviour, sorted(vars(value).items())))
    if isinstance(value, FunctionType):
        return _function(value)
    if isinstance(value, property):
        return value.fget, value.fset
    if isinstance(value, cached_property):
        return value.func
    if type(value) in (list, dict):
        return tuple(value.items() if isinstance(value, dict) else value)
    # numba's functions, and those of functools.cache, staticmethod and classmethod.
    if isinstance(wrapped := getattr(value, "__wrapped__", None), FunctionType):
        return wrapped
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return type(value).__qualname__
    return tuple(tuple(part) if isinstance(part, Iterator) else part for part in reduced)


def _is_behaviour(member: tuple[str, object]) -> bool:
    name, value = member
    if name.startswith("__"):
        return isinstance(value, FunctionType) and name not in ("__repr__", "__annotate_func__")
    return name != "_abc_impl"


def _function(function: FunctionType) -> object:
    used = []
    for instruction in _instructions(function.__code__):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            used.append(function.__globals__.get(instruction.argval))
        elif instruction.opname == "IMPORT_NAME":
            used.append(_imported_later(instruction.argval))
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # an empty cell
            used.append(cell.cell_contents)
    return function.__code__, function.__defaults__, function.__kwdefaults__, tuple(used)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _module(name: str) -> str:
    is_ours = name.startswith(("scp.solvers.", "baselines."))
    return source_digest(name) if is_ours or is_users_module(name) else name


def _imported_later(name: str) -> str:
    """A module that a function imports when it is called. Only the user's own are loaded now."""
    with suppress(Exception):
        spec = find_spec(name.partition(".")[0])
        if (
            spec
            and "-packages" not in str(spec.origin)
            and spec.name not in sys.stdlib_module_names
        ):
            __import__(name)
            return _module(name)
    return name
