"""The decorators for kernels and their helpers.

Kernels cannot allocate: they work on arrays made in Python. That lets numba drop reference
counting, which otherwise costs two atomic operations per array on each call.
"""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from importlib import import_module
from typing import Any, TypeVar, cast

from scp.support.jit import waiting

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

defined: dict[str, "Kernel"] = {}
"""The kernels of the modules imported so far, by name."""


def kernel(function: Function) -> Function:
    """Compile, on first use, a function that Python calls. It should return a scalar or None.

    Annotate its arguments exactly, so that it can be compiled ahead: see ``signatures``.
    """
    made = Kernel(function)
    defined[made.name] = made
    return cast(Function, made)


def inlined(function: Function) -> Function:
    """Compile a function into each of the kernels that call it."""
    return cast(Function, Kernel(function, is_inlined=True))


def called(function: Function) -> Function:
    """Compile a helper that is too large to inline at each of its calls."""
    return cast(Function, Kernel(function))


class Kernel:
    def __init__(self, function: Callable[..., Any], is_inlined: bool = False) -> None:
        update_wrapper(self, function)
        self.function = function
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.is_inlined = is_inlined
        self._call: Callable[..., Any] = self._call_with_new_types

    def __call__(self, *arguments: Any) -> Any:
        if waiting.loading.locked():
            with waiting.pause():  # so that no thread searches while the clock is stopped
                pass
        return self._call(*arguments)

    def new_dispatcher(self, **options: Any) -> Any:
        return import_module("numba").njit(**OPTIONS, **options)(self.function)

    def _call_with_new_types(self, *arguments: Any) -> Any:
        return self._code_for(*arguments)(*arguments)

    def _code_for(self, *arguments: Any) -> Any:
        with waiting.pause():
            dispatcher = self._dispatcher
            if not hasattr(dispatcher, "overloads"):  # NUMBA_DISABLE_JIT is set
                return dispatcher
            types = tuple(map(dispatcher.typeof_pyval, arguments))
            if types not in dispatcher.overloads:
                dispatcher.add_overload(import_module("scp.support.jit.loading").load(self, types))
            self._call = dispatcher
            return dispatcher.overloads[types].entry_point

    @cached_property
    def _dispatcher(self) -> Any:
        dispatcher = self.new_dispatcher(nogil=True)
        dispatcher._compile_for_args = self._code_for  # numba calls it for types that are new
        return dispatcher

    @cached_property
    def _numba_type_(self) -> Any:
        """What numba sees when another kernel calls this function."""
        return self._helper._numba_type_

    @cached_property
    def _helper(self) -> Any:
        return self.new_dispatcher(forceinline=self.is_inlined, no_cpython_wrapper=True)
