"""How an instance was understood, so that a file read the wrong way round is seen at once."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from scp.formats.text.documents import is_name
from scp.instance import outward_name
from scp.library.sources import LoadedInstance

_FIRST_NAMES = 5
_MOST_LISTED = 100
_MOST_LETTERS = 40


def understanding(loaded: LoadedInstance) -> dict[str, Any]:
    """The keys that ``solve --json`` and ``info --json`` share."""
    posed, given = loaded.posed, loaded.posed.given
    return {
        "format": loaded.format,
        "rows": given.n_rows,
        "columns": given.n_columns,
        "first_sets": _names(given.column_labels, range(given.n_columns)[:_FIRST_NAMES]),
        "first_elements": _names(given.row_labels, range(given.n_rows)[:_FIRST_NAMES]),
        "roles": dict(loaded.roles),
        "required": _names(given.column_labels, posed.required),
        "forbidden": _names(given.column_labels, posed.forbidden),
        "skipped": _names(given.row_labels, posed.skipped_rows.tolist()),
    }


def understanding_rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "format", facts["format"] or "generated"
    yield "sets", _counted_names(facts["columns"], facts["first_sets"])
    yield "elements", _counted_names(facts["rows"], facts["first_elements"])
    for role, lines in facts["roles"].items():
        yield role, ", ".join(lines[:_FIRST_NAMES]) + ", ..." * (len(lines) > _FIRST_NAMES)
    yield from condition_rows(facts)


def condition_rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key in ("required", "forbidden", "skipped"):
        if facts[key]:
            yield key, _counted_names(len(facts[key]), facts[key][:_MOST_LISTED])


def listed(names: Iterable[object]) -> str:
    return ", ".join(f'"{name}"' if "," in str(name) else str(name) for name in names)


def _names(labels: Sequence[Hashable] | None, indices: Iterable[int]) -> list[Hashable]:
    names = (outward_name(labels, index) for index in indices)
    return [name if is_name(name) else str(name) for name in names]


def _counted_names(count: int, names: list[Any]) -> str:
    texts = (str(name) for name in names)
    cut = [text[:_MOST_LETTERS] + "..." * (len(text) > _MOST_LETTERS) for text in texts]
    return f"{count:,}: {listed(cut)}{', ...' * (count > len(names))}".removesuffix(": ")
