"""The study that the arguments of ``scp.benchmark`` describe, and the name of its folder."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from scp.errors import InputError
from scp.harness.covers import file_name
from scp.harness.shipping import spec_of
from scp.harness.study import InstanceEntry, SolverEntry, Study, seed_range
from scp.harness.study_files import GOAL_KEYS, read_study, study_file, suite_names
from scp.instance import Instance
from scp.library.catalogue import reference_for
from scp.library.fingerprint import fingerprint
from scp.running.protocol import Solver
from scp.running.spec import parse_spec

_Dataclass = TypeVar("_Dataclass", Study, InstanceEntry, SolverEntry)


def study_from(
    instances: object,
    solvers: object,
    exact_solvers: object,
    runs: int | None,
    seed: int | None,
    format: str | None,
    options: Mapping[str, Any],
    **settings: Any,
) -> tuple[Study, str]:
    """Arguments that are not None override the values of a suite or study file."""
    written, name = _written_study("default" if instances is None else instances)
    seeds = written.seeds
    if seed is not None or runs is not None:
        seeds = seed_range(seeds[0] if seed is None else seed, len(seeds) if runs is None else runs)
    per_solver = {key: settings[key] for key in ("time_limit", "threads")}
    own_solvers = written.solvers and tuple(
        _overridden(entry, **per_solver) for entry in written.solvers
    )
    study = _overridden(
        written,
        **settings,
        seeds=seeds,
        instances=tuple(
            _overridden(
                entry,
                unicost=settings["unicost"],
                format=format,
                options=entry.options.updated(**options),
            )
            for entry in written.instances
        ),
        solvers=own_solvers if solvers is None else _solver_entries(solvers),
        exact_solvers=None if exact_solvers is None else _solver_entries(exact_solvers),
    )
    # These could never share a store with the study as it is written.
    if study.unicost != written.unicost:
        name += "-unicost" if study.unicost else "-weighted"
    if study.shuffle != written.shuffle:
        name += "-shuffled" if study.shuffle else "-unshuffled"
    # Nor do most solvers of the plain study take a goal, and then none could be compared.
    name += "".join(
        f"-{key}".replace("_", "-") for key in GOAL_KEYS if options.get(key) is not None
    )
    return study, name


def _written_study(instances: object) -> tuple[Study, str]:
    entries = tuple(_instance_entry(name, item) for name, item in _named(instances, "instances"))
    if not entries:
        raise InputError("give at least one instance")
    files = [path for entry in entries if not entry.instance and (path := study_file(entry.source))]
    if files and len(entries) > 1:
        raise InputError("give one suite or study file, or else only instances")
    if files:
        return read_study(files[0]), files[0].stem
    first = entries[0]
    near = get_close_matches(first.source, suite_names(), n=1, cutoff=0.75)
    if near and not first.instance and not Path(first.source).is_file():
        raise InputError(f"{first.source}: no such suite or file; did you mean {near[0]!r}?")
    name = "stdin" if first.source == "-" else Path(first.source).name.removesuffix(".txt")
    name = first.name or name
    distinct = tuple(dict.fromkeys(entries))
    title = name if len(distinct) == 1 else f"{name} and {len(distinct) - 1} more"
    return Study(title, distinct), file_name(name)


def _instance_entry(name: str | None, item: object) -> InstanceEntry:
    if isinstance(item, Instance):
        return InstanceEntry(name or _name_of(item), name, instance=item)
    if isinstance(item, str | os.PathLike):
        return InstanceEntry(os.fsdecode(item), name)
    raise InputError(
        "each of the instances is an Instance, a path, a catalogue name or a generator spec, "
        f"not {type(item).__name__}"
    )


def _name_of(instance: Instance) -> str:
    """A name that follows from the contents, so that reordering a list renames nothing."""
    if reference := reference_for(instance):
        return reference.name
    return f"{instance.n_rows}x{instance.n_columns}-{fingerprint(instance)[:6]}"


def _solver_entries(solvers: object) -> tuple[SolverEntry, ...]:
    return tuple(_solver_entry(label, item) for label, item in _named(solvers, "solvers"))


def _solver_entry(label: str | None, item: object) -> SolverEntry:
    if isinstance(item, str):
        return SolverEntry(parse_spec(item), label)
    if isinstance(item, Solver):
        return SolverEntry(spec_of(item) or item, label)
    if isinstance(item, type) and issubclass(item, Solver):
        raise InputError(f"give a solver, not its class: write {item.__name__}()")
    raise InputError(f"each of the solvers is a SPEC such as 'grasp', or a Solver, not {item!r}")


def _named(items: object, kind: str) -> list[tuple[str | None, object]]:
    """The items of a dict, of a list, or a single one."""
    if isinstance(items, Mapping):
        for name in items:
            if not (isinstance(name, str) and name.strip()):
                raise InputError(f"the names of the {kind} must be text, not {name!r}")
        return list(items.items())
    if isinstance(items, Iterable) and not isinstance(items, str):
        return [(None, item) for item in items]
    return [(None, items)]


def _overridden(original: _Dataclass, **values: Any) -> _Dataclass:
    return replace(original, **{key: value for key, value in values.items() if value is not None})
