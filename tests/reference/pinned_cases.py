"""True certificates, under pins that they do or do not meet (recipe.md, "Requiring a recipe" and "Roles")."""

import hashlib
from collections.abc import Iterator
from typing import Any

from reference.codec import Document, plain
from reference.edits import REMOVED, edited
from reference.homology import true_results
from reference.reducer import certify
from reference.subjects import PROJECTIVE_PLANE, facets, image, matrices

# A name, the certificate, the checker's other arguments, and the verdict.
Case = tuple[str, Document, str, Document]
ROWS = {
    "red": [9, 2, 8, 1, 7, 3, 9, 0, 6],
    "green": [6, 0, 9, 7, 8, 2, 5, 1, 3],
    "drawn": [9, 9, 9, 9, 9, 0, 0, 0, 9],
    "ones": [1, 1, 1, 0, 0, 0, 1, 1, 1],
    "labels": [1, 1, 1, 0, 7, 7, 7, 0, 0],
}
RECIPES: dict[str, Document] = {
    "no-region": {"threshold": 5},
    "two-markers": {"threshold": [5, 5]},
    "any-region": {"threshold": 5, "region": True},
    "two-and-region": {"threshold": [5, 5], "region": True},
    "named-region": {"threshold": 5, "region": "drawn.pgm"},
    "empty": {},
    "triangles": {"triangulate": True},
    "projection": {"project": "max"},
    "transposed": {"transpose": True},
    "no-size": {"min_size": 3, "max_size": 2},
    "width": {"width": 3},
    "series": {"series": 1, "threshold": 5},
    "puncta": {"punctum_min_size": [1, 2], "threshold": [5]},
    "other-puncta": {"punctum_min_size": [2, 1], "threshold": [5]},
    "medians": {"median": [1, 2]},
}
FILES = {f"{name}.pgm": f"P2 9 1 9 {' '.join(map(str, row))}\n".encode() for name, row in ROWS.items()}
FILES |= {f"{name}.recipe": plain(recipe) + b"\n" for name, recipe in RECIPES.items()}
UNCHECKED = {"verdict": "unchecked"}


def source(name: str, role: str) -> Document:
    return {"name": f"{name}.pgm", "sha256": hashlib.sha256(FILES[f"{name}.pgm"]).hexdigest(), "role": role}


def job(markers: str, region: str = "") -> Document:
    """The honest certificate of these files at threshold 5."""
    names = markers.split()
    inside = [value > 0 for value in ROWS[region]] if region else [True] * 9
    row = "".join(str(int(inside[x] and all(ROWS[name][x] >= 5 for name in names))) for x in range(9))
    head: Document = {"ring": "Z2", "complex": image(row), "recipe": {"threshold": [5]}}
    head["sources"] = [source(name, "data") for name in names]
    head["derived"] = {"shape": [1, 9], "thresholds": [5] * len(names)}
    if region:
        head["sources"].append(source(region, "region"))
        head["recipe"]["region"] = True
        head["derived"]["region"] = {"kind": "mask", "pixels": sum(inside)}
    return certify(head, "sweep")


def pins(recipe: str = "", sources: str = "", region: str = "") -> str:
    words = [f"--recipe {recipe}.recipe"] if recipe else []
    words += [f"--source {name}.pgm" for name in sources.split()]
    return " ".join(words + ([f"--region {region}.pgm"] if region else []))


def verified(document: Document) -> Document:
    return {"verdict": "verified", **true_results(document)}


def rejected(check: str) -> Document:
    return {"verdict": "rejected", "check": check}


def roles() -> Iterator[Case]:
    honest, doubled, swapped = (
        job("red green", "drawn"),
        job("red green drawn", "drawn"),
        job("red drawn", "green"),
    )
    for recipe in ("any-region", "named-region", "two-and-region"):
        for sources in ("red green drawn", "red drawn green", "drawn red green"):
            yield "honest", honest, pins(recipe, sources), verified(honest)
        yield "honest", honest, pins(recipe, "red green", "drawn"), verified(honest)
    yield "honest", honest, pins("no-region", "red green", "drawn"), verified(honest)
    yield "honest", honest, pins("", "green red", "drawn"), verified(honest)
    yield "honest", honest, pins("two-and-region", "red green drawn", "drawn"), verified(honest)
    yield "honest", honest, pins("any-region", "red green drawn", "drawn"), rejected("source")
    yield "honest", honest, pins("any-region", "green red drawn"), rejected("source")
    yield "honest", honest, pins("any-region", "green red", "drawn"), rejected("source")
    yield "honest", honest, pins("", "red drawn", "green"), rejected("source")
    yield "honest", honest, pins("", "red green drawn", "green"), rejected("source")
    yield "honest", honest, pins("", "", "drawn"), rejected("source")
    for recipe in ("any-region", "named-region"):
        yield "region-as-marker", doubled, pins(recipe, "red green drawn"), rejected("source")
    for recipe in ("any-region", ""):
        yield "region-as-marker", doubled, pins(recipe, "red green", "drawn"), rejected("source")
        yield "roles-swapped", swapped, pins(recipe, "red green", "drawn"), rejected("source")
    yield "region-as-marker", doubled, pins("any-region", "red green drawn", "drawn"), verified(doubled)
    yield "roles-swapped", swapped, pins("any-region", "red drawn green"), UNCHECKED
    yield "roles-swapped", swapped, pins("named-region", "red drawn green"), rejected("recipe")
    yield "roles-swapped", swapped, pins("any-region", "red drawn", "green"), verified(swapped)
    yield "two-masks", job("drawn", "ones"), pins("any-region", "drawn ones"), UNCHECKED
    yield "mask-and-labels", job("labels", "drawn"), pins("any-region", "labels drawn"), UNCHECKED
    yield "grey-region", job("red", "green"), pins("any-region", "red green"), UNCHECKED
    yield "two-markers", job("red green"), pins("no-region", "red green green"), rejected("source")
    yield "two-markers", job("red green"), pins("", "red", "green"), rejected("source")
    yield "marker-twice", job("red red"), pins("no-region", "red"), rejected("source")
    yield "one-marker", job("red"), pins("two-markers", "red"), rejected("recipe")


def stating(recipe: str, subject: Document, **more: Any) -> Document:
    return certify({"ring": "Z2", "complex": subject, "recipe": RECIPES[recipe], **more}, "compact")


def contradictions() -> Iterator[Case]:
    cases = {
        "face-by-default": ("no-region", image("10 01", "face")),
        "matrices-with-threshold": ("no-region", matrices([9])),
        "triangles-by-default": ("empty", image("1", "triangulated")),
        "volume-projected": ("projection", image("1 / 1")),
        "facets-transposed": ("transposed", facets([0])),
        "sizes-cross": ("no-size", image("1")),
        "width-without-region": ("width", image("1")),
        "region-without-source": ("any-region", image("1")),
        "new-key-in-version-1": ("series", image("1")),
        "list-in-version-1": ("medians", image("1")),
    }
    for name, (recipe, subject) in cases.items():
        document = stating(recipe, subject)
        yield name, document, "", verified(document)
        yield name, document, pins(recipe), rejected("recipe")
    four = stating("no-region", image("1"), sources=[source("red", "data")] * 4)
    yield "four-markers", four, pins("no-region"), rejected("recipe")
    yield "no-recipe", edited(job("red"), "recipe", REMOVED), pins("empty"), rejected("recipe")
    newer = edited(edited(job("red"), "recipe", RECIPES["series"]), "version", 2)
    yield "new-key", newer, pins("series", "red"), verified(newer)
    yield "new-key-replayed-in-version-1", edited(newer, "version", 1), pins("", "red"), rejected("source")
    yield (
        "triangles",
        (triangles := stating("triangles", image("1", "triangulated"))),
        pins("triangles"),
        verified(triangles),
    )


def puncta() -> Iterator[Case]:
    """Of green's puncta, only the one of three pixels is kept. Two of red's five lie on it."""
    head: Document = {"version": 2, "ring": "Z2", "complex": image("001010000"), "recipe": RECIPES["puncta"]}
    head["sources"] = [source("red", "data"), source("green", "data")]
    head["derived"] = {"shape": [1, 9], "thresholds": [5, 5], "puncta": [5, 1]}
    honest = edited(certify(head, "sweep"), "version", 2)
    yield "puncta", honest, pins("puncta", "red green"), verified(honest)
    yield "puncta", honest, pins("other-puncta", "red green"), rejected("recipe")
    yield (
        "puncta-misstated",
        edited(honest, "derived.puncta", [5, 3]),
        pins("", "red green"),
        rejected("source"),
    )
    yield "chance-planted", edited(honest, "derived.chance", 0), pins("", "red green"), rejected("source")
    skipped = edited(certify({**head, "complex": image("101010100")}, "sweep"), "version", 2)
    yield "puncta-step-skipped", skipped, pins("puncta", "red green"), rejected("source")


def rings() -> Iterator[Case]:
    plane = certify({"ring": "Z3", "complex": facets(*PROJECTIVE_PLANE)}, "compact")
    yield "plane-z3", plane, "--ring Z3 --expect b1=0", verified(plane)
    for ring in ("Z2", "Z"):
        yield "plane-z3", plane, f"--ring {ring} --expect b1=0", rejected("ring")
    for ring in ("Z9", "Q", "3"):
        yield "plane-z3", plane, f"--ring {ring}", UNCHECKED


def pinned() -> list[Case]:
    return [*roles(), *contradictions(), *puncta(), *rings()]
