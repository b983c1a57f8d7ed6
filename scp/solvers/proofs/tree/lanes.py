"""Vectors of eight 32-bit numbers for kernels, each held in one register where the CPU allows.

Arithmetic and comparisons work lane by lane. A comparison gives a mask for `select`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.instructions import intrinsic, repeated

LANES = 8
VECTOR_BYTES = 4 * LANES


def new_lanes(count: int, dtype: type) -> Array:
    """Room for ``count`` vectors, none of which straddles two cache lines."""
    cells: Array = np.empty((count + 1) * LANES, dtype)
    first = -cells.ctypes.data % 32 // 4
    return cells[first : first + count * LANES].reshape(count, LANES)


class _Vector(types.Type):
    def __init__(self, name: str, element: Any) -> None:
        super().__init__(name)
        self.llvm = ir.VectorType(element, LANES)


@extending.register_model(_Vector)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


_INTEGERS = _Vector("IntegerLanes", ir.IntType(32))
_FLOATS = _Vector("FloatLanes", ir.FloatType())
_MASK = _Vector("MaskLanes", ir.IntType(1))


def _vector_of(number: Any) -> _Vector:
    return _FLOATS if isinstance(number, types.Float) else _INTEGERS


def _accessors(stride: int) -> tuple[Any, Any]:
    """Functions to load and to store the vector at ``place * stride`` bytes into an array."""

    def address(context: Any, builder: Any, array: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        units = builder.bitcast(data, ir.ArrayType(ir.IntType(8), stride).as_pointer())
        vector = _vector_of(array.dtype).llvm
        return builder.bitcast(builder.gep(units, [arguments[1]]), vector.as_pointer())

    def load(_: Any, array: Any, place: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            source = address(context, builder, array, arguments)
            return builder.load(source, align=4, typ=signature.return_type.llvm)

        return _vector_of(array.dtype)(array, types.uint64), generate

    def store(_: Any, array: Any, place: Any, vector: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            builder.store(arguments[2], address(context, builder, array, arguments), align=4)

        return types.void(array, types.uint64, _vector_of(array.dtype)), generate

    return intrinsic(load), intrinsic(store)


load, store = _accessors(VECTOR_BYTES)
# By an offset in bytes, which saves the innermost loops a multiplication.
load_at, store_at = _accessors(1)


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    vector = _vector_of(number)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return repeated(builder, arguments[0], LANES)

    return vector(types.float32 if vector is _FLOATS else types.int32), generate


@intrinsic
def select(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    return chosen(_MASK, chosen, chosen), lambda _, builder, __, values: builder.select(*values)


@intrinsic
def marked(_: Any, mask: Any) -> Any:
    """A mask as a number, with bit k for lane k."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(_MASK), generate


@intrinsic
def as_floats(_: Any, vector: Any) -> Any:
    return _FLOATS(_INTEGERS), lambda _, builder, __, args: builder.sitofp(args[0], _FLOATS.llvm)


@intrinsic
def as_integers(_: Any, vector: Any) -> Any:
    """Round towards zero. The caller keeps every lane within 32 bits."""
    return _INTEGERS(_FLOATS), lambda _, builder, __, args: builder.fptosi(args[0], _INTEGERS.llvm)


def _compare(builder: Any, relation: str, vector: _Vector, first: Any, second: Any) -> Any:
    compare = builder.fcmp_ordered if vector is _FLOATS else builder.icmp_signed
    return compare(relation, first, second)


def _extreme(relation: str) -> Any:
    def typer(_: Any, first: Any, second: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.select(_compare(builder, relation, first, *arguments), *arguments)

        return first(first, first), generate

    return intrinsic(typer)


# Both give their second argument where the first is not a number.
least, greatest = _extreme("<"), _extreme(">")


def _define(operation: Callable[..., Any], vector: _Vector, instruction: str) -> None:
    compares = instruction == ">"

    @extending.type_callable(operation)
    def _(context: Any) -> Any:
        result = _MASK if compares else vector
        return lambda first, second: result if first is vector and second is vector else None

    @extending.lower_builtin(operation, vector, vector)
    def _(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if compares:
            return _compare(builder, instruction, vector, *arguments)
        return getattr(builder, instruction)(*arguments)


for _operation, _for_integers, _for_floats in (
    (operator.add, "add", "fadd"),
    (operator.sub, "sub", "fsub"),
    (operator.mul, "mul", "fmul"),
    (operator.truediv, "sdiv", "fdiv"),
    (operator.gt, ">", ">"),
):
    _define(_operation, _INTEGERS, _for_integers)
    _define(_operation, _FLOATS, _for_floats)
