"""Vector instructions on a block of columns. LLVM emulates those that a CPU lacks."""

from typing import Any

from llvmlite import ir
from numba import extending, types

# Callers leave out an intrinsic's first argument, which its annotations do not say.
intrinsic: Any = extending.intrinsic

LANES = 16
_WHOLES, _REALS = ir.VectorType(ir.IntType(32), LANES), ir.VectorType(ir.FloatType(), LANES)


def _block_at(context: Any, builder: Any, kind: Any, array: Any, block: Any, vector: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [block])


def _repeated(builder: Any, value: Any) -> Any:
    vector = ir.VectorType(value.type, LANES)
    first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WHOLES(None))


@intrinsic
def clear_block(_: Any, sums: Any, block: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = _block_at(context, builder, sums, arguments[0], arguments[1], _WHOLES)
        builder.store(_WHOLES(None), place, align=4)

    return types.void(sums, types.uint64), generate


@intrinsic
def add_to_block(_: Any, sums: Any, block: Any, mask: Any, amount: Any) -> Any:
    """Add the amount in the lanes whose bits are set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = _block_at(context, builder, sums, arguments[0], arguments[1], _WHOLES)
        marked = builder.bitcast(arguments[2], ir.VectorType(ir.IntType(1), LANES))
        old = builder.load(place, align=4, typ=_WHOLES)
        new = builder.add(old, _repeated(builder, arguments[3]))
        builder.store(builder.select(marked, new, old), place, align=4)

    return types.void(sums, types.uint64, types.uint16, types.int32), generate


@intrinsic
def lanes_above(
    _: Any, gains: Any, reliefs: Any, costs: Any, block: Any, loss: Any, terms: Any
) -> Any:
    """The mask of the lanes where ``gain + relief - loss - charge`` is above ``least``.

    ``terms`` are ``excess, low, high, least``, and the charge is the greater of ``low`` and
    ``high`` times ``cost + excess``.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def loaded(at: int, vector: Any) -> Any:
            kind = signature.args[at]
            place = _block_at(context, builder, kind, arguments[at], arguments[3], vector)
            return builder.load(place, align=4, typ=vector)

        excess, low, high, least = (
            _repeated(
                builder, builder.fptrunc(builder.extract_value(arguments[5], at), _REALS.element)
            )
            for at in range(4)
        )
        won = builder.add(loaded(0, _WHOLES), loaded(1, _WHOLES))
        won = builder.sitofp(builder.sub(won, _repeated(builder, arguments[4])), _REALS)
        over = builder.fadd(loaded(2, _REALS), excess)
        price = builder.select(builder.fcmp_ordered(">", over, _REALS(None)), high, low)
        net = builder.fsub(won, builder.fmul(price, over))
        above = builder.bitcast(builder.fcmp_ordered(">", net, least), ir.IntType(LANES))
        return builder.zext(above, ir.IntType(64))

    floats = types.UniTuple(types.float64, 4)
    return types.int64(gains, reliefs, costs, types.uint64, types.int32, floats), generate


@intrinsic
def lowest_lane(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))  # undefined for 0

    return types.int64(types.int64), generate
