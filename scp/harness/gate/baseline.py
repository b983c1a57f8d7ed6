"""The baseline file: each gated solver's settings, and its costs on the suite."""

import json
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scp.errors import InputError
from scp.harness.gate import suite
from scp.support.files import replacing
from scp.support.numbers import plain

FORMAT = "scpbench quality baseline"
VERSION = 2
IN_A_CHECKOUT = Path("benchmarks", "quality-baseline.json")


@dataclass(frozen=True)
class SolverBaseline:
    settings: dict[str, Any]
    """Only those that were given, so that the gate sees a change of a default."""
    costs: suite.Costs


Baseline = dict[str, SolverBaseline]
"""By solver's name."""


def default_path() -> Path:
    """That of the checkout that we are in, or else the one that came with the package."""
    return IN_A_CHECKOUT if IN_A_CHECKOUT.is_file() else suite.HOME / IN_A_CHECKOUT


def read_baseline(path: Path) -> Baseline:
    if not path.exists():
        raise InputError(f"there is no baseline at {path}; make one with --update")
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise ValueError
        if data["version"] > VERSION:
            raise InputError(f"{path} is from a newer scpbench; upgrade to read it")
        # The suite may have grown since; a baseline is checked on the instances that it holds.
        held = data["suite"]
        if not held or held != _suite_identity(held):
            raise InputError(f"{path} was made on other instances; remove it and use --update")
        return {
            name: _entry(entry, held, data["version"]) for name, entry in data["solvers"].items()
        }
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path} is not a quality baseline, or is damaged") from None


def write_baseline(baseline: Baseline, path: Path) -> None:
    solvers = {
        name: {
            "settings": entry.settings,
            "costs": {problem: list(map(plain, costs)) for problem, costs in entry.costs.items()},
        }
        for name, entry in baseline.items()
    }
    identity = _suite_identity({name for entry in baseline.values() for name in entry.costs})
    data = {"format": FORMAT, "version": VERSION, "suite": identity, "solvers": solvers}
    # A list of costs on one line keeps a diff readable.
    text = re.sub(
        r"\[\n[\d\s.,]+\]",
        lambda costs: json.dumps(json.loads(costs[0])),
        json.dumps(data, indent=2),
    )
    with replacing(path) as file:
        file.write(f"{text}\n".encode())


def _suite_identity(names: Collection[str]) -> dict[str, str]:
    return {problem.name: problem.fingerprint for problem in suite.named(names)}


def _entry(data: dict[str, Any], held: Mapping[str, str], version: int) -> SolverBaseline:
    # In version 1 every solver had every instance. Now it has those of the goals that it takes.
    goals = {problem.instance.goal.name for problem in suite.named(data["costs"])}
    names = [p.name for p in suite.named(held) if version == 1 or p.instance.goal.name in goals]
    costs = {name: list(map(float, data["costs"][name])) for name in names}
    # Too few runs would leave the test unable to fail.
    if not costs or any(len(runs) < 12 for runs in costs.values()):
        raise ValueError
    if not all(math.isfinite(score) for runs in costs.values() for score in runs):
        raise ValueError
    return SolverBaseline(dict(data["settings"]), costs)
