"""A study: what to run, as a TOML file or the command line says it."""

import glob
import itertools
import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from scp.errors import InputError, unknown_name
from scp.running.solving import MAX_SEED, check_limits
from scp.running.spec import Spec, default_parameters, parse_spec, spell

STUDY_VERSION = 1
SUITES = Path(__file__).parents[1] / "library" / "suites"
DEFAULT_SOLVERS = ("grasp", "grasp-dual", "grasp-random2", "grasp-random3")
MAX_RUNS = 1_000_000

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
    "grace": float,
    "unicost": bool,
    "shuffle": bool,
}
_INSTANCE_KEYS = {"source": str, "name": str, "format": str, "unicost": bool}
_SOLVER_KEYS = {"solver": str, "label": str, "time_limit": float, "grid": dict}
_KIND_NAMES = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "text",
    list: "a list",
    dict: "a table",
}


@dataclass(frozen=True)
class InstanceEntry:
    source: str
    name: str | None = None
    format: str | None = None
    unicost: bool | None = None
    """None leaves it to the study."""
    folder: Path = Path()
    """Where relative paths start."""


@dataclass(frozen=True)
class SolverEntry:
    spec: Spec
    label: str | None = None
    time_limit: float | None = None
    """None leaves it to the study."""
    folder: Path = Path()
    """Where the solver runs, so that a study can name a program that lies beside it."""


@dataclass(frozen=True)
class Study:
    title: str
    instances: tuple[InstanceEntry, ...]
    solvers: tuple[SolverEntry, ...]
    seeds: tuple[int, ...] = (1, 2, 3, 4, 5)
    time_limit: float | None = None
    exact_time_limit: float = 30.0
    grace: float | None = None
    unicost: bool = False
    shuffle: bool = False

    def __post_init__(self) -> None:
        for key in ("instances", "solvers", "seeds"):
            if not getattr(self, key):
                raise InputError(f"the study names no {key}")
        for seed in self.seeds:
            check_limits(seed, self.time_limit, None)
        for entry in self.solvers:
            check_limits(0, entry.time_limit, None)
        for name, seconds in (("exact time limit", self.exact_time_limit), ("grace", self.grace)):
            if seconds is not None and not 0 <= seconds < math.inf:
                raise InputError(f"the {name} must be 0 or more seconds, not {seconds!r}")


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


def solver_entries(specs: Sequence[str]) -> tuple[SolverEntry, ...]:
    return tuple(SolverEntry(parse_spec(spec)) for spec in specs)


def seed_range(first: int, runs: int) -> tuple[int, ...]:
    if not 1 <= runs <= MAX_RUNS:
        raise InputError(f"the number of runs must be from 1 to {MAX_RUNS:,}, not {runs}")
    if first + runs - 1 > MAX_SEED:
        raise InputError(f"{runs} seeds from {first} on pass the largest seed, {MAX_SEED}")
    return tuple(range(first, first + runs))


def _study(table: dict[str, Any], path: Path) -> Study:
    version = table.get("version")
    if isinstance(version, int) and version > STUDY_VERSION:
        raise InputError(f"study version {version} is newer than this scpbench reads; upgrade it")
    _check_keys(table, _STUDY_KEYS)
    instances = [_instances(entry, path.parent) for entry in table.get("instances", ())]
    solvers = [_solvers(entry, path.parent) for entry in table.get("solvers", DEFAULT_SOLVERS)]
    plain_keys = ("time_limit", "exact_time_limit", "grace", "unicost", "shuffle")
    return Study(
        title=table.get("title", path.stem),
        instances=tuple(itertools.chain(*instances)),
        solvers=tuple(itertools.chain(*solvers)),
        seeds=_seeds(table),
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
    _check_keys(table, _INSTANCE_KEYS, required="source")
    source = table.pop("source")
    sources = [source]
    if any(mark in source for mark in "*?[") and not (folder / source).exists():
        sources = sorted(glob.glob(source, root_dir=folder, recursive=True))  # noqa: PTH207
        if not sources:
            raise InputError(f"no file matches {source!r}")
    return [InstanceEntry(source, **table, folder=folder) for source in sources]


def _solvers(entry: object, folder: Path) -> list[SolverEntry]:
    table = _table(entry, "solvers", "solver")
    own = {key: value for key, value in table.items() if key in _SOLVER_KEYS}
    if not isinstance(text := own.get("solver"), str):
        _check_keys({k: table[k] for k in get_close_matches("solver", table)}, _SOLVER_KEYS)
        raise InputError(f'each of the solvers needs solver = "NAME", but one has {list(table)}')
    name, _, rest = text.partition(":")
    parameters = default_parameters(name.strip())
    _check_keys(table, dict.fromkeys(parameters, object) | _SOLVER_KEYS)
    fixed = {key: value for key, value in table.items() if key not in own}
    entries = []
    for point in _grid_points(own.get("grid", {}), fixed):
        spec = _spec(parse_spec(text) if rest else Spec(name.strip()), fixed, point)
        label = own.get("label")
        if label and point:
            settings = dict(spec.settings)
            label += ":" + ",".join(f"{key}={spell(settings[key])}" for key in sorted(point))
        entries.append(SolverEntry(spec, label, own.get("time_limit"), folder))
    return entries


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
        elif key in _STUDY_KEYS:
            # TOML gives every line after a [[table]] header to that table.
            raise InputError(f"{key} is a key of the whole study: put it above the first [[table]]")
        else:
            raise InputError(unknown_name("key", key, kinds))
    if required and required not in table:
        raise InputError(f"the key {required!r} is missing from {dict(table)}")


def _check_kind(key: str, value: object, kind: type) -> None:
    if kind is not object and type(value) not in ((int, float) if kind is float else (kind,)):
        if key in ("instances", "solvers") and isinstance(value, dict):
            raise InputError(f"write [[{key}]], with double brackets, above each of the {key}")
        raise InputError(f"{key} must be {_KIND_NAMES[kind]}, not {value!r}")
    if kind is str and not str(value).strip():
        raise InputError(f"{key} must not be empty")
