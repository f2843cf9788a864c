"""Textbook homology on dense matrices of Python integers, as a route independent of both programs."""

import json
from itertools import combinations, product
from math import gcd

import numpy as np
from programs import DATA

RP2 = ["123", "134", "145", "156", "126", "235", "245", "246", "346", "356"]


def klein_bottle():
    """A 4 x 4 grid, with one pair of sides glued with a twist."""

    def vertex(x, y):
        return f"v{x % 4}{(y if x < 4 else -y) % 4}"

    squares = product(range(4), range(4), [(1, 0), (0, 1)])
    return [[vertex(x, y), vertex(x + a, y + b), vertex(x + 1, y + 1)] for x, y, (a, b) in squares]


def expected_cases():
    path = DATA / "expected.json"
    cases = json.loads(path.read_text()) if path.is_file() else []
    return [case for case in cases if case["group"] == "complexes"]


def zeros(rows, columns):
    return np.zeros((rows, columns), dtype=object)


def simplicial(facets):
    """The simplices of each degree, in lexicographic order, and the boundaries d1, d2, ..."""
    top = max(map(len, facets))
    cells = [sorted({s for f in facets for s in combinations(sorted(f), n + 1)}) for n in range(top)]
    d = [zeros(len(cells[k]), len(cells[k + 1])) for k in range(top - 1)]
    for k, matrix in enumerate(d):
        for j, simplex in enumerate(cells[k + 1]):
            for i in range(k + 2):
                matrix[cells[k].index(simplex[:i] + simplex[i + 1 :]), j] = (-1) ** i
    return cells, d


def invariant_factors(matrix, prime=0):
    """The diagonal of the Smith form. Modulo a prime it is all ones."""
    a = np.array(matrix, dtype=object)
    diagonal = []
    while True:
        a = a % prime if prime else a
        places = list(zip(*np.nonzero(a), strict=True))
        if not places:
            break
        r, c = min(places, key=lambda place: abs(a[place]))
        if prime:
            a[r] = a[r] * pow(a[r, c], -1, prime) % prime
        pivot = a[r, c]
        for i in np.nonzero(a[:, c])[0]:
            a[i] -= int(i != r) * (a[i, c] // pivot) * a[r]
        for j in np.nonzero(a[r])[0]:
            a[:, j] -= int(j != c) * (a[r, j] // pivot) * a[:, c]
        if np.count_nonzero(a[r]) == np.count_nonzero(a[:, c]) == 1:
            diagonal.append(abs(pivot))
            a[r, c] = 0
    for i, j in combinations(range(len(diagonal)), 2):
        divisor = gcd(diagonal[i], diagonal[j])
        diagonal[i], diagonal[j] = divisor, diagonal[i] * diagonal[j] // divisor
    return diagonal


def homology(d, prime=0):
    """Betti numbers and torsion, as a verdict gives them."""
    factors = [[], *(invariant_factors(matrix, prime) for matrix in d), []]
    cells = [d[0].shape[0], *(matrix.shape[1] for matrix in d)]
    betti = [n - len(factors[k]) - len(factors[k + 1]) for k, n in enumerate(cells)]
    return betti, [[str(x) for x in degree if x != 1] for degree in factors[1:]]


def betti_modulo(prime, betti, torsion):
    """By the universal coefficient theorem."""
    divisible = [0, *(sum(int(x) % prime == 0 for x in degree) for degree in torsion)]
    return [b + divisible[k] + divisible[k + 1] for k, b in enumerate(betti)]


def groups(verdict):
    return verdict["betti"], verdict["torsion"]


def disguised(random, diagonals, free):
    """A complex with these entries in each boundary and these Betti numbers, in a random basis."""
    ranks = [0, *map(len, diagonals), 0]
    cells = [ranks[k] + ranks[k + 1] + n for k, n in enumerate(free)]
    d = [zeros(cells[k], cells[k + 1]) for k in range(len(diagonals))]
    for k, diagonal in enumerate(diagonals):
        for i, value in enumerate(diagonal):
            d[k][ranks[k] + i, i] = value
    for k, n in enumerate(cells):
        for _ in range(4 * n if n > 1 else 0):
            (a, b), factor = random.sample(range(n), 2), random.choice([-2, -1, 1, 2])
            if k > 0:
                d[k - 1][:, a] += factor * d[k - 1][:, b]
            if k < len(d):
                d[k][b] -= factor * d[k][a]
    return d


def write_facets(path, facets):
    path.write_text("".join(" ".join(map(str, facet)) + "\n" for facet in facets))
    return path


def write_matrices(folder, matrices, stem="d"):
    paths = [folder / f"{stem}{k + 1}" for k in range(len(matrices))]
    for path, matrix in zip(paths, matrices, strict=True):
        entries = [f"{i + 1} {j + 1} {x}\n" for (i, j), x in np.ndenumerate(matrix) if x]
        path.write_text("{} {} M\n".format(*np.shape(matrix)) + "".join(entries) + "0 0 0\n")
    return paths


def read_market(path):
    lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("%")]
    (rows, columns, count), *entries = [list(map(int, line)) for line in lines]
    assert count == len(entries)
    matrix = zeros(rows, columns)
    for i, j, value in entries:
        matrix[i - 1, j - 1] = value
    return matrix
