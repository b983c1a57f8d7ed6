"""Machine instructions that LLVM does not find by itself. It emulates those that a CPU lacks."""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

# Callers leave out an intrinsic's first argument, which its annotations do not say.
intrinsic: Any = extending.intrinsic

LANES = 64
_VECTOR = ir.VectorType(ir.IntType(32), LANES)


def _vector_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [arguments[1]])


@intrinsic
def clear_lanes(_: Any, lanes: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(_VECTOR(None), _vector_at(context, builder, signature, arguments), align=4)

    return types.void(lanes, types.uint64), generate


@intrinsic
def add_to_lanes(_: Any, lanes: Any, word: Any, mask: Any, amount: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = _vector_at(context, builder, signature, arguments)
        marked = builder.bitcast(arguments[2], ir.VectorType(ir.IntType(1), LANES))
        first = builder.insert_element(_VECTOR(None), arguments[3], ir.IntType(32)(0))
        amounts = builder.shuffle_vector(first, first, _VECTOR(None))
        sums = builder.load(place, align=4, typ=_VECTOR)
        builder.store(builder.select(marked, builder.add(sums, amounts), sums), place, align=4)

    return types.void(lanes, types.uint64, types.uint64, types.int32), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # read, keep, data

    return types.void(array, types.uint64), generate


@intrinsic
def trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)  # undefined for 0

    return types.uint64(types.uint64), generate
