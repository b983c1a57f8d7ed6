"""The slips that are easy to make in a first solver, and the words that name them."""

import dataclasses
import inspect
import warnings
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance

VECTOR = (
    "a 0/1 vector, with an entry for each column. Give the indices of the chosen columns "
    "instead, such as numpy.flatnonzero(x)"
)


def is_vector(instance: Instance, answer: Collection[object]) -> bool:
    """Whether it has the shape of one. So may a cover, such as [0, 1] of two columns."""
    values = np.asarray(answer)
    if values.size != instance.n_columns or values.dtype.kind not in "biuf":
        return False
    return bool((np.minimum(abs(values - 0.0), abs(values - 1.0)) < 1e-5).all())


def reads_better_as_vector(
    instance: Instance, answer: Collection[object], columns: NDArray[np.intp]
) -> bool:
    """Whether valid ``columns`` score less than the same answer does as a valid vector."""
    goal, chosen = instance.goal, np.flatnonzero(np.asarray(answer))
    if not goal.maximises or goal.fault(instance, chosen):
        return False
    return goal.score(instance, chosen) > goal.score(instance, columns)


def forgotten_dataclass(solver: type, names: Iterable[str]) -> str | None:
    """The fault, if one of these names was meant as a field of a class that is no dataclass."""
    meant = _meant_as_fields(solver)
    for name in names:
        if name in meant:
            return (
                f"{name!r} is not a parameter, because the class {meant[name].__name__} lacks "
                "@dataclass(frozen=True)"
            )
    return None


def check_declaration(solver: type, arguments: Collection[object], keys: Collection[str]) -> None:
    """Name a forgotten ``@dataclass`` where it makes a call fail, or lose a default."""
    meant = _meant_as_fields(solver)
    inherited = getattr(solver, "__dataclass_fields__", {})
    given = [*keys, *list(meant)[: max(0, len(arguments) - len(inherited))]]
    if fault := forgotten_dataclass(solver, (name for name in given if name not in inherited)):
        raise TypeError(fault)
    # Beside a `__new__`, object's `__init__` would take any argument and drop it.
    if (arguments or keys) and not any("__init__" in vars(base) for base in solver.__mro__[:-1]):
        raise TypeError(
            f"{solver.__name__}() takes no arguments. To give it parameters, annotate them, as in "
            "`tries: int = 3`, and put @dataclass(frozen=True) on the class"
        )
    for name, owner in meant.items():
        if name in inherited and name not in keys:
            warnings.warn(
                f"the default of {name!r} in the class {owner.__name__} is ignored, because it "
                "lacks @dataclass(frozen=True)",
                stacklevel=3,
            )
        elif isinstance(getattr(solver, name, None), dataclasses.Field):
            raise TypeError(forgotten_dataclass(solver, [name]))


def _meant_as_fields(solver: type) -> dict[str, type]:
    """The annotated names of the classes that leave ``__init__`` to a base, with their class."""
    meant: dict[str, type] = {}
    for base in solver.__mro__:
        is_decorated = "__dataclass_fields__" in vars(base)
        if "__init__" in vars(base):
            # One that the user wrote may take anything.
            return meant if base is object or is_decorated else {}
        for name, hint in inspect.get_annotations(base).items():
            if "ClassVar" not in str(hint) and not is_decorated:
                meant.setdefault(name, base)
    return meant
