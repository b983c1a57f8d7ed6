"""Set covering: read an instance, solve it, and know how good the cover is.

The names in ``__all__`` are the public interface. They load on first use, so that importing
the package, as ``scpbench --help`` does, costs nothing.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from scp.support.moved import MovedModules

if TYPE_CHECKING:
    from scp import report as report
    from scp.api import coverage_curve, solve
    from scp.benchmarking.benchmark import benchmark
    from scp.curve import Curve
    from scp.errors import InfeasibleError, InputError, Interrupted, SolverError
    from scp.formats import read, write
    from scp.instance import Instance
    from scp.result import Result
    from scp.running.protocol import Solver
    from scp.running.run import Run

__all__ = [
    "Curve",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "Result",
    "Run",
    "Solver",
    "SolverError",
    "benchmark",
    "coverage_curve",
    "read",
    "solve",
    "write",
]

_HOMES = {
    "Curve": "scp.curve",
    "InfeasibleError": "scp.errors",
    "InputError": "scp.errors",
    "Instance": "scp.instance",
    "Interrupted": "scp.errors",
    "Result": "scp.result",
    "Run": "scp.running.run",
    "Solver": "scp.running.protocol",
    "SolverError": "scp.errors",
    "benchmark": "scp.benchmarking.benchmark",
    "coverage_curve": "scp.api",
    "read": "scp.formats",
    "solve": "scp.api",
    "write": "scp.formats",
}

sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    if name == "report":
        return import_module("scp.report")
    if name not in _HOMES:
        raise AttributeError(f"module 'scp' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
