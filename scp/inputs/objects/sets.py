"""From lists, dicts and frames of sets to plain arrays."""

from collections.abc import Collection, Hashable, ItemsView, Iterator, Mapping, Set
from dataclasses import replace
from itertools import groupby, repeat
from typing import Any

import numpy as np

from scp.errors import InputError
from scp.inputs.hints import as_keywords
from scp.inputs.incidence import Incidence, Listed, entry_owners, incidence_of_entries
from scp.inputs.messages import note, quoted
from scp.inputs.objects.columns import grid_of_columns, read_pairs
from scp.inputs.objects.frames import FrameGrid, ListCell
from scp.inputs.objects.values import (
    as_label,
    as_list,
    is_pandas,
    is_sparse,
    keyword_options,
    label_order,
    ordered_costs,
    with_costs,
)
from scp.inputs.options import ReadingOptions
from scp.inputs.roles import header_of_pairs
from scp.support.wording import counted


def incidence_of_sets(
    sets: Any,
    costs: Any,
    universe: Any,
    keywords: Mapping[str, Any],
) -> Incidence:
    options = keyword_options(keywords)
    if is_pandas(sets, "DataFrame"):
        return _as_sets(read_pairs(FrameGrid(sets), options, as_keywords), costs, universe)
    if (grid := grid_of_columns(sets, options)) is not None:
        return _as_sets(read_pairs(grid, options, as_keywords), costs, universe)
    if others := {*options.given()} - {"as_given"}:
        raise InputError(f"{min(others)} applies only to a frame, or to a dict of its columns")
    return incidence_of_members(sets, costs, universe)


def is_frame_of_pairs(frame: Any, options: ReadingOptions) -> bool:
    return header_of_pairs(FrameGrid(frame.iloc[:0]), options) is not None


def incidence_of_members(sets: Any, costs: Any = None, universe: Any = None) -> Incidence:
    """Take the sets as they are, with no thought of a table."""
    if is_sparse(sets):
        raise InputError("give a sparse matrix to from_matrix")
    if isinstance(sets, ItemsView):
        sets = dict(sets)
    elif isinstance(sets, Iterator):
        sets = list(sets)
    if isinstance(sets, list | tuple | Set | np.ndarray):
        sets = _named_if_items(sets)
    names = None
    if isinstance(sets, Mapping) or is_pandas(sets, "Series"):
        names = [as_label(name, "a set's name") for name, _ in sets.items()]
        members = [elements for _, elements in sets.items()]
    elif isinstance(sets, Set):
        if costs is not None:
            raise InputError("a set of sets has no order for the costs to follow; use a dict")
        members = sorted(sets, key=label_order)
    else:
        members = as_list(sets, "the sets")
    members = [
        as_list(elements, f"set {column + 1 if names is None else names[column]!r}")
        for column, elements in enumerate(members)
    ]
    listed = [element for elements in members for element in elements]
    columns = np.repeat(np.arange(len(members)), [len(elements) for elements in members])
    labels = _universe(listed, universe)
    if _looks_like_matrix(members, labels):
        advice = "list each set's elements, or give the matrix as CSV or to from_matrix"
        raise InputError(f"the sets look like the rows of a 0/1 matrix; {advice}")
    row_of = {label: row for row, label in enumerate(labels)}
    rows = np.fromiter(map(row_of.get, listed, repeat(-1)), np.int32, len(listed))
    if len(strays := np.flatnonzero(rows < 0)):
        _note_left_out([listed[stray] for stray in strays])
        rows, columns = np.delete(rows, strays), np.delete(columns, strays)
    shape = len(labels), len(members)
    del members, listed, row_of  # at the limits, they take gigabytes
    return incidence_of_entries(
        rows, columns, shape, ordered_costs(costs, names, shape[1]), labels, names
    )


def _named_if_items(sets: Any) -> Any:
    """Make a dict of pairs like ``(name, elements)``, and doubt pairs like ``(set, element)``."""
    if not (getattr(sets, "ndim", 1) and len(sets) and all(map(_is_pair, sets))):
        return sets
    pairs = sorted(sets, key=label_order) if isinstance(sets, Set) else sets
    firsts, seconds = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    if not all(isinstance(first, Hashable) for first in firsts):
        return sets
    is_distinct = len(set(firsts)) == len(firsts)
    if all(map(_is_collection, seconds)):
        # A tuple may be an element, as a grid's point is. It is not if its partner is no tuple.
        are_elements = all(isinstance(second, tuple | frozenset) for second in seconds)
        if not are_elements or (is_distinct and not any(map(_is_collection, firsts))):
            if not is_distinct:
                raise InputError("the sets come as (name, elements), and two share a name")
            if are_elements:
                note(f"pairs such as {quoted(pairs[0])} are taken as a set's name and its elements")
            if isinstance(sets, Set):
                raise InputError("a set of (name, elements) pairs has no order; use a dict")
            return dict(zip(firsts, seconds, strict=True))
    are_labels = all(isinstance(second, Hashable) for second in seconds)
    if are_labels and len(pairs) > 1 and _look_like_membership(firsts, seconds):
        advice = "if it means (set, element), give a dict of sets, or a frame with those columns"
        note(f"each pair, such as {quoted(pairs[0])}, is taken as a set of two; {advice}")
    return sets


def _look_like_membership(firsts: list[Any], seconds: list[Any]) -> bool:
    has_repeats = len(set(firsts)) < len(firsts) or len(set(seconds)) < len(seconds)
    if set(firsts).isdisjoint(seconds):
        return has_repeats or isinstance(firsts[0], str) != isinstance(seconds[0], str)
    # Sets and elements may both be numbered. As sets of two, (1, 1) is odd, and so is (2, 1)
    # beside (1, 2), or a list that is grouped by its first members.
    pairs = set(zip(firsts, seconds, strict=True))
    is_grouped = len(list(groupby(firsts))) == len(set(firsts)) < len(firsts)
    return is_grouped or any((second, first) in pairs for first, second in pairs)


def _is_pair(member: Any) -> bool:
    if isinstance(member, np.ndarray):
        return member.shape == (2,)
    return isinstance(member, tuple | list) and len(member) == 2


def _is_collection(value: Any) -> bool:
    return isinstance(value, Collection | Iterator) and not isinstance(value, str | bytes)


def _note_left_out(elements: list[Any]) -> None:
    distinct = list(dict.fromkeys(elements))
    names = ", ".join(map(quoted, distinct[:5])) + ", ..." * (len(distinct) > 5)
    note(f"leaving out {counted(len(distinct), 'element')} outside the universe: {names}")


def _looks_like_matrix(members: list[list[Any]], labels: list[Hashable]) -> bool:
    """Whether every set is as many 0s and 1s, and more of them than a set of the two could hold."""
    if len(members) < 2 or len(labels) != 2 or set(labels) != {0, 1}:
        return False
    return len({len(elements) for elements in members}) == 1 and len(members[0]) > 2


def _universe(listed: list[Any], universe: Any) -> list[Hashable]:
    given = listed if universe is None else as_list(universe, "the universe")
    try:
        occurring = dict.fromkeys(listed)
        distinct = occurring if universe is None else dict.fromkeys(given)
    except TypeError as error:
        raise InputError(f"an element must be a name, number or tuple: {error}") from None
    labels = [as_label(element, "an element") for element in distinct]
    if universe is not None and not isinstance(universe, Set):
        return labels
    needs_key = set(map(type, labels)) not in ({str}, {int})
    return sorted(labels, key=label_order if needs_key else None)  # type: ignore[arg-type, type-var]


def _as_sets(pairs: Incidence, costs: Any, universe: Any) -> Incidence:
    """Order a table's elements, and choose among them, as for any other sets."""
    pairs = with_costs(pairs, costs)
    assert pairs.row_labels is not None and pairs.column_labels is not None
    for label in (*pairs.row_labels, *pairs.column_labels):
        if isinstance(label, ListCell):
            raise InputError(f"a cell holds {label[:60]}; give each item a row, with explode")
    owners, indices = entry_owners(np.asarray(pairs.starts)).tolist(), np.asarray(pairs.indices)
    entries = (owners, indices.tolist())[:: 1 if pairs.listed is Listed.BY_ROW else -1]
    members: list[list[Hashable]] = [[] for _ in pairs.column_labels]
    for row, column in zip(*entries, strict=True):
        members[column].append(pairs.row_labels[row])
    sets = dict(zip(pairs.column_labels, members, strict=True))
    universe = set(pairs.row_labels) if universe is None else universe
    read = incidence_of_members(sets, pairs.costs, universe)
    if pairs.values is None and pairs.times is None:
        return read
    row_of = {label: row for row, label in enumerate(pairs.row_labels)}
    for label in (label for label in read.row_labels or () if label not in row_of):
        kind = "number of times" if pairs.values is None else "value"
        raise InputError(f"element {label!r} is not in the table, and so has no {kind}")
    rows = [row_of[label] for label in read.row_labels or ()]
    values, times = (None if own is None else own[rows] for own in (pairs.values, pairs.times))
    return replace(read, values=values, times=times)
