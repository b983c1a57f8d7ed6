"""Our JSON instance: ``sets``, by name or as a list, and perhaps ``costs`` and ``universe``.

A bare mapping from the sets' names to their elements is read too. ``json_goals`` has further keys.
"""

import json
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from scp.errors import InputError, unknown_name
from scp.formats import json_goals
from scp.formats.interface import Content, Evidence, Fit, Format, signed
from scp.formats.plain.numeric import lists_from_one
from scp.formats.tables.geojson import is_geojson
from scp.formats.text.documents import MAX_JSON_BYTES, VERSION, is_name, parse_document
from scp.formats.text.storable_names import storable_names
from scp.inputs import other_problems
from scp.inputs.hints import as_flags
from scp.inputs.incidence import Incidence
from scp.inputs.limits import MAX_NAMES, check_limit
from scp.inputs.messages import note, quoted
from scp.inputs.options import ELEMENT_OPTIONS, flag
from scp.instance import Instance, from_incidence
from scp.instance.conditions import PosedInstance
from scp.support.numbers import plain

_KEYS = ("sets", "costs", "universe", "version", "name", "description", "comment", *json_goals.KEYS)
# Comments and fences count, so that it is the JSON parser that names them.
_START = re.compile(rb'\s*+(?:(?://|```).*+\s*+)*+(?:\{\s*+(?:["\'}/]|\w++:|\Z)|\[\s*+[\[{\]"\d])')
_BRACKETED_TITLE = re.compile(rb'\s*+\[[^\n\[\]{"]*+\][ \t]*+[\w,;]')
_NO_SETS_NAME = re.compile(r"universe|(?:cost|weight|element|(?:sub)?set)s?|cover", re.IGNORECASE)
_OPTIONS = ("set_column", "element_column", "cost_column", "ignore", "as_given", *ELEMENT_OPTIONS)
_SHAPE = 'a JSON instance is an object like {"sets": {"A": ["x", "y"], "B": ["y"]}}'


def _fit(content: Content) -> Fit:
    if _BRACKETED_TITLE.match(content.data):
        return Fit(Evidence.NONE, "its brackets are part of a title")
    if is_geojson(content.data):
        return Fit(Evidence.NONE, "it is GeoJSON")
    return signed(_START.match(content.data), "it does not start with a JSON object or list")


def _read(content: Content) -> Incidence | PosedInstance:
    from scp.inputs.objects.columns import grid_of_columns, read_pairs
    from scp.inputs.objects.sets import incidence_of_members

    options, document = content.options, parse_document(content.data, json_goals.VERSION)
    if not isinstance(document, dict) or not document:
        raise InputError(_SHAPE)
    if "sets" not in document:
        if (grid := grid_of_columns(document, options)) is not None:
            return read_pairs(grid, replace(options, transpose=False), as_flags)
        _check_bare(document)
        document = {"sets": document}
    for option in {*options.given()} - {"transpose", "as_given"}:
        raise InputError(f"{flag(option)} applies to JSON only if it has a list for each column")
    if not isinstance(document["sets"], dict | list):
        raise InputError(_SHAPE)
    for key in document:
        if key not in _KEYS:
            _refuse_other_problem(key)
            raise InputError(unknown_name("key", key[:60], _KEYS))
    sets, costs, universe = document["sets"], document.get("costs"), document.get("universe")
    for name, elements in _named(sets):
        _check_elements(elements, f"set {quoted(name)}")
    if universe is not None:
        _check_elements(universe, '"universe"')
    if costs is not None:
        _check_costs(costs, sets)
    _check_spellings([universe or [], *(elements for _, elements in _named(sets))])
    read = incidence_of_members(sets, costs, universe)
    is_numbered = read.row_labels == list(range(1, read.shape[0] + 1))
    read = replace(read, row_labels=None) if is_numbered else read
    if document.keys().isdisjoint(json_goals.KEYS):
        return read
    listed = {str(element) for _, elements in _named(sets) for element in elements if universe}
    return json_goals.posed(from_incidence(read), document, listed)


def _write(instance: Instance) -> Iterator[str]:
    if instance.values is not None and instance._stand_ins:
        # Values are kept for a later goal, under which those rows would force nothing.
        note('the required sets are written under "require", and not as rows')
        instance = PosedInstance(instance).without_stand_ins().given
    labels = _elements(instance)
    elements = [_encoded(label) for label in labels]
    names: Sequence[Hashable] = range(1, instance.n_columns + 1)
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

    # Only a file that needs version 2 gets it, so that older releases read all others.
    further = dict(json_goals.members(instance, labels, names))
    version = json_goals.VERSION if further else VERSION
    yield f'{{\n "version": {version},\n "universe": [{", ".join(elements)}]'
    covered = lists_from_one(instance.column_starts, instance.column_rows)
    yield from member("sets", (f"[{', '.join(elements[n - 1] for n in rows)}]" for rows in covered))
    if not instance.has_unit_costs:
        yield from member("costs", (str(plain(cost)) for cost in instance.costs.tolist()))
    yield from (f',\n "{key}": {_encoded(value)}' for key, value in further.items())
    yield "\n}\n"


def _check_bare(document: dict[str, Any]) -> None:
    for key, value in document.items():
        if not isinstance(value, list):
            if key in json_goals.KEYS:
                raise InputError(f'with {quoted(key)}, the sets go under the key "sets"')
            _refuse_other_problem(key)
            raise InputError(f"{_SHAPE}, and {quoted(key)} is not a list of elements")
        if _NO_SETS_NAME.fullmatch(key):
            raise InputError(f'{_SHAPE}; {quoted(key)} is a set\'s name only under "sets"')


def _refuse_other_problem(key: str) -> None:
    if other_problems.is_budget(key):
        raise InputError(f'unknown key {quoted(key)}; a limit on the cost goes under "budget"')
    if other_problems.is_capacity(key):
        raise InputError(f"it has the key {quoted(key)}; {other_problems.CAPACITIES}")
    if other_problems.is_right_side(key):
        raise InputError(
            f'unknown key {quoted(key)}; how often to cover the elements goes under "times", '
            'what they are worth under "values", and the sets that must be taken under "require"'
        )


def _check_spellings(lists: list[list[Any]]) -> None:
    distinct: set[Any] = set()
    for elements in lists:
        for start in range(0, len(elements), MAX_NAMES):
            distinct.update(elements[start : start + MAX_NAMES])
            check_limit(len(distinct), MAX_NAMES, "named elements")
    if twins := [label for label in distinct if isinstance(label, int) and str(label) in distinct]:
        label = min(twins)
        raise InputError(f'the elements {label} and "{label}" both occur; spell them one way')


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


def _encoded(label: object) -> str:
    return json.dumps(label, ensure_ascii=False)


FORMAT = Format("json", _fit, _read, MAX_JSON_BYTES, _write, _OPTIONS, holds_goals=True)
