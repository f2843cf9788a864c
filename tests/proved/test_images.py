"""The proved checker on the certificates of images, as homcert writes them."""

import itertools
import json
import random

import numpy as np
import pytest
from image_mutations import WEIGHTS, mutant_by, with_listed_sweep
from programs import DATA, check, homcert, needs_data, plain, run
from proved import outcome, proved_check
from reference.codec import compressed
from scipy import ndimage


def solved(folder, mask, *options):
    np.save(folder / "mask.npy", mask.astype(np.uint8))
    homcert("solve", folder / "mask.npy", "--threshold", "1", *options, "-o", folder / "mask.hcert")
    return folder / "mask.hcert"


def object_sizes(mask, connectivity):
    neighbours = ndimage.generate_binary_structure(mask.ndim, mask.ndim if connectivity == "full" else 1)
    return np.bincount(ndimage.label(mask, neighbours)[0].ravel())[1:]


@pytest.mark.parametrize("form", ["explicit", "compact"])
@pytest.mark.parametrize("connectivity", ["full", "face"])
@pytest.mark.parametrize(
    ("shape", "fill"),
    [((31, 43), 0.4), ((9, 10, 11), 0.12), ((9, 10, 11), 0.75), ((1, 1, 9), 0.5), ((3, 8), 0)],
)
def test_the_count_is_that_of_scipy(tmp_path, shape, fill, connectivity, form):
    mask = np.random.default_rng(1).random(shape) < fill
    options = ["--connectivity", connectivity, "--form", form, "--min-size", "2", "--max-size", "7"]
    verdict, sizes = proved_check(solved(tmp_path, mask, *options)), object_sizes(mask, connectivity)
    assert verdict["betti"][0] == len(sizes)
    assert verdict["count"] == np.count_nonzero((sizes >= 2) & (sizes <= 7))


@pytest.fixture
def originals(tmp_path):
    documents = []
    subjects = {"full": [((7, 9), 0.42), ((3, 3, 5), 0.25)], "face": [((7, 9), 0.7), ((3, 4, 5), 0.7)]}
    for connectivity, form in itertools.product(subjects, ["explicit", "compact"]):
        for shape, fill in subjects[connectivity]:
            mask = np.random.default_rng(len(documents)).random(shape) < fill
            options = ["--connectivity", connectivity, "--form", form, "--min-size", "2"]
            documents.append(plain(solved(tmp_path, mask, *options)))
    swept = [document for document in documents if document["steps"][0]["field"] == "sweep"]
    assert len(swept) == 4
    return documents + [with_listed_sweep(document) for document in swept]


def test_mutants(originals, tmp_path):
    paths = []
    for seed in range(1000):
        rng = random.Random(seed)
        document, edit = mutant_by(WEIGHTS, originals[seed % len(originals)], rng)
        paths.append(tmp_path / f"{seed}-{edit}")
        paths[-1].write_bytes(compressed(document) if rng.random() < 0.5 else json.dumps(document).encode())

    verdicts = map(json.loads, run("homcert-check", "--json", *paths).stdout.splitlines())
    seen = set()
    for path, verdict in zip(paths, verdicts, strict=True):
        assert outcome(proved_check(path)) == outcome(verdict), path.name
        seen.add(outcome(verdict)[0])
    assert seen >= {"verified", "recipe", "shape", "field", "nilpotency", "inverse", "normal form", "claim"}


@needs_data
def test_the_default_certificate_of_a_real_pair(tmp_path):
    images = [DATA / "synapses" / f"exc_control1_{colour}.tif" for colour in ("red", "green")]
    homcert("synapses", *images, "--threshold", "70,70", "-o", tmp_path / "c.hcert")
    assert outcome(proved_check(tmp_path / "c.hcert")) == ("verified", [495, 12, 0], 495)


@needs_data
def test_the_sweep_of_each_small_real_image(tmp_path):
    """The C++ checker takes a short cut, and the proved one checks the same pairs one by one."""
    compared = 0
    for case in json.loads((DATA / "expected.json").read_text()):
        if case["group"] not in ("synapses", "lab") or {"--ring", "--triangulate"} & set(case["options"]):
            continue
        inputs = [DATA / name for name in case["files"]]
        homcert(
            case["command"], *inputs, *case["options"], "--form", "compact", "-o", "c.hcert", cwd=tmp_path
        )
        verdict = check(tmp_path / "c.hcert")
        if sum(verdict["complex"]["cells"]) <= 50_000:
            assert outcome(proved_check(tmp_path / "c.hcert")) == outcome(verdict), case
            compared += 1
    assert compared >= 10
