"""From what a caller gives to the sources of a request."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._complexes import is_complex
from ._errors import InputError, warn_of
from ._request import Array, Source

Path = str | os.PathLike[str]


def is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def with_slashes(path: Path) -> bytes:
    """As the native code spells a path on every system."""
    return os.fsencode(path).replace(os.fsencode(os.sep), b"/")


def path_bytes(path: Path) -> bytes:
    name = with_slashes(path)
    if not name or b"\0" in name:
        raise InputError(f"{os.fspath(path)!r} is not the name of a file")
    return b"./-" if name == b"-" else name  # to the programs, that is standard input


def could_be_facets(rows: NDArray[Any]) -> bool:
    if rows.ndim != 2 or rows.dtype.kind not in "iu" or rows.size == 0 or 0 <= rows.min() <= rows.max() <= 1:
        return False
    return all(len(set(row)) == len(row) for row in rows.tolist())


def as_ndarray(given: object, name: str) -> NDArray[Any]:
    if isinstance(given, bytes | bytearray):
        raise TypeError(f"{name}: bytes are not an image; give an array or the path of a file")
    if is_complex(given):
        raise TypeError(f"{name}: a complex must be given by itself, and not as an image or a region")
    if hasattr(given, "recordmask") and np.ma.is_masked(given):
        raise InputError(f"{name} is a masked array; give array.filled(0), or the mask as `region`")
    if not isinstance(given, list | tuple):
        array = np.asarray(given)
        if array.dtype == object and not isinstance(given, np.ndarray):
            raise TypeError(f"{name}: {type(given).__name__} is neither an array nor a path")
        return array
    if any(map(is_path, given)):
        raise TypeError(f"{name} is a list of paths; give each as an argument of its own")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length; give facets as homcert.Facets(...)") from None
    if could_be_facets(array):
        raise InputError(f"{name} could be facets or pixels; give homcert.Facets(...) or numpy.array(...)")
    return array


def array_source(given: object, name: str) -> Array:
    """Copies only an array that is not already as the native code reads it."""
    array = as_ndarray(given, name)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "biuf":
        raise InputError(f"{name} has the dtype {array.dtype}; it must hold booleans, integers or floats")
    if array.ndim == 0 or array.size == 0:
        raise InputError(
            f"{name} has the shape {array.shape}; an image is (x,), (y, x) or (z, y, x), and not empty"
        )
    code = f"f{min(max(size, 4), 8)}" if kind == "f" else f"{kind}{size}"
    samples = np.require(array, code, ["C", "A"])
    if size > 8 and not np.array_equal(samples, array, equal_nan=True):
        warn_of([f"{name}: its long doubles are rounded to 64 bits."], 0)
    # A signal is an image of one row.
    return Array(name, code, np.atleast_2d(samples).shape, samples)


def source_of(given: Any, name: str) -> Source:
    return path_bytes(given) if is_path(given) else array_source(given, name)


def sources_of(given: Sequence[object]) -> tuple[Source, ...]:
    numbers = [""] if len(given) == 1 else range(1, len(given) + 1)
    return tuple(source_of(one, f"array{number}.npy") for one, number in zip(given, numbers, strict=True))


def region_of(given: object) -> Source | None:
    return None if given is None else source_of(given, "region.npy")
