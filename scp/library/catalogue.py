"""The public instances and their published values, found by name or by content."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from scp.instance import Instance
from scp.instance.goals import COVER_ALL
from scp.library.fingerprint import fingerprint


@dataclass(frozen=True)
class Reference:
    """The published value of one matrix with one list of costs."""

    name: str
    value: float
    kind: Literal["optimal", "best_known"]
    fingerprint: str | None
    lower_bound: float | None = None
    """Beside a best known value: a cost that, by a proof, no cover goes below."""

    @property
    def least_cost(self) -> float | None:
        """The highest proved bound, which for an optimum is the value itself."""
        return self.value if self.kind == "optimal" else self.lower_bound

    @property
    def checked(self) -> bool:
        """False for a file that we have never held, and so know by its sizes alone."""
        return self.fingerprint is not None


@dataclass(frozen=True)
class Entry:
    name: str
    aliases: tuple[str, ...]
    n_rows: int
    n_columns: int
    format: str
    type: str
    credit: str
    file: str
    site: str | None
    """The folder that serves ``file``, if one is known."""
    weighted: Reference | None
    """None when the file's own costs are all 1."""
    unicost: Reference

    @property
    def own(self) -> Reference:
        """The reference for the costs that the file holds."""
        return self.weighted or self.unicost

    def match(self, instance: Instance) -> Reference | None:
        """The reference, if the instance is to cover all of this file, at its own or unit costs."""
        sizes = instance.n_rows, instance.n_columns
        if sizes != (self.n_rows, self.n_columns) or instance.goal != COVER_ALL:
            return None
        reference = self.unicost if instance.has_unit_costs else self.own
        if reference.checked:
            return reference if reference.fingerprint == fingerprint(instance) else None
        return reference if _could_be_railway(instance) else None


@cache
def entries() -> tuple[Entry, ...]:
    data = tomllib.loads(Path(__file__).with_name("catalogue.toml").read_text("utf-8"))
    return tuple(_entry(group, item) for group in data["group"] for item in group["instances"])


def find(name: str) -> Entry | None:
    """The entry with this name or alias, in any case."""
    return _by_name().get(name.lower())


def entry_for(instance: Instance) -> Entry | None:
    """The public file that has this content, with its own costs or with unit costs."""
    return next((entry for entry in entries() if entry.match(instance)), None)


def reference_for(instance: Instance) -> Reference | None:
    entry = entry_for(instance)
    return entry.match(instance) if entry else None


def proved_bound(name: str, content: str) -> float | None:
    """The least cost that is proved today for an entry with this fingerprint."""
    entry = find(name)
    known = (entry.own, entry.unicost) if entry else ()
    return next((own.least_cost for own in known if own.fingerprint == content), None)


@cache
def _by_name() -> dict[str, Entry]:
    return {name.lower(): entry for entry in entries() for name in (entry.name, *entry.aliases)}


def _could_be_railway(instance: Instance) -> bool:
    # Uneven columns tell a real file from one that the rail generator made in its size.
    sizes = np.diff(instance.column_starts)
    return bool(np.isin(instance.costs, (1, 2)).all() and sizes.min() < sizes.max())


def _entry(group: dict[str, Any], item: dict[str, Any]) -> Entry:
    def reference(costs: str) -> Reference:
        kind: Literal["optimal", "best_known"]
        facts = item[costs]
        kind = "optimal" if "optimal" in facts else "best_known"
        bound = float(facts["lower_bound"]) if "lower_bound" in facts else None
        return Reference(item["name"], float(facts[kind]), kind, facts.get("content"), bound)

    return Entry(
        name=item["name"],
        aliases=tuple(item.get("aliases", ())),
        n_rows=item["size"][0],
        n_columns=item["size"][1],
        format=group["format"],
        type=group["type"],
        credit=group["credit"],
        file=item["name"] + group["suffix"],
        site=group.get("site"),
        weighted=reference("weighted") if "weighted" in item else None,
        unicost=reference("unicost"),
    )
