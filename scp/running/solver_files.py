"""Solvers in Python files that are not installed, named as ``my_file.py:MyClass``."""

import hashlib
import re
import sys
import traceback
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from scp.errors import InputError, unknown_name
from scp.running.protocol import Solver

MODULE_PREFIX = "scpbench_solver_"
# No "=" in the path, which tells it from `program:command=python mine.py`.
_FILE_SPEC = re.compile(r"\s*([^=]+?\.py)(?::(\w+)(?:[:,](.*))?)?\s*", re.DOTALL)


def split_file_spec(text: str) -> tuple[str, str] | None:
    """The name ``FILE.py:CLASS`` and the text of its parameters; None for any other SPEC."""
    if not (found := _FILE_SPEC.fullmatch(text)):
        return None
    return f"{found[1]}:{found[2] or ''}", found[3] or ""


def is_in_file(name: str) -> bool:
    return ".py:" in name


def class_in_file(name: str) -> type[Solver]:
    """Load ``FILE.py:CLASS``. The file runs once, and again only if it has changed."""
    file, _, wanted = name.rpartition(":")
    path = Path(file).expanduser().resolve()
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"solver file {file}: {error.strerror}") from None
    module = _imported(path, source)
    classes = {
        key: value
        for key, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Solver) and value is not Solver
    }
    if not classes:
        raise InputError(f"{file} holds no subclass of scp.Solver")
    if not wanted:
        raise InputError(f"name the solver's class too, as in {file}:{list(classes)[-1]}")
    if wanted not in classes:
        raise InputError(f"{file}: {unknown_name('solver class', wanted, classes)}")
    return classes[wanted]


@cache
def _imported(path: Path, source: bytes) -> ModuleType:
    # A name of its own, so that a file called random.py replaces no module.
    name = f"{MODULE_PREFIX}{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    spec = spec_from_file_location(name, path)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)
    if str(path.parent) not in sys.path:  # for the modules that lie beside it
        sys.path.append(str(path.parent))
    try:
        # Not by the loader, whose cached bytecode misses a second edit within one second.
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        raise InputError(
            f"cannot load {path.name}{lines[-1] if lines else ''}: {type(error).__name__}: {error}"
        ) from error
    return module
