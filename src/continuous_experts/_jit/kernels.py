"""Kernels, and the one compiled loop that runs them.

A kernel is a function that asks for arrays by the names of its parameters, and writes its result
into one of them. A `Program` runs some kernels in order, once for each row. An array with one more
axis than its parameter has a row for each; any other is shared, and so carries state. The rows may
be the rounds of a game, or many games at one round.

Every kernel is compiled on its own, behind the same C signature. So any pairing runs compiled, and
none needs compiling as a pair.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, get_args, get_origin

import numba
import numpy as np
from llvmlite import ir
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic
from numpy.typing import NDArray

from .._checks import Array
from .cache import Cache
from .decorators import FUSED, helper, jit

SCALAR = numba.float64
VECTOR = numba.float64[::1]

# Beside `float` and `Array`, a parameter may be one of these, or a subclass of `Fields`.
Matrix = Annotated[Array, "float64", 2]
Whole = Annotated[NDArray[np.int64], "int64", 1]
Signs = Annotated[NDArray[np.int8], "int8", 1]

_WORD = ir.IntType(64)
_WORDS = 4  # for each parameter: address, bytes from row to row, and up to two lengths


class Fields:
    """Names for the entries of a vector: subclass it, and annotate each as a float."""

    @classmethod
    def named(cls, rows: Array) -> Any:
        """The same names outside a kernel. Each is a column."""
        return rows.view(np.dtype([(name, float) for name in cls.__annotations__], align=True))


def _numba_type(annotation: Any) -> Any:
    if get_origin(annotation) is Annotated:
        _, dtype, axes = get_args(annotation)
        return numba.types.Array(getattr(numba, dtype), axes, "C")
    if annotation in (float, Array):
        return SCALAR if annotation is float else VECTOR
    if isinstance(annotation, type) and issubclass(annotation, Fields):
        return numba.from_dtype(annotation.named(np.empty(0)).dtype)
    raise TypeError(f"annotate a kernel's parameters as float, Array or Fields; got {annotation}")


def _unpacker(types: tuple[Any, ...]) -> Any:
    """Reads one row's arguments from a table of addresses."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, values = builder.inttoptr(arguments[0], _WORD.as_pointer()), []
        for k, kind in enumerate(types):
            start, stride, *shape = (
                builder.load(builder.gep(table, [_WORD(_WORDS * k + j)])) for j in range(_WORDS)
            )
            address = builder.add(start, builder.mul(stride, arguments[1]))
            if kind == SCALAR:
                value = builder.load(builder.inttoptr(address, ir.DoubleType().as_pointer()))
            elif isinstance(kind, numba.types.Array):
                item, array = _WORD(kind.dtype.bitwidth // 8), context.make_array(kind)
                view = array(context, builder)
                data = builder.inttoptr(address, view.data.type)
                strides = [builder.mul(item, shape[1]), item][-kind.ndim :]
                context.populate_array(
                    view, data=data, shape=shape[: kind.ndim], strides=strides, itemsize=item,
                    meminfo=None,
                )  # fmt: skip
                value = view._getvalue()  # noqa: SLF001
            else:
                value = builder.inttoptr(address, context.get_value_type(kind))
            values.append(value)
        return context.make_tuple(builder, signature.return_type, values)

    def unpack(context: Any, table: Any, row: Any) -> Any:
        return numba.types.Tuple(types)(table, row), generate  # type: ignore[no-untyped-call]

    return intrinsic(unpack)


class Kernel:
    """It compiles on first use."""

    def __init__(
        self, function: Callable[..., None], types: Sequence[Any], names: Sequence[str] = ()
    ) -> None:
        self.function, self.types, self.names = function, tuple(types), tuple(names)
        self._allocates = not names
        self._layouts = [
            (np.dtype(str(kind.dtype)), kind.ndim, 0)
            if isinstance(kind, numba.types.Array)
            else (np.dtype(float), int(kind != SCALAR), len(getattr(kind, "fields", ())))
            for kind in self.types
        ]

    def by_position(self, *names: str) -> "Kernel":
        """Gives meanings to the parameters of a kernel that was declared by their types alone."""
        self.names = self.names or names
        if len(self.names) != len(self.types):
            raise TypeError(f"{self.function.__name__} must take ({', '.join(names)})")
        return self

    @cached_property
    def address(self) -> int:
        body, unpack = helper(FUSED, _nrt=self._allocates)(self.function), _unpacker(self.types)

        def entry(table: int, row: int) -> None:
            body(*unpack(table, row))

        # Compiled code is linked by name, and two processes may number their functions alike.
        entry.__qualname__ = f"{self.function.__module__}.{self.function.__qualname__}.entry"
        options = {"error_model": "numpy", "_nrt": self._allocates, "no_cpython_wrapper": True}
        with global_compiler_lock:
            code: Any = CFunc(entry, ((numba.int64,) * 2, numba.void), {}, options)
            code._cache = Cache(self.function, self.types)  # noqa: SLF001
            code.compile()
        vars(self).setdefault("_code", []).append(code)  # it owns the machine code
        return int(code.address)

    def locate(self, k: int, array: NDArray[Any]) -> tuple[list[int], float]:
        """Parameter k's entry in the table, and the number of rows that the array can serve."""
        dtype, axes, fields = self._layouts[k]
        by_row = array.ndim > axes and len(array) != 1
        one = array[0] if array.ndim > axes and len(array) else array
        fits = one.ndim == axes and one.size >= fields if axes else one.size == 1
        if array.dtype != dtype or not fits or not one.flags.c_contiguous:
            raise TypeError(
                f"{self.function.__name__} cannot take {array.dtype} of shape {array.shape} "
                f"as its {self.names[k]}"
            )
        entry = [
            array.__array_interface__["data"][0],
            array.strides[0] if by_row else 0,
            *(*one.shape, 0, 0)[:2],
        ]
        return entry, len(array) if by_row else np.inf

    def __call__(self, rows: int, /, **arrays: Any) -> None:
        Program([self], arrays).run(rows)


def compiled(function: Callable[..., None]) -> Kernel:
    """A kernel whose annotations give its types. It cannot allocate: it is handed its scratch."""
    parameters = inspect.signature(function, eval_str=True).parameters
    return Kernel(function, [_numba_type(p.annotation) for p in parameters.values()], [*parameters])


def kernel(*types: Any) -> Callable[[Callable[..., None]], Kernel]:
    """A kernel whose parameters mean what their positions say, whatever they are called."""
    return lambda function: Kernel(function, types)


class Program:
    def __init__(
        self,
        kernels: Sequence[Kernel],
        arrays: Mapping[str, Any],
        when: Mapping[Kernel, NDArray[np.bool_]] | None = None,
    ) -> None:
        """A kernel that is in `when` runs only in the rows marked there."""
        self._slots: dict[str, list[tuple[int, Kernel, int]]] = {}
        starts, size = [], 0
        for step in kernels:
            starts.append(size)
            for k, name in enumerate(step.names):
                if name not in arrays:
                    raise TypeError(f"{step.function.__name__} asks for {name!r}: there is none")
                self._slots.setdefault(name, []).append((size + k, step, k))
            size += len(step.names)
        self._table = np.zeros((size, _WORDS), dtype=np.int64)
        origin = self._table.ctypes.data
        self._calls = np.array(
            [(s.address, origin + 8 * _WORDS * k) for s, k in zip(kernels, starts, strict=True)]
        )
        self._held: dict[str, NDArray[Any]] = {}  # the table has only their addresses
        self._rows: dict[str, float] = {}
        self._when = np.ones((0, len(kernels)), dtype=bool)
        if when:
            self._rows["when"] = size = len(next(iter(when.values())))
            self._when = np.column_stack([when.get(step, np.ones(size, bool)) for step in kernels])
        self.give(**arrays)

    def give(self, **arrays: Any) -> None:
        """Use these arrays from now on. A name that no kernel asks for is passed over."""
        for name in arrays.keys() & self._slots.keys():
            value = arrays[name]
            array = value if isinstance(value, np.ndarray) else np.array(value, dtype=float)
            for slot, step, k in self._slots[name]:
                self._table[slot], self._rows[name] = step.locate(k, array)
            self._held[name] = array

    def run(self, stop: int, start: int = 0) -> None:
        if stop > min(self._rows.values()):
            raise IndexError(f"there are not {stop} rows of each array: {self._rows}")
        _loop(self._calls, self._when, start, stop)


@intrinsic
def _call(context: Any, address: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entry = ir.FunctionType(ir.VoidType(), [_WORD, _WORD]).as_pointer()
        builder.call(builder.inttoptr(arguments[0], entry), arguments[1:])
        return context.get_dummy_value()

    return numba.void(address, table, row), generate


@jit
def _loop(calls: NDArray[np.int64], when: NDArray[np.bool_], start: int, stop: int) -> None:
    for row in range(start, stop):
        for k in range(len(calls)):
            if not len(when) or when[row, k]:
                _call(calls[k, 0], calls[k, 1], row)  # type: ignore[call-arg]
