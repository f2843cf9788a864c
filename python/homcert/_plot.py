"""Pictures of a result. Only this module imports matplotlib."""

from typing import Any, Protocol

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from . import _solver
from ._errors import InputError
from ._request import Request

# Magenta and green stay apart for readers with a weak sense of red and green.
COLOURS = {1: [(1, 1, 1)], 2: [(1, 0, 1), (0, 1, 0)], 3: [(1, 0, 0), (0, 1, 0), (0, 0, 1)]}


class Result(Protocol):
    """What a picture needs of a result."""

    certificate: bytes
    verdict: dict[str, Any]
    ring: str
    betti: list[int]
    count: int | None
    bars: list[NDArray[np.float64]]
    _request: Request

    @property
    def labels(self) -> NDArray[np.uint32] | None: ...


def plot(result: Result, ax: Axes | None, z: int | None) -> Axes:
    labels = None if result.bars else result.labels
    depth = len(labels) if labels is not None and labels.ndim == 3 else 1
    if z is not None and not 0 <= z < depth:
        raise InputError(f"`z` must be from 0 to {depth - 1}, not {z}")
    if ax is None:
        ax = plt.subplots(layout="constrained")[1]
    if result.bars:
        draw_diagram(result, ax)
    elif labels is None:
        draw_betti_numbers(result, ax)
    else:
        draw_outlines(result, ax, labels.reshape(depth, *labels.shape[-2:]), depth // 2 if z is None else z)
    if result.verdict["source"] == "not compared":
        ax.set_title(ax.get_title() + "\nnot compared with any source")
    return ax


def brightness(pixels: NDArray[Any]) -> NDArray[Any]:
    finite = pixels[np.isfinite(pixels)].astype(float)
    if finite.size == 0:
        return np.zeros(pixels.shape)
    low, high = np.percentile(finite, [0.5, 99.8])
    if high <= low:
        low, high = min(finite.min(), 0), finite.max()
    shown: NDArray[Any] = np.nan_to_num((pixels - low) / ((high - low) or 1)).clip(0, 1)
    return shown


def background(result: Result, labels: NDArray[Any], z: int) -> NDArray[Any]:
    try:
        buffers = _solver.markers(result.certificate, result._request)
    except ValueError:
        # The sources were not given, or have changed since.
        return np.stack([0.5 * (labels[z] != 0)] * 3, axis=-1)
    slices = [np.frombuffer(buffer, np.float32).reshape(labels.shape)[z] for buffer in buffers]
    layers = zip(map(brightness, slices), COLOURS[len(slices)], strict=True)
    picture: NDArray[Any] = np.sum([np.multiply.outer(layer, colour) for layer, colour in layers], axis=0)
    return picture


def outlines(labels: NDArray[Any]) -> NDArray[Any]:
    """The sides between pixels of different labels, as pairs of (x, y)."""
    framed = np.pad(labels, 1)
    upright = np.argwhere(framed[1:-1, 1:] != framed[1:-1, :-1])[:, ::-1] - 0.5
    level = np.argwhere(framed[1:, 1:-1] != framed[:-1, 1:-1])[:, ::-1] - 0.5
    return np.concatenate([np.stack([upright, upright + (0, 1)], 1), np.stack([level, level + (1, 0)], 1)])


def draw_outlines(result: Result, ax: Axes, labels: NDArray[Any], z: int) -> None:
    ax.imshow(background(result, labels, z))
    ax.add_collection(
        LineCollection(list(outlines(labels[z])), colors="#ffb000", linewidths=0.7), autolim=False
    )
    where = f" in the volume; slice z={z}" if len(labels) > 1 else ""
    ax.set(title=f"Verified count: {result.count}{where}", xlabel="x", ylabel="y")


def draw_diagram(result: Result, ax: Axes) -> None:
    ends = np.concatenate([bars.ravel() for bars in result.bars])
    ends = ends[np.abs(ends) < 1e300]  # an infinite pixel has the largest float as its level
    low, high = (ends.min(), ends.max()) if ends.size else (0, 1)
    margin = (high - low) / 12 or 1
    first, last = (low - margin, high + margin)
    if result.verdict["barcode"]["order"] == "descending":
        first, last = last, first
    ax.plot([first, last], [first, last], color="0.6", linewidth=0.8)
    ax.axhline(last, color="0.6", linewidth=0.8, linestyle="--")
    ax.annotate("never ends", (last, last), (-12, 3), textcoords="offset points", ha="right", color="0.4")
    for degree, bars in enumerate(result.bars):
        if len(bars):
            births, deaths = bars.clip(low - margin, high + margin).T
            ax.scatter(births, deaths, s=12, alpha=0.6, linewidths=0, label=f"degree {degree}: {len(bars):,}")
    beyond = last + (last - first) / 15
    ax.set(xlim=(first, beyond), ylim=(first, beyond), xlabel="birth", ylabel="death", aspect="equal")
    ax.set_title("Verified barcode" + ("" if result.count is None else f"; count {result.count}"))
    if ends.size:
        ax.legend(loc="lower right")


def draw_betti_numbers(result: Result, ax: Axes) -> None:
    degrees = range(len(result.betti))
    ax.bar_label(ax.bar(degrees, result.betti))
    ax.set(title=f"Verified Betti numbers over {result.ring}", xlabel="degree", xticks=degrees, yticks=[])
