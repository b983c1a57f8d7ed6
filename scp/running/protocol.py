"""What a solver is: a frozen dataclass of its parameters, with a ``solve`` method."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

from scp.errors import InputError
from scp.inputs.options import flag
from scp.instance import Instance
from scp.instance.goals import COVER_ALL, Goal
from scp.running.run import Run
from scp.running.slips import check_declaration
from scp.support.code_digests import code_digest, is_importable
from scp.support.digests import source_digest


class Solver(ABC):
    """The base of every solver. Subclass it as a frozen dataclass, and write ``solve``.

    The fields are the solver's parameters, and the keys of its SPEC. A field is an ``int``,
    ``float``, ``bool``, ``str`` or ``tuple[str, ...]``, with or without ``| None``. Raise
    ``ValueError`` in ``__post_init__`` to refuse a value.

    Attributes:
        accepts_start: Set it to True in a solver that makes use of ``run.start``. ``scp.solve``
            refuses a starting cover for any other.
        goals: The goals that it takes, among ``"cover_all"``, ``"times"``, ``"at_least"`` and
            ``"budget"``. By default only the first. A solver that takes others reads
            ``instance.goal``, ``instance.values`` and ``instance.required``.

    Example:
        ```python
        @dataclass(frozen=True)
        class FirstColumns(scp.Solver):
            def solve(self, instance, run):
                run.record(instance.row(row)[0] for row in range(instance.n_rows))


        result = scp.solve(instance, FirstColumns())
        ```
    """

    accepts_start: ClassVar[bool] = False
    goals: ClassVar[tuple[str, ...]] = (COVER_ALL.name,)

    def __new__(cls, /, *arguments: object, **settings: object) -> Self:
        check_declaration(cls, arguments, settings)
        return super().__new__(cls)

    @abstractmethod
    def solve(self, instance: Instance, run: Run) -> None:
        """Search, and hand each better cover to ``run.record``.

        Args:
            instance: A feasible instance with at least one row, and with no labels.
            run: The seed and the limits. Return soon after ``run.should_stop()`` is true.
        """

    def takes(self, goal: Goal) -> bool:
        """Whether its name is in ``goals``. Override this if that depends on the parameters."""
        return goal.name in self.goals

    def prepare(self) -> None:  # noqa: B027
        """Import and compile. It is called before the clock starts, on every run."""

    def version(self) -> str:
        """Text that changes when the results may change. A campaign stores it with the runs.

        Returns:
            By default, a digest of the solver's module and of the modules of its project that
            this imports. For a class in a script or a notebook, a digest of the class's code and
            of the functions and values that it uses.

        Raises:
            InputError: Raise it here if something that the solver needs is not installed.
        """
        cls = type(self)
        return source_digest(cls.__module__) if is_importable(cls) else code_digest(cls)


def require_goal(solver: Solver, name: str, goal: Goal) -> None:
    """Refuse a solver, called ``name`` in the message, that does not take the goal."""
    if not solver.takes(goal):
        asked = "plain covering" if goal == COVER_ALL else f"the goal {flag(goal.name)}"
        raise InputError(f"solver {name!r} does not take {asked}; auto, exact, greedy and highs do")
