"""Our JSON instance: ``sets``, by name or as a list, and perhaps ``costs`` and ``universe``."""

import json
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from scp.errors import InputError, unknown_name
from scp.formats.documents import VERSION, is_name, parse_document
from scp.formats.labels import storable_names
from scp.formats.messages import quoted
from scp.formats.numeric import lists_from_one
from scp.instance import Instance
from scp.support.numbers import plain

_KEYS = ("sets", "costs", "universe", "version", "name", "description", "comment")


def read(data: bytes) -> Instance:
    document = parse_document(data)
    if not isinstance(document, dict) or not isinstance(document.get("sets"), dict | list):
        raise InputError(
            'a JSON instance is an object like {"sets": {"A": ["x", "y"], "B": ["y"]}}'
        )
    for key in document:
        if key not in _KEYS:
            raise InputError(unknown_name("key", key[:60], _KEYS))
    sets, costs, universe = document["sets"], document.get("costs"), document.get("universe")
    for name, elements in _named(sets):
        _check_elements(elements, f"set {quoted(name)}")
    if universe is not None:
        _check_elements(universe, '"universe"')
    if costs is not None:
        _check_costs(costs, sets)
    instance = Instance.from_sets(sets, costs, universe)
    labels = instance.row_labels or ()
    texts = set(labels)
    for label in labels:
        if isinstance(label, int) and str(label) in texts:
            raise InputError(f'the elements {label} and "{label}" both occur; spell them one way')
    is_numbered = labels == tuple(range(1, instance.n_rows + 1))
    return replace(instance, row_labels=None) if is_numbered else instance


def write(instance: Instance) -> Iterator[str]:
    elements = [_encoded(label) for label in _elements(instance)]
    if instance.column_labels is None:
        keys, brackets = [""] * instance.n_columns, "[]"
    else:
        names = storable_names(instance.column_labels, "column", "json")
        keys, brackets = [f"{_encoded(name)}: " for name in names], "{}"

    def member(name: str, values: Iterable[str]) -> Iterator[str]:
        yield f',\n "{name}": {brackets[0]}'
        for column, value in enumerate(values):
            yield f"{',' if column else ''}\n  {keys[column]}{value}"
        yield f"\n {brackets[1]}"

    yield f'{{\n "version": {VERSION},\n "universe": [{", ".join(elements)}]'
    covered = lists_from_one(instance.column_starts, instance.column_rows)
    yield from member("sets", (f"[{', '.join(elements[n - 1] for n in rows)}]" for rows in covered))
    if not instance.has_unit_costs:
        yield from member("costs", (str(plain(cost)) for cost in instance.costs.tolist()))
    yield "\n}\n"


def _named(members: dict[str, Any] | list[Any]) -> Iterable[tuple[Any, Any]]:
    return members.items() if isinstance(members, dict) else enumerate(members, 1)


def _check_elements(elements: Any, owner: str) -> None:
    if not isinstance(elements, list):
        raise InputError(f"{owner} must be a list of elements, not {quoted(elements)}")
    for element in elements:
        if not is_name(element):
            raise InputError(
                f"{owner} holds {quoted(element)}; an element is text or a whole number"
            )


def _check_costs(costs: Any, sets: dict[str, Any] | list[Any]) -> None:
    if not isinstance(costs, list | type(sets)):
        raise InputError('"costs" must be a list, or an object with the same keys as "sets"')
    if isinstance(costs, list) and len(costs) != len(sets):
        raise InputError(f"there are {len(sets)} sets but {len(costs)} costs")
    for name, cost in _named(costs):
        if type(cost) not in (int, float):
            raise InputError(f"set {quoted(name)} costs {quoted(cost)}, which is not a number")


def _elements(instance: Instance) -> Sequence[Hashable]:
    if instance.row_labels is None:
        return range(1, instance.n_rows + 1)
    names = storable_names(instance.row_labels, "row", "json")
    pairs = zip(instance.row_labels, names, strict=True)
    return [label if is_name(label) and str(label) == name else name for label, name in pairs]


def _encoded(label: Hashable) -> str:
    return json.dumps(label, ensure_ascii=False)
