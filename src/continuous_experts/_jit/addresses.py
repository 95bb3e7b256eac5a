"""The compiled twins of `references`. Importing this tells Numba of them."""

# mypy: allow-untyped-calls, allow-untyped-decorators

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.extending import lower_builtin, type_callable

from .references import refer_to, referred


def address_of(kind: types.Type) -> types.Type:
    return types.CPointer(kind)


type_callable(refer_to)(lambda _: address_of)
type_callable(referred)(lambda _: lambda reference: reference.dtype)


@lower_builtin(refer_to, types.Any)
def _put_on_the_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.get_value_as_data(builder, signature.args[0], arguments[0])
    return cgutils.alloca_once_value(builder, data)


@lower_builtin(referred, types.CPointer)
def _follow_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.unpack_value(builder, signature.return_type, arguments[0])
    return impl_ret_borrowed(context, builder, signature.return_type, value)


@lower_builtin(referred, types.BaseTuple)
def _unwrap_pythons_reference(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = builder.extract_value(arguments[0], 0)
    return impl_ret_borrowed(context, builder, signature.return_type, value)
