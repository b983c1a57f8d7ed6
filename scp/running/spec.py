"""A SPEC, ``name`` or ``name:key=value,...``: a solver and its parameters, in one spelling."""

import dataclasses
import math
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from scp.errors import InputError, unknown_name
from scp.running.protocol import Solver
from scp.running.registry import solver_class
from scp.running.slips import forgotten_dataclass
from scp.running.solver_files import split_file_spec
from scp.support.numbers import plain
from scp.support.specs import split_arguments, split_spec

_BOOLEANS = {"true": True, "false": False}
_KIND_NAMES = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "text",
    tuple: "a list of arguments",
}


@dataclass(frozen=True)
class Spec:
    """``settings`` are the checked parameters that were given, defaults too, sorted by key."""

    name: str
    settings: tuple[tuple[str, Any], ...] = ()

    def create(self) -> Solver:
        try:
            return solver_class(self.name)(**dict(self.settings))
        except (TypeError, ValueError) as error:
            raise InputError(f"solver {self.name!r}: {error}") from None

    def with_settings(self, settings: Mapping[str, Any]) -> "Spec":
        return make_spec(self.name, {**dict(self.settings), **settings})

    def parameters(self) -> dict[str, Any]:
        """Every parameter's value, given or default."""
        solver = self.create()
        return {key: getattr(solver, key) for key in _parameters(type(solver))}

    def __str__(self) -> str:
        """The canonical spelling: keys in alphabetical order, and defaults left out."""
        defaults = _parameters(solver_class(self.name))
        changed = [f"{k}={spell(v)}" for k, v in self.settings if v != defaults[k].default]
        return f"{self.name}:{','.join(changed)}" if changed else self.name


def parse_spec(text: str) -> Spec:
    return make_spec(*split_solver_spec(text))


def split_solver_spec(text: str) -> tuple[str, dict[str, str]]:
    """The solver's name, which may be ``FILE.py:CLASS``, and its settings as text."""
    if in_file := split_file_spec(text):
        name, settings = in_file
        return name, split_spec(f"{name.rpartition(':')[2]}:{settings}", "solver")[1]
    return split_spec(text, "solver")


def make_spec(name: str, settings: Mapping[str, Any]) -> Spec:
    """Check parameters, given as text or as values, against the solver's fields."""
    known = _parameters(solver_class(name))
    checked = []
    for key, value in sorted(settings.items()):
        if key not in known:
            fault = forgotten_dataclass(solver_class(name), [key])
            raise InputError(f"solver {name!r}: {fault or unknown_name('parameter', key, known)}")
        try:
            checked.append((key, _convert(value, known[key])))
        except (TypeError, ValueError, OverflowError):
            wanted = _KIND_NAMES.get(known[key].kind, "left at its default")
            wanted += " or none" if known[key].optional else ""
            raise InputError(f"solver {name!r}: {key} must be {wanted}, not {value!r}") from None
    spec = Spec(name, tuple(checked))
    spec.create()
    return spec


def default_parameters(name: str) -> dict[str, Any]:
    """A solver's parameters and their defaults; ``dataclasses.MISSING`` where it has none."""
    return {key: known.default for key, known in _parameters(solver_class(name)).items()}


def spell(value: Any) -> str:
    """A parameter's value as a SPEC writes it."""
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return shlex.join(value)
    return str(plain(value) if isinstance(value, float) else value)


@dataclass(frozen=True)
class _Parameter:
    kind: type
    optional: bool
    default: Any


@cache
def _parameters(solver: type[Solver]) -> dict[str, _Parameter]:
    if not dataclasses.is_dataclass(solver):
        return {}
    hints = get_type_hints(solver)
    parameters = {}
    for field in dataclasses.fields(solver):
        hint = hints[field.name]
        kinds = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        kind = next(kind for kind in kinds if kind is not NoneType)
        if field.init:
            optional = NoneType in kinds
            parameters[field.name] = _Parameter(get_origin(kind) or kind, optional, field.default)
    return parameters


def _convert(value: Any, parameter: _Parameter) -> Any:
    if parameter.optional and str(value).lower() == "none":
        return None
    if parameter.kind is bool:
        if str(value).lower() not in _BOOLEANS:
            raise ValueError
        return _BOOLEANS[str(value).lower()]
    if parameter.kind is tuple:
        return tuple(split_arguments(value) if isinstance(value, str) else map(str, value))
    if parameter.kind is str and isinstance(value, str):
        return value
    if parameter.kind not in (int, float) or isinstance(value, bool):
        raise TypeError
    if parameter.kind is int and str(value).isdecimal():
        return int(value)
    number = float(value)
    if not math.isfinite(number) or (parameter.kind is int and not number.is_integer()):
        raise ValueError
    return parameter.kind(number)
