"""Compile one kernel, and the child process that does so for a parent, with shortcuts.

The shortcuts change numba's internals, so they are kept to a process of their own. If a version
of numba breaks one, the child fails, and the parent compiles the kernel in the plain way.
"""

import os
import pickle
import queue
import re
import sys
import threading
from importlib import import_module
from typing import Any, BinaryIO, NamedTuple

from numba.core import codegen, datamodel, serialize
from numba.core.types import NamedTuple as NamedTupleType

from scp.support.jit.cache import platform
from scp.support.jit.kernels import Kernel, defined
from scp.support.jit.keys import Key, key_of


class Order(NamedTuple):
    """A kernel, to be compiled for certain types."""

    kernel: Kernel
    types: tuple[Any, ...]
    key: Key

    @classmethod
    def of(cls, kernel: Kernel, types: tuple[Any, ...]) -> "Order":
        return cls(kernel, types, key_of(kernel, types))

    @property
    def file_name(self) -> str:
        return re.sub(r"[^\w.]", "", self.kernel.name)[-100:] + f"-{self.key.digest}"

    @property
    def place(self) -> tuple[str, str]:
        return platform(), self.file_name

    @property
    def request(self) -> tuple[Any, ...]:
        """What a child needs to find the same kernel."""
        return self.kernel.function.__module__, self.kernel.name, self.types, self.place


def compile_here(order: Order) -> bytes:
    dispatcher = order.kernel.new_dispatcher(nogil=True)
    dispatcher.compile(order.types)
    return bytes(serialize.dumps(dispatcher.overloads[order.types]._reduce()))


def serve() -> None:
    """Answer each request on standard input with the kernel's code."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, requests), daemon=True).start()
    wanted: set[str] = set()
    _take_shortcuts(wanted)
    while True:
        module, name, types, place = pickle.loads(requests.get())
        import_module(module)
        order = Order.of(defined[name], types)
        if order.place != place:  # the source or a setting has changed since the parent read it
            return
        wanted.clear()
        wanted.add(order.kernel.function.__qualname__)
        pickle.dump(compile_here(order), answers)
        answers.flush()


def _listen(stream: BinaryIO, requests: "queue.SimpleQueue[bytes]") -> None:
    """The input closes when the parent ends, however it ends. Then end at once."""
    try:
        while True:
            requests.put(pickle.load(stream))
    finally:
        os._exit(0)


def _take_shortcuts(wanted: set[str]) -> None:
    """``wanted`` will hold the name of the one function that needs machine code."""
    library: Any = codegen.JITCodeLibrary
    optimise, finalise = library._optimize_final_module, library._finalize_final_module

    # numba optimises each helper and makes machine code of it, and then does both again in each
    # of its callers. Once is enough, in the kernel.
    def optimise_if_wanted(self: Any) -> None:
        if self.name in wanted:
            _hide_helpers(self._final_module)
            optimise(self)

    def finalise_if_wanted(self: Any) -> None:
        if self.name in wanted:
            finalise(self)
        self._finalized = True

    library._optimize_final_module = optimise_if_wanted
    library._finalize_final_module = finalise_if_wanted
    codegen.JITCPUCodegen.set_env = lambda *_: None  # type: ignore[method-assign]
    datamodel.default_manager.register(NamedTupleType, _WholeTuple)


def _hide_helpers(module: Any) -> None:
    """They take tuples in another way than a plain compilation's, and must not be linked to it."""
    for function in module.functions:
        if not function.is_declaration and function.linkage.name == "linkonce_odr":
            function.linkage = "internal"


class _WholeTuple(datamodel.models.TupleModel):
    """Passes a named tuple as one argument. numba would pass seven for each of its arrays."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value
