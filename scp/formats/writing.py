"""Write an instance in the format given, or in the one that the file's name shows."""

import bz2
import gzip
import lzma
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from scp.errors import InputError
from scp.formats.known_formats import FORMATS, format_named
from scp.inputs.messages import about_file, note
from scp.instance import Instance
from scp.instance.goals import COVER_ALL
from scp.support.files import path_text, replacing

_SUFFIXES = {f".{format.name}": format.name for format in FORMATS}
_SUFFIXES |= {".txt": "orlib", ".tsv": "csv"}
_PACKERS: dict[str, Callable[[Any], Any]] = {
    # With no name or time in it, the same instance gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
}


def write(instance: Instance, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write an instance to a file, which is replaced whole or not at all.

    Costs, values or labels that the format cannot hold are left out, with a warning on the logger
    ``scp``. A goal is never left out: ``json``, ``lp`` and ``mps`` hold it, and the others refuse.

    Args:
        instance: What to write.
        path: The file, or ``"-"`` for standard output. A name that ends in ``.gz``, ``.xz`` or
            ``.bz2`` is compressed.
        format: One of ``orlib``, ``rail``, ``hgr``, ``mps``, ``lp``, ``csv`` and ``json``. By
            default the name's ending tells it, and ``.txt`` is ``orlib``.

    Raises:
        InputError: The format is unknown or is only read, it cannot hold the instance's goal, or
            the file cannot be written.

    Example:
        ```python
        instance = scp.Instance.from_sets({"A": [1, 2], "B": [2, 3]})
        scp.write(instance, "small.mps.gz")
        ```
    """
    if not isinstance(instance, Instance):
        raise InputError(f"write takes an Instance first, not {type(instance).__name__}")
    path = path_text(path, "write")
    name = output_format(path, format)
    options = {"delimiter": "\t"} if name == "csv" and plain_suffix(path) == ".tsv" else {}
    with about_file(path, dash="standard output"):
        _check_holds_goal(instance, name)
    with output_file(path) as file, about_file(path, dash="standard output"):
        writer = format_named(name).write
        assert writer is not None
        lines = writer(instance, **options)
        while batch := list(islice(lines, 4096)):
            file.write("".join(batch).encode())


def _check_holds_goal(instance: Instance, name: str) -> None:
    if instance.goal != COVER_ALL and not format_named(name).holds_goals:
        *others, last = (format.name for format in FORMATS if format.holds_goals)
        cause = f"{name} cannot hold the goal, to {instance.goal.wording()}"
        raise InputError(f"{cause}; write {', '.join(others)} or {last}")
    if instance.values is not None and not instance.goal.is_partial and name != "json":
        note(f"{name} leaves out the elements' values, which this goal does not need")


def output_format(path: str | os.PathLike[str], format: str | None, option: str = "format") -> str:
    """The format that ``write`` would use. ``option`` is how the user can give one."""
    suffix = plain_suffix(path)
    if suffix in (".xlsx", ".xls"):
        raise InputError(f"{path}: workbooks are not written; end the name in .csv instead")
    if suffix in (".tar", ".tgz", ".zip"):
        raise InputError(f"{path}: {suffix} files are not written; .gz, .xz and .bz2 are")
    name = _SUFFIXES.get(suffix) if format is None else format
    if name is None and path == "-":
        raise InputError(f"give {option}, as standard output has no name to tell the format")
    if name is None:
        endings = ", ".join(
            suffix for suffix, name in _SUFFIXES.items() if format_named(name).write
        )
        raise InputError(f"{path}: end the name in one of {endings}, or give {option}")
    if format_named(name).write is None:
        raise InputError(f"{name} is read but not written; orlib and json hold the same")
    return name


def plain_suffix(path: str | os.PathLike[str]) -> str:
    """The name's ending, in lower case, before that of any compression."""
    name = Path(Path(path).name.lower())
    return (name.with_suffix("") if name.suffix in _PACKERS else name).suffix


@contextmanager
def output_file(path: str | os.PathLike[str]) -> Iterator[Any]:
    """A binary file that packs as its name says, or standard output for ``-``."""
    if path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    pack = _PACKERS.get(Path(path).suffix.lower(), nullcontext)
    with replacing(path) as file, pack(file) as packed:
        yield packed
