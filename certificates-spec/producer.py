"""Writes a homcert certificate for a facet list, with nothing but Python's standard library.

    python3 producer.py FACETS [PRIME] > certificate.json

FACETS has one simplex a line, as whole numbers between spaces. The ring is Z unless PRIME is given.
The matrices are dense, so this suits a few hundred cells. See writing-certificates.md.
"""

import hashlib
import json
import sys
from itertools import combinations
from pathlib import Path

Matrix = list[list[int]]


def boundary(faces: list[tuple[int, ...]], simplices: list[tuple[int, ...]]) -> Matrix:
    signs = [{s[:i] + s[i + 1 :]: (-1) ** i for i in range(len(s))} for s in simplices]
    return [[column.get(face, 0) for column in signs] for face in faces]


def sparse(matrix: Matrix) -> list[list[int | str]]:
    return [[i, j, str(x)] for i, row in enumerate(matrix) for j, x in enumerate(row) if x]


class Complex:
    """A chain complex whose basis can change. g holds the new basis and f its inverse."""

    def __init__(self, cells: list[int], d: list[Matrix], prime: int) -> None:
        self.cells, self.prime = cells, prime
        self.d = [[[self.reduced(x) for x in row] for row in matrix] for matrix in d]
        self.f = [[[int(i == j) for j in range(n)] for i in range(n)] for n in cells]
        self.g = [[list(row) for row in matrix] for matrix in self.f]

    def reduced(self, x: int) -> int:
        return x % self.prime if self.prime else x

    def quotient(self, x: int, y: int) -> int:
        return x * pow(y, -1, self.prime) % self.prime if self.prime else x // y

    def add(self, k: int, a: int, factor: int, b: int) -> None:
        """Basis vector a of degree k gains factor times basis vector b."""
        for matrix in [self.g[k], *self.d[max(k - 1, 0) : k]]:
            for row in matrix:
                row[a] = self.reduced(row[a] + factor * row[b])
        for matrix in [self.f[k], *self.d[k : k + 1]]:
            matrix[b] = [self.reduced(y - factor * x) for x, y in zip(matrix[a], matrix[b], strict=True)]

    def diagonalize(self, k: int) -> list[tuple[int, int]]:
        """Brings d[k] to Smith's form, up to order and signs. Returns where its entries are."""
        d, pivots = self.d[k], []
        rows, columns = set(range(self.cells[k])), set(range(self.cells[k + 1]))
        while entries := [(abs(d[i][j]), i, j) for i in rows for j in columns if d[i][j]]:
            _, r, c = min(entries)
            others = [(i, j) for _, i, j in entries if (i, j) != (r, c)]
            for i in (i for i, j in others if j == c):
                self.add(k, r, self.quotient(d[i][c], d[r][c]), i)
            for j in (j for i, j in others if i == r):
                self.add(k + 1, j, -self.quotient(d[r][j], d[r][c]), c)
            if any(d[i][j] for i, j in others if i == r or j == c):
                continue  # a remainder is the next, smaller, pivot
            if not self.prime and (bad := [(i, j) for i in rows for j in columns if d[i][j] % d[r][c]]):
                i, j = bad[0]  # bring it into the pivot's row, to leave a remainder there
                self.add(k, i, -1, r)
                self.add(k + 1, j, -self.quotient(d[r][j], d[r][c]), c)
                continue
            pivots.append((r, c))
            rows.remove(r)
            columns.remove(c)
        return pivots


def certify(source: bytes, prime: int) -> dict[str, object]:
    lines = [{int(word) for word in line.split()} for line in source.splitlines() if line.split()]
    number = {label: i for i, label in enumerate(sorted(set().union(*lines)))}
    facets = [sorted(number[label] for label in line) for line in lines]
    top = max(map(len, facets)) - 1
    simplices = [sorted({s for f in facets for s in combinations(f, k + 1)}) for k in range(top + 1)]
    cells = [len(degree) for degree in simplices]

    # Step 0 changes basis: h = 0.
    c = Complex(cells, [boundary(simplices[k], simplices[k + 1]) for k in range(top)], prime)
    pivots = [c.diagonalize(k) for k in range(top)]
    maps: dict[str, list[Matrix]] = {"d": c.d, "f": c.f, "g": c.g, "h": [[] for _ in c.d]}
    change = {"kind": "explicit", "cells": cells} | {key: list(map(sparse, maps[key])) for key in maps}

    # Step 1 cancels the units. They lie alone in their rows and columns, so no V-path has a cycle.
    units = [[(i, j) for i, j in pivots[k] if prime or abs(c.d[k][i][j]) == 1] for k in range(top)]
    cancel = {"kind": "compact", "field": units}

    ranks = [0, *map(len, pivots), 0]
    factors = [[abs(c.d[k][i][j]) for i, j in set(pivots[k]) - set(units[k])] for k in range(top)]
    return {
        "format": "homcert",
        "version": 1,
        "ring": f"Z{prime or ''}",
        "complex": {"kind": "simplicial", "facets": facets},
        "sources": [{"name": "facets", "role": "data", "sha256": hashlib.sha256(source).hexdigest()}],
        "recipe": {},
        "derived": {"labels": [str(label) for label in number]},
        "steps": [change, cancel],
        "claim": {
            "betti": [cells[k] - ranks[k] - ranks[k + 1] for k in range(top + 1)],
            "torsion": [[str(x) for x in sorted(degree)] for degree in [*factors, []]],
        },
    }


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    print(json.dumps(certify(Path(sys.argv[1]).read_bytes(), int(sys.argv[2]) if sys.argv[2:] else 0)))
