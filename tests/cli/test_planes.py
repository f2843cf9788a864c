"""`homcert planes`."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from programs import homcert, refusal
from scipy import ndimage

STACK = np.random.default_rng(1).integers(0, 4000, (4, 3, 20, 30), np.uint16)
REGION = np.tri(20, 30, 4, np.uint8)
EXPORT = ["planes", "c.hcert", "--source", "s.tif", "--region", "region.npy", "-o", "out"]


@pytest.fixture(autouse=True)
def certificate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tifffile.imwrite("s.tif", STACK, imagej=True)
    np.save("region.npy", REGION * 255)
    options = [
        "--channel",
        "3,1",
        "--project",
        "max",
        "--median",
        "1,0",
        "--outside",
        "2",
        "--region",
        "region.npy",
    ]
    homcert("synapses", "s.tif", *options, "-o", "c.hcert")


def test_the_markers_are_filtered_and_the_rest_is_not():
    assert "--derived-thresholds" in homcert(*EXPORT).stdout
    flat = STACK.max(axis=0)
    expected = {
        "marker-1.npy": ndimage.median_filter(flat[2], 3, mode="nearest"),
        "marker-2.npy": flat[0],
        "outside.npy": flat[1],
        "region.npy": REGION,
    }
    assert {path.name for path in Path("out").iterdir()} == expected.keys()
    for name, pixels in expected.items():
        np.testing.assert_array_equal(np.load(f"out/{name}"), pixels, strict=True)


def test_it_replaces_its_own_planes_and_no_others():
    homcert(*EXPORT)
    homcert(*EXPORT)
    np.save("out/marker-2.npy", REGION)
    assert "--overwrite" in refusal(*EXPORT)
    assert np.array_equal(np.load("out/marker-2.npy"), REGION)
    homcert(*EXPORT, "--overwrite")
    assert np.load("out/marker-2.npy").dtype == STACK.dtype


def test_it_never_replaces_an_original():
    assert "region.npy" in refusal(*EXPORT[:-1], ".", "--overwrite")
    assert np.array_equal(np.load("region.npy"), REGION * 255) and not Path("marker-1.npy").exists()


def test_other_files_give_no_planes():
    tifffile.imwrite("s.tif", STACK + 1, imagej=True)
    assert "s.tif" in refusal(*EXPORT)
    Path("edge.txt").write_text("1 2\n")
    homcert("solve", "edge.txt", "-o", "e.hcert")
    assert "not the certificate of an image" in refusal(
        "planes", "e.hcert", "--source", "edge.txt", "-o", "out"
    )
    assert not Path("out").exists()
