"""The page's two modules against the conformance files, the frozen pages, and the installed programs."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from programs import ROOT, homcert
from reference.conformance import LISTED
from reference.verdicts import VERDICTS, agrees
from scipy import ndimage

SPEC = ROOT / "certificates-spec"


@pytest.mark.parametrize("folder", LISTED)
def test_the_checker_gives_the_expected_verdicts(page, folder):
    entries = json.loads((SPEC / folder / "expected.json").read_text())
    commands = [
        ["homcert-check", "--json", entry["file"], *entry.get("arguments", [])]
        + [f"--source={source}" for source in entry.get("sources", [])]
        for entry in entries
    ]
    top, _, within = folder.partition("/")
    runs, _ = page.run(SPEC / top, commands, within or ".")
    for entry, run in zip(entries, runs, strict=True):
        assert agrees(json.loads(run["output"]), entry), (entry, run)
        assert VERDICTS[run["exit"]] == entry["verdict"]


def require_audits(page, folder, targets):
    runs, _ = page.run(folder, [["homcert", "audit", target, "--sources", "images"] for target in targets])
    assert targets and [run for run in runs if run["exit"] != 0] == []


def names_in(folder, *patterns):
    found = [path.relative_to(folder) for pattern in patterns for path in sorted(Path(folder).glob(pattern))]
    return [path for path in found if path.name != "tuning.html"]


def test_the_frozen_pages_of_every_release_pass(page):
    require_audits(page, ROOT / "tests/first_release", ["report.html", "out"])
    second = ROOT / "tests/second_release"
    require_audits(page, second, names_in(second, "results/*.html", "batches/*"))
    for name in ("narrow", "warnings"):
        shutil.unpack_archive(second / f"{name}.tar.xz")
    require_audits(page, "narrow", ["a.html", "batch"])
    require_audits(page, "warnings", names_in("warnings", "reports/*.html", "batches/*"))


def noise(seed, shape=(70, 90)):
    return ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 1.5)


def require_same_files(page, jobs):
    """Both make each job's files, and the page audits those of this machine."""
    Path("out").mkdir()
    Path("out/keep").touch()
    runs, written = page.run(".", [["homcert", *job] for job in jobs])
    assert [run for run in runs if run["exit"] != 0] == []
    for job in jobs:
        homcert(*job)
    ours = {str(path): path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    assert sorted(written) == sorted(ours)
    assert [name for name in ours if ours[name] != written[name]] == []


def counted(number, command, *words):
    out = f"out/{number}"
    return [command, *words, "-o", f"{out}.hcert", "--report", f"{out}.html"]


def test_floating_point_filters_and_their_pages_are_the_same(page):
    filters = ["--gaussian=1.3", "--median=2", "--top-hat=4", "--rolling-ball=6", "--dog=1.2"]
    filters += ["--protocol=synbot --threshold=60", "--invert --curve", "--threshold=90% --ring=Z"]
    jobs = []
    for name, scale in [("f4", 1), ("f8", 1e-7), ("u2", 2e4)]:
        pair = np.stack([noise(1), noise(2)]) * scale + scale
        if name != "u2":
            pair[0, 5, 5:8] = [np.nan, np.inf, -np.inf] if name == "f8" else 0
        tifffile.imwrite(f"{name}.tif", pair.astype(name), metadata={"axes": "CYX"})
        for flags in filters if name != "f8" else filters[-2:]:
            words = [f"{name}.tif", "--channel=1,2", *flags.split(), f"--objects=out/{len(jobs)}.csv"]
            jobs.append(counted(len(jobs), "synapses", *words))
    require_same_files(page, jobs)


def test_the_charts_of_barcodes_round_alike(page):
    """Whole levels often fall midway between two places of an axis, where the last bit decides."""
    jobs = []
    for seed in range(24):
        pixels = np.random.default_rng(seed).integers(0, 12 + 7 * seed, (24, 24))
        np.save(f"{seed}.npy", pixels / 10 if seed % 3 == 0 else pixels.astype(np.uint8))
        jobs.append(counted(seed, "barcode", f"{seed}.npy", "--prominence=1", f"--objects=out/{seed}.csv"))
    require_same_files(page, jobs)


def test_a_batch_with_its_statistics_is_the_same(page):
    shutil.copytree(ROOT / "samples/study", "study")
    shutil.copy(ROOT / "samples/neuron/neuron.json", ".")
    require_same_files(
        page, [["batch", "study/list.csv", "--recipe=neuron.json", "--objects", "-o", "out/batch"]]
    )


def test_every_compression_is_read_alike(page):
    grey = (noise(3) * 300 + 128).clip(0, 255).astype(np.uint8)
    names = []
    for codec in ("lzw", "packbits", "zlib", "zstd", "lzma", "lerc", "jpeg", "webp"):
        names.append(f"{codec}.tif")
        tifffile.imwrite(names[-1], np.dstack([grey] * 3), compression=codec)
    for name in ("plain.png", "plain.jpg"):
        Image.fromarray(np.dstack([grey, grey[::-1], grey])).save(name)
        names.append(name)
    require_same_files(page, [counted(name, "solve", name, "--channel=1") for name in names])
