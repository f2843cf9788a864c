"""Complexes in memory: facets, GUDHI's simplex trees, and SciPy's sparse matrices. Neither is imported."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._request import Matrices, Simplices


class Facets:
    """A simplicial complex: these simplices and all their faces.

    A vertex is a whole number or a string. For a barcode, `levels` says when each simplex enters; a face
    that is not listed enters with the first simplex that has it.
    """

    def __init__(self, simplices: Iterable[Iterable[int | str]], levels: ArrayLike | None = None) -> None:
        self._vertices = numbered(simplices)
        self._levels = None if levels is None else as_levels(levels)

    def __repr__(self) -> str:
        return f"<homcert.Facets: {len(self._vertices)} simplices>"


def numbered(simplices: Iterable[Iterable[int | str]]) -> list[list[int]]:
    """Numbers stay as they are if a certificate can hold them, so that it names the caller's vertices."""
    rows = simplices.tolist() if isinstance(simplices, np.ndarray) else list(simplices)
    if any(isinstance(row, str | bytes) or not hasattr(row, "__iter__") for row in rows):
        raise InputError("each facet must be a list of its vertices")
    facets: list[list[Any]] = [list(row) for row in rows]
    labels = dict.fromkeys(vertex for facet in facets for vertex in facet)
    for label in labels:
        if not isinstance(label, Integral | str):
            raise InputError(f"a vertex must be a whole number or a string, not {label!r}")
    if all(not isinstance(label, str) and 0 <= label < 2**31 - 1 for label in labels):
        number = {label: int(label) for label in labels}
    else:
        number = {label: place for place, label in enumerate(labels)}
    return [[number[vertex] for vertex in facet] for facet in facets]


def as_levels(given: ArrayLike) -> list[float]:
    array = np.asarray(given)
    if array.ndim != 1 or array.dtype.kind not in "biuf":
        raise InputError("levels must be a list of real numbers, one for each cell")
    levels: list[float] = array.astype(float).tolist()
    if array.dtype.kind in "iu" and levels != array.tolist():
        raise InputError("a level is too large for a float to hold it exactly")
    return levels


def is_sparse(given: object) -> bool:
    return hasattr(given, "tocoo")


def is_simplex_tree(given: object) -> bool:
    return hasattr(given, "get_simplices")


def is_complex(given: object) -> bool:
    if isinstance(given, list | tuple):
        return any(map(is_sparse, given))
    return isinstance(given, Facets) or is_simplex_tree(given) or is_sparse(given)


def entries_of(matrix: Any, name: str) -> NDArray[np.int64]:
    listed = matrix.tocoo(copy=True)
    values = listed.data
    fits = values.dtype.kind in "biuf" and np.all(
        (values == np.floor(values)) & (np.abs(values * 1.0) < 2**62)
    )
    if not fits:
        raise InputError(f"{name} must hold whole numbers below 2^62")
    # SciPy adds the entries at one place in their own type, which may overflow.
    listed.data = values.astype(np.int64)
    if np.abs(listed.data * 1.0).sum() >= 2**63 and listed.astype(float).tocsr().nnz < listed.nnz:
        raise InputError(f"{name} has large entries at one place; add them first")
    listed.sum_duplicates()
    return np.column_stack([listed.row, listed.col, listed.data]).astype(np.int64)


def matrices_of(given: Sequence[Any], levels: Sequence[ArrayLike] | None) -> Matrices:
    for k, matrix in enumerate(given, 1):
        if not is_sparse(matrix) or len(matrix.shape) != 2:
            raise TypeError(f"d{k} must be a sparse matrix, as the other boundary matrices are")
        if k > 1 and matrix.shape[0] != given[k - 2].shape[1]:
            raise InputError(
                f"d{k} has {matrix.shape[0]} rows, but d{k - 1} has {given[k - 2].shape[1]} columns; "
                "give d1, d2, ... in order, with a column for each cell's boundary"
            )
    cells = [int(given[0].shape[0]), *(int(matrix.shape[1]) for matrix in given)]
    lists = None if levels is None else [as_levels(degree) for degree in levels]
    if lists is not None and list(map(len, lists)) != cells:
        raise InputError(f"levels must have a list for each degree, of the lengths {cells}")
    return Matrices("matrices", cells, [entries_of(d, f"d{k}") for k, d in enumerate(given, 1)], lists)


def complex_of(given: Sequence[Any], levels: Any = None) -> Simplices | Matrices:
    """`given` has a complex. `levels` take the place of any that it has."""
    first = given[0]
    if len(given) == 1 and isinstance(first, list | tuple):
        given = first
    if any(map(is_sparse, given)):
        return matrices_of(given, levels)
    if len(given) > 1:
        raise TypeError("a complex must be given by itself")
    if is_simplex_tree(first):
        simplices = list(first.get_simplices())
        first = Facets([simplex for simplex, _ in simplices], [level for _, level in simplices])
    return Simplices("facets", first._vertices, first._levels if levels is None else as_levels(levels))
