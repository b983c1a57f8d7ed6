"""Solver objects, pickled for the worker processes, which cannot make them from a SPEC."""

import dataclasses
import functools
import io
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import cloudpickle

from scp.errors import InputError, SolverError
from scp.harness.module_settings import Settings, changed_settings
from scp.running.protocol import Solver
from scp.running.registry import registered_name
from scp.running.spec import Spec, make_spec, spell
from scp.support.code_digests import attributes_of, code_digest, is_importable, is_users_module


@dataclass(frozen=True)
class ShippedSolver:
    """Stands in for a ``Spec``. Each run unpickles a solver of its own."""

    payload: bytes = field(repr=False)
    holds_code: bool
    """If not, the worker imports the class, and so must check that it has the same version."""

    def create(self) -> Solver:
        try:
            return pickle.loads(self.payload)
        except Exception as error:
            raise SolverError(
                f"the worker cannot load the solver: {type(error).__name__}: {error}"
            ) from None


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, functools.cached_property):  # on Python 3.11 it holds a lock
            state = {name: each for name, each in vars(value).items() if name != "lock"}
            return type(value), (value.func,), state
        # cloudpickle sends only the name of a function under `functools.cache`.
        if isinstance(value, functools._lru_cache_wrapper) and (
            not is_importable(value) or is_users_module(value.__module__)
        ):
            return _cached, (value.__wrapped__, value.cache_parameters()), attributes_of(value)
        return super().reducer_override(value)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**parameters)(function)


def ship(solver: Solver, to_cluster: bool) -> ShippedSolver:
    """Pickle a solver. A cluster may not see the user's files, so it is sent their code too."""
    try:
        with _sent_whole(type(solver).__module__, to_cluster):
            _Pickler(payload := io.BytesIO()).dump(solver)
    except Exception as error:
        raise InputError(
            f"solver {type(solver).__name__!r} cannot be sent to a worker process: {error}. "
            "Make such objects in its prepare or solve method"
        ) from None
    sent_whole = to_cluster and is_users_module(type(solver).__module__)
    return ShippedSolver(payload.getvalue(), sent_whole or not is_importable(type(solver)))


def ship_settings(settings: Settings, solver: Solver, to_cluster: bool) -> bytes:
    """Pickle module settings, but for those that travel inside the solver's own code."""
    package = type(solver).__module__.partition(".")[0]
    if to_cluster and is_users_module(type(solver).__module__):
        settings = {
            place: value
            for place, value in settings.items()
            if place.module.partition(".")[0] != package
        }
    _Pickler(payload := io.BytesIO()).dump(settings)
    return payload.getvalue()


def sendable_settings(solver: Solver) -> Settings:
    """The changed settings of the solver's modules. One that cannot be sent is refused."""
    settings = {}
    for place, value in changed_settings(solver).items():
        try:
            if place.is_home_of(value):
                raise TypeError("it goes by the name of what it replaced")
            _Pickler(io.BytesIO()).dump(value)
        except Exception as error:
            if place.is_private and not callable(value):
                continue  # such as a handle that the module opens on first use
            raise InputError(
                f"{place} was changed after its module was imported, and cannot be sent to a "
                f"worker process: {error}. Set it in the module, or in the solver's prepare method"
            ) from None
        settings[place] = value
    return settings


def spec_of(solver: Solver) -> Spec | None:
    """The SPEC that makes an equal solver, if there is one."""
    if (name := registered_name(type(solver))) is None:
        return None
    try:
        spec = make_spec(name, _changed_parameters(solver))
    except InputError:
        return None
    return spec if spec.create() == solver else None


def label_of(solver: Solver) -> str:
    """The class's name and the parameters that are not at their defaults, as in a SPEC."""
    changed = sorted(_changed_parameters(solver).items())
    settings = ",".join(f"{key}={spell(value)}" for key, value in changed if key[0] != "_")
    return f"{type(solver).__name__}:{settings}".removesuffix(":")


def parameters_of(solver: Solver) -> dict[str, Any]:
    """A dataclass's fields, or any other object's attributes, as the store can keep them."""
    if dataclasses.is_dataclass(solver):
        names = [each.name for each in dataclasses.fields(solver) if each.init]
    else:
        names = [
            name
            for name in vars(solver)
            if not isinstance(getattr(type(solver), name, None), functools.cached_property)
        ]
    return {name: as_parameter(getattr(solver, name)) for name in names}


def _changed_parameters(solver: Solver) -> dict[str, Any]:
    fields: tuple[dataclasses.Field[Any], ...] = (
        dataclasses.fields(solver) if dataclasses.is_dataclass(solver) else ()
    )
    defaults = {
        f.name: as_parameter(f.default) for f in fields if f.default is not dataclasses.MISSING
    }
    return {
        name: value
        for name, value in parameters_of(solver).items()
        if name not in defaults or value != defaults[name]
    }


def as_parameter(value: Any) -> Any:
    if getattr(value, "shape", None) == ():  # a NumPy number
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, tuple) and all(isinstance(item, str) for item in value):
        return value
    if isinstance(value, tuple | list) and all(type(item) in (int, float) for item in value):
        return str(list(value))
    return f"{getattr(value, '__name__', type(value).__name__)}#{code_digest(value)[:8]}"


@contextmanager
def _sent_whole(module: str, wanted: bool) -> Iterator[None]:
    """Have cloudpickle send the code of a user's module, and not just its name."""
    if not (wanted and is_users_module(module)):
        yield
        return
    package = sys.modules.get(module.partition(".")[0], sys.modules[module])
    cloudpickle.register_pickle_by_value(package)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(package)
