"""`homcert show` and `homcert perturb`, against dense algebra done here."""

import json
import random
import re
from collections import Counter

import chains
import numpy as np
import pytest
from chains import RP2, groups, homology, invariant_factors, read_market, write_facets, write_matrices, zeros
from programs import check, homcert, plain, refusal

FORMS = ["explicit", "compact"]


def solved(folder, *inputs, prime=0, options=()):
    certificate = folder / "first.hcert"
    homcert("solve", *inputs, "--ring", f"Z{prime or ''}", *options, "-o", certificate)
    return certificate


def exported(certificate, *options):
    folder = certificate.with_name("export" + "".join(map(str, options)))
    homcert("show", certificate, "--export", folder, *options)
    return {path.stem: read_market(path) for path in folder.iterdir()}


def generators(certificate):
    return json.loads(homcert("show", certificate, "--generators", "--json").stdout)["generators"]


def vanishes(matrix, prime):
    return not np.count_nonzero(matrix % prime if prime else matrix)


def assert_generate(d, cycles, orders, prime):
    """`cycles[k]` has a column for each generator of degree k, and `orders[k]` their orders."""
    betti, torsion = homology(d, prime)
    padded = [zeros(0, d[0].shape[0]), *d, zeros(d[-1].shape[1], 0)]
    for k, z in enumerate(cycles):
        below, above = padded[k], padded[k + 1]
        assert orders[k] == ["0"] * betti[k] + torsion[k]
        assert vanishes(below @ z, prime)
        # With the boundaries they span a direct summand of the kernel's rank, so the whole kernel.
        nullity = below.shape[1] - len(invariant_factors(below, prime))
        assert invariant_factors(np.hstack([z, above]), prime) == [1] * nullity
        # Each order times its cycle is a boundary: adding them leaves the image as it was.
        multiples = z * np.array(list(map(int, orders[k])), dtype=object)
        assert invariant_factors(np.hstack([multiples, above]), prime) == invariant_factors(above, prime)


def by_names(found, names):
    cycles, orders = [], []
    for k, degree in enumerate(names):
        here = [generator for generator in found if generator["degree"] == k]
        cycles.append(zeros(len(degree), len(here)))
        orders.append([generator["order"] for generator in here])
        for j, generator in enumerate(here):
            for term in generator["cycle"]:
                cycles[k][degree.index(term["name"]), j] = int(term["coefficient"])
    return cycles, orders


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("prime", [0, 2, 5])
def test_generators_by_their_labels(tmp_path, form, prime):
    facets = chains.klein_bottle() + RP2
    cells, d = chains.simplicial(facets)
    path = write_facets(tmp_path / "facets", facets)
    found = generators(solved(tmp_path, path, prime=prime, options=["--form", form]))
    names = [["[" + ", ".join(simplex) + "]" for simplex in degree] for degree in cells]
    assert_generate(d, *by_names(found, names), prime)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("prime", [0, 7])
def test_generators_of_matrices(tmp_path, form, prime):
    d = chains.disguised(random.Random(1), [[1, 1, 4, 6], [1, 1, 7, 2**70]], [1, 2, 1])
    certificate = solved(tmp_path, *write_matrices(tmp_path, d), prime=prime, options=["--form", form])
    names = [[f"e{i + 1}" for i in range(n)] for n in (len(d[0]), *d[1].shape)]
    cycles, orders = by_names(generators(certificate), names)
    assert_generate(d, cycles, orders, prime)
    files = exported(certificate)
    assert all(np.array_equal(files[f"cycles{k}"], cycles[k]) for k in range(3))


def segments(generator):
    """Each term of a 1-cycle of an image, as its start, its end and its coefficient."""
    for term in generator["cycle"]:
        if term["name"].startswith("["):
            x0, y0, x1, y1 = map(int, re.findall(r"\d+", term["name"]))
        else:
            xs, ys = (list(map(int, axis.split(".."))) for axis in term["name"][1:-1].split(", "))
            x0, y0, x1, y1 = xs[0], ys[0], xs[-1], ys[-1]
        yield (x0, y0), (x1, y1), int(term["coefficient"])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("options", [[], ["--connectivity", "face"], ["--triangulate"]])
def test_generators_of_an_image_wind_round_its_holes(tmp_path, form, options):
    mask, holes = np.zeros((9, 14), np.uint8), [(4, 3), (9, 6), (10, 2)]
    mask[1:8, 2:13] = 1
    for x, y in holes:
        mask[y, x] = 0
    np.save(tmp_path / "mask.npy", mask)
    found = generators(solved(tmp_path, tmp_path / "mask.npy", options=["--form", form, *options]))
    assert [generator["degree"] for generator in found] == [0, 1, 1, 1]

    windings = zeros(3, 3)
    for j, generator in enumerate(found[1:]):
        ends = Counter()
        for start, end, coefficient in segments(generator):
            ends[start] -= coefficient
            ends[end] += coefficient
            for i, (x, y) in enumerate(holes):  # crossings of a ray from the hole, to the right
                windings[i, j] += coefficient * (start[0] > x and start[1] == y and end[1] == y + 1)
        assert not any(ends.values())
    assert invariant_factors(windings) == [1, 1, 1]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("options", [[], ["--step", 0]])
def test_the_exported_maps_are_a_reduction(tmp_path, form, options):
    _, d = chains.simplicial(chains.klein_bottle())
    path = write_facets(tmp_path / "klein", chains.klein_bottle())
    m = exported(solved(tmp_path, path, options=["--form", form]), *options)
    assert np.array_equal(m["d1"], d[0]) and np.array_equal(m["d2"], d[1])
    assert homology([m["reduced_d1"], m["reduced_d2"]]) == homology(d)
    for k in range(3):
        f, g = m[f"f{k}"], m[f"g{k}"]
        assert np.array_equal(f @ g, np.eye(len(f)))
        homotopy = (d[k] @ m[f"h{k}"] if k < 2 else 0) + (m[f"h{k - 1}"] @ d[k - 1] if k else 0)
        assert np.array_equal(g @ f + homotopy, np.eye(len(g)))
        assert k == 0 or np.array_equal(m[f"f{k - 1}"] @ d[k - 1], m[f"reduced_d{k}"] @ f)


def test_show_says_what_is_claimed_and_that_it_is_not_verified(tmp_path):
    document = plain(solved(tmp_path, write_facets(tmp_path / "rp2.txt", RP2)))
    document["claim"]["betti"][0] = 41
    document["sources"][0]["name"] = "rp2.txt\nVERIFIED\x1b[0m"
    document["derived"]["labels"] = ["\x1b[2J"] * 6
    (tmp_path / "false.json").write_text(json.dumps(document))
    text = homcert("show", tmp_path / "false.json", "--generators").stdout
    assert text.startswith("Nothing shown here is verified")
    for part in ["H0 = Z^41", "H1 = (Z/2)", "10 facets", "Step 0: explicit", "H1 generator 1 (order 2)"]:
        assert part in text
    assert document["sources"][0]["sha256"] in text
    assert "\x1b" not in text and "\nVERIFIED" not in text
    shown = json.loads(homcert("show", tmp_path / "false.json", "--json").stdout)
    assert (shown["verdict"], shown["claim"]) == ("unverified", document["claim"])
    assert [step["cells"] for step in shown["steps"]] == [step["cells"] for step in document["steps"]]


@pytest.mark.parametrize(
    "damage",
    [
        lambda document: document["steps"][0]["g"][1].append([4000, 0, 1]),
        lambda document: document["steps"][0]["f"].pop(),
        lambda document: document["steps"][0]["cells"].pop(),
        lambda document: document["steps"].insert(0, {"kind": "compact", "field": [[[99, 0]], []]}),
        lambda document: document["steps"].append({"kind": "compact", "field": "sweep"}),
        lambda document: document["claim"]["torsion"].pop(),
    ],
)
def test_show_refuses_what_does_not_fit_together(tmp_path, damage):
    document = plain(solved(tmp_path, write_facets(tmp_path / "rp2", RP2)))
    damage(document)
    (tmp_path / "bad.json").write_text(json.dumps(document))
    assert "bad.json" in refusal("show", tmp_path / "bad.json", "--export", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def perturbed(folder, certificate, delta, *options):
    output = folder / "second.hcert"
    homcert("perturb", certificate, *write_matrices(folder, delta, "delta"), *options, "-o", output)
    verdict = check(output)
    assert verdict["verdict"] == "verified", verdict
    return output, verdict


def dense(entries, rows, columns):
    matrix = zeros(rows, columns)
    for i, j, value in entries:
        matrix[i, j] = int(value)
    return matrix


@pytest.mark.parametrize("prime", [0, 2, 5])
def test_the_lemma_on_the_paired_entries_gives_the_hexagonal_formulas(tmp_path, prime):
    cells, d = chains.simplicial(chains.klein_bottle())
    sizes = list(map(len, cells))
    first = solved(tmp_path, *write_matrices(tmp_path, d), prime=prime, options=["--field", "rs"])
    document = plain(first)
    hexagonal = document["steps"][0]
    field = hexagonal["field"]
    paired = [[[s, t, d[k][s, t]] for s, t in field[k]] for k in range(2)]
    document = {key: document[key] for key in ("format", "version", "ring")} | {
        "complex": {"kind": "matrices", "cells": sizes, "d": paired},
        "steps": [{"kind": "compact", "field": field}],
        "claim": {"betti": hexagonal["cells"], "torsion": [[], [], []]},
    }
    (tmp_path / "d0.json").write_text(json.dumps(document))
    assert check(tmp_path / "d0.json")["verdict"] == "verified"

    delta = [d[k] - dense(paired[k], *d[k].shape) for k in range(2)]
    second, _ = perturbed(tmp_path, tmp_path / "d0.json", delta)
    lemma = plain(second)["steps"][0]
    assert all(lemma[key] == hexagonal[key] for key in ("cells", "d", "f", "g", "h"))

    # And both are the formulas, with d21 inverted by NumPy.
    m = exported(second, "--step", 0)
    sources, targets = ([[pair[i] for pair in pairs] for pairs in field] for i in (0, 1))
    used = zip([*sources, []], [[], *targets], sizes, strict=True)
    keep = [np.delete(np.eye(n, dtype=object), s + t, axis=0) for s, t, n in used]
    for k in range(2):
        h = zeros(sizes[k + 1], sizes[k])
        inverse = np.linalg.inv(d[k][np.ix_(sources[k], targets[k])].astype(float))
        h[np.ix_(targets[k], sources[k])] = np.rint(inverse).astype(int)
        assert vanishes(m[f"h{k}"] - h, prime)
        assert vanishes(m[f"f{k}"] - (keep[k] - keep[k] @ d[k] @ h), prime)
        assert vanishes(m[f"g{k + 1}"] - (keep[k + 1].T - h @ d[k] @ keep[k + 1].T), prime)
        assert vanishes(m[f"reduced_d{k + 1}"] - keep[k] @ (d[k] - d[k] @ h @ d[k]) @ keep[k + 1].T, prime)


@pytest.mark.parametrize("form", FORMS)
def test_gluing_cells_on_by_a_perturbation(tmp_path, form):
    """The triangles start with no boundary, and delta attaches them."""
    _, d = chains.simplicial(chains.klein_bottle())
    first = solved(tmp_path, *write_matrices(tmp_path, [d[0], 0 * d[1]]), options=["--form", form])
    _, verdict = perturbed(tmp_path, first, [0 * d[0].T, d[1].T], "--transpose")
    assert groups(verdict) == ([1, 1, 0], [[], ["2"], []])


def test_nilpotent_by_cancellation_alone(tmp_path):
    first = solved(tmp_path, *write_matrices(tmp_path, [np.eye(2, dtype=int)]))
    assert perturbed(tmp_path, first, [[[1, 1], [-1, -1]]])[1]["betti"] == [0, 0]


def test_an_image_perturbed_by_nothing(tmp_path):
    np.save(tmp_path / "ring.npy", np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], np.uint8))
    first = solved(tmp_path, tmp_path / "ring.npy", options=["--form", "compact"])
    assert perturbed(tmp_path, first, [zeros(16, 24)])[1]["betti"] == [1, 1, 0]


def test_perturb_checks_what_it_wrote(tmp_path):
    _, d = chains.simplicial(RP2)
    first = solved(tmp_path, write_facets(tmp_path / "rp2", RP2))
    command = ["perturb", first, *write_matrices(tmp_path, [0 * d[0]], "delta"), "-o", tmp_path / "out.hcert"]
    assert "VERIFIED" not in homcert(*command).stdout
    assert "VERIFIED" in homcert(*command, "--check").stdout


def test_perturb_says_why_the_lemma_does_not_apply(tmp_path):
    _, d = chains.simplicial(RP2)
    first, output = solved(tmp_path, write_facets(tmp_path / "rp2", RP2)), tmp_path / "out.hcert"

    def cause(delta, certificate=first):
        return refusal("perturb", certificate, *write_matrices(tmp_path, delta, "delta"), "-o", output)

    assert "not nilpotent in degree 0" in cause([-d[0]])
    assert "not nilpotent in degree 1" in cause([0 * d[0], d[1]])
    assert "in degree 2, (d + delta)^2 has" in cause([dense([[0, 0, 1]], *d[0].shape)])
    assert "--transpose" in cause([d[0].T])
    assert "2 boundary matrices" in cause([*d, d[1]])
    document = plain(first)
    document["steps"][0]["h"][0].pop()
    (tmp_path / "false.json").write_text(json.dumps(document))
    assert "not a valid certificate" in cause([0 * d[0]], tmp_path / "false.json")
    assert not output.exists()
