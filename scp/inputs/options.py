"""How the user wants a file read."""

import math
from dataclasses import dataclass, fields
from numbers import Real

from scp.errors import InputError, unknown_name

DOMINATING_SET, VERTEX_COVER = GRAPH_PROBLEMS = ("dominating-set", "vertex-cover")


@dataclass(frozen=True)
class ReadingOptions:
    """The keyword arguments of ``scp.read``, which describes them."""

    transpose: bool = False
    set_column: str | None = None
    element_column: str | None = None
    cost_column: str | None = None
    split: str | None = None
    within: float | None = None
    problem: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name in ("set_column", "element_column", "cost_column", "split", "sheet"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value):
                raise InputError(f"{flag(name)} must be some text, not {value!r}")
        if self.within is not None:
            check_radius(self.within, "--within")
        if self.problem is not None:
            check_graph_problem(self.problem)

    def given(self) -> list[str]:
        """The names of the options that are in use."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return [name for name, value in values.items() if value is not None and value is not False]


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def check_radius(radius: object, name: str) -> None:
    if isinstance(radius, bool) or not (isinstance(radius, Real) and 0 <= float(radius) < math.inf):
        raise InputError(f"{name} must be a distance of 0 or more, not {radius!r}")


def check_graph_problem(problem: object) -> None:
    if problem not in GRAPH_PROBLEMS:
        raise InputError(unknown_name("problem", str(problem), GRAPH_PROBLEMS))
