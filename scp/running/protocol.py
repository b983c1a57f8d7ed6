"""What a solver is: a frozen dataclass of its parameters, with a ``solve`` method."""

from abc import ABC, abstractmethod
from typing import ClassVar

from scp.instance import Instance
from scp.running.run import Run
from scp.support.digests import source_digest


class Solver(ABC):
    """Subclass this as a frozen dataclass. Its fields are the keys of its SPEC.

    A field is an ``int``, ``float``, ``bool``, ``str`` or ``tuple[str, ...]``, with or without
    ``| None``. Raise ``ValueError`` in ``__post_init__`` to refuse a value.
    """

    accepts_start: ClassVar[bool] = False
    """Whether ``solve`` makes use of ``run.start``."""

    @abstractmethod
    def solve(self, instance: Instance, run: Run) -> None:
        """Search a feasible instance, and hand each better cover to ``run.record``."""

    def prepare(self) -> None:  # noqa: B027
        """Import and compile. It is called before the clock starts, on every run."""

    def version(self) -> str:
        """Text that changes when the results may change; by default a digest of the source.

        Raise ``scp.InputError`` here if something that the solver needs is not installed.
        """
        return source_digest(type(self).__module__)
