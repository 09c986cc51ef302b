"""Hints to the processor and the compiler, which change nothing but the speed."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, type_callable

_FOR_READING, _KEEP_IN_ALL_CACHES, _AS_DATA = 0, 3, 1


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(typing_context: Any, row: Any, index: Any) -> Any:
    """`prefetch(row, index)` asks for `row[index]` early, so that several waits overlap."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(row)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        flags = [cgutils.int32_t(flag) for flag in (_FOR_READING, _KEEP_IN_ALL_CACHES, _AS_DATA)]
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(flag.type for flag in flags)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *flags])
        return context.get_dummy_value()

    return types.none(row, types.int64), generate


def unlikely(condition: bool) -> bool:
    """The code that it leads to is kept out of the way of the rest."""
    return condition


@type_callable(unlikely)  # type: ignore[untyped-decorator]
def _type_unlikely(context: Any) -> Any:
    return lambda condition: types.boolean


@lower_builtin(unlikely, types.boolean)  # type: ignore[untyped-decorator]
def _lower_unlikely(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = ir.FunctionType(cgutils.bool_t, [cgutils.bool_t] * 2)
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.i1")
    return builder.call(function, [values[0], cgutils.false_bit])
