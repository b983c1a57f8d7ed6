"""Solution files: PACE's layout (the size, then a column on each line), JSON, GeoJSON, a table."""

import json
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from scp.errors import InputError
from scp.formats.solutions.contributions import worths_by_name
from scp.formats.solutions.cover_table import (
    chosen_sets,
    cover_table,
    delimiter_of_cover,
    note_other_costs,
)
from scp.formats.solutions.site_features import site_features
from scp.formats.text.documents import VERSION, is_name, parse_document
from scp.formats.text.encoding import as_utf8
from scp.formats.text.storable_names import storable_names
from scp.formats.text.unpacking import read_bytes
from scp.formats.writing import output_file, plain_suffix
from scp.inputs.limits import MIB, check_limit
from scp.inputs.messages import about_file, at_line, note, quoted
from scp.instance import Instance
from scp.support.numbers import plain
from scp.support.wording import counted

_MAX_BYTES = 256 * MIB
_MAX_LINES = 10_000_000
_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_COMMENT = re.compile(r"c(\s|$)")
_NUMBER = re.compile(r"[0-9]{1,18}")


class Solution(NamedTuple):
    columns: tuple[int, ...]
    """From 0, in ascending order. They need not be a cover."""
    cost: float | None
    """What the file claims, if it does."""


def read_solution(path: str | os.PathLike[str], instance: Instance) -> Solution:
    """Read a solution in any layout, whose columns are named as the instance names them."""
    path = os.fspath(path)
    with about_file(path):
        data = as_utf8(read_bytes(path, _check_size))
        _check_size(data, len(data))
        check_limit(data.count(b"\n"), _MAX_LINES, "lines for a solution")
        labelled, chosen = _columns_by_name(instance), []
        if re.match(rb"\s*[{\[]", data):
            names, cost = _from_json(data)
        elif delimiter := delimiter_of_cover(data):
            chosen = list(chosen_sets(data, delimiter))
            names, cost = [(f"line {row.line}: ", row.name) for row in chosen], None
        else:
            names, cost = _from_lines(data.decode(), labelled), None
        columns = _resolve(names, labelled, instance.n_columns)
        if chosen:
            note_other_costs(chosen, instance.costs[columns].tolist())
        return Solution(tuple(sorted(columns)), cost)


def write_solution(
    path: str | os.PathLike[str],
    instance: Instance,
    cover: Iterable[int],
    details: Mapping[str, Any] | None = None,
) -> None:
    """Write 0-based columns in the layout that the name shows.

    JSON holds all the ``details``. A table and GeoJSON hold what they say of each set.
    """
    path, cover = os.fspath(path), list(cover)
    with output_file(path) as file, about_file(path):
        names = cover_names(instance, cover)
        if plain_suffix(path) == ".json":
            cost = plain(instance.cost_of(cover))
            document = {"version": VERSION, **(details or {}), "cost": cost, "cover": names}
            lines = [json.dumps(document)]
        elif plain_suffix(path) == ".geojson":
            lines = [site_features(instance, cover, names, details or {})]
        elif delimiter := _DELIMITERS.get(plain_suffix(path)):
            table = cover_table(instance, cover, names, delimiter, worths_by_name(details or {}))
            lines = [table.removesuffix("\n")]
        else:
            lines = [str(len(names)), *(_as_line(str(name)) for name in names)]
        file.write("\n".join([*lines, ""]).encode())


def cover_names(instance: Instance, cover: Iterable[int]) -> list[Hashable]:
    """Columns as the instance's file names them: by label, or from 1."""
    return names_of_covers(instance, [cover])[0]


def names_of_covers(instance: Instance, covers: Iterable[Iterable[int]]) -> list[list[Hashable]]:
    labels = instance.column_labels
    if labels is None:
        return [[int(column) + 1 for column in cover] for cover in covers]
    names = storable_names(labels, "column", "a solution")

    def name_of(column: int) -> Hashable:
        label, name = labels[column], names[column]
        return label if is_name(label) and str(label) == name else name

    return [list(map(name_of, cover)) for cover in covers]


def _check_size(head: bytes, size: int) -> None:
    check_limit(size, _MAX_BYTES, "bytes for a solution, unpacked")


def _columns_by_name(instance: Instance) -> dict[str, int]:
    names = storable_names(instance.column_labels or (), "column", "a solution")
    return {name: column for column, name in enumerate(names)}


def _as_line(name: str) -> str:
    """Quote a name that would not survive as a bare line."""
    is_bare = name.isprintable() and name == name.strip() and name[:1] not in ("", '"')
    return name if is_bare else json.dumps(name)


def _from_json(data: bytes) -> tuple[list[tuple[str, str]], float | None]:
    document = parse_document(data)
    if isinstance(document, list):
        document = {"cover": document}
    cover, cost = document.get("cover"), document.get("cost")
    if not isinstance(cover, list):
        raise InputError('it holds no cover; a JSON solution is like {"cover": [1, 5]}')
    for name in cover:
        if not is_name(name):
            raise InputError(f"the cover holds {quoted(name)}, which is no column's name or number")
    if cost is not None and not (type(cost) in (int, float) and abs(cost) < 2**1023):
        raise InputError(f'"cost" is {quoted(cost)}, which is not a finite number')
    return [("", str(name)) for name in cover], cost


def _from_lines(text: str, labelled: Mapping[str, int]) -> list[tuple[str, str]]:
    """Each name, after the place to cite in an error."""
    size, names = None, []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or (_COMMENT.match(line) and (size is None or line not in labelled)):
            continue
        if size is None:
            if not _NUMBER.fullmatch(line):
                cause = f"a solution starts with the cover's size, not {quoted(line)}"
                advice = "or give the title 'set', and then one set on each line"
                raise at_line(number, f"{cause}; {advice}")
            size, size_line = int(line), number
            continue
        if line.startswith('"'):
            with suppress(ValueError):
                line = json.loads(line)
        names.append((f"line {number}: ", line))
    if size is None:
        raise InputError("there are only comments")
    if size != len(names):
        raise at_line(
            size_line, f"the size is {size}, but it lists {counted(len(names), 'column')}"
        )
    return names


def _resolve(
    names: list[tuple[str, str]], labelled: Mapping[str, int], n_columns: int
) -> list[int]:
    """The column of each name, in the file's order."""
    # Another program's answer to a converted file has numbers. They are safe unless names do too.
    if (
        labelled
        and names
        and all(_NUMBER.fullmatch(name) for _, name in names)
        and not any(_NUMBER.fullmatch(name) for name in labelled)
    ):
        note("it gives numbers and not names, so they are taken as positions, from 1")
        labelled = {}
    columns: dict[int, None] = {}
    for place, name in names:
        if labelled:
            if name not in labelled:
                raise InputError(f"{place}the instance has no column {quoted(name)}")
            column = labelled[name]
        else:
            column = int(name) - 1 if _NUMBER.fullmatch(name) else -1
            if not 0 <= column < n_columns:
                raise InputError(f"{place}{quoted(name)} is not a column from 1 to {n_columns}")
        if column in columns:
            raise InputError(f"{place}column {quoted(name)} is listed twice")
        columns[column] = None
    return list(columns)
