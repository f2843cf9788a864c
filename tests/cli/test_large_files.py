"""Files that are too large to hold, plates, and many ROIs. The counts are known by construction."""

import json
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
import tifffile
from audits import audit, said
from programs import BIN, heavy, homcert, peak_mebibytes
from spots import batch, forge, recipe_file, save, spots
from test_regions import roi_bytes

SIDE, SLICES, PITCH = 2048, 24, 512


def plane(z):
    """Squares on a grid, in layers that are two slices thick and two apart."""
    on_grid = np.arange(SIDE) % PITCH // 8 == 1
    return (100 + 3000 * (z % 4 < 2) * np.outer(on_grid, on_grid)).astype(np.uint16)


def save_large(kind, folder):
    planes = np.stack([plane(z) for z in range(SLICES)])
    if kind == "npy":
        np.save(folder / "stack.npy", planes)
    elif kind == "tif":
        tifffile.imwrite(folder / "stack.tif", planes, imagej=True, metadata={"axes": "ZYX"})
    else:
        (folder / "stack.slices").mkdir()
        for z, pixels in enumerate(planes):
            tifffile.imwrite(folder / "stack.slices" / f"{z:02}.tif", pixels)
    return folder / f"stack.{kind}", planes.nbytes / 2**20


@heavy
@pytest.mark.parametrize("kind", ["tif", "npy", "slices"])
def test_a_large_stack_needs_less_memory_than_its_pixels(tmp_path, kind):
    (path, mebibytes), certificate = save_large(kind, tmp_path), tmp_path / "stack.hcert"
    count = (SIDE // PITCH) ** 2 * SLICES // 4
    flags = [
        "--gaussian",
        "1",
        "--threshold",
        "1000",
        "--form",
        "compact",
        "--threads",
        "2",
        "-o",
        certificate,
    ]
    assert peak_mebibytes("homcert", "solve", path, *flags) < mebibytes
    expectation = ["--expect", f"count={count}", "--threads", "2"]
    assert peak_mebibytes("homcert-check", certificate, "--source", path, *expectation) < mebibytes
    shutil.rmtree(tmp_path)


@heavy
def test_each_of_many_rois_has_its_count(tmp_path):
    pixels, corners = (
        np.zeros((8192, 8192), np.uint8),
        [(250 * (i % 32), 250 * (i // 32)) for i in range(513)],
    )
    with zipfile.ZipFile(tmp_path / "rois.zip", "w") as archive:
        for i, (x, y) in enumerate(corners):
            pixels[y + 10 : y + 14, x + 10 : x + 46] = spots(i % 12)
            archive.writestr(
                f"{i:03}.roi", roi_bytes(0, [(x, y), (x + 99, y), (x + 99, y + 99), (x, y + 99)])
            )
    flags = ["--threshold", 100, "--region", tmp_path / "rois.zip", "--check", "--json"]
    result = homcert("solve", save(tmp_path / "plane.pgm", pixels), *flags, "-o", tmp_path / "plane.hcert")
    assert [roi["count"] for roi in json.loads(result.stdout)["derived"]["rois"]] == [
        i % 12 for i in range(513)
    ]


@pytest.fixture
def plate(tmp_path):
    """The file, the batch's rows, and its folder."""
    path = tmp_path / "in" / "plate.ome.tif"
    path.parent.mkdir()
    with tifffile.TiffWriter(path, ome=True) as file:
        for number in range(1, 10):
            file.write(spots(number), metadata={"axes": "YX"})
    return path, batch(path.parent, recipe_file(tmp_path), tmp_path / "out", "--threads", 1), tmp_path / "out"


def test_a_bad_row_of_a_plate_fails_alone_and_is_made_again(plate, tmp_path):
    path, rows, out = plate
    assert [int(row["count"]) for row in rows] == list(range(1, 10))
    forge(out / rows[2]["certificate"])
    (out / rows[5]["certificate"]).write_bytes(b"")
    differences = said(audit(out, "rejected", path.parent))
    assert [row["series"] for row in rows if row["image"] in differences] == ["3", "6"]
    assert batch(path.parent, recipe_file(tmp_path), out) == rows
    audit(out, "verified", path.parent)


def test_several_certificates_on_standard_input_each_under_its_recipe(plate):
    path, rows, out = plate
    parts = [(out / row["certificate"]).read_bytes() for row in rows[:3]]

    def verdicts(series, sizes):
        flags = [word for number in series for word in ("--recipe", out / f"pinned/series-{number}.json")]
        flags += [word for size in sizes for word in ("--size", str(size))]
        command = [BIN / "homcert-check", "-", "-", "-", "--json", "--source", path, *flags]
        result = subprocess.run(command, input=b"".join(parts), capture_output=True)
        return result.returncode, [json.loads(line).get("count") for line in result.stdout.splitlines()]

    sizes = [len(part) for part in parts]
    assert verdicts([1, 2, 3], sizes) == (0, [1, 2, 3])
    assert verdicts([1, 3, 3], sizes) == (1, [1, None, 3])
    assert verdicts([2], sizes) == (1, [None, 2, None])
    for series, wrong in [
        ([1, 2], sizes),
        ([1], sizes[:2]),
        ([1], [*sizes[:2], 1]),
        ([1], [2**64 - 1, 1, sum(sizes)]),
    ]:
        exit_code, counts = verdicts(series, wrong)
        assert exit_code > 0 and not any(counts)
