"""Study files, and the built-in suites, which are study files too."""

import contextlib
import glob
import itertools
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from scp.errors import InputError, unknown_name
from scp.harness.study import InstanceEntry, SolverEntry, Study, seed_range
from scp.library.sources import NO_OPTIONS, OPTION_TYPES
from scp.running.spec import Spec, default_parameters, parse_spec, spell, split_solver_spec

STUDY_VERSION = 1
SUITES = Path(__file__).parents[1] / "library" / "suites"

_STUDY_KEYS = {
    "version": int,
    "title": str,
    "instances": list,
    "solvers": list,
    "runs": int,
    "seed": int,
    "seeds": list,
    "time_limit": float,
    "exact_time_limit": float,
    "exact_solvers": list,
    "threads": int,
    "grace": float,
    "unicost": bool,
    "shuffle": bool,
}
_INSTANCE_KEYS = {"source": str, "name": str, "format": str, "unicost": bool, "grid": dict}
_INSTANCE_KEYS |= OPTION_TYPES
GOAL_KEYS = ("times", "at_least", "budget")
_SOLVER_KEYS = {"solver": str, "label": str, "time_limit": float, "threads": int, "grid": dict}
_KIND_NAMES: dict[Any, str] = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "text",
    list: "a list",
    float | str: 'a number, or text such as "10km"',
    str | list: "text or a list",
    dict: "a table",
}


def suite_names() -> list[str]:
    return sorted(path.stem for path in SUITES.glob("*.toml"))


def study_file(name: str) -> Path | None:
    """The file behind a suite's name or a study's path; None for anything else."""
    if name in suite_names():
        return SUITES / f"{name}.toml"
    return Path(name) if name.lower().endswith(".toml") else None


def read_study(path: Path) -> Study:
    try:
        return _study(tomllib.loads(path.read_text(encoding="utf-8-sig")), path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (InputError, tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: {error}") from None


def _study(table: dict[str, Any], path: Path) -> Study:
    version = table.get("version")
    if isinstance(version, int) and version > STUDY_VERSION:
        raise InputError(f"study version {version} is newer than this scpbench reads; upgrade it")
    _check_keys(table, _STUDY_KEYS)
    instances = [_instances(entry, path.parent) for entry in table.get("instances", ())]
    folder = path.parent.absolute()
    with contextlib.chdir(folder):  # where a solver's file is looked for
        solvers = [_solvers(entry, folder) for entry in table.get("solvers", ())]
        exact_solvers = [_exact_solver(entry, folder) for entry in table.get("exact_solvers", ())]
    plain_keys = ("time_limit", "exact_time_limit", "grace", "unicost", "shuffle", "threads")
    return Study(
        title=table.get("title", path.stem),
        instances=tuple(itertools.chain(*instances)),
        solvers=tuple(itertools.chain(*solvers)) if "solvers" in table else None,
        seeds=_seeds(table),
        exact_solvers=tuple(exact_solvers) if "exact_solvers" in table else None,
        **{key: table[key] for key in plain_keys if key in table},
    )


def _seeds(table: Mapping[str, Any]) -> tuple[int, ...]:
    if "seeds" not in table:
        return seed_range(table.get("seed", Study.seeds[0]), table.get("runs", len(Study.seeds)))
    if "seed" in table or "runs" in table:
        raise InputError("give either seeds, or seed and runs")
    for seed in table["seeds"]:
        _check_kind("each of the seeds", seed, int)
    return tuple(dict.fromkeys(table["seeds"]))


def _instances(entry: object, folder: Path) -> list[InstanceEntry]:
    table = _table(entry, "instances", "source")
    for key in GOAL_KEYS:
        if isinstance(table.get(key), list):
            raise InputError(f"{key} takes one value; to try each, write grid.{key} = {table[key]}")
    _check_keys(table, _INSTANCE_KEYS, required="source")
    goals = _goal_grid(table.pop("grid", {}), table)
    source = table.pop("source")
    options = NO_OPTIONS.updated(**{key: table.pop(key, None) for key in OPTION_TYPES})
    sources = [source]
    if any(mark in source for mark in "*?[") and not (folder / source).exists():
        sources = sorted(glob.glob(source, root_dir=folder, recursive=True))  # noqa: PTH207
        if not sources:
            raise InputError(f"no file matches {source!r}")
    return [
        InstanceEntry(
            source, **table, folder=folder, options=options.updated(**goal), in_grid=bool(goal)
        )
        for source in sources
        for goal in goals
    ]


def _goal_grid(grid: Mapping[str, Any], fixed: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Goals exclude each other, so their lists are not combined, but taken one after another."""
    goals = []
    for key, values in grid.items():
        if key not in GOAL_KEYS:
            raise InputError(f"an instance's grid takes times, at_least and budget, not {key!r}")
        for goal in _grid_points({key: values}, fixed):
            _check_kind(f"each of grid.{key}", goal[key], OPTION_TYPES[key])
            goals.append(goal)
    return goals or [{}]


def _solvers(entry: object, folder: Path) -> list[SolverEntry]:
    table = _table(entry, "solvers", "solver")
    own = {key: value for key, value in table.items() if key in _SOLVER_KEYS}
    if not isinstance(text := own.get("solver"), str):
        _check_keys({k: table[k] for k in get_close_matches("solver", table)}, _SOLVER_KEYS)
        raise InputError(f'each of the solvers needs solver = "NAME", but one has {list(table)}')
    name, settings_in_text = split_solver_spec(text)
    parameters = default_parameters(name)
    kinds = dict.fromkeys(parameters, object) | _SOLVER_KEYS
    if "threads" in parameters:  # a plug-in's own parameter of that name keeps its meaning
        own.pop("threads", None)
        kinds["threads"] = object
    _check_keys(table, kinds)
    fixed = {key: value for key, value in table.items() if key not in own}
    entries = []
    for point in _grid_points(own.get("grid", {}), fixed):
        spec = _spec(parse_spec(text) if settings_in_text else Spec(name), fixed, point)
        label = own.get("label")
        if label and point:
            settings = dict(spec.settings)
            label += ":" + ",".join(f"{key}={spell(settings[key])}" for key in sorted(point))
        entries.append(SolverEntry(spec, label, own.get("time_limit"), folder, own.get("threads")))
    return entries


def _exact_solver(entry: object, folder: Path) -> SolverEntry:
    _check_kind("each of the exact_solvers", entry, str)
    return SolverEntry(parse_spec(str(entry)), folder=folder)


def _spec(base: Spec, fixed: Mapping[str, Any], point: Mapping[str, Any]) -> Spec:
    try:
        return base.with_settings({**fixed, **point})
    except InputError as error:
        for key, value in fixed.items():
            if isinstance(value, list) and str(value) in str(error):
                raise InputError(f"{error}; to try each, write grid.{key} = {value}") from None
        raise


def _grid_points(grid: Mapping[str, Any], fixed: Mapping[str, Any]) -> list[dict[str, Any]]:
    for key, values in grid.items():
        if not isinstance(values, list) or not values:
            raise InputError(f"grid.{key} must be a list of one or more values, not {values!r}")
        if key in fixed:
            raise InputError(f"{key} is given twice: by itself and in the grid")
    return [dict(zip(grid, point, strict=True)) for point in itertools.product(*grid.values())]


def _table(entry: object, section: str, main_key: str) -> dict[str, Any]:
    if isinstance(entry, str):
        return {main_key: entry}
    if isinstance(entry, dict):
        return dict(entry)
    raise InputError(f"each of the {section} must be text in quotes or a table, not {entry!r}")


def _check_keys(
    table: Mapping[str, Any], kinds: Mapping[str, type], required: str | None = None
) -> None:
    for key, value in table.items():
        if key in kinds:
            _check_kind(key, value, kinds[key])
        elif key in OPTION_TYPES and kinds is _STUDY_KEYS:
            raise InputError(f"{key} is a key of one instance: put it under its [[instances]]")
        elif key in _STUDY_KEYS:
            # TOML gives every line after a [[table]] header to that table.
            raise InputError(f"{key} is a key of the whole study: put it above the first [[table]]")
        else:
            raise InputError(unknown_name("key", key, kinds))
    if required and required not in table:
        raise InputError(f"the key {required!r} is missing from {dict(table)}")


def _check_kind(key: str, value: object, kind: Any) -> None:
    kinds = get_args(kind) or (kind,)
    if kind is not object and type(value) not in (*kinds, *[int] * (float in kinds)):
        if key == "at_least":
            raise InputError(f'{key} must be a number, or a share such as "95%", not {value!r}')
        if key in ("instances", "solvers") and isinstance(value, dict):
            raise InputError(f"write [[{key}]], with double brackets, above each of the {key}")
        raise InputError(f"{key} must be {_KIND_NAMES[kind]}, not {value!r}")
    if kind is str and not str(value).strip() and key != "split":
        raise InputError(f"{key} must not be empty")
