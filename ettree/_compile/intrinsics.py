"""The few machine operations that Numba has no spelling for. None of them checks its bounds."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin
from numba.np.arrayobj import populate_array

from ettree._arrays import Array
from ettree._compile.jit import F, Function

Values = Sequence[ir.Value]
Generator = Callable[[BaseContext, ir.IRBuilder, Signature, Values], ir.Value | None]
Typed = tuple[Signature, Generator]

WORD = ir.IntType(64)

LANES = 16
"""`find` reads this many entries at a time, so up to LANES - 1 entries past the match."""

wide = cast(Callable[[int | np.integer], int], np.int64)
"""Widens an index that was stored in 32 bits, so that each step is compiled for one type."""


def compiles_to(result: types.Type | Function, generate: Generator) -> Callable[[F], F]:
    """In compiled code, let `generate` stand for a function. `result` is its type, or makes that type."""

    def generic(template: AbstractTemplate, arguments: Sequence[types.Type], keywords: object) -> Signature:
        kinds = [types.unliteral(kind) for kind in arguments]
        return (result if isinstance(result, types.Type) else result(*kinds))(*kinds)

    def register(function: F) -> F:
        template = type("Template", (AbstractTemplate,), {"key": staticmethod(function), "generic": generic})
        infer_global(function, types.Function(template))
        lower_builtin(function, types.VarArg(types.Any))(generate)
        return function

    return register


def c_function(name: str) -> Callable[..., int]:
    """A C function whose arguments and result each fit a machine word."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        kind = ir.FunctionType(WORD, [WORD] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

    return compiles_to(types.int64, generate)(lambda *arguments: 0)


@intrinsic
def words(typing_context: object, address: types.Type) -> Typed:
    """The memory at an address, to be indexed as int64."""
    pointer = types.CPointer(types.int64)
    return pointer(types.int64), lambda context, builder, _, values: builder.inttoptr(
        *values, WORD.as_pointer()
    )


def _flat(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    whole = context.make_array(signature.args[0])(context, builder, values[0])
    vector = context.make_array(signature.return_type)(context, builder)
    populate_array(vector, whole.data, [whole.nitems], [whole.itemsize], whole.itemsize, None)
    return vector._getvalue()


@compiles_to(lambda array: types.Array(array.dtype, 1, "C"), _flat)
def flat(array: Array) -> Array:
    """A contiguous array as it lies in memory, under one type for all orders and flags."""
    return array.ravel("K")


@compiles_to(types.int64, lambda context, builder, signature, values: builder.bitcast(*values, WORD))
def bits_of(value: float) -> int:
    """Those of positive floats are in the same order as the floats."""
    return int(np.float64(value).view(np.int64))


@compiles_to(types.float64, lambda context, builder, _, values: builder.bitcast(*values, ir.DoubleType()))
def float_of(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


@compiles_to(types.float64, lambda context, builder, signature, values: builder.fma(*values))
def fused(a: float, b: float, c: float) -> float:
    """a * b + c, rounded once."""
    return float(Fraction(a) * Fraction(b) + Fraction(c))


def _address(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, *values: ir.Value
) -> ir.Value:
    array, index = values
    return builder.gep(context.make_array(signature.args[0])(context, builder, array).data, [index])


@intrinsic
def find(typing_context: object, array: types.Array, start: types.Type, wanted: types.Type) -> Typed:
    """The first index from `start` on at which a uint32 array holds `wanted`, which must be there."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        array, start, wanted = values
        vector, mask = ir.VectorType(wanted.type, LANES), ir.IntType(LANES)
        single = builder.insert_element(vector(ir.Undefined), wanted, wanted.type(0))
        copies = builder.shuffle_vector(single, single, vector(None))
        entry, loop, done = builder.block, builder.append_basic_block(), builder.append_basic_block()
        builder.branch(loop)
        builder.position_at_end(loop)
        index = builder.phi(start.type)
        address = builder.bitcast(_address(context, builder, signature, array, index), vector.as_pointer())
        matches = builder.bitcast(builder.icmp_unsigned("==", builder.load(address, align=4), copies), mask)
        index.add_incoming(start, entry)
        index.add_incoming(builder.add(index, start.type(LANES)), loop)
        builder.cbranch(builder.icmp_unsigned("==", matches, mask(0)), loop, done)
        builder.position_at_end(done)
        return builder.add(index, builder.zext(builder.cttz(matches, cgutils.true_bit), start.type))

    return types.int64(array, types.int64, types.uint32), generate


@intrinsic
def move(
    typing_context: object, array: types.Array, to: types.Type, start: types.Type, count: types.Type
) -> Typed:
    """array[to:to + count] = array[start:start + count], where the two may overlap."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> None:
        ends = (_address(context, builder, signature, values[0], index) for index in values[1:3])
        cgutils.raw_memmove(
            builder, *ends, values[3], context.get_abi_sizeof(context.get_data_type(array.dtype))
        )

    return types.none(array, types.int64, types.int64, types.int64), generate


@intrinsic
def prefetch(typing_context: object, array: types.Array, index: types.Type) -> Typed:
    """Start loading array[index] into the cache. Any index is harmless."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> None:
        word, address = cgutils.int32_t, _address(context, builder, signature, *values)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(3), word(1)])

    return types.none(array, types.int64), generate
