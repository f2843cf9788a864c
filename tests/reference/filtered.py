"""A filtered complex (spec, sections 11.2 and 11.5), and its bars by a plain matrix reduction.

Nothing here looks at a step.
"""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from reference.codec import Document
from reference.complexes import Cell, Complex, cubes, first_complex, in_ring, modulus_of, simplices

Ranks = list[list[int]]  # by degree, and then by cell
Bars = list[list[list[int]]]  # by degree: [birth, death], as ranks
LEFT_OUT = ["punctum_min_size", "punctum_max_size", "exclude_edges", "fill_holes", "min_size", "max_size"]


def is_barcode(document: Document) -> bool:
    return "filtration" in document["complex"]


def short_key(document: Document, key: str) -> Any:
    """The value of a recipe's key that only version 3 reads (section 11.9), or None."""
    return document.get("recipe", {}).get(key) if document.get("version", 3) >= 3 else None


def wanted_degrees(document: Document, bars: Bars) -> Bars:
    most = short_key(document, "max_degree")
    return bars if most is None else bars[: most + 1]


def left_out(document: Document) -> set[str]:
    keys = LEFT_OUT[-2:] if short_key(document, "distance") is True else LEFT_OUT
    return set(document.get("recipe", {})).intersection(keys)


def never(subject: Document) -> int:
    return len(subject["filtration"]["levels"])


def exact(number: int | float) -> int | float:
    """What a JSON number means as a level."""
    return number if -(2**63) <= number < 2**64 else float(number)


def pixel_ranks(subject: Document) -> Any:
    return np.reshape(subject["filtration"]["ranks"][0], [1, *subject["shape"]][-3:])


def cube_rank(cell: Cell, image: Any, connectivity: str) -> int:
    if connectivity == "face":
        return int(max(image[vertex] for vertex in product(*({p // 2, (p + 1) // 2} for p in cell))))
    around = ({max(p - 1, 0) // 2, min(p // 2, side - 1)} for p, side in zip(cell, image.shape, strict=True))
    return int(min(image[pixel] for pixel in product(*around)))


def first_ranks(subject: Document) -> Ranks:
    listed: Ranks = subject["filtration"]["ranks"]
    if subject["kind"] == "matrices":
        return listed
    if subject["kind"] == "cubical":
        image = pixel_ranks(subject)
        return [
            [cube_rank(cell, image, subject["connectivity"]) for cell in group] for group in cubes(subject)
        ]
    facets = list(zip(map(set, subject["facets"]), listed[0], strict=True))
    return [
        [min(rank for facet, rank in facets if facet.issuperset(simplex)) for simplex in group]
        for group in simplices(subject["facets"])
    ]


def filtered_sweep(subject: Document) -> list[list[list[int]]]:
    cells, ranks = cubes(subject), first_ranks(subject)
    found = {cell: (k, i) for k, group in enumerate(cells) for i, cell in enumerate(group)}
    rank = {cell: ranks[k][i] for cell, (k, i) in found.items()}
    field: list[list[list[int]]] = [[] for _ in cells[1:]]
    last_paired = None
    for z, y, x in sorted(found):
        cell, following = (z, y, x), (z, y, x + 1)
        if cell != last_paired and rank[cell] == rank.get(following):
            (k, source), (_, target) = sorted([found[cell], found[following]])
            field[k].append([source, target])
            last_paired = following
    return field


def enters_before_a_face(first: Complex, ranks: Ranks, modulus: int) -> bool:
    return any(
        ranks[k][face] > ranks[k + 1][cell]
        for k, d in enumerate(first.d)
        for face, cell in np.argwhere(in_ring(d, modulus))
    )


def reduced_bars(first: Complex, ranks: Ranks, last: int, modulus: int) -> Bars:
    """Each column, in the order of entry, is reduced by earlier ones until its latest face is its own."""
    bars: Bars = [[] for _ in first.cells]
    unpaired = [{(rank, cell) for cell, rank in enumerate(group)} for group in ranks]
    for k, d in enumerate(first.d):
        owners: dict[tuple[int, int], dict[tuple[int, int], int]] = {}
        for rank, cell in sorted(unpaired[k + 1]):
            column = {(ranks[k][face], face): v % modulus for face, v in enumerate(d[:, cell]) if v % modulus}
            while column and (latest := max(column)) in owners:
                other = owners[latest]
                factor = column[latest] * pow(other[latest], -1, modulus)
                sums = {face: column.get(face, 0) - factor * other.get(face, 0) for face in column | other}
                column = {face: v % modulus for face, v in sums.items() if v % modulus}
            if column:
                owners[latest] = column
                bars[k].append([latest[0], rank])
                unpaired[k].remove(latest)
                unpaired[k + 1].remove((rank, cell))
    for k, left in enumerate(unpaired):
        bars[k] += [[rank, last] for rank, _ in left]
    return in_order(bars)


def in_order(bars: Bars) -> Bars:
    """Without those of length zero. The earliest come first, and among those the longest."""
    return [sorted((bar for bar in group if bar[0] != bar[1]), key=lambda b: (b[0], -b[1])) for group in bars]


def true_bars(document: Document) -> Bars:
    """Raises ValueError if there is no filtered complex over a field."""
    subject, modulus = document["complex"], modulus_of(document)
    first, ranks = first_complex(subject), first_ranks(subject)
    if not modulus or list(map(len, ranks)) != first.cells or enters_before_a_face(first, ranks, modulus):
        raise ValueError("there is no filtration over a field")
    if any(in_ring(a @ b, modulus).any() for a, b in zip(first.d, first.d[1:], strict=False)):
        raise ValueError("the matrices are no complex")
    return wanted_degrees(document, reduced_bars(first, ranks, never(subject), modulus))


def as_levels(subject: Document, bars: Bars) -> list[list[list[Any]]]:
    levels = [*map(exact, subject["filtration"]["levels"]), None]
    return [[[levels[birth], levels[death]] for birth, death in group] for group in bars]


def peaks(document: Document, bars: Bars) -> list[list[Any]]:
    least = exact(document.get("recipe", {}).get("prominence", 0))
    return [
        [birth, death]
        for birth, death in as_levels(document["complex"], bars)[0]
        if None in (birth, death) or abs(Fraction(birth) - Fraction(death)) >= least
    ]


def peak_count(document: Document, bars: Bars) -> int | None:
    has_count = document["complex"]["kind"] == "cubical" and "prominence" in document.get("recipe", {})
    return len(peaks(document, bars)) if has_count else None


def is_in(subject: Document, level: int | float | None, threshold: int | float) -> bool:
    if level is None:
        return False
    if subject["filtration"]["order"] == "descending":
        return level >= threshold
    return level < threshold if subject["kind"] == "cubical" else level <= threshold


def barcode_results(document: Document, at: int | float | None = None) -> Document:
    """What a verified verdict must say with --bars, and with --at if there is a threshold."""
    subject, bars = document["complex"], true_bars(document)
    results: Document = {"ring": document["ring"], "bars": as_levels(subject, bars)}
    if at is not None:
        results["betti"] = [
            sum(is_in(subject, birth, at) and not is_in(subject, death, at) for birth, death in group)
            for group in results["bars"]
        ]
        results["torsion"] = [[] for _ in bars]
        if subject["kind"] == "cubical" and not left_out(document):
            results["count"] = results["betti"][0]
    return results if (count := peak_count(document, bars)) is None else {**results, "count": count}
