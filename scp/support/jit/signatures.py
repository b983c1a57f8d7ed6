"""A kernel's argument types, read from its annotations, so that it can be compiled before a call.

| Annotation | Type |
|---|---|
| `int`, `float`, `bool`, `np.uint32` and the like | That number |
| `NDArray[np.uint32]` and the like | A contiguous, writable array of one dimension |
| `Annotated[array, ...]` | The same, but with a `np.dtype`, `READ_ONLY` or a `TABLE` |
| A `NamedTuple` class | Its fields, read in the same way |

A call with other types still works. It is compiled when it is made, on its own.
"""

from collections.abc import Iterator
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

from scp.support.jit.kernels import Kernel

READ_ONLY = "read-only"
TABLE = "two dimensions"


def declared_types(kernel: Kernel) -> tuple[Any, ...] | None:
    """numba's types for the kernel's arguments; None if the annotations leave one open."""
    from numba import typeof

    code = kernel.function.__code__
    hints = get_type_hints(kernel.function, include_extras=True)
    try:
        return tuple(typeof(_sample(hints[name])) for name in code.co_varnames[: code.co_argcount])
    except LookupError:
        return None


def _sample(hint: Any) -> Any:
    """A value of the annotated type."""
    if hint in (int, float, bool) or _is_number_type(hint):
        return hint(0)
    if hasattr(hint, "_fields"):
        return hint(*map(_sample, get_type_hints(hint, include_extras=True).values()))
    array, *marks = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    dtypes = [*(mark for mark in marks if isinstance(mark, np.dtype)), *_number_types(array)]
    flags = [mark for mark in marks if isinstance(mark, str)]
    sample = np.zeros((2, 2) if TABLE in flags else 2, dtypes[0])
    sample.flags.writeable = READ_ONLY not in flags
    return sample


def _number_types(hint: Any) -> Iterator[Any]:
    for part in get_args(hint):
        yield from [part] if _is_number_type(part) else _number_types(part)


def _is_number_type(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, np.generic)
