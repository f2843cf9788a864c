"""The proved checker on the barcodes of images."""

import itertools
import json
import random

import numpy as np
import pytest
from barcode_mutations import barcode_mutant
from programs import ROOT, check, homcert, plain, run
from proved import outcome, proved_check
from reference.codec import compressed
from scipy import ndimage

SPEC = ROOT / "certificates-spec"
FIELD_RULES = {"field", "nilpotency", "filtration"}
CONNECTIVITIES, ORDERS = ["full", "face"], [[], ["--invert"]]


def solved(folder, image, *options):
    np.save(folder / "grey.npy", image)
    homcert("barcode", folder / "grey.npy", *options, "-o", folder / "grey.hcert")
    return folder / "grey.hcert"


def labelled(mask, connectivity):
    reach = mask.ndim if connectivity == "full" else 1
    return ndimage.label(mask, ndimage.generate_binary_structure(mask.ndim, reach))


def peaks_by_paths(heights, prominence, connectivity):
    """The hills that have nothing higher than their top, as Grey.v defines them."""
    count = 0
    for top in np.unique(heights):
        hills, number = labelled((heights >= top) | (top - heights < prominence), connectivity)
        count += np.count_nonzero(ndimage.maximum(heights, hills, range(1, number + 1)) == top)
    return count


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("connectivity", CONNECTIVITIES)
@pytest.mark.parametrize(("shape", "prominence"), [((23, 31), 4), ((6, 7, 8), 2), ((1, 40), 0)])
def test_bars_and_peaks_are_those_of_scipy(tmp_path, shape, prominence, connectivity, order):
    image = np.random.default_rng(1).integers(0, 14, shape)
    path = solved(tmp_path, image, "--connectivity", connectivity, "--prominence", prominence, *order)
    verdict, heights, sign = proved_check(path), -image if order else image, -1 if order else 1
    assert verdict["count"] == peaks_by_paths(heights, prominence, connectivity)
    for level in np.unique(heights):
        alive = [
            sign * born >= level and (dies is None or sign * dies < level)
            for born, dies in verdict["bars"][0]
        ]
        assert sum(alive) == labelled(heights >= level, connectivity)[1]
    assert outcome(verdict) == outcome(check(path, "--bars"))
    assert verdict["proof_starts"] == "levels"


def test_it_says_what_the_bars_leave_out(tmp_path):
    image = np.random.default_rng(1).integers(0, 14, (5, 6, 7))
    path = solved(
        tmp_path, image, "--max-degree", "1", "--stop-at", "4.5", "--fill-holes", "--prominence", "2"
    )
    verdict = proved_check(path)
    assert verdict["barcode"] == {"left_out": ["fill_holes"], "max_degree": 1, "stop_at": 4.5}
    assert verdict["prominence"] == 2 and len(verdict["bars"]) == 2
    assert min(born for bars in verdict["bars"] for born, _ in bars) >= 5


@pytest.fixture
def originals(tmp_path):
    documents = []
    shapes = {"full": [(5, 6), (2, 2, 3), (2, 3)], "face": [(5, 7), (3, 3, 3), (3, 3), (2, 2, 2)]}
    others = itertools.cycle([[], ["--form", "explicit"], ["--max-degree", "0"], [], ["--stop-at", "5"]])
    for connectivity, order in itertools.product(CONNECTIVITIES, ORDERS):
        for shape in shapes[connectivity]:
            image = np.random.default_rng(len(documents)).integers(1, 9, shape)
            options = ["--connectivity", connectivity, "--prominence", "2", *order, *next(others)]
            documents.append(plain(solved(tmp_path, image, *options)))
    return documents


def test_mutants(originals, tmp_path):
    paths = []
    for seed in range(1000):
        rng = random.Random(seed)
        document, edit = barcode_mutant(originals[seed % len(originals)], rng)
        paths.append(tmp_path / f"{seed}-{edit}")
        paths[-1].write_bytes(compressed(document) if rng.random() < 0.5 else json.dumps(document).encode())

    verdicts = map(json.loads, run("homcert-check", "--json", "--bars", *paths).stdout.splitlines())
    seen = set()
    for path, verdict in zip(paths, verdicts, strict=True):
        ours, theirs = outcome(proved_check(path)), outcome(verdict)
        if {ours[0], theirs[0]} <= FIELD_RULES:  # one step may break several, in different degrees
            assert ours[1] == theirs[1], path.name
        else:
            assert ours == theirs, path.name
        seen.add(ours[0])
    assert seen >= FIELD_RULES | {"verified", "format", "recipe", "shape", "inverse", "normal form", "claim"}


@pytest.mark.parametrize(
    ("folder", "least"), [(SPEC / "conformance/barcodes", 45), (SPEC / "frozen/barcodes", 4)]
)
def test_the_listed_verdicts(folder, least):
    compared = 0
    for name in {case["file"] for case in json.loads((folder / "expected.json").read_text())}:
        verdict, theirs = proved_check(folder / name), check(folder / name)
        if "barcode" in theirs:
            theirs = check(folder / name, "--bars")
        if "not_covered" in verdict:
            assert (theirs.get("ring"), theirs.get("complex", {}).get("kind")) != ("Z2", "cubical"), name
        else:
            assert outcome(verdict) == outcome(theirs), name
            compared += 1
    assert compared >= least
