"""Labels as the names that a format can hold."""

from collections.abc import Callable, Hashable, Sequence
from itertools import count

from scp.inputs.messages import note, quoted
from scp.support.wording import counted


def storable_names(
    labels: Sequence[Hashable], kind: str, format: str, repair: Callable[[str], str] = str
) -> list[str]:
    """Give distinct names: the labels as text, repaired where they must be, with a note if so."""
    texts = [str(label) for label in labels]
    repaired = [repair(text.encode(errors="replace").decode()) for text in texts]
    intact = {name for name, text in zip(repaired, texts, strict=True) if name == text}
    names: dict[str, None] = {}
    for position, (name, text) in enumerate(zip(repaired, texts, strict=True), 1):
        while name in names or (name != text and name in intact):
            name = repair(f"{name[:200]}_{position}")
        names[name] = None
    if changed := [pair for pair in zip(labels, names, strict=True) if str(pair[0]) != pair[1]]:
        example = f"{quoted(changed[0][0])} is written {quoted(changed[0][1])}"
        note(f"{format} cannot hold {counted(len(changed), f'{kind} label')}: {example}")
    elif odd := [label for label in labels if not isinstance(label, str | int)]:
        note(f"{format} holds {kind} labels such as {quoted(odd[0])} only as text")
    return list(names)


def names_or_numbers(
    labels: Sequence[Hashable] | None,
    size: int,
    kind: str,
    format: str,
    repair: Callable[[str], str],
    prefix: str = "",
) -> list[str]:
    if labels is None:
        return [f"{prefix}{number}" for number in range(1, size + 1)]
    return storable_names(labels, kind, format, repair)


def unused_name(wanted: str, taken: set[str]) -> str:
    return next(name for length in count() if (name := wanted + "_" * length) not in taken)
