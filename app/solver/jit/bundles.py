"""Named collections of arrays that kernels share by reference.

Numba passes a named tuple as one argument for each pointer, shape and stride in it: hundreds, for
ours. That slows every call and triples the time to compile. A `Bundle` reads the same in a kernel,
and travels as a single pointer. Its fields cannot be assigned; its arrays can be written to.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, dataclass_transform

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)


@dataclass_transform(frozen_default=True, eq_default=False)
class Bundle:
    """Each subclass is a frozen dataclass of arrays, numbers and other bundles."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    @cached_property
    def _numba_type_(self) -> "_BundleType":
        values = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        key = type(self), *map(_kind_of, values.values())
        if key not in _known_types:  # `typeof` takes long over structured arrays
            members = tuple((name, typeof(value)) for name, value in values.items())
            _known_types[key] = _BundleType(type(self).__name__, members)
        return _known_types[key]


def _kind_of(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous
    return value._numba_type_ if isinstance(value, Bundle) else type(value)


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, members: tuple[tuple[str, Any], ...]) -> None:
        self.members = dict(members)
        self._key = name, members
        super().__init__(name)

    @property
    def key(self) -> object:
        return self._key

    def __hash__(self) -> int:
        return hash(self.name)

    def layout(self, context: Any) -> Any:
        return ir.LiteralStructType(map(context.get_value_type, self.members.values()))


_known_types: dict[object, _BundleType] = {}

register_model(_BundleType)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.members.get(name)


@lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _get_field(context: Any, builder: Any, bundle: _BundleType, pointer: Any, name: str) -> Any:
    struct = builder.bitcast(pointer, bundle.layout(context).as_pointer())
    index = list(bundle.members).index(name)
    return _load_constant(builder, cgutils.gep_inbounds(builder, struct, 0, index))


def _load_constant(builder: Any, pointer: Any) -> Any:
    """Tells the compiler that no store changes the value, so that loops need not load it anew."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = kind(ir.Undefined)
    for index in range(len(kind.elements)):
        part = _load_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        value = builder.insert_value(value, part, index)
    return value


@unbox(_BundleType)  # type: ignore[untyped-decorator]
def _unbox(bundle: _BundleType, python_object: Any, c: Any) -> Any:
    """Lay the fields out on the stack. The caller's reference keeps the arrays alive."""
    struct = cgutils.alloca_once(c.builder, bundle.layout(c.context))
    failed = cgutils.false_bit
    for index, (name, kind) in enumerate(bundle.members.items()):
        field = c.pyapi.object_getattr_string(python_object, name)
        native = c.unbox(kind, field)
        c.pyapi.decref(field)
        c.builder.store(native.value, cgutils.gep_inbounds(c.builder, struct, 0, index))
        failed = c.builder.or_(failed, native.is_error)
    return NativeValue(c.builder.bitcast(struct, cgutils.voidptr_t), is_error=failed)
