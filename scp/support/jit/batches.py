"""Which kernels are compiled along with one that is missing, so that every core has work."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path

from scp.support.jit.kernels import Kernel, defined
from scp.support.jit.waiting import setting

Batch = Sequence[str]
"""The full names of packages, modules or kernels. As a rule, a run needs all of them or none."""

_batches: ContextVar[Sequence[Batch]] = ContextVar("batches", default=())


def compiling_together(*batches: Batch) -> AbstractContextManager[None]:
    """Within the block, a missing kernel is compiled with the first of these that holds it."""
    return setting(_batches, batches)


def batch_of(kernel: Kernel) -> list[Kernel]:
    """For a kernel that no named batch holds, it is the imported kernels of its own package."""
    for batch in _batches.get():
        if _is_within(kernel, batch):
            return kernels_in(batch)
    return [other for other in defined.values() if _package(other) == _package(kernel)]


def kernels_in(batch: Batch) -> list[Kernel]:
    for name in batch:
        for module in _modules_with_kernels(name):
            import_module(module)
    return [kernel for kernel in defined.values() if _is_within(kernel, batch)]


def _modules_with_kernels(name: str) -> Iterator[str]:
    parent = name.rpartition(".")[0]
    if parent and not hasattr(import_module(parent), "__path__"):  # the name is a kernel's
        return
    for folder in map(Path, getattr(import_module(name), "__path__", ())):
        for file in sorted(folder.rglob("*.py")):
            if b"\n@kernel" in file.read_bytes():
                parts = file.relative_to(folder).with_suffix("").parts
                yield ".".join((name, *parts)).removesuffix(".__init__")


def _is_within(kernel: Kernel, names: Iterable[str]) -> bool:
    return f"{kernel.name}.".startswith(tuple(f"{name}." for name in names))


def _package(kernel: Kernel) -> str:
    return kernel.function.__module__.rpartition(".")[0] or kernel.function.__module__
