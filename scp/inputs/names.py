"""Which names stand for the same place or thing."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable

from scp.inputs.cells import Cell, text_of
from scp.inputs.labels import Labels
from scp.inputs.messages import note, quoted

_END_TITLE = re.compile(
    r"(?:source|src|from|origin|start|tail|target|dst|dest|destination|to|end|head)"
    r"_?(?:node|vertex)?_?(?:id|name)?|(?:node|vertex|id)_?[12ab]",
    re.IGNORECASE,
)
_IDLE = re.compile(r"[\W_]|^x(?=\d+$)")  # R puts an X before a title that is a number


def shared_places(rows: Labels, columns: Labels) -> dict[int, int]:
    """For each row whose name is also a column's, that column.

    Case, spacing and punctuation do not count, if nearly all of one side's names then match.
    """

    def matches(spell: Callable[[Cell], str]) -> dict[int, int]:
        places = {spell(name): at for at, name in enumerate(columns)}
        return {row: places[key] for row, key in enumerate(map(spell, rows)) if key in places}

    exact, few, many = matches(text_of), *sorted((len(rows), len(columns)))
    if len(exact) == few or many > 10 * few:
        return exact
    loose = matches(_loosely)
    is_whole = len(set(loose.values())) == len(loose) >= max(2, few - 1)
    return loose if is_whole and len(loose) > len(exact) else exact


def note_look_alikes(names: Iterable[Hashable], kind: str) -> None:
    """Names stay as typed, but two that differ so little are more often one, typed twice."""
    seen: dict[str, Hashable] = {}
    for name in names:
        letters = unicodedata.normalize("NFKC", str(name)).casefold().replace("\u200b", "")
        if (earlier := seen.setdefault("".join(letters.split()), name)) != name:
            note(f"{quoted(earlier)} and {quoted(name)} look alike, but are taken as two {kind}")
            return


def is_numbering(labels: Labels) -> bool:
    """Whether the labels are 1 to m. Such elements go in that order, and others as they come."""
    return set(labels) == set(map(str, range(1, len(labels) + 1)))


def end_places(titles: Labels) -> list[int]:
    """Where there are two titles such as ``source`` and ``target``, if there are."""
    words = [text_of(title).replace(" ", "") for title in titles]
    places = [at for at, word in enumerate(words) if _END_TITLE.fullmatch(word)]
    return places if len(places) == 2 else []


def are_numbers(names: Labels) -> bool:
    """Whether names are mere numbers, which two lists may share without sharing a place."""
    return all(text_of(name).isdecimal() for name in names)


def are_positions(names: Labels | None) -> bool:
    """Whether there are no names, or only a count from 0 or 1."""
    if names is None:
        return True
    first = 1 if len(names) and text_of(names[0]) == "1" else 0
    return all(text_of(name) == str(at) for at, name in enumerate(names, first))


def _loosely(cell: Cell) -> str:
    letters = unicodedata.normalize("NFKC", text_of(cell)).casefold()
    return _IDLE.sub("", letters)
