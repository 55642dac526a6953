"""The machine code of `intrinsics`, and the means to give a function some."""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin
from numba.np.arrayobj import populate_array

from ettree._compile.intrinsics import LANES, bits_of, find, flat, float_of, fused, move, prefetch
from ettree._compile.steps import F, Function

Values = Sequence[ir.Value]
Generator = Callable[[BaseContext, ir.IRBuilder, Signature, Values], ir.Value | None]
Typed = tuple[Signature, Generator]

WORD = ir.IntType(64)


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


compiles_to(lambda array: types.Array(array.dtype, 1, "C"), _flat)(flat)
compiles_to(types.int64, lambda context, builder, _, values: builder.bitcast(*values, WORD))(bits_of)
compiles_to(types.float64, lambda context, builder, _, values: builder.bitcast(*values, ir.DoubleType()))(
    float_of
)
compiles_to(types.float64, lambda context, builder, _, values: builder.fma(*values))(fused)


def _as_words(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> Values:
    """All arguments but the first."""
    return [
        context.cast(builder, *each, types.int64) for each in zip(values[1:], signature.args[1:], strict=True)
    ]


def _address(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, *values: ir.Value
) -> ir.Value:
    array, index = values
    return builder.gep(context.make_array(signature.args[0])(context, builder, array).data, [index])


def _find(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    array, (start, wanted) = values[0], _as_words(context, builder, signature, values)
    wanted = builder.trunc(wanted, cgutils.int32_t)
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


compiles_to(types.int64, _find)(find)


def _move(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> None:
    *indices, count = _as_words(context, builder, signature, values)
    ends = (_address(context, builder, signature, values[0], index) for index in indices)
    cgutils.raw_memmove(
        builder, *ends, count, context.get_abi_sizeof(context.get_data_type(signature.args[0].dtype))
    )


compiles_to(types.none, _move)(move)


def _prefetch(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> None:
    word, (index,) = cgutils.int32_t, _as_words(context, builder, signature, values)
    address = _address(context, builder, signature, values[0], index)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(3), word(1)])


compiles_to(types.none, _prefetch)(prefetch)
