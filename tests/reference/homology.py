"""Homology straight from the first complex, by Smith's form. It never looks at a step."""

from itertools import combinations
from math import gcd, lcm

from reference.codec import Document
from reference.complexes import Dense, count, first_complex, in_ring, modulus_of


def invariant_factors(matrix: Dense) -> list[int]:
    rows: list[list[int]] = matrix.tolist()
    diagonal = []
    while entries := [(abs(v), i, j) for i, row in enumerate(rows) for j, v in enumerate(row) if v]:
        size, i, j = min(entries)
        pivot_row, pivot = rows[i], rows[i][j]
        for r, row in enumerate(rows):
            if r != i and (quotient := row[j] // pivot):
                rows[r] = [a - quotient * b for a, b in zip(row, pivot_row, strict=True)]
        if sum(row[j] != 0 for row in rows) > 1:
            continue  # a remainder is the next pivot
        rows[i] = [v if column == j else v % pivot for column, v in enumerate(pivot_row)]
        if sum(v != 0 for v in rows[i]) == 1:
            diagonal.append(size)
            del rows[i]
    for a, b in combinations(range(len(diagonal)), 2):
        diagonal[a], diagonal[b] = gcd(diagonal[a], diagonal[b]), lcm(diagonal[a], diagonal[b])
    return diagonal


def true_results(document: Document) -> Document:
    """What a verified verdict must say. Raises ValueError if there is no complex."""
    modulus = modulus_of(document)
    first = first_complex(document["complex"])
    if any(in_ring(a @ b, modulus).any() for a, b in zip(first.d, first.d[1:], strict=False)):
        raise ValueError("the matrices are no complex")
    factors = [*map(invariant_factors, first.d), []]
    ranks = [sum(in_ring(factor, modulus) != 0 for factor in group) for group in factors]
    results = {
        "ring": document["ring"],
        "betti": [cells - ranks[k] - ranks[k - 1] for k, cells in enumerate(first.cells)],
        "torsion": [[str(factor) for factor in group if factor > 1 and not modulus] for group in factors],
    }
    return results if (objects := count(document)) is None else {**results, "count": objects}
