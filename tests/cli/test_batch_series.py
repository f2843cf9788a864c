"""A batch has a row for each series of a file, and one for each set of files."""

import json
import shutil

import numpy as np
import pytest
import tifffile
from programs import DATA, check, needs_data
from spots import batch, counts, left_part, recipe_file, save, spots


def save_series(path, numbers):
    """An OME-TIFF with a series of so many spots for each number."""
    path.parent.mkdir(exist_ok=True)
    with tifffile.TiffWriter(path, ome=True) as file:
        for i, number in enumerate(numbers):
            file.write(spots(number), metadata={"axes": "YX", "Name": f"well {'ABC'[i]}"})
    return path


def by_series(rows):
    return [(row["series"], row["count"]) for row in rows]


def test_each_series_is_a_row_under_its_own_recipe(tmp_path):
    images, out, recipe = tmp_path / "in", tmp_path / "out", recipe_file(tmp_path)
    plate = save_series(images / "plate.ome.tif", [3, 7])
    save(images / "single.pgm", spots(5))
    rows = batch(images, recipe, out)
    assert counts(rows) == {"plate.ome.tif #1 (well A)": 3, "plate.ome.tif #2 (well B)": 7, "single.pgm": 5}
    assert by_series(rows) == [("1", "3"), ("2", "7"), ("", "5")]
    assert not any("more than one row" in row["message"] for row in rows)

    first, second = (out / row["certificate"] for row in rows[:2])
    assert check(second, "--recipe", out / "pinned/series-2.json", sources=[plate])["count"] == 7
    assert check(first, "--recipe", out / "pinned/series-2.json", sources=[plate])["verdict"] == "rejected"
    shutil.copy(first, second)
    assert batch(images, recipe, out) == rows


def test_a_named_series_is_the_only_one(tmp_path):
    images, out = tmp_path / "in", tmp_path / "out"
    save_series(images / "plate.ome.tif", [3, 7, 4])
    assert by_series(batch(images, recipe_file(tmp_path, series=3), out)) == [("3", "4")]
    assert by_series(batch(images, recipe_file(tmp_path), out, "--series", 2)) == [("2", "7")]


def test_paired_files_go_series_by_series(tmp_path):
    images = tmp_path / "in"
    for name, numbers in {"a_red": [3, 7], "a_green": [5, 6], "b_red": [1, 2], "b_green": [1, 2, 3]}.items():
        save_series(images / f"{name}.ome.tif", numbers)
    rows = batch(images, recipe_file(tmp_path), tmp_path / "out")
    assert by_series(rows) == [("1", "3"), ("2", "6"), ("", "")]
    assert "2 series" in rows[2]["message"]


def test_a_manifest_gives_each_series_its_region(tmp_path):
    images, out = tmp_path / "in", tmp_path / "out"
    save_series(images / "p.ome.tif", [3, 7])
    save(images / "p_region.pgm", left_part(15))
    recipe = recipe_file(tmp_path, region=True)
    assert all("manifest" in row["message"] for row in batch(images, recipe, out))

    lines = [f"p.ome.tif,{series},p_region.pgm" for series in ("2", "1.0", "0", "two", "3")]
    (images / "list.csv").write_text("\n".join(["image,Series,region", *lines]))
    assert [row["count"] for row in batch(images / "list.csv", recipe, out)] == ["5", "3", "", "", ""]
    rows = batch(images / "list.csv", recipe, out, "--series", 2)
    assert rows[0]["count"] == "5" and "series 1" in rows[1]["message"]


def test_the_members_of_a_set_are_one_row(tmp_path):
    images = tmp_path / "in"
    images.mkdir()
    uuids = [f"urn:uuid:00000000-0000-4000-8000-00000000000{i}" for i in range(2)]
    planes = "".join(
        f'<TiffData FirstC="{i}" IFD="0" PlaneCount="1">'
        f'<UUID FileName="cell_{i}.ome.tif">{uuid}</UUID></TiffData>'
        for i, uuid in enumerate(uuids)
    )
    for i, pixels in enumerate([spots(6), spots(4)]):
        description = (
            '<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" '
            f'UUID="{uuids[i]}">'
            '<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYCZT" Type="uint8" '
            f'SizeX="36" SizeY="4" SizeC="2" SizeZ="1" SizeT="1">{planes}</Pixels></Image></OME>'
        )
        tifffile.imwrite(images / f"cell_{i}.ome.tif", pixels, description=description, metadata=None)
    assert np.array_equal(tifffile.imread(images / "cell_0.ome.tif"), [spots(6), spots(4)])
    rows = batch(images, recipe_file(tmp_path, channel=[1, 2]), tmp_path / "out")
    assert counts(rows) == {"cell_0.ome.tif": 4}


@needs_data
@pytest.mark.parametrize("name", ["xyz__multiple_images.czi", "xz-example.lif", "example-zstack.nd2"])
def test_a_microscopes_own_file(tmp_path, name):
    cases = json.loads((DATA / "native" / "cases.json").read_text())
    case = [case for case in cases if case["files"] == [f"native/{name}"]][-1]
    flags = dict(zip(case["options"][::2], case["options"][1::2], strict=True))
    series = flags.pop("--series", "")
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / name).symlink_to(DATA / "native" / name)
    rows = batch(tmp_path / "in", recipe_file(tmp_path), tmp_path / "out", *map("=".join, flags.items()))
    assert (series, str(case["betti"][0])) in by_series(rows)
