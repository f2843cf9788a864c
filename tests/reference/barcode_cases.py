"""The conformance certificates of barcodes (spec, section 11)."""

import hashlib
import json
import struct
from collections.abc import Iterator
from typing import Any

from reference.barcode_rules import Ledger
from reference.barcode_subjects import LENS, certify_barcode, filtered, graph, grey, of_spots, true_barcodes
from reference.codec import MAGIC, Document, compressed, frame, payload, plain, record, varint
from reference.complexes import first_complex
from reference.edits import REMOVED, edited
from reference.false_cases import ONE, claiming, compact, explicit
from reference.filtered import barcode_results
from reference.homology import true_results
from reference.malformed_cases import json_cases
from reference.reducer import certify, field_step
from reference.subjects import SOURCES, SPOTS, facets, image, matrices, true_certificates

Case = tuple[Document | bytes, Document]
RECIPES = {
    "count": {},
    "barcode": {"barcode": True},
    "dark-first": {"invert": True},
    "peaks": {"prominence": 6, "connectivity": "face"},
    "other-peaks": {"prominence": 7, "connectivity": "face"},
    "no-peaks": {"connectivity": "face"},
}
FILES = {f"sources/{name}.recipe": plain(recipe) + b"\n" for name, recipe in RECIPES.items()}
FILES["sources/spots.pgm"] = SOURCES["spots.pgm"]
FILES["sources/path.txt"] = b"0 1 : 2.5\n1 2 : inf\n0 : -1\n1 : 0.5\n"
FILES["sources/edge.sms"] = b"2 1 M\n1 1 -1\n2 1 1\n0 0 0\n"
FILES["sources/edge-levels.txt"] = b"0\n10\n20\n"
EDGE = graph([0, 1], (0, 1, 2))


def splitting(subject: Document, *steps: Document, ring: str = "Z3") -> Document:
    """Claims the bars that these steps split off."""
    document, ledger = {"format": "homcert", "version": 2, "ring": ring, "complex": subject}, Ledger(subject)
    for step in steps:
        ledger.cancel(step["field"])
    return {**document, "steps": list(steps), "claim": ledger.claim(document)}


def mirrored(step: Document, *degrees: int) -> Document:
    return {**step, "mirror": list(degrees)}


HONEST = splitting(EDGE, compact([[1, 0]]))
# A chain of two pairs that only the rule allows, and one that only its mirror image allows.
FOR_THE_RULE = splitting(graph([0, 1, 2], (0, 1, 4), (1, 2, 3)), compact([[1, 0], [2, 1]]))
FOR_THE_MIRROR = splitting(graph([0, 2, 1], (0, 1, 3), (1, 2, 4)), mirrored(compact([[1, 0], [2, 1]]), 0))


def of_text(subject: Document, *names: str, **derived: Any) -> Document:
    hashes = [hashlib.sha256(FILES[f"sources/{name}"]).hexdigest() for name in names]
    sources = [{"name": n, "sha256": h, "role": "data"} for n, h in zip(names, hashes, strict=True)]
    head = {"ring": "Z3", "complex": subject, "sources": sources, "recipe": {"barcode": True}}
    return certify_barcode({**head, "derived": derived}, "compact")


def of_path(*ranks: int, **filtration: Any) -> Document:
    subject = filtered(
        facets([0, 1], [1, 2], [0], [1]), list(ranks), **{"levels": [-1, 0.5, 2.5], **filtration}
    )
    return of_text(subject, "path.txt", labels=list("012"))


def of_edge(subject: Document) -> Document:
    return of_text(subject, "edge.sms", "edge-levels.txt")


def replayed(document: Document) -> Document:
    names = [f"sources/{source['name']}" for source in document.get("sources", [])]
    return {"sources": names} if names else {}


def written_out(subject: Document, *field: list[list[int]]) -> Document:
    return field_step(first_complex(subject), list(field), 3)


def halves() -> Iterator[tuple[str, str, Document]]:
    """A name, the one half that is broken, and a certificate whose bars are false."""
    elder_dies, parallel = compact([[0, 0]]), graph([0, 1], (0, 1, 3), (0, 1, 2))
    yield "rule-1", "rule 1", splitting(EDGE, elder_dies)
    yield "rule-2", "rule 2", splitting(parallel, compact([[1, 0]]))
    triangle = graph([0, 1, 2], (0, 1, 5), (1, 2, 3), (0, 2, 4))
    yield "rule-2-down-a-path", "rule 2", splitting(triangle, compact([[1, 0], [2, 1]]))
    yield "rule-1-in-degree-1", "rule 1", splitting(LENS, compact([], [[1, 0]]), compact([[1, 0]], []))
    yield "rule-2-in-a-later-step", "rule 2", splitting(triangle, compact([[2, 1]]), compact([[1, 0]]))
    yield "rule-1-explicit", "rule 1", splitting(EDGE, written_out(EDGE, [[0, 0]]))
    yield "rule-2-explicit", "rule 2", splitting(parallel, written_out(parallel, [[1, 0]]))
    yield "mirror-1", "mirror 1", splitting(parallel, mirrored(compact([[1, 0]]), 0))
    yield "mirror-2", "mirror 2", splitting(EDGE, mirrored(elder_dies, 0))
    path = graph([0, 2, 1], (0, 1, 4), (1, 2, 3))
    yield "mirror-2-down-a-path", "mirror 2", splitting(path, mirrored(compact([[0, 0], [1, 1]]), 0))
    yield "mirror-2-across-degrees", "mirror 2", splitting(LENS, mirrored(compact([[1, 0]], [[1, 0]]), 1))
    row = grey([[9, 1, 5]], "face")
    yield (
        "rule-1-after-the-sweep",
        "rule 1",
        splitting(row, {**compact(), "field": "sweep"}, compact([[0, 0]], [])),
    )


def of_dark_row() -> Document:
    return certify_barcode({"ring": "Z2", "complex": grey([[1, 3, 2]], order="ascending")}, "sweep compact")


def of_distances(levels: Any, **recipe: Any) -> Document:
    """Of the pixels of spots.pgm that are at least 7."""
    head = {**of_spots(levels, distance=True, threshold=[7], **recipe), "version": 3}
    return certify_barcode(
        {**head, "derived": {"shape": [4, 4], "thresholds": [7], "levels": "distance"}}, "sweep compact"
    )


def signed_distances(inside: list[list[bool]]) -> list[list[int]]:
    pixels = [(y, x, side) for y, row in enumerate(inside) for x, side in enumerate(row)]

    def level(y: int, x: int, side: bool) -> int:
        return (1 if side else -1) * min(
            (y - v) ** 2 + (x - u) ** 2 for v, u, other in pixels if other != side
        )

    return [[level(y, x, side) for x, side in enumerate(row)] for y, row in enumerate(inside)]


DISTANCES = signed_distances([[value >= 7 for value in row] for row in SPOTS])


def forgeries() -> Iterator[tuple[str, str, Document]]:
    """A name, the one check that fails, and the certificate."""
    true = true_barcodes()
    yield from ((f"filtration-{name}", "filtration", document) for name, _, document in halves())
    # The early vertex and the late one trade places, and so do their bars.
    one_ended, swap = filtered(matrices([2, 1], ONE), [0, 1], [2]), [[0, 1, 1], [1, 0, 1]]
    permuted = explicit([2, 1], d=[[[1, 0, 1]]], f=[swap, ONE], g=[swap, ONE], field=[[]])
    yield "filtration-permuted-cells", "filtration", splitting(one_ended, permuted, compact([[1, 0]]))
    yield "filtration-mirror-not-allowed", "filtration", edited(FOR_THE_RULE, "steps.0.mirror", [0])
    yield "filtration-mirror-not-named", "filtration", edited(FOR_THE_MIRROR, "steps.0.mirror", REMOVED)

    yield "levels", "levels", splitting(graph([0, 2], (0, 1, 1)), compact([[1, 0]]))
    late_edge = edited(LENS, "filtration.ranks", [[0, 1], [4, 2], [3]])
    yield "levels-in-degree-2", "levels", splitting(late_edge, compact([[1, 1]], [[0, 0]]))
    yield (
        "dd",
        "dd=0",
        splitting(filtered(matrices([1, 1, 1], ONE, ONE), [0], [1], [2]), compact([[0, 0]], [])),
    )
    yield "ring-z", "ring", edited(HONEST, "ring", "Z")
    yield "normal-form", "normal form", splitting(EDGE)
    yield "normal-form-after-mirror", "normal form", splitting(EDGE, mirrored(compact([]), 0))
    explicit_lens = true["matrices-z2-explicit"]
    level_edge = graph([0, 0], (0, 1, 1))
    yield (
        "inverse",
        "inverse",
        splitting(level_edge, {**written_out(level_edge, [[1, 0]]), "field": [[[0, 0]]]}),
    )

    circle = graph([0, 0], (0, 1, 1), (0, 1, 1))
    both_ways = [compact([[1, 0]], [[0, 0]]), compact([[0, 0], [1, 1]]), compact([[2, 0]])]
    for name, degrees in (("", []), ("-mirrored", [0])):
        shared, closed, missing = (mirrored(step, *degrees) for step in both_ways)
        yield f"field-in-two-degrees{name}", "field", edited(explicit_lens, "steps", [shared])
        yield f"nilpotency{name}", "nilpotency", splitting(circle, closed)
        yield f"field-no-such-cell{name}", "field", edited(HONEST, "steps", [missing])
    sweep = true["cubical-never"]["steps"][0]
    yield "field-sweep-of-matrices", "field", edited(HONEST, "steps", [{"kind": "compact", "field": "sweep"}])
    yield "field-sweep-twice", "field", edited(true["cubical-never"], "steps", [sweep, sweep])

    stopped, lowest = true["stopped"], true["degree-0-of-a-volume"]
    yield "recipe-levels-past-the-stop", "recipe", edited(stopped, "recipe.stop_at", 5.5)
    yield (
        "recipe-pixel-at-the-stop",
        "recipe",
        {**edited(of_dark_row(), "recipe", {"stop_at": 3}), "version": 3},
    )
    yield (
        "claim-of-a-degree-not-computed",
        "claim",
        edited(lowest, "claim.bars", [lowest["claim"]["bars"][0], []]),
    )
    # Without the edge, which still has a boundary, both vertices would live for ever.
    unfinished = {**splitting(EDGE, compact([])), "version": 3, "recipe": {"max_degree": 0}}
    yield (
        "normal-form-in-the-top-degree",
        "normal form",
        edited(unfinished, "claim.bars", unfinished["claim"]["bars"][:1]),
    )

    plateaus = true["cubical-plateaus"]
    shapes = {
        "rank-missing": edited(HONEST, "complex.filtration.ranks.0", [0]),
        "rank-extra": edited(HONEST, "complex.filtration.ranks.1", [2, 2]),
        "ranks-of-a-degree-extra": edited(HONEST, "complex.filtration.ranks", [[0, 1], [2], []]),
        "rank-of-a-pixel-extra": edited(true["cubical-never"], "complex.filtration.ranks.0", [0, 0, 0]),
        "rank-of-a-facet-extra": edited(true["simplicial-empty"], "complex.filtration.ranks.0", [0]),
        "mirror-degree": edited(HONEST, "steps.0.mirror", [1]),
        "mirror-degree-2-to-the-32": edited(HONEST, "steps.0.mirror", [2**32]),
        "field-list-extra": edited(HONEST, "steps.0.field", [[[1, 0]], []]),
        "explicit-without-field": edited(explicit_lens, "steps.0.field", REMOVED),
        "explicit-without-field-in-one-degree": edited(POINT, "steps", [explicit([1], f=[ONE], g=[ONE])]),
        "critical-cells": edited(HONEST, "steps.0.cells", [2, 0]),
        "critical-cells-of-the-sweep": edited(plateaus, "steps.0.cells.0", 1),
    }
    yield from ((f"shape-{name}", "shape", document) for name, document in shapes.items())
    claims = {
        "bar-longer": edited(HONEST, "claim.bars.0", [[0, 3], [1, 3]]),
        "bar-missing": edited(HONEST, "claim.bars.0", [[0, 3]]),
        "bar-twice": edited(HONEST, "claim.bars.0", [[0, 3], [1, 2], [1, 2]]),
        "bar-once": edited(true["matrices-one-degree"], "claim.bars.0", [[0, 2], [1, 2]]),
        "bar-of-length-zero": edited(HONEST, "claim.bars.1", [[2, 2]]),
        "bar-in-another-degree": edited(HONEST, "claim.bars", [[[0, 3]], [[1, 2]]]),
        "deaths-traded": edited(HONEST, "claim.bars.0", [[0, 2], [1, 3]]),
        "degree-extra": edited(HONEST, "claim.bars", [*HONEST["claim"]["bars"], []]),
        "count": edited(plateaus, "claim.count", plateaus["claim"]["count"] - 1),
        "count-rounded": edited(true["cubical-exact-prominence"], "claim.count", 3),
        "count-without-prominence": edited(edited(plateaus, "recipe", REMOVED), "claim.count", 3),
        "count-of-simplices": edited(true["simplicial-descending-explicit"], "claim.count", 1),
    }
    yield from ((f"claim-{name}", "claim", document) for name, document in claims.items())


def false_bindings() -> Iterator[tuple[str, Document]]:
    """Each is true of its own complex, and is rejected only beside the sources that it names."""

    def solved(head: Document) -> Document:
        return certify_barcode(head, "sweep compact")

    honest = solved(of_spots())
    yield "rank", solved(of_spots(edited(SPOTS, "1.2", 6)))
    yield "rank-never", solved(of_spots(edited(SPOTS, "1.0", None)))
    yield "level", edited(honest, "complex.filtration.levels.0", 10)
    yield "order", edited(solved(of_spots(invert=True)), "recipe.invert", REMOVED)
    yield "shape", solved(of_spots([SPOTS[0] + SPOTS[1], SPOTS[2] + SPOTS[3]]))
    yield "distance", of_distances(edited(DISTANCES, "0.0", 9))
    yield "values-for-distances", of_distances(SPOTS)
    stopped_early = [[value if value >= 7 else None for value in row] for row in SPOTS]
    yield "stopped-early", solved({**of_spots(stopped_early, stop_at=6), "version": 3})
    yield "rank-of-a-simplex", of_path(2, 3, 0, 0)
    yield "simplex-that-never-enters", of_path(2, 2, 0, 1)
    yield "simplices-descending", of_path(0, 3, 2, 1, levels=[2.5, 0.5, -1], order="descending")
    yield "rank-of-a-cell", of_edge(edited(EDGE, "filtration.ranks.1", [1]))
    yield "recipe-of-a-mask", edited(honest, "recipe", {"threshold": 5})
    yield (
        "mask-under-barcode",
        {**edited(true_certificates()["source-image"], "recipe.barcode", True), "version": 2},
    )


def with_bulk(levels: bytes, ranks: bytes, bars: bytes = b"\1\0\2") -> bytes:
    """One point at the first of the levels, compressed."""
    filtration = {"order": "ascending", "levels": None, "ranks": [None]}
    head = {
        "format": "homcert",
        "version": 2,
        "ring": "Z3",
        "complex": {**matrices([1]), "filtration": filtration},
    }
    return frame(MAGIC + record(head, levels, ranks) + record({"claim": {"bars": [None]}}, bars))


POINT = splitting(filtered(matrices([1]), [0]))
ZERO, FIRST = b"\1\0", b"\1\1\0"  # the levels and the ranks of POINT


def unusual() -> Iterator[tuple[str, Document | bytes, Document]]:
    """A name, the file, and the same certificate as usually written."""
    true = true_barcodes()
    reordered = edited(HONEST, "claim.bars.0", HONEST["claim"]["bars"][0][::-1])
    unused = edited(of_spots(), "complex.filtration.levels", [9, 8, 7, 6, 3, 0, -1])
    uncounted = edited(true["cubical-plateaus"], "claim.count", REMOVED)
    documents = {
        "chain-by-the-rule": FOR_THE_RULE,
        "chain-by-the-mirror": FOR_THE_MIRROR,
        "bars-in-any-order": reordered,
        "mirror-named-twice": edited(FOR_THE_MIRROR, "steps.0.mirror", [0, 0]),
        "mirror-on-the-sweep": edited(true["cubical-plateaus"], "steps.0.mirror", [0, 1]),
        "mirror-of-64-entries": edited(FOR_THE_MIRROR, "steps.0.mirror", [0] * 64),
        "count-not-claimed": uncounted,
        "prominence-negative": edited(uncounted, "recipe.prominence", -3),
        "left-out-key-of-any-value": edited(uncounted, "recipe.fill_holes", "x"),
        "version-3": edited(HONEST, "version", 3),
        "later-keys-in-version-2": edited(HONEST, "recipe", {"max_degree": 0, "stop_at": -1}),
        "source-distances": of_distances(DISTANCES, max_size=5),
        "source-stopped": certify_barcode(
            {**of_spots([[v if v >= 6 else None for v in row] for row in SPOTS], stop_at=6), "version": 3},
            "sweep compact",
        ),
        "level-past-64-bits": edited(POINT, "complex.filtration.levels", [2**64 + 1]),
        "source-simplices": of_path(2, 3, 0, 1),
        "source-matrices": of_edge(EDGE),
        "source-level-unused": certify_barcode(unused, "sweep compact"),
    }
    yield from ((f"{name}.json", document, document) for name, document in documents.items())
    yield "ranks-of-4-bytes.hcert", with_bulk(ZERO, b"\1\4\0\0\0\0"), POINT
    yield "small-level-in-8-bytes.hcert", with_bulk(b"\1\5" + bytes(8), FIRST), POINT


def malformed() -> Iterator[tuple[str, bytes]]:
    true, levels = true_barcodes(), "complex.filtration.levels"
    yield from json_cases(
        HONEST,
        {
            "filtration-in-version-1": ("version", 1),
            "filtration-null": ("complex.filtration", None),
            "unknown-key-in-filtration": ("complex.filtration.never", 3),
            "unknown-order": ("complex.filtration.order", "up"),
            "no-order": ("complex.filtration.order", REMOVED),
            "levels-no-list": (levels, {"a": 0, "b": 1, "c": 2}),
            "levels-unordered": (levels, [0, 20, 10]),
            "levels-in-the-other-order": ("complex.filtration.order", "descending"),
            "levels-equal": (levels, [0, 10, 10.0]),
            "levels-zero-twice": (levels, [-0.0, 0, 10]),
            "levels-equal-as-doubles": (levels, [0, 2**64, 2**64 + 1]),
            "level-string": (levels, [0, 10, "20"]),
            "level-null": (levels, [None, 10, 20]),
            "rank-past-never": ("complex.filtration.ranks.1", [4]),
            "rank-negative": ("complex.filtration.ranks.0.0", -1),
            "rank-2-to-the-32": ("complex.filtration.ranks.0.0", 2**32),
            "ranks-no-list": ("complex.filtration.ranks.1", 2),
            "mirror-no-list": ("steps.0.mirror", True),
            "mirror-negative": ("steps.0.mirror", [-1]),
            "betti-for-bars": ("claim", {"betti": [1, 0], "torsion": [[], []]}),
            "betti-beside-bars": ("claim.betti", [1, 0]),
            "no-bars": ("claim", {}),
            "bar-that-dies-at-null": ("claim.bars.0.0.1", None),
            "count-string": ("claim.count", "1"),
            "prominence-string": ("recipe", {"prominence": "5"}),
            "min-size-string": ("recipe", {"min_size": "x"}),
        },
    )
    yield "max-degree-negative.json", plain(edited(true["degree-past-the-top"], "recipe.max_degree", -1))
    yield "stop-at-string.json", plain(edited(true["stopped"], "recipe.stop_at", "4"))
    yield "level-past-doubles.json", plain(HONEST).replace(b"20]", b"1e999]")
    yield "mask-beside-filtration.json", plain(edited(true["cubical-never"], "complex.mask", ["00"]))
    triangles = filtered(image("1", "triangulated"), [0])
    yield "filtration-of-triangles.json", plain(edited(POINT, "complex", triangles))
    yield "mirror-in-explicit-step.json", plain(edited(true["matrices-z2-explicit"], "steps.0.mirror", []))
    unfiltered = {**claiming([1], facets([0]), compact()), "version": 2}
    yield "mirror-without-filtration.json", plain(edited(unfiltered, "steps.0.mirror", []))
    yield "bars-without-filtration.json", plain(edited(unfiltered, "claim.bars", [[[0, 1]]]))

    for name in ("inf", "-inf", "nan"):
        yield (
            f"level-{name.replace('-', 'minus-')}.hcert",
            with_bulk(b"\1\1" + struct.pack("<d", float(name)), FIRST),
        )
    yield "level-of-type-7.hcert", with_bulk(b"\1\7" + bytes(8), FIRST)
    yield "ranks-of-0-bytes.hcert", with_bulk(ZERO, b"\1\0\0")
    yield "ranks-of-5-bytes.hcert", with_bulk(ZERO, b"\1\5" + bytes(5))
    yield "rank-past-never-in-byte-4.hcert", with_bulk(ZERO, b"\1\4\0\0\0\x80")
    yield "bars-cut-short.hcert", with_bulk(ZERO, FIRST, b"\1\0")
    yield "byte-after-bars.hcert", with_bulk(ZERO, FIRST, b"\1\0\2\0")
    for key, null in (("levels", b"null"), ("ranks", b"[null"), ("bars", b"[null")):
        place = plain(key) + b":" + null
        yield f"{key}-in-record.hcert", frame(payload(POINT).replace(place, place.replace(b"null", b"[  ]")))


def unchecked() -> Iterator[tuple[str, bytes]]:
    yield "ranks.hcert", with_bulk(ZERO, varint(2**31) + b"\1")
    yield "mirror-of-65-entries.json", plain(edited(FOR_THE_MIRROR, "steps.0.mirror", [0] * 65))


def requirements() -> Iterator[tuple[str, str, str | None]]:
    """A file, what the user requires, and the check that then fails."""
    peaks, dark, bright = (f"valid/source-{name}.json" for name in ("peaks", "dark-first", "level-unused"))
    count, edge = "valid/count-of-a-mask.json", "valid/bars-in-any-order.json"
    for threshold in ("-1", "0", "3", "3.5", "9", "1e300"):
        yield from ((file, f"--at={threshold}", None) for file in (peaks, dark, bright, edge))
    yield edge, "--at=10", None
    yield "valid/cubical-face-z3-sweep.json", "--at=5", None
    for threshold in (2**53, 2**53 + 1, 2**64 - 2):
        yield "valid/matrices-wide-levels.json", f"--at={threshold}", None
    yield count, "--bars", "barcode"
    yield count, "--at=5", "barcode"
    yield count, "--recipe barcode", "recipe"
    yield bright, "--expect b0=0..", "expect"
    yield bright, "--expect b5=0", "expect"
    yield bright, "--expect count=0..", "expect"
    yield bright, "--at=5 --expect count=3 --expect b1=0", None
    yield bright, "--at=5 --expect count=4", "expect"
    yield "valid/cubical-face-z3-sweep.json", "--at=5 --expect count=0..", "expect"
    yield peaks, "--expect count=4", None
    yield peaks, "--expect b0=0..", "expect"
    yield bright, "--recipe count", "recipe"
    yield bright, "--recipe count --bars", None
    yield bright, "--recipe count --at=5", None
    yield bright, "--recipe barcode", None
    yield bright, "--recipe dark-first --bars", "recipe"
    yield dark, "--recipe dark-first --bars", None
    yield peaks, "--recipe peaks", None
    yield peaks, "--recipe other-peaks", "recipe"
    yield peaks, "--recipe no-peaks --bars", "recipe"
    yield "forged/source-order.json", "--recipe barcode", "recipe"
    yield "forged/source-simplices-descending.json", "--recipe barcode", "recipe"
    yield "valid/source-simplices.json", "--recipe barcode --at=0.5", None
    yield "valid/recipe-without-barcode.json", "--recipe count", "recipe"
    yield "valid/mask-with-barcode-in-recipe.json", "--recipe barcode", "recipe"
    lowest, stopped = "valid/degree-0-of-a-volume.json", "valid/stopped.json"
    yield lowest, "--at=5 --expect b0=1..", None
    yield lowest, "--at=5 --expect b1=0", "expect"
    yield lowest, "--at=5 --expect b1=0..", "expect"
    yield stopped, "--at=4.5", None
    yield stopped, "--at=4", "barcode"
    yield "valid/later-keys-in-version-2.json", "--at=15 --expect b1=0", None
    yield "valid/source-stopped.json", "--recipe barcode", "recipe"
    yield "valid/source-distances.json", "--at=1", None
    yield bright, "--ring Z3", "ring"
    yield bright, "--require-explicit", "require-explicit"
    yield "valid/matrices-z2-explicit.json", "--require-explicit", None


def verified(document: Document, *arguments: str) -> Document:
    at = next((json.loads(word[5:]) for word in arguments if word.startswith("--at=")), None)
    results = barcode_results(document, at)
    if "--bars" not in arguments:
        del results["bars"]
    return {"verdict": "verified", "arguments": list(arguments), **results}


def rejected(check: str, **more: Any) -> Document:
    return {"verdict": "rejected", "check": check, **more}


def plain_cases() -> Iterator[Case]:
    """Those that need nothing required of them."""

    def entry(name: str, document: Document) -> Document:
        return {
            "file": f"valid/{name}",
            **verified(document, "--bars"),
            **replayed(document),
        }

    for name, document in true_barcodes().items():
        yield document, entry(f"{name}.json", document)
        yield compressed(document), entry(f"{name}.hcert", document)
    for name, content, document in unusual():
        yield content, entry(name, document)
    stray = {**true_barcodes()["cubical-never"], "recipe": {}}
    yield stray, entry("recipe-without-barcode.json", stray)
    for name, recipe in (("count-of-a-mask", {}), ("mask-with-barcode-in-recipe", {"barcode": True})):
        mask = {**certify({"ring": "Z2", "complex": image("101"), "recipe": recipe}, "sweep"), "version": 2}
        yield mask, {"file": f"valid/{name}.json", "verdict": "verified", **true_results(mask)}

    for name, check, document in forgeries():
        yield document, {"file": f"forged/{name}.json", **rejected(check)}
    for name, document in false_bindings():
        yield document, {"file": f"forged/source-{name}.json", **rejected("source", **replayed(document))}
    for name, data in malformed():
        yield data, {"file": f"malformed/{name}", **rejected("format")}
    for name, data in unchecked():
        yield data, {"file": f"unchecked/{name}", "verdict": "unchecked"}


def cases() -> Iterator[Case]:
    """Each file, and its entry in expected.json. A file comes again for each requirement."""
    contents: dict[str, Any] = {}
    for content, entry in plain_cases():
        contents[entry["file"]] = content
        yield content, entry
    for file, flags, check in requirements():
        arguments = [f"sources/{word}.recipe" if word in RECIPES else word for word in flags.split()]
        entry = rejected(check, arguments=arguments) if check else verified(contents[file], *arguments)
        yield contents[file], {"file": file, **entry}
    for word in ("otsu", "nan", "1e999", '"5"'):
        file = "valid/bars-in-any-order.json"
        yield contents[file], {"file": file, "verdict": "unchecked", "arguments": ["--at", word]}
