"""Passing a NamedTuple of arrays between compiled functions as one pointer.

numba passes a tuple field by field, which here is some 250 words at each call. That slows the
search and more than doubles the time to compile it. A reference reads just like the original.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Fields = TypeVar("Fields")


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, owner: Any) -> None:
        self.owner = owner
        super().__init__(f"Reference({owner})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Reference{self.owner.instance_class.__name__}", ()

    def field(self, name: str) -> Any:
        kind = self.owner[self.owner.fields.index(name)]
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.owner).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return kind.field(name)


def _read_field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, kind.owner.fields.index(name))
    if isinstance(kind.field(name), Reference):
        return address
    # The tuple never changes, and saying so lets loops keep its fields in registers.
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _by_reference(typing_context: Any, owner: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # The pointer comes back through a barrier, so that no read can be moved before the write.
        copy = cgutils.alloca_once_value(builder, arguments[0])
        slot = cgutils.alloca_once_value(builder, copy)
        return builder.load_atomic(slot, "seq_cst", 8)

    return Reference(owner)(owner), generate


lower_getattr_generic(Reference)(_read_field)
_intrinsic = intrinsic(_by_reference)
by_reference = cast(Callable[[Fields], Fields], _intrinsic)
"""For an entry function to hand its arguments to kernels. They are valid until it returns."""
