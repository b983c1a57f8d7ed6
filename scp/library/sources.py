"""What an INSTANCE argument may be: a path, ``-``, a catalogue name, or a generator's spec."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from scp.errors import InputError, unknown_name
from scp.formats.known_formats import format_named
from scp.formats.reading import note_equivalent, read_posed, with_roles_swapped
from scp.inputs.messages import about_file
from scp.inputs.options import ReadingOptions, flag
from scp.instance import Instance
from scp.instance.conditions import PosedInstance
from scp.library import catalogue, download, generators

_PACKING = (".gz", ".bz2", ".xz", ".zip", ".tar", ".tgz")

OPTION_TYPES: dict[str, Any] = {field.name: str for field in fields(ReadingOptions)}
OPTION_TYPES |= dict.fromkeys(("transpose", "no_header", "as_given"), bool)
OPTION_TYPES |= {"within": float | str, "ignore": list, "coordinates": str | list}
OPTION_TYPES |= {"require": list, "forbid": list, "skip_uncoverable": bool}
OPTION_TYPES |= {"times": int, "budget": float, "at_least": float | str}


@dataclass(frozen=True)
class InstanceOptions:
    """How to read an instance, its side conditions, and its goal."""

    reading: ReadingOptions = ReadingOptions()  # noqa: RUF009
    require: tuple[Hashable, ...] = ()
    forbid: tuple[Hashable, ...] = ()
    skip_uncoverable: bool = False
    times: int | None = None
    budget: float | str | None = None
    at_least: float | str | None = None

    def updated(self, **values: Any) -> "InstanceOptions":
        """Take the keys of ``OPTION_TYPES``. A value of None changes nothing."""
        reading: dict[str, Any] = {}
        conditions: dict[str, Any] = {}
        for name, value in values.items():
            if name not in OPTION_TYPES:
                raise InputError(unknown_name("argument", name, OPTION_TYPES))
            if value is not None and hasattr(self.reading, name):
                reading[name] = value
            elif value is not None:
                conditions[name] = _names(name, value) if OPTION_TYPES[name] is list else value
        return replace(self, reading=replace(self.reading, **reading), **conditions)


NO_OPTIONS = InstanceOptions()


class NamedInstance(NamedTuple):
    name: str
    instance: Instance


class LoadedInstance(NamedTuple):
    name: str
    format: str | None
    """None for a generated instance."""
    posed: PosedInstance
    roles: Mapping[str, list[str]] = {}
    """For each role that is not obvious, the rows or columns that were given it."""


def load(
    source: str,
    format: str | None = None,
    base: Path | None = None,
    options: InstanceOptions = NO_OPTIONS,
) -> NamedInstance:
    """``load_posed``, with any side conditions built into the instance."""
    name, _, posed, _ = load_posed(source, format, base, options)
    return NamedInstance(name, equivalent_instance(source, posed))


def load_posed(
    source: str,
    format: str | None = None,
    base: Path | None = None,
    options: InstanceOptions = NO_OPTIONS,
) -> LoadedInstance:
    """Read, fetch or generate an instance. A file, relative to ``base``, wins over a name."""
    if format is not None:
        format_named(format)  # a misspelling is an error even where no file needs it
    path = Path(base or "", os.path.expanduser(source))  # noqa: PTH111
    # os.path answers False for a name that the system cannot hold, where Path raises.
    exists, is_folder = os.path.exists(path), os.path.isdir(path)  # noqa: PTH110, PTH112
    if source != "-" and (is_folder or not exists):
        if entry := catalogue.find(source):
            posed = pose(source, download.obtain(entry)[1], options, first_number=1)
            return LoadedInstance(entry.name, entry.format, posed)
        family, colon, settings = source.partition(":")
        if family in generators.FAMILIES or (colon and family.isalpha() and "=" in settings):
            posed = pose(source, generators.generate(source), options, first_number=1)
            return LoadedInstance(generators.canonical_spec(source), None, posed)
    if not (source == "-" or (source and exists)):
        raise InputError(f"{path}: no such file or catalogue name{suggestion(source)}")
    if (sites := options.reading.sites) is not None:
        if sites == "-":
            raise InputError("--sites takes a file, and not standard input")
        options = options.updated(sites=Path(base or "", os.path.expanduser(sites)))  # noqa: PTH111
    reading = read_posed(source if source == "-" else path, format, options.reading)
    with about_file(source):
        posed = _with_conditions(reading.posed, options, first_number=1)
    name = "stdin" if source == "-" else _name_of(path)
    return LoadedInstance(name, reading.format.name, posed, reading.roles)


def pose(
    name: str, instance: Instance, options: InstanceOptions, first_number: int
) -> PosedInstance:
    """Apply the options to an instance that comes from no file of the user's."""
    posed = PosedInstance(instance)
    with about_file(name):
        for option in options.reading.given():
            if option != "transpose":
                raise InputError(f"{flag(option)} applies only to a file")
            posed = with_roles_swapped(posed)
        return _with_conditions(posed, options, first_number)


def equivalent_instance(name: str, posed: PosedInstance) -> Instance:
    """The instance without side conditions, with notes on how it differs from the given one."""
    with about_file(name):
        note_equivalent(posed)
    return posed.equivalent


def locate(name: str) -> Path | None:
    """The file of a catalogue instance, if it is at hand without a download."""
    entry = catalogue.find(name)
    return download.file_at_hand(entry) if entry else None


def suggestion(name: str) -> str:
    """The end of a message about an unknown name: the nearest one in the catalogue, if any."""
    names = [entry.name for entry in catalogue.entries()]
    nearest = get_close_matches(name.lower(), names, n=1, cutoff=0.7)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def _with_conditions(
    posed: PosedInstance, options: InstanceOptions, first_number: int
) -> PosedInstance:
    return posed.with_conditions(
        options.require, options.forbid, options.skip_uncoverable, first_number
    ).with_goal(options.times, options.budget, options.at_least)


def _names(option: str, value: Any) -> tuple[Hashable, ...]:
    names = (value,) if isinstance(value, str) or not np.iterable(value) else tuple(value)
    if not all(isinstance(name, Hashable) for name in names):
        raise InputError(f"{option} must be a list of the sets' names, not {value!r}")
    return names


def _name_of(path: Path) -> str:
    """Drop the suffixes that tell a layout or packing, but not the 27 of ``data.27``."""
    while path.suffix.lower() in _PACKING:
        path = Path(path.stem)
    return path.stem if path.suffix[1:].isalpha() else path.name
