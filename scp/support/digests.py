"""A digest of a module's source together with all that it imports from its own package."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


@cache
def source_digest(module: str) -> str:
    """Follow the top-level imports of an imported module, and hash every file reached."""
    package = module.partition(".")[0]
    sources: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in sources and name.partition(".")[0] == package:
            sources[name], imported = _source_and_imports(name)
            pending.extend(imported)
    return hashlib.sha256(b"\0".join(sources[name] for name in sorted(sources))).hexdigest()[:16]


def _source_and_imports(module: str) -> tuple[bytes, list[str]]:
    file = getattr(sys.modules.get(module), "__file__", None)
    if file is None or not Path(file).is_file():
        return b"", []
    source = Path(file).read_bytes().replace(b"\r\n", b"\n")
    parent = sys.modules[module].__package__ or ""
    imported = []
    for origin, members, whole in _IMPORT.findall(source.decode(errors="replace")):
        base = _absolute(origin or whole, parent)
        # In `from a import b`, b may be a module too.
        submodules = (f"{base}.{member}" for member in re.findall(r"\w+", members))
        imported += [base, *(name for name in submodules if name in sys.modules)]
    return source, imported


def _absolute(name: str, parent: str) -> str:
    rest = name.lstrip(".")
    if levels := len(name) - len(rest):
        return f"{parent.rsplit('.', levels - 1)[0]}.{rest}".rstrip(".")
    return name
