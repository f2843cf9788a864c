"""Small true certificates of every ring, kind of complex and kind of step."""

import hashlib
from functools import cache
from typing import Any

from reference.codec import Document
from reference.reducer import certify

HUGE = 2**64 + 1
PROJECTIVE_PLANE = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5], [0, 1, 5]]
PROJECTIVE_PLANE += [[1, 2, 4], [2, 3, 5], [1, 3, 4], [2, 4, 5], [1, 3, 5]]
SPOTS = [[9, 8, 0, 0], [0, 0, 7, 0], [3, 0, 0, 0], [6, 0, 0, 9]]
SOURCES = {
    "spots.pgm": b"P2\n4 4\n9\n" + "".join(" ".join(map(str, row)) + "\n" for row in SPOTS).encode(),
    "loop.txt": b"1 2\n2 3\n1 3\n",
    "twice.sms": b"2 2 M\n1 1 2\n1 2 4\n2 2 1\n0 0 0\n",
}


def matrices(cells: list[int], *d: list[list[Any]]) -> Document:
    return {"kind": "matrices", "cells": cells, "d": list(d)}


def facets(*vertices: list[int]) -> Document:
    return {"kind": "simplicial", "facets": list(vertices)}


def image(picture: str, connectivity: str = "full") -> Document:
    """Spaces part rows, and slashes slices. The connectivity may be `triangulated`."""
    slices = [part.split() for part in picture.split("/")]
    shape = [len(slices), len(slices[0]), len(slices[0][0])][len(slices) == 1 :]
    subject = {"shape": shape, "mask": [row for rows in slices for row in rows]}
    if connectivity == "triangulated":
        return {"kind": "triangulated", **subject}
    return {"kind": "cubical", "connectivity": connectivity, **subject}


def bound_to(name: str, recipe: Document, derived: Document) -> Document:
    source = {"name": name, "sha256": hashlib.sha256(SOURCES[name]).hexdigest(), "role": "data"}
    return {"sources": [source], "recipe": recipe, "derived": derived}


CIRCLE = matrices([2, 2], [[0, 0, -1], [1, 0, 1], [0, 1, -1], [1, 1, 1]])
SPOTS_HEAD = {
    "ring": "Z2",
    "complex": image("1100 0010 0000 1001", "face"),
    **bound_to(
        "spots.pgm",
        {"connectivity": "face", "min_size": 2, "threshold": [5]},
        {"shape": [4, 4], "thresholds": [5]},
    ),
}


@cache
def true_certificates() -> dict[str, Document]:
    def made(ring: str, subject: Document, form: str, **more: Any) -> Document:
        return certify({"ring": ring, "complex": subject, **more}, form)

    complex_mod_3 = matrices([1, 2, 1], [[0, 0, 1], [0, 1, 2]], [[0, 0, 1], [1, 0, 1]])
    dense_block = matrices([3, 3], [[i, j, (i + 2) ** (20 + j)] for i in range(3) for j in range(3)])
    huge = matrices([3, 2], [[0, 0, -1], [1, 0, str(HUGE)], [0, 1, str(-HUGE)], [1, 1, -(2**63)]])
    shell = "111 111 111 / 111 101 111 / 111 111 111"
    return {
        "matrices-z-explicit": made("Z", CIRCLE, "explicit"),
        "matrices-z2-explicit": made("Z2", CIRCLE, "explicit"),
        "matrices-z2-without-field": made("Z2", CIRCLE, "bare"),
        "matrices-z-no-steps": made("Z", matrices([2, 3], [[0, 2, -6], [1, 0, 2], [1, 1, 0]]), "explicit"),
        "matrices-z-change-of-basis": made("Z", matrices([2, 2], [[0, 0, 4], [1, 1, 6]]), "explicit"),
        "matrices-z-huge-explicit": made("Z", huge, "explicit"),
        "matrices-z-huge-compact": made("Z", huge, "compact"),
        "matrices-z5-huge-compact": made("Z5", huge, "compact"),
        "matrices-z3-only": made("Z3", complex_mod_3, "explicit"),
        "matrices-large-prime-explicit": made("Z2147483647", dense_block, "explicit"),
        "matrices-large-prime-compact": made("Z2147483647", dense_block, "compact"),
        "matrices-one-degree": made("Z2", matrices([3]), "explicit"),
        "simplicial-empty": made("Z2", facets(), "explicit"),
        "simplicial-z2-explicit": made("Z2", facets([7, 2, 4], [4, 9], [9, 2], [2, 4], [5]), "explicit"),
        "simplicial-z-explicit": made("Z", facets(*PROJECTIVE_PLANE), "explicit"),
        "simplicial-z-compact": made("Z", facets(*PROJECTIVE_PLANE), "compact"),
        "simplicial-z3-compact": made("Z3", facets(*PROJECTIVE_PLANE), "compact"),
        "cubical-blank": made("Z2", image("00 00"), "sweep"),
        "cubical-full-z-explicit": made("Z", image("10 01"), "explicit"),
        "cubical-full-z2-sweep": made("Z2", image("010 101 010"), "sweep"),
        "cubical-face-z3-explicit": made("Z3", image("1110 1010 1110 0001", "face"), "explicit"),
        "cubical-face-z-compact": made("Z", image("111 111 101", "face"), "compact"),
        "cubical-wide-sweep": made("Z2", image(f"{'0' * 62}1101 {'0' * 63}100", "face"), "sweep"),
        "cubical-size-filter": made("Z2", image("1011011"), "sweep", recipe={"min_size": 2, "max_size": 2}),
        "volume-full-z-explicit": made("Z", image("1 / 0"), "explicit"),
        "volume-full-z3-sweep": made("Z3", image("10 00 / 00 01"), "sweep", recipe={"min_size": 2}),
        "volume-face-z-explicit": made("Z", image("11 11 / 11 11", "face"), "explicit"),
        "volume-face-z-sweep": made("Z", image(shell, "face"), "sweep"),
        "triangulated-z-explicit": made("Z", image("10 01", "triangulated"), "explicit"),
        "triangulated-z2-compact": made("Z2", image("010 101 010", "triangulated"), "compact"),
        "source-image": certify(SPOTS_HEAD, "explicit"),
        "source-facets": made(
            "Z",
            facets([0, 1], [1, 2], [0, 2]),
            "compact",
            **bound_to("loop.txt", {}, {"labels": list("123")}),
        ),
        "source-matrices": made(
            "Z", matrices([2, 2], [[0, 0, 2], [0, 1, 4], [1, 1, 1]]), "bare", **bound_to("twice.sms", {}, {})
        ),
    }
