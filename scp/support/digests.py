"""Digests of a module's source together with the sources that it depends on.

Files are found on disk, so a digest does not depend on what has been imported so far.
"""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from scp.support.imports import Import, imports_in


def source_digest(module: str, submodules: Iterable[str] = ()) -> str:
    """A solver's version: an imported module, and all that it may import of its own project.

    Imports inside functions count. The project is the module's top-level package, plus the
    modules that were installed with it or, if it is not installed, that lie beside it.
    ``submodules`` of a package count even if it does not import them; ``"*"`` is all of them.
    """
    return _digest(_sources(module, submodules))


def modules_behind(module: str, submodules: Iterable[str] = ()) -> set[str]:
    """The names of the modules that ``source_digest`` covers."""
    return {name or module for name, _ in _sources(module, submodules)}


def _digest(sources: list[tuple[str, bytes]]) -> str:
    return hashlib.sha256(b"\0".join(source for _, source in sources)).hexdigest()[:16]


def _sources(module: str, submodules: Iterable[str]) -> list[tuple[str, bytes]]:
    """The name and the text of each module, in order. The first one's name is left empty."""
    loaded = sys.modules.get(module)
    folders = [Path(folder) for folder in getattr(loaded, "__path__", ())]
    first = Path(getattr(loaded, "__file__", None) or "")
    # A module that was started with `python -m` is called __main__, but its spec has the name.
    module = getattr(getattr(loaded, "__spec__", None), "name", module)
    if first.is_file():
        project, pending = _Project(module, first), [(module, first)]
    elif folders:  # a package with no __init__.py
        project, pending = _Project(module, folders[0] / "__init__.py"), []
    else:
        return []
    for name in submodules:
        for submodule in _all_submodules(folders) if name == "*" else [name]:
            pending += project.files_of(Import(module, (submodule,)))
    sources: dict[Path, tuple[str, bytes]] = {}
    while pending:
        name, file = pending.pop()
        if file in sources:
            continue
        source = file.read_bytes().replace(b"\r\n", b"\n")
        sources[file] = ("" if file == first else name, source)
        package = name if file.stem == "__init__" else name.rpartition(".")[0]
        for imported in imports_in(source, package):
            pending += project.files_of(imported)
    return sorted(sources.values())


def _all_submodules(folders: list[Path]) -> Iterator[str]:
    """Dotted names within a package. A script that runs from inside it is no part of it."""
    script = Path(getattr(sys.modules["__main__"], "__file__", None) or "").absolute()
    for folder in folders:
        for file in folder.rglob("*"):
            if file.name.endswith((".py", *EXTENSION_SUFFIXES)) and file.absolute() != script:
                parts = [*file.relative_to(folder).parent.parts, file.name.partition(".")[0]]
                if all(map(str.isidentifier, parts)):
                    yield ".".join(parts).removesuffix(".__init__")


class _Project:
    """The modules that count as one author's, and their files."""

    def __init__(self, module: str, file: Path) -> None:
        self._package = module.partition(".")[0]
        depth = module.count(".") + (file.stem == "__init__")
        folders = file.absolute().parents
        self._sought: set[str] = set()
        self._root = folders[min(depth, len(folders) - 1)]

    def files_of(self, imported: Import) -> Iterator[tuple[str, Path]]:
        """Those that have not been given before."""
        parts = imported.module.split(".")
        if not self._owns(parts[0]):
            return
        if imported.members:  # in `from a import b`, b may be a module too
            candidates = [parts, *(parts + name.split(".") for name in imported.members)]
        else:  # `import a.b` makes the names of a available too
            candidates = [parts[:end] for end in range(1, len(parts) + 1)]
        for candidate in candidates:
            if (name := ".".join(candidate)) not in self._sought:
                self._sought.add(name)
                if file := self._file(candidate):
                    yield name, file

    def _owns(self, package: str) -> bool:
        if package == self._package:
            return True
        if package in ("", "scp") or self._package == "scp":
            return False
        if self._root.name in ("site-packages", "dist-packages"):
            return package in _installed_with(self._package, self._root)
        return True

    def _file(self, parts: list[str]) -> Path | None:
        folders = [self._root / parts[0]]
        if parts[0] == self._package:  # a package may span folders, as in an editable build
            folders += map(Path, getattr(sys.modules.get(self._package), "__path__", ()))
        for folder in folders:
            # Most names are no modules, and plain strings find that out ten times sooner.
            stem = os.sep.join((str(folder), *parts[1:]))  # noqa: PTH118
            for ending in ("/__init__.py", *EXTENSION_SUFFIXES, ".py"):
                if os.path.isfile(stem + ending):  # noqa: PTH113
                    return Path(stem + ending)
        return None


@cache
def _installed_with(package: str, site: Path) -> frozenset[str]:
    """The top-level modules of the distribution that installed ``package``."""
    for record in sorted(site.glob("*.dist-info/RECORD")):
        text = "\n" + record.read_text("utf-8", errors="replace")
        if f"\n{package}/" in text or f"\n{package}.py," in text:
            return frozenset(line.split("/")[0].split(".")[0] for line in text.splitlines())
    return frozenset()
