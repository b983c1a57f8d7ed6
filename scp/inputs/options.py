"""How the user wants an input read."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, NamedTuple

from scp.errors import InputError, unknown_name

DOMINATING_SET, VERTEX_COVER = GRAPH_PROBLEMS = ("dominating-set", "vertex-cover")

_METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344}
_RADIUS = re.compile(r"\s*(\+?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(m|km|mi)?\s*", re.IGNORECASE)
_TITLES = ("set_column", "element_column", "cost_column", "cost_row", "distance_column")
ELEMENT_OPTIONS = ("value_column", "times_column")


class Radius(NamedTuple):
    length: float
    unit: str | None = None

    @property
    def metres(self) -> float:
        return self.length * _METRES[self.unit or "m"]


@dataclass(frozen=True)
class ReadingOptions:
    """The keyword arguments of ``scp.read``, which describes them."""

    transpose: bool = False
    set_column: str | None = None
    element_column: str | None = None
    cost_column: str | None = None
    split: str | None = None
    within: float | str | None = None
    problem: str | None = None
    sheet: str | None = None
    cost_row: str | None = None
    distance_column: str | None = None
    ignore: Sequence[str] = ()
    no_header: bool = False
    as_given: bool = False
    coordinates: str | Sequence[str] | None = None
    sites: str | os.PathLike[str] | None = None
    value_column: str | None = None
    times_column: str | None = None

    def __post_init__(self) -> None:
        for name in (*_TITLES, *ELEMENT_OPTIONS, "split", "sheet"):
            if (value := getattr(self, name)) is not None:
                _check_text(name, value)
        for name in ("transpose", "no_header", "as_given"):
            object.__setattr__(self, name, bool(getattr(self, name)))
        object.__setattr__(self, "ignore", _texts("ignore", self.ignore or ()))
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", _two_titles(self.coordinates))
        if self.sites is not None and not isinstance(self.sites, os.PathLike):
            _check_text("sites", self.sites)
        if self.cost_row and self.cost_column:
            raise InputError("the costs are in --cost-row or in --cost-column; give one")
        if self.within is not None:
            parse_radius(self.within, "--within")
        if self.problem is not None:
            check_graph_problem(self.problem)

    @property
    def radius(self) -> Radius | None:
        return None if self.within is None else parse_radius(self.within, "--within")

    def given(self) -> list[str]:
        """The names of the options that are in use."""
        return [f.name for f in fields(self) if getattr(self, f.name) != f.default]

    def with_more(self, values: Mapping[str, Any]) -> "ReadingOptions":
        """These options and further ones, as a user would add them to a command."""
        for name in values.keys() - {field.name for field in fields(self)}:
            raise InputError(unknown_name("argument", name, (f.name for f in fields(self))))
        ignored = (*self.ignore, *_texts("ignore", values.get("ignore") or ()))
        return replace(self, **{**values, "ignore": ignored})


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def parse_radius(radius: object, name: str) -> Radius:
    if isinstance(radius, str) and (match := _RADIUS.fullmatch(radius)):
        parsed = Radius(float(match[1]), match[2] and match[2].lower())
    else:
        is_number = isinstance(radius, Real) and not isinstance(radius, bool)
        parsed = Radius(float(radius) if is_number else math.nan)  # type: ignore[arg-type]
    if not 0 <= parsed.length < math.inf:
        forms = "such as 10 or 2.5, or with a unit 500m, 10km or 6mi"
        raise InputError(f"{name} must be a distance of 0 or more, {forms}, not {radius!r}")
    return parsed


def check_graph_problem(problem: object) -> None:
    if problem not in GRAPH_PROBLEMS:
        raise InputError(unknown_name("problem", str(problem), GRAPH_PROBLEMS))


def _check_text(option: str, value: object) -> None:
    if not (isinstance(value, str) and value):
        raise InputError(f"{flag(option)} must be some text, not {value!r}")


def _texts(option: str, value: Any) -> tuple[str, ...]:
    texts = tuple(value) if isinstance(value, list | tuple | set) else (value,)
    for text in texts:
        _check_text(option, text)
    return texts


def _two_titles(value: Any) -> tuple[str, ...]:
    titles = _texts("coordinates", value.split(",") if isinstance(value, str) else value)
    if len(titles) != 2 or titles[0] == titles[1]:
        raise InputError(f"--coordinates takes two titles, as in lat,lon, not {value!r}")
    return titles
