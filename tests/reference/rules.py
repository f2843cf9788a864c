"""Every rule of the spec's section 6. A checker stops at the first that fails; this finds them all."""

from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter
from math import isqrt
from typing import Any

import numpy as np

from reference.codec import Document
from reference.complexes import (
    Complex,
    Dense,
    count,
    dense,
    first_complex,
    identity,
    in_ring,
    inverse,
    is_unit,
    modulus_of,
    sweep,
    zeros,
)

Field = list[list[list[int]]]


def whole(maps: list[Dense], to: list[int], of: list[int], shift: int) -> Dense:
    """A graded map as one matrix on the cells of all degrees."""
    result = zeros(sum(to), sum(of))
    for k, block in enumerate(maps, 1 if shift < 0 else 0):
        row, column = sum(to[: k + shift]), sum(of[:k])
        result[row : row + block.shape[0], column : column + block.shape[1]] = block
    return result


def paired(field: Field) -> list[tuple[int, int]]:
    """The degree and number of both cells of each pair."""
    return [(k + side, pair[side]) for k, pairs in enumerate(field) for pair in pairs for side in (0, 1)]


def critical_cells(cells: list[int], field: Field) -> list[list[int]]:
    taken = set(paired(field))
    return [[cell for cell in range(size) if (k, cell) not in taken] for k, size in enumerate(cells)]


def field_failures(before: Complex, field: Field, modulus: int) -> Iterator[str]:
    cells = paired(field)
    if any(cell >= before.cells[k] for k, cell in cells):
        yield "field"
        return
    units = [is_unit(d[s, t], modulus) for d, pairs in zip(before.d, field, strict=True) for s, t in pairs]
    if len(set(cells)) < len(cells) or not all(units):
        yield "field"
    for d, pairs in zip(before.d, field, strict=True):
        below = {s: [o for o, _ in pairs if o != s and in_ring(d[o, t], modulus)] for s, t in pairs}
        try:
            TopologicalSorter(below).prepare()
        except CycleError:
            yield "nilpotency"


def flowed(d: Dense, pairs: list[list[int]], rows: list[int], columns: list[int], modulus: int) -> Dense:
    """One matrix of d', by the recursion of section 6.7."""
    target = {s: t for s, t in pairs}
    d = in_ring(d, modulus)

    def flow_of_boundary(cell: int, without: int = -1) -> Any:
        faces = [face for face in range(len(d)) if face != without and d[face, cell]]
        return sum((d[face, cell] * flow(face) for face in faces), np.zeros(len(rows), dtype=object))

    @cache
    def flow(cell: int) -> Any:
        if cell not in target:
            return np.array([int(cell == row) for row in rows], dtype=object)
        return -inverse(d[cell, target[cell]], modulus) * flow_of_boundary(target[cell], cell)

    result = zeros(len(rows), len(columns))
    for j, cell in enumerate(columns):
        result[:, j] = in_ring(flow_of_boundary(cell), modulus)
    return result


class Judge:
    """Goes on past a failure as a checker without that rule would, so that `failed` is complete."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.modulus = modulus_of(document)
        self.failed: set[str] = set()

    def require(self, check: str, holds: object) -> None:
        if not holds:
            self.failed.add(check)

    def require_zero(self, check: str, matrix: Dense) -> None:
        self.require(check, not in_ring(matrix, self.modulus).any())

    def fitted(self, items: list[Any], length: int, filler: Any) -> list[Any]:
        self.require("shape", len(items) == length)
        return (items + [filler] * length)[:length]

    def maps(self, matrices: list[Any], rows: list[int], columns: list[int]) -> list[Dense]:
        shapes = list(zip(rows, columns, strict=False))
        result = []
        for entries, (height, width) in zip(self.fitted(matrices, len(shapes), []), shapes, strict=True):
            self.require("shape", all(row < height and column < width for row, column, _ in entries))
            result.append(dense(entries, height, width))
        return result

    def head(self) -> Complex:
        subject, recipe = self.document["complex"], self.document.get("recipe", {})
        self.require("ring", all(self.modulus % n for n in range(2, isqrt(self.modulus) + 1)))
        connectivity, triangulated = subject.get("connectivity", "full"), subject["kind"] == "triangulated"
        self.require("recipe", recipe.get("connectivity", connectivity) == connectivity)
        self.require("recipe", recipe.get("triangulate", triangulated) is triangulated)
        if subject["kind"] == "matrices":
            cells = subject["cells"]
            self.require("shape", cells)
            first = Complex(cells, self.maps(subject["d"], cells, cells[1:]))
        else:
            first = first_complex(subject)
        for lower, upper in zip(first.d, first.d[1:], strict=False):
            self.require_zero("dd=0", lower @ upper)
        return first

    def identities(self, before: Complex, after: Complex, step: Document, blocks: list[Dense]) -> None:
        old, new = before.cells, after.cells
        d, e = whole(before.d, old, old, -1), whole(after.d, new, new, -1)
        f = whole(self.maps(step["f"], new, old), new, old, 0)
        g = whole(self.maps(step["g"], old, new), old, new, 0)
        h = whole(blocks, old, old, 1)
        self.require_zero("d'd'=0", e @ e)
        self.require_zero("fd=d'f", f @ d - e @ f)
        self.require_zero("dg=gd'", d @ g - g @ e)
        self.require_zero("fg=id", f @ g - identity(sum(new)))
        self.require_zero("gf+dh+hd=id", g @ f + d @ h + h @ d - identity(sum(old)))
        self.require_zero("fh=0", f @ h)
        self.require_zero("hg=0", h @ g)
        self.require_zero("hh=0", h @ h)

    def inverse(self, d: Dense, h: Dense, pairs: list[list[int]]) -> None:
        sources, targets = [s for s, _ in pairs], [t for _, t in pairs]
        block, outside = h[targets][:, sources], h.copy()
        outside[np.ix_(targets, sources)] = 0
        self.require_zero("inverse", outside)
        self.require_zero("inverse", d[sources][:, targets] @ block - identity(len(pairs)))

    def explicit(self, before: Complex, step: Document) -> Complex:
        cells = self.fitted(step["cells"], len(before.cells), 0)
        after = Complex(cells, self.maps(step["d"], cells, cells[1:]))
        h = self.maps(step["h"], before.cells[1:], before.cells)
        self.identities(before, after, step, h)
        if "field" in step:
            field = self.fitted(step["field"], len(before.d), [])
            self.failed.update(field_failures(before, field, self.modulus))
            if "field" not in self.failed:
                for item in zip(before.d, h, field, strict=True):
                    self.inverse(*item)
        return after

    def compact(self, before: Complex, step: Document, is_first: bool) -> Complex:
        field, subject = step["field"], self.document["complex"]
        if field == "sweep":
            allowed = is_first and subject["kind"] == "cubical"
            self.require("field", allowed)
            field = sweep(subject) if allowed else [[] for _ in before.d]
        field = self.fitted(field, len(before.d), [])
        faults = set(field_failures(before, field, self.modulus))
        self.failed |= faults
        critical = critical_cells(before.cells, field)
        cells = [len(group) for group in critical]
        self.require("shape", step.get("cells", []) in ([], cells))
        # A field that is not admissible has no flow. Zero stands in for d' then.
        d = [
            zeros(cells[k], cells[k + 1])
            if faults
            else flowed(before.d[k], pairs, critical[k], critical[k + 1], self.modulus)
            for k, pairs in enumerate(field)
        ]
        return Complex(cells, d)

    def ending(self, last: Complex) -> None:
        torsion: list[list[int]] = [[] for _ in last.cells]
        for k, matrix in enumerate(last.d):
            d = in_ring(matrix, self.modulus)
            torsion[k] = factors = sorted(abs(value) for value in d.flat if value)
            self.require("normal form", not any(is_unit(value, self.modulus) for value in factors))
            self.require("normal form", all(((d != 0).sum(axis) <= 1).all() for axis in (0, 1)))
            self.require("normal form", all(b % a == 0 for a, b in zip(factors, factors[1:], strict=False)))
        betti = [size - len(torsion[k]) - len(torsion[k - 1]) for k, size in enumerate(last.cells)]
        claim = self.document["claim"]
        self.require("claim", claim["betti"] == betti)
        self.require("claim", [list(map(int, group)) for group in claim["torsion"]] == torsion)
        self.require("claim", "count" not in claim or claim["count"] == count(self.document))


def failed_checks(document: Document) -> set[str]:
    """The document must be well formed."""
    judge = Judge(document)
    reached = judge.head()
    for number, step in enumerate(document["steps"]):
        is_explicit = step["kind"] == "explicit"
        reached = judge.explicit(reached, step) if is_explicit else judge.compact(reached, step, number == 0)
    judge.ending(reached)
    return judge.failed
