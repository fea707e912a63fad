"""Pass Python's values to a kernel as one block of 64-bit words, and read them there again.

A number takes one word. An array takes its address, followed by its shape.
"""

import struct
import threading
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Kind = Any
"""The class of a number, an array's (dtype, dimensions), or a named tuple's (class, kinds)."""
_FLOAT, _INTEGER = struct.Struct("d").pack, struct.Struct("q").pack


class Packed(NamedTuple):
    kinds: tuple[Kind, ...]
    words: bytes
    copies: list[tuple[NDArray[Any], NDArray[Any]]]
    """Each array whose values do not lie side by side in memory, with the copy that was passed."""

    def copy_back(self) -> None:
        for original, copy in self.copies:
            if original.flags.writeable:
                original[...] = copy


class _Recent(threading.local):
    """The last named tuple of each class. A filter gets the same ones hundreds of times."""

    def __init__(self) -> None:
        self.packed: dict[type, tuple[object, Packed]] = {}


_RECENT = _Recent()


def _pack_named(values: tuple[object, ...]) -> Packed:
    last, packed = _RECENT.packed.get(type(values), (None, None))
    if last is not values or packed is None or packed.copies:
        packed = pack(values)
        _RECENT.packed[type(values)] = values, packed
    return packed


def pack(values: tuple[object, ...]) -> Packed:
    """Return the words for `values`. They are valid only while those values exist."""
    kinds: list[Kind] = []
    words, copies = list[bytes](), []
    for value in values:
        if isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                copies.append((value, np.ascontiguousarray(value)))
            array = value if value.flags.c_contiguous else copies[-1][1]
            kinds.append((array.dtype.type, array.ndim))
            words += map(_INTEGER, (array.ctypes.data, *array.shape))
        elif isinstance(value, tuple):
            inner = _pack_named(value)
            kinds.append((type(value), inner.kinds))
            words.append(inner.words)
            copies += inner.copies
        elif isinstance(value, float | np.floating):
            kinds.append(float)
            words.append(_FLOAT(value))
        else:
            kinds.append(bool if isinstance(value, bool | np.bool_) else int)
            words.append(_INTEGER(bool(value) if kinds[-1] is bool else value))
    return Packed(tuple(kinds), b"".join(words), copies)


def _expression(kind: Kind, places: Iterator[int], names: dict[str, object]) -> str:
    """Return the source that reads one value from the next `places`. It adds to `names`."""
    if kind is float:
        return f"floats[{next(places)}]"
    if kind in (int, bool):
        return f"{kind.__name__}(words[{next(places)}])"
    made, parts = kind
    names[name := f"made_{len(names)}"] = made
    if isinstance(parts, tuple):
        return f"{name}({', '.join([_expression(part, places, names) for part in parts])})"
    address, *shape = (f"words[{next(places)}]" for _ in range(1 + parts))
    return f"carray(pointer({address}), ({', '.join(shape)},), {name})"


def unpacking(
    kernel: Callable[..., object], kinds: tuple[Kind, ...], returns: bool
) -> Callable[[int], float]:
    """Return a function for numba to compile, which calls `kernel` with the words at an address."""
    from numba import carray, types
    from numba.extending import intrinsic

    def emit(context: Any, builder: Any, _: object, args: Any) -> object:  # noqa: ANN401
        return builder.inttoptr(args[0], context.get_value_type(types.voidptr))

    pointer = intrinsic(lambda _context, _address: (types.voidptr(types.int64), emit))
    names: dict[str, Any] = {"kernel": kernel, "carray": carray, "pointer": pointer, "np": np}
    places = count()
    arguments = ", ".join([_expression(kind, places, names) for kind in kinds])
    size = next(places)
    source = f"""
def unpack(address):
    words = carray(pointer(address), ({size},), np.int64)
    floats = carray(pointer(address), ({size},), np.float64)
    result = kernel({arguments})
    return {"float(result)" if returns else 0.0}
"""
    exec(source, names | {"__name__": __name__}, found := dict[str, Callable[[int], float]]())
    return found["unpack"]
