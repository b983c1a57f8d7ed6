"""The types of the arrays that kernels take.

A kernel's own arguments need exact ones, by which it is compiled ahead. ``Array`` does elsewhere.
"""

from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from scp.support.jit.signatures import READ_ONLY, TABLE

Array: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

# numba mixes integer widths by its own rules, which NumPy's annotations do not describe. So the
# types below are hidden from the type checker.
Index: TypeAlias = Any
Int8s: TypeAlias = Annotated[Array, np.dtype(np.int8)]
Int32s: TypeAlias = Annotated[Array, np.dtype(np.int32)]
Uint16s: TypeAlias = Annotated[Array, np.dtype(np.uint16)]
Uint32s: TypeAlias = Annotated[Array, np.dtype(np.uint32)]
Uint64s: TypeAlias = Annotated[Array, np.dtype(np.uint64)]
Float32s: TypeAlias = Annotated[Array, np.dtype(np.float32)]

Int32Table: TypeAlias = Annotated[Int32s, TABLE]
Uint32Table: TypeAlias = Annotated[Uint32s, TABLE]
Uint64Table: TypeAlias = Annotated[Uint64s, TABLE]
Float32Table: TypeAlias = Annotated[Float32s, TABLE]

# An instance's own arrays.
FixedIndices: TypeAlias = Annotated[Uint32s, READ_ONLY]
FixedFloats: TypeAlias = Annotated[Floats, READ_ONLY]
