"""The checker's table of objects as an array of records, and the image of their labels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _solver
from ._errors import Rejected


def records(columns: dict[str, NDArray[Any]], count: int) -> NDArray[np.void]:
    # napari finds a label's row by the column "index".
    numbers = np.arange(1, count + 1)
    columns = {"label": numbers, **columns, "index": numbers}
    table = np.zeros(count, [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        table[name] = column
    return table


def places(rows: list[dict[str, Any]], key: str, dimension: int, kind: type) -> NDArray[Any]:
    """One row for each axis, in the array's order. The checker gives x first."""
    return np.array([row[key] for row in rows], kind).reshape(-1, dimension).T[::-1]


def counted(verdict: dict[str, Any]) -> list[dict[str, Any]]:
    return [row for row in verdict["objects"] if row.get("counted", True)]


def table_of(verdict: dict[str, Any]) -> NDArray[np.void]:
    rows, dimension = counted(verdict), len(verdict["complex"]["shape"])

    def by_axis(key: str, prefix: str, kind: type) -> dict[str, NDArray[Any]]:
        names = [prefix + axis for axis in "zyx"[-dimension:]]
        return dict(zip(names, places(rows, key, dimension, kind), strict=True))

    if "barcode" in verdict:
        never = np.inf if verdict["barcode"]["order"] == "ascending" else -np.inf
        births = np.array([row["birth"] for row in rows], float)
        deaths = np.array([never if row["death"] is None else row["death"] for row in rows], float)
        return records({**by_axis("peak", "", int), "birth": births, "death": deaths}, len(rows))
    sizes = np.array([row["size"] for row in rows], int)
    box = {**by_axis("min", "min_", int), **by_axis("max", "max_", int)}
    return records({"size": sizes, **by_axis("centroid", "", float), **box}, len(rows))


def bar_pixels_of(verdict: dict[str, Any], is_signal: bool) -> list[NDArray[np.int64]]:
    dimension = len(verdict["complex"]["shape"])
    nowhere, axes = [-1] * dimension, slice(0, 1) if is_signal else slice(None, None, -1)
    listed = ([[born, dies or nowhere] for born, dies in degree] for degree in verdict["bar_pixels"])
    return [np.array(bars, np.int64).reshape(-1, 2, dimension)[..., axes] for bars in listed]


def labels_of(certificate: bytes, verdict: dict[str, Any]) -> NDArray[np.uint32]:
    rows, labels = counted(verdict), np.zeros(verdict["complex"]["shape"], np.uint32)
    numbers = np.arange(1, len(rows) + 1)
    if "barcode" in verdict:
        labels[tuple(places(rows, "peak", labels.ndim, int))] = numbers
        return labels
    # The solver paints them, and must agree with the checker on the size and the first pixel of each.
    _solver.label(certificate, labels)
    sizes = np.bincount(labels[labels != 0], minlength=1)[1:]
    firsts = labels[tuple(places(rows, "first", labels.ndim, int))]
    if sizes.tolist() != [row["size"] for row in rows] or not np.array_equal(firsts, numbers):
        raise Rejected("the labels are not the objects that the checker found")
    return labels
