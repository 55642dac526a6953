"""The machine code of `runtime`, and the linking of routines.

The blocks of memory form a list from the newest back, through a header before each array.
"""

import pickle
import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.np.arrayobj import populate_array
from numba.np.numpy_support import from_dtype

from ettree._compile.native.intrinsics import WORD, Values, c_function, compiles_to, words
from ettree._compile.runtime import empty, free, own_runtime, pause, zeros
from ettree._compile.steps import Function, inline, step
from ettree._host import STATE, Runtime

_CACHE_LINE = 64
_PAGE = 4096
_HUGE_FROM = 4 << 20  # bytes; as in NumPy, since huge pages spare a large array's random reads many misses
_MADV_HUGEPAGE = 14
_PREVIOUS, _ALLOCATED = -1, -2  # the words of the header, counted back from the array

_malloc = c_function("PyMem_RawMalloc")  # these three need no GIL
_calloc = c_function("PyMem_RawCalloc")
_free = c_function("PyMem_RawFree")
_madvise = c_function("madvise") if sys.platform == "linux" else inline(lambda start, size, advice: 0)


@step
def _take(runtime: Runtime, size: int, cleared: bool) -> int:
    """The address of so many bytes, at the start of a cache line."""
    allocated = _calloc(size + 2 * _CACHE_LINE, 1) if cleared else _malloc(size + 2 * _CACHE_LINE)
    if not allocated:
        release(runtime, allocated)
        raise MemoryError
    if size >= _HUGE_FROM:
        _madvise((allocated + _PAGE) & -_PAGE, size - _PAGE, _MADV_HUGEPAGE)
    block = (allocated + 2 * _CACHE_LINE) & -_CACHE_LINE
    words(block)[_PREVIOUS], words(block)[_ALLOCATED] = runtime[0].newest, allocated
    runtime[0].newest = block
    return block


@step
def release(runtime: Runtime, kept: int) -> None:
    """Free the blocks that are newer than `kept`."""
    while runtime[0].newest != kept:
        header = words(runtime[0].newest)
        runtime[0].newest = header[_PREVIOUS]
        _free(header[_ALLOCATED])


@step
def _unlink(runtime: Runtime, block: int) -> None:
    later = runtime[0].newest
    if later == block:
        runtime[0].newest = words(block)[_PREVIOUS]
    else:
        while words(later)[_PREVIOUS] != block:
            later = words(later)[_PREVIOUS]
        words(later)[_PREVIOUS] = words(block)[_PREVIOUS]
    _free(words(block)[_ALLOCATED])


def _call_step(
    context: BaseContext, builder: ir.IRBuilder, function: object, kinds: Values, values: Values
) -> ir.Value:
    callee = context.typing_context.resolve_value_type(function)
    return context.get_function(callee, callee.get_call_type(context.typing_context, kinds, {}))(
        builder, values
    )


def _allocator(function: Function, cleared: bool) -> None:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        array = context.make_array(signature.return_type)(context, builder)
        count = context.cast(builder, values[1], signature.args[1], types.int64)
        width = WORD(context.get_abi_sizeof(array.data.type.pointee))
        request = values[0], builder.mul(count, width), ir.IntType(1)(cleared)
        block = _call_step(context, builder, _take, (signature.args[0], types.int64, types.boolean), request)
        populate_array(array, builder.inttoptr(block, array.data.type), [count], [width], width, None)
        return array._getvalue()

    compiles_to(lambda runtime, count, dtype: types.Array(dtype.dtype, 1, "C"), generate)(function)


_allocator(empty, cleared=False)
_allocator(zeros, cleared=True)


def _generate_free(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> None:
    for kind, array in zip(signature.args[1:], values[1:], strict=True):
        block = builder.ptrtoint(context.make_array(kind)(context, builder, array).data, WORD)
        _call_step(context, builder, _unlink, (signature.args[0], types.int64), (values[0], block))


compiles_to(types.none, _generate_free)(free)


def _on_stack(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    state = cgutils.alloca_once_value(builder, ir.ArrayType(WORD, STATE.itemsize // 8)(None))
    builder.store(values[0], builder.bitcast(state, WORD.as_pointer()))
    array, size = context.make_array(signature.return_type)(context, builder), WORD(STATE.itemsize)
    populate_array(array, builder.bitcast(state, array.data.type), [WORD(1)], [size], size, None)
    return array._getvalue()


compiles_to(types.Array(from_dtype(STATE), 1, "C"), _on_stack)(own_runtime)


def _ask_host(
    context: BaseContext, builder: ir.IRBuilder, kind: types.Array, runtime: ir.Value, request: bytes = b""
) -> ir.Value:
    """Emit a call of `Host.link`, or without a request of `Host.pause`, and the way out if it raises."""
    python, address = context.get_python_api(builder), cgutils.alloca_once_value(builder, WORD(0))
    state = context.make_array(kind)(context, builder, runtime).data
    host = builder.load(builder.bitcast(state, python.pyobj.as_pointer()))
    gil = python.gil_ensure()
    if not request:
        answer = python.call_method(host, "pause")
    else:
        text = context.insert_const_bytes(builder.module, request)
        argument = python.bytes_from_string_and_size(text, WORD(len(request)))
        answer = python.call_method(host, "link", [argument])
        python.decref(argument)
        with builder.if_then(cgutils.is_not_null(builder, answer)):
            builder.store(python.long_as_longlong(answer), address)
    python.decref(answer)
    python.gil_release(gil)
    with builder.if_then(cgutils.is_null(builder, answer), likely=False):
        _call_step(context, builder, release, (kind, types.int64), (runtime, WORD(0)))
        context.call_conv.return_exc(builder)
    return builder.load(address)


compiles_to(
    types.int64, lambda context, builder, it, values: _ask_host(context, builder, it.args[0], values[0])
)(pause)


def link_on_first_use(call: Function, linked: Any) -> None:
    """Compile the calls of a routine so that the first asks Python for its address in a dispatcher."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        kinds = signature.args[0], types.BaseTuple.from_types(signature.args[1:])
        slot = cgutils.add_global_variable(builder.module, WORD, "routine")
        slot.linkage, slot.initializer = "internal", WORD(0)
        with builder.if_then(cgutils.is_null(builder, builder.load(slot)), likely=False):
            builder.store(_ask_host(context, builder, kinds[0], values[0], pickle.dumps((call, kinds))), slot)
        pointer = context.call_conv.get_function_type(types.int64, kinds).as_pointer()
        arguments = values[0], context.make_tuple(builder, kinds[1], values[1:])
        status, result = context.call_conv.call_function(
            builder, builder.inttoptr(builder.load(slot), pointer), types.int64, kinds, arguments
        )
        with builder.if_then(status.is_error, likely=False):
            context.call_conv.return_status_propagate(builder, status)
        return result

    def address(signature: tuple[types.Type, ...]) -> int:
        linked.compile(signature)
        result = linked.overloads[signature]
        return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)

    compiles_to(types.int64, generate)(call)
    vars(call).update(linked=linked, address=address)
