"""Get a kernel's code: from the cache, which is first filled with its batch if need be."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any

from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from scp.support.jit import cache, waiting
from scp.support.jit.batches import batch_of
from scp.support.jit.compiler import Order, compile_here
from scp.support.jit.kernels import Kernel, defined
from scp.support.jit.signatures import declared_types


def load(kernel: Kernel, types: tuple[Any, ...]) -> Any:
    order = Order.of(kernel, types)
    if (code := cache.read(order.file_name)) is None:
        is_helper = defined.get(kernel.name) is not kernel
        fill_cache([order, *_declared([] if is_helper else batch_of(kernel), but=kernel)])
        code = cache.read(order.file_name) or compile_here(order)
    # numba's own loader would first import its whole compiler, which takes half a second.
    with global_compiler_lock:
        return CompileResult._rebuild(cpu_target.target_context, *pickle.loads(code))


def compile_ahead(kernels: Iterable[Kernel]) -> int:
    """Compile those of the kernels that the cache lacks, and count them."""
    from scp.support.jit.children import dismiss_idle

    with waiting.pause():
        compiled = fill_cache(list(_declared(kernels)))
    dismiss_idle()
    return compiled


def fill_cache(orders: list[Order]) -> int:
    from scp.support.jit.compilers import compile_all

    try:
        with cache.locked():
            missing = [order for order in orders if cache.read(order.file_name) is None]
            with closing(compile_all(missing)) as results:
                for order, code in results:
                    cache.write(order.file_name, code)
    finally:
        waiting.tell("")
    return len(missing)


def _declared(kernels: Iterable[Kernel], but: Kernel | None = None) -> Iterator[Order]:
    for kernel in kernels:
        if kernel is not but and (types := declared_types(kernel)) is not None:
            yield Order.of(kernel, types)
