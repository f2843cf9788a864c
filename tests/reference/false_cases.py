"""The well-formed conformance certificates that break a rule."""

from collections.abc import Iterator
from typing import Any

from reference.codec import Document
from reference.edits import edited
from reference.reducer import certify
from reference.subjects import CIRCLE, SPOTS_HEAD, facets, image, matrices, true_certificates

# A name, the checks that fail in the order of the spec, and the certificate.
Forgery = tuple[str, list[str], Document]
ONE = [[0, 0, 1]]
TWO = [[0, 0, 2]]
INTERVAL = matrices([1, 1], ONE)


def claiming(
    betti: list[int], subject: Document, *steps: Document, ring: str = "Z2", **claim: Any
) -> Document:
    head = {"format": "homcert", "version": 1, "ring": ring, "complex": subject}
    return {**head, "steps": list(steps), "claim": {"betti": betti, "torsion": [[] for _ in betti], **claim}}


def explicit(cells: list[int], **maps: list[Any]) -> Document:
    """The maps that are not given are zero."""
    zero: list[Any] = [[] for _ in cells]
    return {"kind": "explicit", "cells": cells, "d": zero[1:], "f": zero, "g": zero, "h": zero[1:], **maps}


def compact(*field: list[list[int]]) -> Document:
    return {"kind": "compact", "field": list(field)}


def identities() -> Iterator[Forgery]:
    points = matrices([1, 1], [])
    same = {"f": [ONE, ONE], "g": [ONE, ONE]}
    yield "dd", ["dd=0"], claiming([0, 0, 0], matrices([1, 2, 1], TWO, TWO), ring="Z", torsion=[[2], [2], []])
    junk = explicit([1, 2, 1], d=[TWO, TWO])
    nothing = matrices([0, 0, 0], [], [])
    yield (
        "reduced-dd",
        ["d'd'=0", "fg=id"],
        claiming([0] * 3, nothing, junk, ring="Z", torsion=[[2], [2], []]),
    )
    yield "chain-maps", ["fd=d'f", "dg=gd'"], claiming([1, 1], INTERVAL, explicit([1, 1], **same))
    yield "dg", ["dg=gd'", "fg=id"], claiming([0, 1], INTERVAL, explicit([0, 1], g=[[], ONE], h=[ONE]))
    yield "fg", ["fg=id"], claiming([2, 1], points, explicit([2, 1], **same))
    yield "homotopy", ["gf+dh+hd=id"], claiming([1, 0], points, explicit([1, 0], f=[ONE, []], g=[ONE, []]))
    yield "fh", ["fh=0", "hg=0"], claiming([1, 1], points, explicit([1, 1], **same, h=[ONE]))
    step = explicit([1, 0, 0], f=[ONE, [], []], g=[ONE, [], []], h=[ONE, ONE])
    yield "hg", ["hg=0", "hh=0"], claiming([1, 0, 0], matrices([1, 1, 1], [], ONE), step)
    yield "hh", ["hh=0"], claiming([0] * 4, matrices([1] * 4, ONE, [], ONE), explicit([0] * 4, h=[ONE] * 3))


def fields() -> Iterator[Forgery]:
    pair = [[0, 0]]
    yield "field-no-unit", ["field"], claiming([0, 0], matrices([1, 1], TWO), compact(pair), ring="Z")
    yield "field-zero-in-ring", ["field"], claiming([0, 0], matrices([1, 1], TWO), compact(pair))
    yield "field-no-such-source", ["field"], claiming([1, 0], INTERVAL, compact([[2**31 - 2, 0]]))
    yield "field-no-such-target", ["field"], claiming([0, 1], INTERVAL, compact([[0, 1]]))
    fork = matrices([1, 2], [[0, 0, 1], [0, 1, 1]])
    yield "field-source-twice", ["field"], claiming([0, 0], fork, compact([[0, 0], [0, 1]]))
    square = matrices([1, 2, 1], fork["d"][0], [[0, 0, 1], [1, 0, 1]])
    yield "field-target-and-source", ["field"], claiming([0, 1, 0], square, compact(pair, pair))
    sweep = {"kind": "compact", "field": "sweep"}
    yield "field-sweep-twice", ["field"], claiming([1, 0, 0], image("1", "face"), sweep, sweep)
    yield "field-sweep-of-facets", ["field"], claiming([1], facets([0]), sweep)
    yield "nilpotency", ["nilpotency"], claiming([0, 0], CIRCLE, compact([[0, 0], [1, 1]]))
    step = explicit([1, 1], f=[[[0, 0, 1], [0, 1, 1]], [[0, 1, 1]]], g=[ONE, [[0, 0, 1], [1, 0, 1]]])
    step["h"] = [[[0, 1, 1]]]
    yield "inverse-wrong-target", ["inverse"], claiming([1, 1], CIRCLE, {**step, "field": [[[1, 1]]]})
    lazy = explicit([1, 1], d=[ONE], f=[ONE, ONE], g=[ONE, ONE], field=[pair])
    yield "inverse-zero", ["inverse"], claiming([0, 0], INTERVAL, lazy, explicit([0, 0], h=[ONE]))
    # In these two d21 h = id, and h has one entry outside that block.
    loop = explicit([0, 1], f=[[], [[0, 0, 1], [0, 1, 1]]], g=[[], [[1, 0, 1]]], h=[[[0, 0, 1], [1, 0, 1]]])
    yield (
        "inverse-reaches-critical-cell",
        ["inverse"],
        claiming([0, 1], matrices([1, 2], ONE), {**loop, "field": [pair]}),
    )
    two = matrices([2, 2], [[0, 0, 1], [1, 1, 1]])
    wide = explicit([0, 0], h=[two["d"][0]], field=[pair])
    yield "inverse-moves-critical-cell", ["inverse"], claiming([0, 0], two, wide)


def endings() -> Iterator[Forgery]:
    def over_z(betti: list[int], cells: list[int], d: list[list[int]]) -> Document:
        return claiming(betti, matrices(cells, d), ring="Z", torsion=[[entry[2] for entry in d], []])

    yield "normal-form-unit", ["normal form"], claiming([0, 0], INTERVAL, torsion=[[1], []])
    yield "normal-form-column", ["normal form"], over_z([0, 0], [2, 2], [[0, 0, 2], [1, 0, 2]])
    yield "normal-form-row", ["normal form"], over_z([0, 0], [2, 2], [[0, 0, 2], [0, 1, 2]])
    yield "normal-form-chain", ["normal form"], over_z([0, 0], [2, 2], [[0, 0, 2], [1, 1, 3]])
    true = true_certificates()
    circle, factors = true["matrices-z2-explicit"], true["matrices-z-no-steps"]
    yield "claim-betti", ["claim"], edited(circle, "claim.betti", [1, 2])
    yield "claim-betti-too-long", ["claim"], edited(circle, "claim.betti", [1, 1, 0])
    yield "claim-torsion-too-long", ["claim"], edited(circle, "claim.torsion", [[], [], [2]])
    yield "claim-torsion", ["claim"], edited(factors, "claim.torsion.0", [2, 3])
    yield "claim-torsion-descending", ["claim"], edited(factors, "claim.torsion.0", [6, 2])
    yield "claim-count-unfiltered", ["claim"], edited(true["cubical-size-filter"], "claim.count", 3)
    yield "claim-count-of-no-image", ["claim"], edited(circle, "claim.count", 1)


def shapes() -> Iterator[Forgery]:
    true = true_certificates()
    circle = true["matrices-z2-explicit"]
    yield "shape-no-degree", ["shape"], claiming([], matrices([]))
    yield "shape-extra-matrix", ["shape"], claiming([1], matrices([1], ONE))
    yield "shape-row", ["shape"], claiming([1, 1], matrices([1, 1], [[1, 0, 0]]))
    yield "shape-column", ["shape"], claiming([1, 1], matrices([1, 1], [[0, 1, 0]]))
    longer = {**circle["steps"][0], "cells": [1, 1, 0], "d": [[], []], "g": [*circle["steps"][0]["g"], []]}
    yield "shape-extra-degree", ["shape"], edited(circle, "steps.0", longer)
    for name in "dfgh":
        stray = [*circle["steps"][0][name][0], [2, 0, 0]]
        yield f"shape-of-{name}", ["shape"], edited(circle, f"steps.0.{name}.0", stray)
    yield "shape-field", ["shape"], claiming([1, 1], matrices([1, 1], []), compact())
    yield (
        "shape-critical-cells",
        ["shape"],
        claiming([0, 0], INTERVAL, {**compact([[0, 0]]), "cells": [1, 1]}),
    )
    yield "ring-not-prime", ["ring"], claiming([1], matrices([1]), ring="Z49")
    yield "recipe-connectivity", ["recipe"], edited(true["cubical-blank"], "recipe", {"connectivity": "face"})
    yield "recipe-triangulate", ["recipe"], edited(true["cubical-blank"], "recipe", {"triangulate": True})


def forgeries() -> list[Forgery]:
    return [*identities(), *fields(), *endings(), *shapes()]


def false_bindings() -> Iterator[tuple[str, Document]]:
    """Each is true of its own complex, and is rejected only beside the source that it names."""
    true = true_certificates()
    spots, loop, twice = true["source-image"], true["source-facets"], true["source-matrices"]

    def solved(document: Document, subject: Document) -> Document:
        return certify({**document, "complex": subject}, "compact")

    yield "source-hash", edited(spots, "sources.0.sha256", "0" * 64)
    yield "source-pixel", solved(SPOTS_HEAD, image("1100 0010 1000 1001", "face"))
    yield "source-shape", solved(SPOTS_HEAD, image("11000 00100 00000 10010", "face"))
    yield (
        "source-kind",
        solved(edited(SPOTS_HEAD, "recipe", {"threshold": 5}), image("1100 0010 0000 1001", "triangulated")),
    )
    yield "source-connectivity", edited(spots, "recipe", {"min_size": 2, "threshold": 5})
    yield "source-threshold", edited(edited(spots, "recipe.threshold", [3]), "derived.thresholds", [3])
    yield "source-derived", edited(spots, "derived.thresholds", [6])
    yield "source-invalid-recipe", edited(spots, "recipe.magic", True)
    yield "source-no-such-channel", edited(spots, "recipe.channel", [2])
    yield "source-facet", solved(loop, facets([0, 1], [1, 2]))
    yield "source-entry", solved(twice, edited(twice["complex"], "d.0.0.2", 3))
    yield "source-cells", solved(twice, edited(twice["complex"], "cells", [3, 2]))
