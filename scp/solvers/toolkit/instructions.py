"""Machine instructions that LLVM does not find by itself. It emulates those that a CPU lacks."""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

# Callers leave out an intrinsic's first argument, which its annotations do not say.
intrinsic: Any = extending.intrinsic


def vector_at(context: Any, builder: Any, kind: Any, array: Any, place: Any, vector: Any) -> Any:
    """The address of an array's ``place``-th vector."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [place])


def repeated(builder: Any, value: Any, lanes: int) -> Any:
    """A vector with the same value in every lane."""
    first = builder.insert_element(ir.VectorType(value.type, lanes)(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), lanes)(None))


def masked_sums(lanes: int) -> tuple[Any, Any]:
    """Two intrinsics on a vector of that many 32-bit sums.

    The first clears it. The second adds an amount in the lanes whose bits are set in a mask.
    """
    vector, mask_type = ir.VectorType(ir.IntType(32), lanes), types.Integer(f"uint{lanes}")

    def clear(_: Any, sums: Any, place: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            address = vector_at(context, builder, sums, arguments[0], arguments[1], vector)
            builder.store(vector(None), address, align=4)

        return types.void(sums, types.uint64), generate

    def add(_: Any, sums: Any, place: Any, mask: Any, amount: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            address = vector_at(context, builder, sums, arguments[0], arguments[1], vector)
            marked = builder.bitcast(arguments[2], ir.VectorType(ir.IntType(1), lanes))
            old = builder.load(address, align=4, typ=vector)
            new = builder.add(old, repeated(builder, arguments[3], lanes))
            builder.store(builder.select(marked, new, old), address, align=4)

        return types.void(sums, types.uint64, mask_type, types.int32), generate

    return intrinsic(clear), intrinsic(add)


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
def trailing_zeros(_: Any, word: Any) -> Any:
    """The place of the lowest set bit. It is undefined for 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.uint64), generate


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, words: builder.ctpop(words[0])
