"""What a plan is made of. The plans themselves are in plans.py."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from scp.solvers.portfolio.conditions import Condition
from scp.solvers.portfolio.progress import Progress
from scp.solvers.portfolio.shares import Fixed, Share
from scp.solvers.settings import DEFAULTS, Settings
from scp.support.jit.batches import Batch

if TYPE_CHECKING:
    from scp.solvers.proofs.ledger import Ledger
    from scp.solvers.proofs.tree.spreading import Crew


class Kind(Enum):
    OPENING = auto()
    """It runs to its end, before the other kinds begin."""
    SEARCH = auto()
    """It spends the budget of steps, is ranked against the other searches, and suits any thread."""
    IMPROVEMENT = auto()
    """It looks for covers in another way, and suits any thread."""
    ANALYSIS = auto()
    """It finds facts or bounds, and runs in the first thread only."""


class Helper(NamedTuple):
    """Something that methods call. It is counted and switched off like a method."""

    name: str
    otherwise: str
    """Why it did not run."""


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    kind: Kind
    when: tuple[Condition, ...] = ()
    share: Share = field(default=Fixed(1))
    helpers: tuple[Helper, ...] = ()
    source: str | None = None
    """Its ``module:function``, if that is not ``work`` in the module of its name in methods/."""

    @property
    def place(self) -> tuple[str, str]:
        """The module and the function. The module is imported at the method's first turn."""
        source = self.source or f"scp.solvers.methods.{self.name}:work"
        module, _, function = source.partition(":")
        return module, function


@dataclass(frozen=True)
class Plan:
    methods: tuple[Method, ...]
    """Methods that begin together have their first turns in this order, and win ties in it."""
    gives_up: Callable[[Progress], bool]
    """Whether a run should end before any of its limits."""
    batches: tuple[Batch, ...] = ()
    """The kernels that are compiled together."""
    searches_in_threads: bool = False
    settings: Settings = DEFAULTS
    without: frozenset[str] = frozenset()
    """The methods and helpers that are switched off."""
    ledger: "Ledger | None" = None
    """Where the proof is resumed from and kept, for a checkpoint."""
    crew: "Crew | None" = None
    """Those who search the tree, on a cluster."""

    @property
    def names(self) -> list[str]:
        """Those of its methods, each followed by its helpers."""
        names = []
        for method in self.methods:
            names += [method.name, *(helper.name for helper in method.helpers)]
        return list(dict.fromkeys(names))
