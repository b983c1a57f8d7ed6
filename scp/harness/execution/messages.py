"""What goes to a worker, and what comes back."""

from dataclasses import dataclass, field

from scp.harness.shipping import ShippedSolver
from scp.result import Result
from scp.running.spec import Spec


@dataclass(frozen=True)
class RunRequest:
    """One run. The instance travels apart from it, since many runs share one."""

    fingerprint: str
    recipe: Spec | ShippedSolver
    version: str
    seed: int
    time_limit: float | None
    grace: float
    """The seconds by which the run may pass its time limit before it is ended."""
    shuffle: bool
    folder: str
    threads: int = 1
    module_settings: bytes = field(default=b"", repr=False)


@dataclass(frozen=True)
class Compiling:
    """How far the worker is with its kernels."""

    line: str


@dataclass(frozen=True)
class Outcome:
    """A result, in the unshuffled instance's columns, or else the reason for a failure."""

    result: Result | None = None
    failure: str | None = None
    refused: bool = False
    """Whether the solver failed by turning down its settings or the instance."""
    machine: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
