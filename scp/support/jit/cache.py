"""Compiled kernels on disk: one folder for each kind of CPU and set of versions, a file for each.

A file appears whole or not at all, so reading needs no lock. A damaged file or a full disk costs
a compilation, and nothing else.
"""

import hashlib
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target

from scp.support.jit import waiting
from scp.support.paths import cache_folder

_CODE_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")

unsaved: dict[Path, bytes] = {}
"""The code that could not be written, which this process can still use."""


def folder() -> Path:
    return cache_folder().absolute() / "kernels" / platform()


@cache
def platform() -> str:
    triple, cpu, features = cpu_target.target_context.codegen().magic_tuple()
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name, None) for name in _CODE_SETTINGS]
    digest = hashlib.sha256(repr((triple, cpu, features, versions, settings)).encode())
    with suppress(OSError):  # it decides how the code is made, and how it is stored
        digest.update(Path(__file__).with_name("compiler.py").read_bytes())
    return re.sub(r"\W", "-", f"{cpu}-{digest.hexdigest()[:16]}")


def is_writable() -> bool:
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
    return os.access(folder(), os.W_OK)


def read(name: str) -> bytes | None:
    file = folder() / name
    try:
        stored = unsaved.get(file) or file.read_bytes()
    except OSError:
        return None
    code = stored[4:]
    return code if code and stored[:4] == _checksum(code) else None


def write(name: str, code: bytes) -> None:
    file, stored = folder() / name, _checksum(code) + code
    draft = file.with_name(f"{os.urandom(8).hex()}.draft")
    try:
        draft.write_bytes(stored)
        draft.replace(file)
    except OSError:
        unsaved[file] = stored
    finally:
        with suppress(OSError):
            draft.unlink()


def _checksum(code: bytes) -> bytes:
    return zlib.crc32(code).to_bytes(4)


@contextmanager
def locked() -> Iterator[None]:
    """Be the one process that compiles for this folder. Where there can be no lock, go on."""
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):
            folder().mkdir(parents=True, exist_ok=True)
            lock = FileLock(folder() / "lock")
            try:
                stack.enter_context(lock.acquire(blocking=False))
            except Timeout:
                waiting.tell("Waiting for another process, which is compiling kernels")
                stack.enter_context(lock.acquire())
        yield
