"""Writes barcode certificates for small complexes, and has true ones of every kind."""

import hashlib
from functools import cache
from random import Random
from typing import Any

import numpy as np

from reference.barcode_rules import Ledger, broken_halves
from reference.codec import Document
from reference.complexes import Complex, first_complex, modulus_of
from reference.filtered import Ranks, filtered_sweep
from reference.reducer import field_step, result_of
from reference.rules import Field, field_failures
from reference.subjects import PROJECTIVE_PLANE, SOURCES, SPOTS, facets, matrices


def filtered(subject: Document, *ranks: list[int], **filtration: Any) -> Document:
    """By default the levels are 0, 10, 20, ..., and every cell enters."""
    levels = list(range(0, 10 * max((rank for group in ranks for rank in group), default=-1) + 1, 10))
    return {
        **subject,
        "filtration": {"order": "ascending", "levels": levels, "ranks": list(ranks), **filtration},
    }


def grey(values: Any, connectivity: str = "full", order: str = "descending") -> Document:
    """An image from nested lists. A pixel that is None never enters."""
    image = np.array(values, dtype=object)
    levels = sorted(set(image.flat) - {None}, reverse=order == "descending")
    subject = {"kind": "cubical", "shape": list(image.shape), "connectivity": connectivity}
    return filtered(subject, [[*levels, None].index(v) for v in image.flat], levels=levels, order=order)


def random_field(
    before: Complex, ranks: Ranks, mirror: list[int], modulus: int, random: Random, slips: float
) -> Field:
    """Admissible. A pair that breaks `filtration` is kept with the probability `slips`."""
    units = [(k, pair) for k, d in enumerate(before.d) for pair in np.argwhere(d % modulus).tolist()]
    random.shuffle(units)
    field: Field = [[] for _ in before.d]
    taken: set[tuple[int, int]] = set()
    for k, pair in units:
        if taken & (cells := {(k, pair[0]), (k + 1, pair[1])}):
            continue
        field[k].append(pair)
        is_admissible = not any(field_failures(before, field, modulus))
        is_lawful = is_admissible and not any(broken_halves(before, ranks, field, mirror, modulus))
        if is_lawful or (is_admissible and random.random() < slips):
            taken |= cells
            if not is_lawful:
                break
        else:
            field[k].pop()
    return field


def certify_barcode(head: Document, forms: str, seed: int = 0, slips: float = 0) -> Document:
    """`forms` has a word for each step, and the last repeats: sweep, explicit, compact, mirror, or mixed
    for a random choice of the degrees to mirror. The claim is what the steps split off."""
    subject, modulus, random = head["complex"], modulus_of(head), Random(seed)
    reached, ledger, words = first_complex(subject), Ledger(subject), forms.split()
    steps: list[Document] = []
    if words[0] != "sweep":
        reached = ledger.cut(head, reached)
    while (form := words[min(len(steps), len(words) - 1)]) == "sweep" or any(
        (d % modulus).any() for d in reached.d
    ):
        chance = {"mirror": 1, "mixed": 0.5}.get(form, 0)
        mirror = [k for k in range(len(reached.d)) if random.random() < chance]
        if form == "sweep":
            field = filtered_sweep(subject)
        else:
            field = random_field(reached, ledger.ranks, mirror, modulus, random, slips)
        step = field_step(reached, field, modulus)
        ledger.cancel(field)
        reached = ledger.cut(head, result_of(step))
        compact = {"kind": "compact", "cells": reached.cells, "field": "sweep" if form == "sweep" else field}
        steps.append(step if form == "explicit" else {**compact, "mirror": mirror} if mirror else compact)
        reached = ledger.drop_cycles(head, reached, steps[-1])
    return {"format": "homcert", "version": 2, **head, "steps": steps, "claim": ledger.claim(head)}


def graph(vertices: list[int], *edges: tuple[int, int, int]) -> Document:
    """The rank of each vertex, and each edge as its two ends and its rank."""
    d = [entry for j, (a, b, _) in enumerate(edges) for entry in ([a, j, -1], [b, j, 1])]
    return filtered(matrices([len(vertices), len(edges)], d), vertices, [rank for _, _, rank in edges])


# Two edges from vertex 0 to vertex 1, and a square between them.
LENS = filtered(
    matrices([2, 2, 1], [[0, 0, -1], [1, 0, 1], [0, 1, -1], [1, 1, 1]], [[0, 0, 1], [1, 0, -1]]),
    [0, 1],
    [3, 2],
    [4],
)
SPOTS_SOURCE = {
    "name": "spots.pgm",
    "sha256": hashlib.sha256(SOURCES["spots.pgm"]).hexdigest(),
    "role": "data",
}


def of_spots(values: Any = SPOTS, **recipe: Any) -> Document:
    """The head of the barcode of spots.pgm."""
    subject = grey(
        values, recipe.get("connectivity", "full"), "ascending" if recipe.get("invert") else "descending"
    )
    head = {"ring": "Z2", "complex": subject, "sources": [SPOTS_SOURCE]}
    return {**head, "recipe": {"barcode": True, **recipe}, "derived": {"shape": [4, 4]}}


@cache
def true_barcodes() -> dict[str, Document]:
    def made(ring: str, subject: Document, forms: str, **recipe: Any) -> Document:
        return certify_barcode(
            {"ring": ring, "complex": subject, **({"recipe": recipe} if recipe else {})}, forms
        )

    def shortened(ring: str, subject: Document, forms: str, **recipe: Any) -> Document:
        return certify_barcode({"version": 3, "ring": ring, "complex": subject, "recipe": recipe}, forms)

    plane = filtered(facets(*PROJECTIVE_PLANE), [0, 0, 1, 1, 2, 2, 2, 3, 3, 4])
    # In Z3 the late vertex is absent from the early edge.
    multiples = filtered(matrices([2, 2], [[0, 0, 2], [1, 0, 3], [0, 1, 4], [1, 1, 5]]), [0, 2], [1, 3])
    # Vertex 4 enters with its first facet, and the last facet never enters.
    overlapping = filtered(
        facets([7, 2, 4], [4, 9], [9, 2], [4], [5]), [2, 0, 1, 1, 3], levels=[0.5, 0, -7.25]
    )
    overlapping["filtration"]["order"] = "descending"
    wide = [-1e300, -(2**63), -(2**63) + 1, -0.0, 5e-324, 2**53 + 1, 2**64 - 2, 2**64 - 1, 1e300]
    crater = [[5, 7, 5], [8, 1, 6], [5, 9, 4]]
    walls = [[4, 6, 4], [6, 5, 7], [4, 8, 3]]
    shell = [walls, [[5, 7, 5], [9, 1, 6], [5, 8, 5]], walls[::-1]]
    return {
        "matrices-z2-explicit": made("Z2", LENS, "explicit"),
        "matrices-z3-compact": made("Z3", LENS, "compact"),
        "matrices-z3-mirror": made("Z3", LENS, "mirror"),
        "matrices-z3-absent-face": made("Z3", multiples, "explicit"),
        "matrices-one-degree": made("Z2", filtered(matrices([4]), [1, 0, 2, 1], levels=[3, 4]), "compact"),
        "matrices-wide-levels": made("Z2", filtered(matrices([9]), list(range(9)), levels=wide), "compact"),
        "matrices-many-levels": made("Z2", graph([0, 256], (0, 1, 257)), "compact"),
        "simplicial-empty": made("Z2", filtered(facets(), []), "compact"),
        "simplicial-descending-explicit": made("Z5", overlapping, "explicit", prominence=1),
        "simplicial-z2-mixed": made("Z2", plane, "mixed"),
        "simplicial-z3-compact": made("Z3", plane, "compact"),
        "cubical-never": made("Z2", grey([[None, None]]), "sweep compact"),
        "cubical-full-z3-explicit": made("Z3", grey([[3, 1], [None, 2]]), "explicit"),
        "cubical-full-z2-sweep": made(
            "Z2", grey([[1, 7, 2], [8, 1, 6], [2, 9, 0]]), "sweep compact", prominence=3
        ),
        "cubical-face-z3-sweep": made("Z3", grey(crater, "face"), "sweep mirror compact", min_size=2),
        "cubical-face-every-form": made("Z5", grey(crater, "face", "ascending"), "mirror explicit mixed"),
        "cubical-plateaus": made("Z2", grey([[2, 2, 0, 0, 3, 3, 1, 3]]), "sweep compact", prominence=2),
        # One bar is as long as the prominence, and one is short of it by 1e-300.
        "cubical-exact-prominence": made(
            "Z2", grey([[2**64 - 1, 1e-300, 2**63, 0, 2**63]], "face"), "sweep compact", prominence=2**63
        ),
        "volume-full-z3-sweep": made("Z3", grey([[[1, 4], [3, 0]], [[5, 1], [0, 2]]]), "sweep mixed"),
        "volume-face-z7-sweep": made("Z7", grey(shell, "face"), "sweep mixed"),
        "source-peaks": certify_barcode(of_spots(prominence=6, connectivity="face"), "sweep compact"),
        "source-dark-first": certify_barcode(of_spots(invert=True), "sweep mirror"),
        "degree-0-of-a-volume": shortened("Z3", grey(shell, "face"), "sweep compact", max_degree=0),
        "degree-1-of-a-volume": shortened(
            "Z2", grey([[[1, 4], [3, 0]], [[5, 1], [0, 2]]]), "sweep mixed", max_degree=1
        ),
        "degree-0-of-simplices": shortened("Z3", plane, "explicit mirror compact", max_degree=0),
        "degree-past-the-top": shortened("Z3", LENS, "compact", max_degree=2),
        "stopped": shortened("Z2", grey([[5, 7, None], [8, None, 6]], "face"), "sweep compact", stop_at=4.5),
    }
