"""A verified answer."""

from __future__ import annotations

import html
import json
import os
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _solver
from ._errors import InputError, from_the_solver, printable, sentences
from ._objects import bar_pixels_of, labels_of, table_of
from ._recipe import flag_text
from ._request import Array, Request
from ._sources import Path, path_bytes
from ._verdict import UNLIMITED, Verified, verify

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result:
    """What the checker verified. Each figure is taken from its verdict, and none from the solver."""

    certificate: bytes
    """The proof, as homcert-check reads it."""
    verdict: dict[str, Any]
    """All of the verdict, as `homcert-check --json` prints it."""
    ring: str
    betti: list[int]
    """The Betti numbers by degree: objects, holes or tunnels, cavities. A barcode has `betti_at` instead."""
    torsion: list[list[int]]
    """Over Z, the orders of the torsion factors, by degree."""
    count: int | None
    """The objects of an image that pass the size filter, or the peaks of a barcode with a prominence."""
    bars: list[NDArray[np.float64]]
    """Of a barcode: an (n, 2) array of (birth, death) for each degree that was computed. ±inf never ends."""
    recipe: dict[str, Any] | None
    """This and the rest are known only if the sources were replayed."""
    thresholds: list[float] | None
    puncta: list[int] | None
    """Each marker's own count."""
    chance: int | None
    """The count with the last marker moved aside."""
    warnings: list[str]

    def __init__(self, certificate: bytes, verified: Verified, request: Request) -> None:
        verdict = verified.verdict
        derived = verdict.get("derived", {})
        self.certificate, self.verdict, self.ring = certificate, verdict, verdict["ring"]
        self.betti = verdict.get("betti", [])
        # int() itself refuses text of more than 4,300 digits.
        self.torsion = [[int(Decimal(order)) for order in degree] for degree in verdict.get("torsion", [])]
        self.count = verdict.get("count")
        self.bars = [np.frombuffer(degree, np.float64).reshape(-1, 2) for degree in verified.bars]
        self.recipe = verdict.get("recipe")
        self.thresholds = derived.get("thresholds")
        self.puncta = derived.get("puncta")
        self.chance = derived.get("chance")
        self.warnings = derived.get("warnings", [])
        self._summary, self._request = verified.summary, request.anchored()
        if request.region is None and request.recipe is not None:
            # Only the recipe has named this file.
            named = [s["file"] for s in verdict.get("sources", []) if s["role"] == "region"]
            if named and os.path.exists(named[0]):
                self._request = request._replace(region=os.fsencode(named[0])).anchored()

    @property
    def diagrams(self) -> list[NDArray[np.float64]]:
        """The bars with each birth below its death, as GUDHI and persim need them.

        These are `bars` themselves if dark pixels enter first, and else those of the negated image.
        """
        ascending = self.verdict.get("barcode", {}).get("order") == "ascending"
        return self.bars if ascending else [0 - degree for degree in self.bars]

    def betti_at(self, threshold: float) -> list[int]:
        """Of a barcode: the Betti numbers at this threshold, for which the checker runs again.

        An image has the pixels >= threshold, or if dark ones enter first those < threshold, as the mask of
        `homology` has. A complex has the cells <= threshold.
        """
        if not self.bars:
            raise InputError("only a barcode has Betti numbers at a threshold; this result has `betti`")
        betti: list[int] = self._check_again(at=flag_text("threshold", threshold))["betti"]
        return betti

    @cached_property
    def objects(self) -> NDArray[np.void] | None:
        """A record for each counted object or peak, for `pandas.DataFrame` or napari's `features`."""
        return table_of(self._with_objects) if self._has_objects() else None

    @cached_property
    def bar_pixels(self) -> list[NDArray[np.int64]]:
        """Of an image's barcode: where each of `bars` is born and dies, for which the checker runs again.

        Each degree has an (n, 2, axes) array of indices, in the image's order. An endless bar dies at -1.
        """
        if not self.bars or "shape" not in self.verdict["complex"]:
            raise InputError("only the barcode of an image has pixels")
        arrays = [source for source in self._request.sources if isinstance(source, Array)]
        is_signal = bool(arrays) and arrays[0].samples.ndim == 1
        return bar_pixels_of(self._check_again(objects=True, lists_bars=True), is_signal)

    @cached_property
    def labels(self) -> NDArray[np.uint32] | None:
        """An image in which each counted object has its number, from 1. A peak is one pixel."""
        return labels_of(self.certificate, self._with_objects) if self._has_objects() else None

    def save(self, path: Path, *, overwrite: bool = False) -> None:
        """Writes the certificate, whole or not at all.

        It replaces a certificate. Any other file needs `overwrite=True`, and a source is never replaced.
        """
        request = self._request
        inputs = [*request.sources, request.region, request.recipe and request.recipe.path]
        paths = [one for one in inputs if isinstance(one, bytes)]
        with from_the_solver():
            _solver.save(self.certificate, path_bytes(path), paths, bool(overwrite))

    def plot(self, ax: Axes | None = None, *, z: int | None = None) -> Axes:
        """Draws the outlines of the counted objects, or a barcode's diagram. It needs matplotlib.

        `z` chooses the slice of a volume, from 0. By default it is the middle one.
        """
        try:
            from . import _plot
        except ModuleNotFoundError as error:
            raise ImportError("plot() needs matplotlib: pip install matplotlib") from error
        return _plot.plot(self, ax, z)

    def _own_warnings(self) -> list[str]:
        return sentences(self.verdict.get("derived", {}).get("warning_codes", []))

    def _has_objects(self) -> bool:
        return self.count is not None and ("barcode" not in self.verdict or "prominence" in self.verdict)

    def _check_again(self, **options: object) -> dict[str, Any]:
        return verify(self.certificate, Request(), {**options, "max_work": UNLIMITED}).verdict

    @cached_property
    def _with_objects(self) -> dict[str, Any]:
        return self._check_again(objects=True)

    def _lines(self) -> list[str]:
        compared = self.verdict["source"] != "not compared"
        lines = ["VERIFIED" if compared else "VERIFIED, but not compared with any source"]
        lines += [*self._summary, *(f"Warning: {warning}" for warning in self._own_warnings())]
        if self.thresholds:
            lines.append("Threshold: " + ", ".join(map(str, self.thresholds)))
        if self.recipe:
            lines.append("Recipe: " + json.dumps(self.recipe))
        names = [
            s["file"] + " (the region)" * (s["role"] == "region") for s in self.verdict.get("sources", [])
        ]
        if names:
            lines.append("Sources: " + printable(", ".join(names)))
        return lines

    def __repr__(self) -> str:
        return "\n  ".join(self._lines())

    def _repr_html_(self) -> str:
        heading, *lines = map(html.escape, self._lines())
        style = "border-left:4px solid #1a7f37;padding:.2em .8em"
        return f'<div class="tex2jax_ignore" style="{style}"><b>{heading}</b><br>{"<br>".join(lines)}</div>'
