"""What a release promises: its public interface, and the files that users store with it.

With a release installed, ``python tests/promises/snapshot.py tests/promises/VERSION`` records
both. The folder must already hold a ``study.toml`` and the ``instance.json`` that it names.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import click

import scp
import scp.report
from scp.cli.main import app, main
from scp.harness import store

RELEASED_SOLVERS = (
    "auto weighting greedy grasp grasp-dual grasp-random2 grasp-random3 "
    "highs pulp-highs pulp-cbc program"
)


def command(*arguments):
    """Run ``scpbench`` in this process, and give its exit code and output."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as out:
        argv = ["scpbench", *map(str, arguments)]
        with (
            mock.patch.object(sys, "argv", argv),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            try:
                main()
            except SystemExit as ending:
                code = ending.code or 0
        out.seek(0)
        return code, out.read()


def interface(stored):
    """One line of text for each thing that a user's program may rely on."""
    facts = {*_python_facts(), *_command_facts(), *_listed_facts(), *_output_facts(stored)}
    return sorted(facts)


def _python_facts():
    for module in (scp, scp.report, store):
        for name in module.__all__:
            yield from _object_facts(f"{module.__name__}.{name}", getattr(module, name))
    run = scp.Run(scp.Instance.from_sets([[0]]), seed=1)
    yield from (f"scp.Run.{name}" for name in vars(run) if not name.startswith("_"))


def _object_facts(name, value):
    yield name
    if inspect.isclass(value):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
        members = {*vars(value), *getattr(value, "__dataclass_fields__", ())}
        for member in (member for member in members if not member.startswith("_")):
            yield from _object_facts(f"{name}.{member}", getattr(value, member, None))
        if not inspect.isfunction(value.__init__):
            return
    if callable(value):
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            yield f"{name} takes {parameter.name}"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{name} takes {parameter.name} in place {place}"
            if parameter.default is not parameter.empty:
                yield f"{name} has {parameter.name}={parameter.default!r}"
            elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                yield f"{name} requires {parameter.name}"


def commands():
    context = click.Context(app)
    return {name: app.get_command(context, name) for name in app.list_commands(context)}


def _command_facts():
    for name, described in {"": app, **commands()}.items():
        prefix = f"scpbench {name}".strip()
        arguments = [p for p in described.params if p.param_type_name == "argument"]
        for parameter in described.params:
            flags = parameter.opts
            if parameter in arguments:
                flags = [f"argument {arguments.index(parameter)}"]
            for flag in flags:
                kind = "alone" if getattr(parameter, "is_flag", False) else "with a value"
                yield f"{prefix} takes {flag} {kind}"
                if parameter.multiple or parameter.nargs == -1:
                    yield f"{prefix} takes {flag} repeatedly"
                if parameter.required:
                    yield f"{prefix} requires {flag}"
                elif parameter.to_info_dict()["default"] not in (None, False):
                    yield f"{prefix} has {flag}={parameter.default}"


def _listed_facts():
    """Names of instances, suites and formats, and the keys of generators and solvers."""
    for kind in ("instances", "suites", "formats", "generators", "solvers"):
        name = ""
        for line in command("list", kind)[1].splitlines()[1:]:
            first = line.split()[0]
            if line.startswith(" "):
                keys = first
            else:
                name, _, keys = first.partition(":")
                yield f"{kind} has {name}"
            if kind != "solvers" or name in RELEASED_SOLVERS.split():
                yield from (f"{name} takes {key.split('=')[0]}" for key in keys.split(",") if key)


def _output_facts(stored):
    instance = stored / "instance.json"
    for arguments in (("solve", instance, "--solver", "highs"), ("info", instance)):
        keys = json.loads(command(*arguments, "--json")[1])
        yield from (f"{arguments[0]} --json gives {key}" for key in keys)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(stored / "store.sqlite", folder)
        for view in ("csv", "runs-csv"):
            header = next(csv.reader(io.StringIO(command("report", folder, "--as", view)[1])))
            yield from (f"{view} has {title} in place {i}" for i, title in enumerate(header))
        campaign = scp.report.load(folder)
    for frame in (scp.report.summary_frame, scp.report.runs_frame):
        yield from (f"{frame.__name__} has {title}" for title in frame(campaign).columns)


def record(stored):
    instance = stored / "instance.json"
    scp.write(scp.read(instance), instance)
    command("solve", instance, "--solver", "greedy", "--output", stored / "solution.json")
    command("check", "--baseline", stored / "quality.json", "--update", "--solver", "greedy")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(stored):
        shutil.copy("study.toml", scratch)
        shutil.copy("instance.json", scratch)
        with contextlib.chdir(scratch):
            command("run", "study.toml", "--out", "out")
        for name in ("store.sqlite", "summary.csv", "runs.csv"):
            shutil.copy(Path(scratch, "out", name), name)
        (stored / "campaign.json").write_text(json.dumps(contents(Path(scratch, "out"))) + "\n")
    (stored / "interface.txt").write_text("\n".join(interface(stored)) + "\n")


def contents(folder):
    """All that the public readers give of a campaign, as JSON would hold it."""
    campaign = store.load_campaign(folder)
    covers = [store.load_cover(folder, run.instance, run.solver, run.seed) for run in campaign.runs]
    return json.loads(json.dumps({**dataclasses.asdict(campaign), "covers": covers}))


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
