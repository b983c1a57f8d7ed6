"""Vector instructions on a block of columns. LLVM emulates those that a CPU lacks."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from scp.solvers.toolkit.instructions import intrinsic, masked_sums, repeated, vector_at

LANES = 16
_WHOLES, _REALS = ir.VectorType(ir.IntType(32), LANES), ir.VectorType(ir.FloatType(), LANES)

clear_block, add_to_block = masked_sums(LANES)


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
            place = vector_at(context, builder, kind, arguments[at], arguments[3], vector)
            return builder.load(place, align=4, typ=vector)

        excess, low, high, least = (
            repeated(builder, builder.fptrunc(term, _REALS.element), LANES)
            for term in cgutils.unpack_tuple(builder, arguments[5])
        )
        won = builder.add(loaded(0, _WHOLES), loaded(1, _WHOLES))
        won = builder.sitofp(builder.sub(won, repeated(builder, arguments[4], LANES)), _REALS)
        over = builder.fadd(loaded(2, _REALS), excess)
        price = builder.select(builder.fcmp_ordered(">", over, _REALS(None)), high, low)
        net = builder.fsub(won, builder.fmul(price, over))
        above = builder.bitcast(builder.fcmp_ordered(">", net, least), ir.IntType(LANES))
        return builder.zext(above, ir.IntType(64))

    floats = types.UniTuple(types.float64, 4)
    return types.int64(gains, reliefs, costs, types.uint64, types.int32, floats), generate
