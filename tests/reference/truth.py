"""Whether all that a verified verdict says of a forgery is true, found without its steps."""

import json
from functools import lru_cache

from reference.codec import Document, decode
from reference.complexes import first_complex, objects
from reference.homology import true_results
from reference.subjects import SPOTS, true_certificates
from reference.verdicts import results

# Of 0 (ten times), 3, 6, 7, 8, 9 and 9, the split below 6 has the largest variance between classes.
OTSU_OF_SPOTS = 6


def table_of_objects(document: Document) -> list[Document]:
    axes, recipe = len(document["complex"]["shape"]), document.get("recipe", {})
    table = []
    for members in objects(document["complex"]):
        by_axis = list(zip(*members, strict=True))[::-1][:axes]
        row = {
            "size": len(members),
            "counted": recipe.get("min_size", 0) <= len(members) <= recipe.get("max_size", 2**64),
            "first": [values[0] for values in by_axis],
            "centroid": [sum(values) / len(values) for values in by_axis],
            "min": list(map(min, by_axis)),
            "max": list(map(max, by_axis)),
        }
        table.append(row)
    return table


@lru_cache(maxsize=1 << 12)
def truth_of(head: str) -> tuple[Document, list[Document] | None] | None:
    document = json.loads(head)
    try:
        found = true_results(document)
    except ValueError:
        return None
    return found, table_of_objects(document) if "count" in found else None


def follows_from_spots(document: Document) -> bool:
    subject, recipe = document["complex"], document.get("recipe", {})
    threshold = recipe.get("threshold", OTSU_OF_SPOTS)
    threshold = threshold[0] if isinstance(threshold, list) else threshold
    mask = ["".join("01"[(v >= threshold) != recipe.get("invert", False)] for v in row) for row in SPOTS]
    kind = {"kind": "cubical", "connectivity": recipe.get("connectivity", "full")}
    kind = {"kind": "triangulated"} if recipe.get("triangulate") else kind
    derived = {"shape": [4, 4], "thresholds": [threshold]}
    return bool(subject == {**kind, "shape": [4, 4], "mask": mask} and document["derived"] == derived)


def follows_from_source(document: Document, original: Document) -> bool:
    if [source["sha256"] for source in document["sources"]] != [original["sources"][0]["sha256"]]:
        return False
    if "mask" in original["complex"]:
        return follows_from_spots(document)
    ours, theirs = first_complex(document["complex"]), first_complex(original["complex"])
    same_maps = [d.tolist() for d in ours.d] == [d.tolist() for d in theirs.d]
    return ours.cells == theirs.cells and same_maps and document.get("derived", {}) == original["derived"]


def is_true(verdict: Document, file: bytes, name: str) -> bool:
    """`name` is that of the true certificate that the file was made from."""
    document, original = decode(file), true_certificates()[name]
    head = {key: document[key] for key in ("ring", "complex", "recipe") if key in document}
    if truth_of(json.dumps(head)) != (results(verdict), verdict.get("objects")):
        return False
    claim = {**document["claim"], "torsion": [list(map(str, t)) for t in document["claim"]["torsion"]]}
    if any(verdict.get(key) != value for key, value in claim.items()):
        return False
    return "sources" not in original or follows_from_source(document, original)
