"""What a script has changed in its solver's modules, as by ``import cfg; cfg.ALPHA = 3``.

A worker imports those modules afresh. So they are compared with a fresh import in another
process, and what differs is sent along and set there.
"""

import dis
import inspect
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import reduce
from importlib import import_module
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from scp.running.solver_files import MODULE_PREFIX
from scp.support.code_digests import (
    attributes_of,
    behaviour_of,
    is_importable,
    users_modules_behind,
    value_digest,
)
from scp.support.digests import modules_behind
from scp.support.processes import python_command

_LONGEST_IMPORT_SECONDS = 1800


class Place(NamedTuple):
    """Where a value is kept: in a module, or in a class or function that the module defines."""

    module: str
    path: tuple[str, ...]

    def __str__(self) -> str:
        return ".".join((self.module, *self.path))

    @property
    def is_private(self) -> bool:
        return self.path[-1].startswith("_")

    def is_home_of(self, value: object) -> bool:
        """Whether the value is a class or function that is pickled as a reference to this place."""
        name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
        return name == (self.module, ".".join(self.path))


Settings = dict[Place, Any]
_Digests = dict[Place, str]


class _Fresh(NamedTuple):
    spec: object
    """Tells one loading of the module from the next."""
    digests: _Digests | None
    """What a fresh import holds. None if another process cannot import the module."""
    varying: set[Place]
    """The places that differ from one import to the next, such as one that holds the time."""


# Kept for as long as a module stays loaded. If its file is edited meanwhile, the old values that
# this process still holds are not mistaken for settings.
_fresh: dict[str, _Fresh] = {}


def changed_settings(solver: object) -> Settings:
    """The values in a solver's modules that a worker would not get by importing them."""
    settings: Settings = {}
    compared: set[str] = set()
    modules = _modules_of(solver)
    while modules := (modules & set(sys.modules)) - compared:
        compared |= modules
        settings |= _changes_in(sorted(m for m in modules if not m.startswith(MODULE_PREFIX)))
        modules = users_modules_behind(tuple(settings.values()))
    return settings


def _changes_in(modules: list[str]) -> Settings:
    _import_afresh(
        [m for m in modules if m not in _fresh or _fresh[m].spec is not sys.modules[m].__spec__]
    )
    return {
        place: value
        for module in modules
        if (digests := _fresh[module].digests) is not None
        for place, value in _contents(module)
        if _digest(place, value) != digests.get(place)
        and (place not in _fresh[module].varying or _is_assigned(place.path[-1]))
    }


@contextmanager
def settings_applied(pickled: bytes) -> Iterator[None]:
    """In a worker: hold the settings for one run."""
    with ExitStack() as undo:
        settings: Settings = pickle.loads(pickled) if pickled else {}
        # All are imported first, so that none is built on a setting that came later in the script.
        modules = {place: import_module(place.module) for place in settings}
        for place, value in settings.items():
            *owners, name = place.path
            owner = reduce(getattr, owners, modules[place])
            if hasattr(owner, name):
                old = vars(owner).get(name, getattr(owner, name))  # a descriptor stays one
                undo.callback(setattr, owner, name, old)
            else:
                undo.callback(delattr, owner, name)
            setattr(owner, name, value)
        yield


def _modules_of(solver: object) -> set[str]:
    cls = type(solver)
    if cls.__module__.partition(".")[0] in ("scp", "baselines"):
        return set()
    names = users_modules_behind(solver)
    if is_importable(cls):  # an installed plug-in's modules count too
        names |= modules_behind(cls.__module__)
    return names


def _contents(module: str) -> Iterator[tuple[Place, object]]:
    for name, value in list(vars(sys.modules[module]).items()):
        is_submodule = isinstance(value, ModuleType) and value.__name__ == f"{module}.{name}"
        if name.isidentifier() and not name.startswith("__") and not is_submodule:
            yield from _with_members(Place(module, (name,)), value)


def _with_members(place: Place, value: Any) -> Iterator[tuple[Place, object]]:
    yield place, value
    if not place.is_home_of(value):
        return
    members: dict[str, object] = {}
    if isinstance(value, type):
        members = dict(behaviour_of(value))
    elif isinstance(value, FunctionType):
        members = {name: getattr(value, name) for name in ("__defaults__", "__kwdefaults__")}
        members |= attributes_of(value)
    elif hasattr(value, "cache_parameters"):
        members = attributes_of(value)
    for name, member in members.items():
        yield from _with_members(Place(place.module, (*place.path, name)), member)


def _digest(place: Place, value: Any) -> str:
    try:
        if place.is_home_of(value):  # its members have places of their own
            code = getattr(value, "__code__", None)
            return f"{type(value).__name__} {code and code.co_qualname}"
        return value_digest(value)
    except Exception:
        return type(value).__name__


def _is_assigned(attribute: str) -> bool:
    """Whether the running script sets an attribute of this name."""
    return any(
        (instruction.opname, instruction.argval) == ("STORE_ATTR", attribute)
        for frame, *_ in inspect.stack(0)
        if frame.f_globals.get("__name__") == "__main__"
        for instruction in dis.get_instructions(frame.f_code)
    )


def _import_afresh(modules: list[str]) -> None:
    if not modules:
        return
    first, second = _import_elsewhere(modules), _import_elsewhere(modules)
    for module in modules:
        differences = first.get(module, {}).items() - second.get(module, {}).items()
        varying = {place for place, _ in differences}
        _fresh[module] = _Fresh(sys.modules[module].__spec__, first.get(module), varying)


def _import_elsewhere(modules: list[str]) -> dict[str, _Digests]:
    with tempfile.TemporaryDirectory(prefix="scpbench-") as folder:
        answer = Path(folder, "digests")
        command = [*python_command(__name__, "_write_digests"), str(answer), *modules]
        with suppress(subprocess.TimeoutExpired):
            subprocess.run(command, input=b"", capture_output=True, timeout=_LONGEST_IMPORT_SECONDS)
        return pickle.loads(answer.read_bytes()) if answer.exists() else {}


def _write_digests(answer: str, *modules: str) -> None:
    imported = []
    for module in modules:
        with suppress(Exception, SystemExit):  # a run that needs it will fail, and say why
            import_module(module)
            imported.append(module)
    digests = {
        module: {place: _digest(place, value) for place, value in _contents(module)}
        for module in imported
    }
    Path(answer).write_bytes(pickle.dumps(digests))
