"""How the first release declared kernels. Nothing here is used by the library itself."""

from collections.abc import Callable
from functools import partial

from .._checks import Array
from .adapter import Kernel
from .declare import inline, users_helper
from .helpers import ANY_ORDER

SCALAR, VECTOR = float, Array

jit = inline
jit_reduction = partial(users_helper, fastmath=ANY_ORDER)
jit_finite = partial(users_helper, fastmath=("fast",))


def kernel(*annotations: object) -> Callable[[Callable[..., None]], Kernel]:
    """Declares a kernel whose parameters mean what their positions say, whatever their names."""
    return lambda function: Kernel(function, annotations, names=None, trusted=False)
