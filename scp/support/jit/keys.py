"""The digest under which a kernel's code is kept: of all that numba reads to compile it.

That is the argument types, the bytecode, and the values of the globals that it names, followed
through every helper. So the cache cannot go stale, and an edit elsewhere costs no compilation.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from scp.support.jit.kernels import OPTIONS, Kernel

_ADDRESS = re.compile(r" at 0x\w+")
# Their versions are in the name of the cache's folder.
_LIBRARIES = {"numpy", "numba", "llvmlite", "math", "operator", "builtins"}


class Key(NamedTuple):
    digest: str
    size: int
    """The bytes of bytecode, with which the time to compile grows."""


def key_of(kernel: Kernel, types: tuple[Any, ...]) -> Key:
    walk = _Walk()
    parts = [repr(OPTIONS), *map(_type_text, types), *walk.describe(kernel)]
    return Key(hashlib.sha256("\0".join(parts).encode()).hexdigest()[:24], walk.size)


def _type_text(kind: Any) -> str:
    """numba's own name for a named tuple leaves out its module and the names of its fields."""
    if named := getattr(kind, "instance_class", None):
        return f"{named.__module__}.{named.__name__}{named._fields}{list(map(_type_text, kind))}"
    return str(kind)


class _Walk:
    def __init__(self) -> None:
        self.size = 0
        self._places: dict[int, int] = {}

    def describe(self, value: Any, names: tuple[str, ...] = ()) -> Iterator[str]:
        """``names`` are the attributes that may be read from the value."""
        if isinstance(value, Kernel):
            yield f"inlined: {value.is_inlined}"
            yield from self._function(value.function)
        elif isinstance(value, ModuleType):
            yield value.__name__
            if value.__name__.partition(".")[0] not in _LIBRARIES:
                yield from self._variables(vars(value), names)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
        elif isinstance(value, tuple):
            yield f"{getattr(value, '_fields', '')} of {len(value)}"
            for item in value:
                yield from self.describe(item, names)
        elif isinstance(value, CodeType):
            self.size += len(value.co_code)
            yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames}"
            yield from self.describe(value.co_consts)
        elif isinstance(value, type):
            yield f"{value.__module__}.{value.__qualname__}{getattr(value, '_fields', '')}"
        elif isinstance(function := getattr(value, "__wrapped__", value), FunctionType):
            yield from self._extension(function)
        else:
            yield _ADDRESS.sub("", repr(value))

    def _extension(self, function: FunctionType) -> Iterator[str]:
        """An intrinsic may rely on whatever its module has registered with numba."""
        if function.__module__.partition(".")[0] in _LIBRARIES:
            yield function.__qualname__
            return
        if id(function) not in self._places:
            with suppress(OSError):
                yield hashlib.sha256(Path(function.__code__.co_filename).read_bytes()).hexdigest()
        yield from self._function(function)

    def _function(self, function: Any) -> Iterator[str]:
        if id(function) in self._places:
            yield f"function {self._places[id(function)]}"
            return
        self._places[id(function)] = len(self._places)
        names = tuple(_names_in(function.__code__))
        enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
        yield f"{function.__module__}.{function.__qualname__}"
        yield from self.describe((function.__code__, function.__defaults__, enclosed), names)
        yield from self._variables(function.__globals__, names)

    def _variables(self, variables: dict[str, Any], names: tuple[str, ...]) -> Iterator[str]:
        for name in names:
            if name in variables:
                yield name
                # No name is read twice, or modules that import each other would make a loop.
                is_module = isinstance(variables[name], ModuleType)
                others = tuple(other for other in names if other != name) if is_module else ()
                yield from self.describe(variables[name], others)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
