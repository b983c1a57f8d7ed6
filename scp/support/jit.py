"""The decorators for numba kernels, with a disk cache that cannot go stale.

numba checks only a kernel's own file, and so misses an edit to a callee in another. Here each
module's cache folder is named after a digest of all the sources that the module imports.

Kernels cannot allocate: they work on arrays made in Python. That lets numba drop reference
counting, which otherwise costs two atomic operations per array on each call.
"""

import tempfile
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from scp.support.digests import source_digest
from scp.support.paths import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile, on first use, a function that Python calls. It should return a scalar or None."""
    folder = _writable_folder(function.__module__)
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = folder or users_folder  # type: ignore[attr-defined]
    try:
        compiled = _compile(function, cache=folder is not None, nogil=True)
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]
    # Before it looks in its cache, numba imports its whole compiler, which takes half a second.
    # Cached kernels that do not allocate need none of it, and compiling imports it anyway.
    stored = getattr(compiled, "_cache", None)
    if stored is not None and hasattr(stored, "_load_overload"):
        stored.load_overload = stored._load_overload
    return compiled


def inlined(function: Function) -> Function:
    """Compile a function into each of the kernels that call it."""
    return _compile(function, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


@cache
def _writable_folder(module: str) -> str | None:
    folder = cache_folder() / "kernels" / source_digest(module)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
