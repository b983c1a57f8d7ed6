"""A digest of code that has no module of its own: a class in a script or a notebook.

It follows the class's bytecode, and the functions, classes and values that this refers to. So
comments, line numbers and the rest of the script do not count.
"""

import dis
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import _lru_cache_wrapper, cached_property, reduce
from importlib.util import find_spec, resolve_name
from itertools import pairwise
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from scp.support.digests import modules_behind, source_digest
from scp.support.imports import IMPORTING_FUNCTIONS, Import

_ATOMS = (type(None), bool, int, float, complex, str, type(...))
_LOADS_GLOBAL = "LOAD_GLOBAL", "LOAD_NAME"
_BOOKKEEPING = "EXTENDED_ARG", "PUSH_NULL"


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
    module = sys.modules.get(name)
    place = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), None)
    return place is not None and not {"site-packages", "dist-packages"} & set(Path(place).parts)


def code_digest(value: object) -> str:
    """A digest of a value, with all the code and all the user's files that it depends on."""
    return _Walk(_source_or_name).digest(value)


def value_digest(value: object) -> str:
    """Like ``code_digest``, but without the files of modules and the globals of functions."""
    return _Walk(lambda used: used.module, follows_globals=False).digest(value)


def users_modules_behind(value: object) -> set[str]:
    """The names of the user's modules whose files ``code_digest`` covers."""
    names: set[str] = set()

    def collect(used: Import) -> str:
        if is_users_module(used.module):
            names.update(modules_behind(*used))
        return ""

    _Walk(collect).digest(value)
    return names


def behaviour_of(cls: type) -> list[tuple[str, object]]:
    """A class's own members, without those that Python keeps for its books."""
    return [member for member in sorted(vars(cls).items()) if _is_behaviour(*member)]


def attributes_of(function: object) -> dict[str, object]:
    """The attributes that were given to a function, or to a wrapper of one."""
    return {
        name: value
        for name, value in getattr(function, "__dict__", {}).items()
        if not name.startswith("__") and name != "cache_parameters"
    }


def _source_or_name(used: Import) -> str:
    if used.module.startswith(("scp.solvers.", "baselines.")) or is_users_module(used.module):
        return source_digest(*used)
    return used.module


class _Walk:
    def __init__(
        self, describe_module: Callable[[Import], str], follows_globals: bool = True
    ) -> None:
        self._describe_module, self._follows_globals = describe_module, follows_globals
        # The objects are kept, so that a temporary one's id is not used again.
        self._seen: dict[int, tuple[int, object]] = {}

    def digest(self, value: object) -> str:
        digest = hashlib.sha256()
        for piece in self._pieces(value):
            digest.update(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))
            digest.update(b"\0")
        return digest.hexdigest()[:16]

    def _pieces(self, value: Any) -> Iterator[str | bytes]:
        if isinstance(value, Import):
            yield repr(self._describe_module(value))
        elif isinstance(value, _ATOMS) and not _is_users_class(type(value)):
            yield repr(value)
        elif isinstance(value, bytes):
            yield value
        elif type(value) is tuple:
            yield f"tuple of {len(value)}"
            for item in value:
                yield from self._pieces(item)
        elif id(value) in self._seen:
            yield f"object {self._seen[id(value)][0]}"
        elif isinstance(value, set | frozenset):  # whose order differs between processes
            yield from sorted(self._branch(value).digest(item) for item in value)
        else:
            self._seen[id(value)] = len(self._seen), value
            yield from self._pieces(_contents(value, self._follows_globals))

    def _branch(self, within: object) -> "_Walk":
        """A walk for one member of a set. It stops at the sets that it is inside."""
        branch = _Walk(self._describe_module, self._follows_globals)
        branch._seen = {key: seen for key, seen in self._seen.items() if seen[0] < 0}
        branch._seen[id(within)] = -1, within
        return branch


def _is_users_class(cls: type) -> bool:
    return cls.__module__ == "__main__" or is_users_module(cls.__module__)


def _contents(value: Any, follows_globals: bool) -> object:
    """What an object's behaviour depends on."""
    if isinstance(value, ModuleType):
        return Import(value.__name__, ("*",))  # any submodule can be reached from a package
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names, value.co_varnames
    if isinstance(value, type | FunctionType) and is_importable(value):
        return Import(value.__module__), value.__qualname__
    if isinstance(value, type):
        metaclass = [type(value)] if _is_users_class(type(value)) else []
        return value.__bases__, tuple(behaviour_of(value)), *metaclass
    if isinstance(value, FunctionType):
        return *_function(value, follows_globals), *attributes_of(value).items()
    if isinstance(value, property):
        return value.fget, value.fset
    if isinstance(value, cached_property):
        return value.func
    if type(value) in (list, dict):
        return tuple(value.items() if isinstance(value, dict) else value)
    if isinstance(value, staticmethod | classmethod | _lru_cache_wrapper):
        attributes = attributes_of(value)
        return (value.__wrapped__, attributes) if attributes else value.__wrapped__
    if type(value).__module__.startswith("numba.") and (compiled := _compiled(value)):
        return compiled
    return _pickled(value)


def _pickled(value: Any) -> object:
    """The parts from which a worker would rebuild an object."""
    from cloudpickle import Pickler

    try:
        reducer = Pickler.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        return type(value).__qualname__, getattr(value, "__wrapped__", None)
    if isinstance(reduced, str) and hasattr(value, "__wrapped__"):  # pickled as a mere name
        return value.__wrapped__
    return tuple(tuple(part) if isinstance(part, Iterator) else part for part in reduced)


def _compiled(value: Any) -> object:
    """A numba function with its options. Its pickle would hold a random id and machine code."""
    dispatcher = getattr(value, "_dispatcher", value)  # that of a ufunc
    function = getattr(dispatcher, "py_func", None) or getattr(value, "__wrapped__", None)
    if function is None:
        return None
    options = {
        **getattr(dispatcher, "targetoptions", {}),
        **{
            f"type of {name}": str(kind) for name, kind in getattr(dispatcher, "locals", {}).items()
        },
    }
    # Types count only if they were declared. The others come and go with the calls made so far.
    if not getattr(value, "_can_compile", True):
        options["types"] = str(value.nopython_signatures)
    elif getattr(value, "_frozen", False):
        options["types"] = str(value.types)
    elif hasattr(value, "_sig"):
        options["types"] = str(value._sig)
    given = {k: v for k, v in options.items() if v is not None and (k, v) != ("nopython", True)}
    return (function, tuple(sorted(given.items()))) if given else function


def _is_behaviour(name: str, value: object) -> bool:
    if name in ("_abc_impl", "__repr__", "__annotate_func__", "__dict__", "__weakref__"):
        return False
    return not name.startswith("__") or callable(value) or hasattr(value, "__get__")


def _function(function: FunctionType, follows_globals: bool) -> tuple[object, ...]:
    used = list(_globals_and_imports(function)) if follows_globals else []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # an empty cell
            used.append(cell.cell_contents)
    return function.__code__, function.__defaults__, function.__kwdefaults__, tuple(used)


def _globals_and_imports(function: FunctionType) -> Iterator[object]:
    names, constants = function.__globals__, []
    package = names.get("__package__")
    steps = (s for s in _instructions(function.__code__) if s.opname not in _BOOKKEEPING)
    for step, following in pairwise(steps):
        if step.opname in _LOADS_GLOBAL:
            yield names.get(step.argval)
        elif step.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            constants.append(step.argval)
        elif step.opname == "IMPORT_NAME":
            level, members = constants[-2:]
            yield _imported_later("." * level + step.argval, members, package)
        if step.opname.startswith("LOAD") and step.argval in IMPORTING_FUNCTIONS:
            is_global = following.opname in _LOADS_GLOBAL
            name = names.get(following.argval) if is_global else following.argval
            if isinstance(name, str) and (is_global or following.opname == "LOAD_CONST"):
                # Of f"rules.{name}" this is the beginning, and so the whole package counts.
                yield _imported_later(name.rstrip("."), ("*",), package)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _imported_later(name: str, members: tuple[str, ...] | None, package: str | None) -> object:
    """A module that a function imports when it is called. Only the user's own are loaded now."""
    with suppress(Exception):
        name = resolve_name(name, package)
        spec = find_spec(name.partition(".")[0])
        if (
            spec
            and "-packages" not in str(spec.origin)
            and spec.name not in sys.stdlib_module_names
        ):
            bound = __import__(name, fromlist=members or ())  # `import a.b` binds a
            if not members or members == ("*",):
                return Import(name, ("*",)) if bound.__name__ == name else (Import(name), bound)
            values = [getattr(bound, member, None) for member in members]
            packages = [value for value in values if hasattr(value, "__path__")]
            return (Import(name, members), *packages) if packages else Import(name, members)
    return name
