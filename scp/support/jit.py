"""The decorators for numba kernels, with a disk cache that is never stale and never fatal.

numba checks only a kernel's own file, and so misses an edit to a callee in another. Here each
module's cache folder is named after a digest of all the sources that its kernels can use.

Kernels cannot allocate: they work on arrays made in Python. That lets numba drop reference
counting, which otherwise costs two atomic operations per array on each call.
"""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from scp.support.digests import kernel_digest
from scp.support.paths import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile, on first use, a function that Python calls. It should return a scalar or None."""
    compiled = _compile(function, nogil=True)
    if hasattr(compiled, "_cache") and (stored := _cache_for(function)):
        compiled._cache = stored
    return compiled


def inlined(function: Function) -> Function:
    """Compile a function into each of the kernels that call it."""
    return _compile(function, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


class _ForgivingCache(FunctionCache):
    """A damaged file or a full disk costs a compilation, and nothing else."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba's own method first imports its whole compiler, which takes half a second.
        # Cached kernels that do not allocate need none of it, and compiling imports it anyway.
        load = getattr(self, "_load_overload", super().load_overload)
        try:
            return load(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            self._discard()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            self._discard()

    def _discard(self) -> None:
        """Remove the kernel's code with its index: a new index would reuse the files' names."""
        with suppress(OSError):
            for file in Path(self.cache_path).glob(f"{self._impl.filename_base}.*nb[ic]"):
                file.unlink(missing_ok=True)


def _cache_for(function: Callable[..., Any]) -> _ForgivingCache | None:
    if (folder := _writable_folder(function.__module__)) is None:
        return None
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        stored = _ForgivingCache(function)
    except (OSError, RuntimeError):  # numba found nowhere to write
        return None
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]
    # On a full disk numba falls back on folders of its own, where code could go stale.
    return stored if Path(stored.cache_path).is_relative_to(folder) else None


@cache
def _writable_folder(module: str) -> Path | None:
    folder = cache_folder().absolute() / "kernels" / kernel_digest(module)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
