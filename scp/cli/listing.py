"""``scpbench list``: the names that the other commands take."""

from collections.abc import Callable, Iterator
from typing import Annotated

from scp.cli.console import print_rows
from scp.cli.parameters import Argument
from scp.errors import InputError, unknown_name

Rows = Iterator[tuple[str, ...]]


def command(
    kind: Annotated[
        str | None,
        Argument(
            metavar="[KIND]",
            help="instances, suites, generators, formats or solvers; by default all of them.",
        ),
    ] = None,
) -> None:
    """List the public instances, suites, generators, formats and solvers."""
    if kind is not None and kind not in _KINDS:
        raise InputError(unknown_name("kind", kind, _KINDS))
    for place, name in enumerate([kind] if kind else _KINDS):
        if place:
            print()
        print_rows(_KINDS[name]())


def _instances() -> Rows:
    from scp.library.catalogue import Reference, entries
    from scp.library.download import file_at_hand
    from scp.support.numbers import plain

    def value(reference: Reference | None) -> str:
        if reference is None:
            return "-"
        bound = "" if reference.lower_bound is None else f", bound {plain(reference.lower_bound)}"
        return f"{plain(reference.value)} {reference.kind}{bound}"

    yield "INSTANCE", "ALIAS", "ROWS", "COLUMNS", "TYPE", "WEIGHTED", "UNICOST", "FILE"
    for entry in entries():
        state = "at hand" if file_at_hand(entry) else "absent"
        yield (
            entry.name,
            entry.aliases[0] if entry.aliases else "-",
            str(entry.n_rows),
            str(entry.n_columns),
            entry.type,
            value(entry.weighted),
            value(entry.unicost),
            state if entry.own.checked else f"{state}, unchecked",
        )


def _suites() -> Rows:
    from scp.harness.study_files import read_study, study_file, suite_names

    yield "SUITE", "INSTANCES", "TITLE"
    for path in filter(None, map(study_file, suite_names())):
        study = read_study(path)
        yield path.stem, str(len(study.instances)), study.title


def _generators() -> Rows:
    from scp.library.generators import FAMILIES, usage

    yield "GENERATOR", "WHAT IT MAKES"
    for name, family in FAMILIES.items():
        yield usage(name), _first_line(family)


def _formats() -> Rows:
    from scp.formats.known_formats import FORMATS

    yield "FORMAT", "USE"
    for format in FORMATS:
        yield format.name, "read, write" if format.write else "read"


def _solvers() -> Rows:
    from dataclasses import MISSING

    from scp.running.protocol import Solver
    from scp.running.registry import solver_class, solver_names
    from scp.running.spec import default_parameters, spell

    yield "SOLVER", "WHAT IT IS, AND ITS PARAMETERS"
    for name in solver_names():
        try:
            defaults = default_parameters(name)
            # One that needs parameters cannot be asked what it lacks.
            if not any(value in (MISSING, ()) for value in defaults.values()):
                solver_class(name)().version()
        except Exception as error:  # one broken plug-in must not hide the rest
            yield name, f"unavailable: {error}"
            continue
        yield name, _first_line(solver_class(name))
        if "goals" not in defaults and (goals := solver_class(name).goals) != Solver.goals:
            yield "", f"  goals: {goals if isinstance(goals, str) else ', '.join(goals)}"
        if defaults:
            spelt = {k: "..." if v in (MISSING, ()) else spell(v) for k, v in defaults.items()}
            yield "", "  " + ",".join(f"{key}={value}" for key, value in spelt.items())


_KINDS: dict[str, Callable[[], Rows]] = {
    "instances": _instances,
    "suites": _suites,
    "generators": _generators,
    "formats": _formats,
    "solvers": _solvers,
}


def _first_line(documented: object) -> str:
    return (documented.__doc__ or "").strip().partition("\n")[0]
