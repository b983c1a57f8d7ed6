"""The table of families, and the ``family:key=value,...`` that names one instance.

A family is a function. Its parameters, annotated as ``int`` or ``float``, are the spec's keys.
"""

import inspect
from collections.abc import Callable
from typing import Any

from scp.errors import InputError, unknown_name
from scp.instance import Instance
from scp.library.generators.planar import disks, routes
from scp.library.generators.sampled import rail, random
from scp.library.generators.structured import clr, code, cyc, steiner
from scp.support.numbers import plain
from scp.support.specs import split_spec

FAMILIES: dict[str, Callable[..., Instance]] = {
    family.__name__: family for family in (random, rail, disks, routes, cyc, clr, steiner, code)
}


def generate(spec: str) -> Instance:
    """Make the instance that a spec such as ``cyc:k=5`` names."""
    family, settings = _parse(spec)
    try:
        return FAMILIES[family](**settings)
    except InputError as error:
        raise InputError(f"generator {family!r}: {error}") from None


def canonical_spec(spec: str) -> str:
    """One spelling for each instance: keys in the family's order, and defaults left out."""
    family, settings = _parse(spec)
    changed = (
        f"{key}={plain(settings[key])}"
        for key, known in _parameters(family).items()
        if settings.get(key, known.default) != known.default
    )
    return f"{family}:{','.join(changed)}"


def usage(family: str) -> str:
    """A family's spec, with a placeholder for each key that has no default."""
    keys = (
        f"{key}={key.upper() if known.default is known.empty else known.default}"
        for key, known in _parameters(family).items()
    )
    return f"{family}:{','.join(keys)}"


def _parameters(family: str) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(FAMILIES[family]).parameters)


def _parse(spec: str) -> tuple[str, dict[str, Any]]:
    family, given = split_spec(spec, "generator")
    if family not in FAMILIES:
        raise InputError(unknown_name("generator", family, FAMILIES))
    known = _parameters(family)
    settings = {}
    for key, value in given.items():
        if key not in known:
            raise InputError(f"generator {family!r}: {unknown_name('parameter', key, known)}")
        kind = known[key].annotation
        try:
            settings[key] = kind(value)
        except ValueError:
            wanted = "a whole number" if kind is int else "a number"
            message = f"generator {family!r}: {key} must be {wanted}, not {value!r}"
            raise InputError(message) from None
    for key, parameter in known.items():
        if key not in settings and parameter.default is parameter.empty:
            raise InputError(f"generator {family!r} needs {key}, as in {usage(family)}")
    return family, settings
