"""Writes true certificates for small complexes."""

from random import Random

import numpy as np

from reference.codec import Document
from reference.complexes import (
    Complex,
    Dense,
    first_complex,
    identity,
    in_ring,
    inverse,
    is_unit,
    modulus_of,
    sparse,
    sweep,
    zeros,
)
from reference.homology import true_results
from reference.rules import Field, critical_cells, field_failures


def greedy_field(before: Complex, modulus: int, random: Random) -> Field:
    units = [
        (k, [*pair]) for k, d in enumerate(before.d) for pair, v in np.ndenumerate(d) if is_unit(v, modulus)
    ]
    random.shuffle(units)
    field: Field = [[] for _ in before.d]
    for k, pair in units:
        field[k].append(pair)
        if any(field_failures(before, field, modulus)):
            field[k].pop()
    return field


def homotopy(d: Dense, pairs: list[list[int]], modulus: int) -> Dense:
    """h = h₀ Σ (−δh₀)^i."""
    term, delta = zeros(*d.T.shape), d.copy()
    for source, target in pairs:
        term[target, source] = inverse(d[source, target], modulus)
        delta[source, target] = 0
    h, factor = 0 * term, -delta @ term
    while term.any():
        h, term = h + term, in_ring(term @ factor, modulus)
    return h


def explicit_step(cells: list[int], modulus: int, **maps: list[Dense]) -> Document:
    written = {name: [sparse(in_ring(m, modulus)) for m in matrices] for name, matrices in maps.items()}
    return {"kind": "explicit", "cells": cells, **written}


def field_step(before: Complex, field: Field, modulus: int) -> Document:
    critical = critical_cells(before.cells, field)
    h = [homotopy(d, pairs, modulus) for d, pairs in zip(before.d, field, strict=True)]
    f, g = [], []
    for k, size in enumerate(before.cells):
        f.append((identity(size) - (before.d[k] @ h[k] if k < len(h) else 0))[critical[k]])
        g.append((identity(size) - (h[k - 1] @ before.d[k - 1] if k else 0))[:, critical[k]])
    d = [f[k] @ matrix @ g[k + 1] for k, matrix in enumerate(before.d)]
    return {**explicit_step([len(group) for group in critical], modulus, d=d, f=f, g=g, h=h), "field": field}


class BasisChange:
    """Brings each d to Smith's form over Z, and keeps the change as f and g."""

    def __init__(self, before: Complex) -> None:
        self.d = [matrix.copy() for matrix in before.d]
        self.f = [identity(size) for size in before.cells]
        self.g = [identity(size) for size in before.cells]
        for k in range(len(self.d)):
            self.diagonalise(k)

    def shear(self, k: int, cell: int, other: int, times: int) -> None:
        """In degree k, cell + times · other takes the place of cell."""
        for matrix in [self.g[k], *self.d[max(k - 1, 0) : k]]:
            matrix[:, cell] += times * matrix[:, other]
        for matrix in [self.f[k], *self.d[k : k + 1]]:
            matrix[other] -= times * matrix[cell]

    def diagonalise(self, k: int) -> None:
        d = self.d[k]
        done: set[int] = set()
        while entries := [(abs(v), i, j) for (i, j), v in np.ndenumerate(d) if v and i not in done]:
            size, row, column = min(entries)
            in_line = [(i, j) for _, i, j in entries if (i == row) != (j == column)]
            undivided = [(i, j) for value, i, j in entries if value % size]
            if not in_line and not undivided:
                done.add(row)
                continue
            i, j = (in_line or undivided)[0]
            if not in_line:
                self.shear(k, i, row, -1)
            if j == column:
                self.shear(k, row, i, int(d[i, j] // d[row, column]))
            else:
                self.shear(k + 1, j, column, -int(d[row, j] // d[row, column]))


def result_of(step: Document) -> Complex:
    return first_complex({**step, "kind": "matrices"})


def certify(head: Document, form: str, seed: int = 0) -> Document:
    """`form` is explicit, bare (explicit without fields), compact, or sweep (compact, after the sweep)."""
    modulus, random = modulus_of(head), Random(seed)
    reached = first_complex(head["complex"])
    steps: list[Document] = []
    while True:
        is_sweep = form == "sweep" and not steps
        field = sweep(head["complex"]) if is_sweep else greedy_field(reached, modulus, random)
        if is_sweep or any(field):
            step = field_step(reached, field, modulus)
            compact = {"kind": "compact", "cells": step["cells"], "field": "sweep" if is_sweep else field}
            bare = {key: value for key, value in step.items() if key != "field"}
            steps.append({"explicit": step, "bare": bare}.get(form, compact))
        elif not modulus and changes_something(change := BasisChange(reached), reached):
            h = [0 * d.T for d in reached.d]
            steps.append(step := explicit_step(reached.cells, 0, d=change.d, f=change.f, g=change.g, h=h))
        else:
            break
        reached = result_of(step)
    claim = {key: value for key, value in true_results(head).items() if key != "ring"}
    return {"format": "homcert", "version": 1, **head, "steps": steps, "claim": claim}


def changes_something(change: BasisChange, before: Complex) -> bool:
    return any((a != b).any() for a, b in zip(change.d, before.d, strict=True))
