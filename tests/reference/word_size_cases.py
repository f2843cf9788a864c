"""Certificates with numbers at the edges of machine words. A checker that narrows one accepts a forgery."""

from collections.abc import Iterator
from typing import Any

from reference.barcode_subjects import certify_barcode, filtered, graph, grey
from reference.codec import Document
from reference.edits import edited
from reference.false_cases import ONE, claiming, compact, explicit
from reference.filtered import barcode_results
from reference.homology import true_results
from reference.reducer import certify
from reference.subjects import image, matrices

BITS = (31, 32, 53, 63)
LARGEST_PRIME = 2**31 - 1
# A name, the certificate, and its entry in expected.json.
Case = tuple[str, Document, Document]


def true(name: str, document: Document) -> Case:
    return f"valid/{name}", document, {"verdict": "verified", **true_results(document)}


def false(name: str, document: Document, check: str) -> Case:
    folder = "malformed" if check == "format" else "forged"
    return f"{folder}/{name}", document, {"verdict": "rejected", "check": check}


def entry(value: int) -> int | str:
    return value if -(2**63) <= value < 2**64 else str(value)


def diagonal(*values: int) -> Document:
    return matrices([len(values)] * 2, [[i, i, entry(value)] for i, value in enumerate(values)])


def made(ring: str, subject: Document, form: str, **more: Any) -> Document:
    return certify({"ring": ring, "complex": subject, **more}, form)


def entries(edge: int) -> Iterator[Case]:
    near = [sign * (edge + step) for sign in (1, -1) for step in (-1, 0, 1)]
    # Cancelling the 1 multiplies each number of its row by each of its column.
    cross = [[0, 0, 1], *([0, j, entry(v)] for j, v in enumerate(near, 1)), [1, 0, edge - 1], [1, 1, edge]]
    yield true("torsion", made("Z", diagonal(edge - 1, -edge, edge + 1), "explicit"))
    yield true("products", made("Z", matrices([2, 7], cross), "compact"))
    for prime in (3, LARGEST_PRIME):
        multiples = [value - value % prime for value in near]
        yield true(f"residues-mod-{prime}", made(f"Z{prime}", diagonal(*near, *multiples), "explicit"))
        zero = claiming([0, 0], diagonal(edge + -edge % prime), compact([[0, 0]]), ring=f"Z{prime}")
        yield false(f"multiple-of-{prime}-as-unit", zero, "field")

    for name, value in (("one", edge + 1), ("minus-one", edge - 1)):
        yield false(
            f"entry-as-{name}", claiming([0, 0], diagonal(value), compact([[0, 0]]), ring="Z"), "field"
        )
    yield false("entry-as-zero", claiming([1, 1], diagonal(edge), ring="Z"), "claim")
    for name, value, claimed in (("entry", edge + 2, 2), ("torsion", 2, edge + 2)):
        yield false(
            f"{name}-as-two", claiming([0, 0], diagonal(value), ring="Z", torsion=[[claimed], []]), "claim"
        )
    factors = matrices([1, 2, 1], [[0, 0, 2]], [[0, 0, edge // 2]])
    yield false(
        "product-as-zero", claiming([0] * 3, factors, ring="Z", torsion=[[2], [edge // 2], []]), "dd=0"
    )
    step = explicit([0, 0], h=[[[0, 0, edge + 1]]])
    yield false("homotopy-as-one", claiming([0, 0], matrices([1, 1], ONE), step, ring="Z"), "gf+dh+hd=id")


def counts(edge: int) -> Iterator[Case]:
    two = made("Z2", image("101"), "sweep")
    yield false("betti", edited(two, "claim.betti.0", edge + 2), "claim")
    yield false("count", edited(two, "claim.count", edge + 2), "claim")
    yield false("row", claiming([1, 1], matrices([1, 1], [[edge, 0, 0]])), "format")
    for key, size, narrowed in (("min_size", edge + 1, 2), ("max_size", edge, 0)):
        sized = made("Z2", image("101"), "sweep", recipe={key: size})
        yield true(key.replace("_", "-"), sized)
        yield false(key.replace("_", "-"), edited(sized, "claim.count", narrowed), "claim")


def levels(edge: int) -> Iterator[Case]:
    def barcode(name: str, document: Document, at: int | None = None) -> Case:
        arguments = ["--bars"] if at is None else ["--bars", f"--at={at}"]
        results = barcode_results(document, at)
        return f"valid/{name}", document, {"verdict": "verified", "arguments": arguments, **results}

    near = [max(-edge - 1, -(2**63)), -edge + 1, edge - 1, edge, edge + 1]
    points = certify_barcode(
        {"ring": "Z2", "complex": filtered(matrices([5]), [*range(5)], levels=near)}, "compact"
    )
    yield from (barcode("levels", points, at) for at in (-edge, edge - 1, edge, edge + 1))
    pair = certify_barcode({"ring": "Z2", "complex": graph([0, 0], (0, 1, 1))}, "compact")
    for name, disordered in (("one", [edge + 1, 2]), ("equal", [edge + 1, edge])):
        yield false(f"level-as-{name}", edited(pair, "complex.filtration.levels", disordered), "format")

    # The lower peak stands `edge` above the saddle.
    for name, prominence, wrong in (("reached", edge, 1), ("missed", edge + 1, 2)):
        head = {
            "ring": "Z2",
            "complex": grey([[edge + 2, 1, edge + 1]]),
            "recipe": {"prominence": prominence},
        }
        peaks = certify_barcode(head, "sweep compact")
        yield barcode(f"prominence-{name}", peaks)
        yield false(f"prominence-{name}", edited(peaks, "claim.count", wrong), "claim")


def primes() -> Iterator[Case]:
    def inverting(prime: int, value: int, inverse: int) -> Document:
        return claiming([0, 0], diagonal(value), explicit([0, 0], h=[[[0, 0, inverse]]]), ring=f"Z{prime}")

    # The first primes whose squares pass 2³¹ and 2³², and the last two that are allowed.
    for prime in (46349, 65537, 2147483629, LARGEST_PRIME):
        yield true(f"prime-{prime}", inverting(prime, prime - 1, prime - 1))
    # The product is 2³² + 1.
    yield false("prime-product-as-one", inverting(LARGEST_PRIME, 641, 6700417), "gf+dh+hd=id")
    yield false("prime-squared", claiming([1], matrices([1]), ring=f"Z{46337**2}"), "ring")
    for bits in (*BITS, 64):
        yield false(f"prime-as-three-{bits}", claiming([1], matrices([1]), ring=f"Z{2**bits + 3}"), "ring")


def cases() -> Iterator[Case]:
    yield from primes()
    for bits in BITS:
        for name, document, expected in (*entries(2**bits), *counts(2**bits), *levels(2**bits)):
            yield f"{name}-{bits}", document, expected
