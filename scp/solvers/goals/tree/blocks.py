"""Adding a multiple of one line of floats to another, a block at a time.

Lines are padded to whole blocks. That spares the checks and the remainder of a plain loop, which
cost more than the work on a short line.
"""

from typing import Any

from llvmlite import ir
from numba import types

from scp.solvers.goals.tree.state import BLOCK
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.instructions import intrinsic, repeated
from scp.support.jit import inlined


def _vector() -> Any:
    return ir.VectorType(ir.DoubleType(), BLOCK)


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Of the two blocks that the first four arguments name, each by an array and a place."""
    for number in 0, 2:
        array = context.make_array(signature.args[number])(context, builder, arguments[number])
        cell = builder.gep(array.data, [arguments[number + 1]])
        yield builder.bitcast(cell, _vector().as_pointer())


@intrinsic
def _combine(_: Any, target: Any, to: Any, source: Any, start: Any, factor: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        into, out_of = _addresses(context, builder, signature, arguments)
        factors = repeated(builder, arguments[4], BLOCK)
        added = builder.fmul(factors, builder.load(out_of, align=8, typ=_vector()))
        total = builder.fadd(builder.load(into, align=8, typ=_vector()), added)
        builder.store(total, into, align=8)

    return types.void(target, types.int64, source, types.int64, types.float64), generate


@intrinsic
def _copy(_: Any, target: Any, to: Any, source: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        into, out_of = _addresses(context, builder, signature, arguments)
        builder.store(builder.load(out_of, align=8, typ=_vector()), into, align=8)

    return types.void(target, types.int64, source, types.int64), generate


@inlined
def padded(length: int) -> int:
    return (length + BLOCK - 1) & -BLOCK


@inlined
def add_line(target: Array, to: int, source: Array, start: int, length: int, factor: float) -> None:
    for offset in range(0, length, BLOCK):
        _combine(target, to + offset, source, start + offset, factor)


@inlined
def copy_line(target: Array, to: int, source: Array, start: int, length: int) -> None:
    for offset in range(0, length, BLOCK):
        _copy(target, to + offset, source, start + offset)
