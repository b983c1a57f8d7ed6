"""The words on a plot: axis labels, messages, and the names of instances and references."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes

from scp.errors import InputError, unknown_name
from scp.report.content.text import KINDS, broken
from scp.report.statistics.analysis import Analysis

INK = "#555555"
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


def label(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x, **AS_TYPED)
    ax.set_ylabel(y, **AS_TYPED)


def folded(text: str, width: int = 56) -> str:
    """A name as typed, on several lines if it is long."""
    return "\n".join(broken(text, width))


def time_label(analysis: Analysis, instances: Iterable[str]) -> str:
    own = any(
        run.self_timed
        for instance in instances
        for solver in analysis.solvers_on(instance)
        for run in analysis.runs[instance, solver]
    )
    return "Time (some as programs reported it)" if own else "Time"


def say_empty(ax: Axes, message: str) -> None:
    ax.text(0.5, 0.5, message, transform=ax.transAxes, ha="center", va="center", color=INK)


def known_instance(analysis: Analysis, instance: str) -> str:
    if instance not in analysis.references:
        raise InputError(unknown_name("instance", str(instance), analysis.instances))
    return instance


def reference_name(analysis: Analysis, instances: Iterable[str]) -> str:
    """What these instances' gaps are to, as exactly as one name can say."""
    kinds = {analysis.references[instance].kind for instance in instances} - {None}
    if len(kinds) != 1:
        return "reference"
    return "optimum" if kinds == {"optimal"} else KINDS[kinds.pop()]
