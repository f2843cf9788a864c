"""Batches that could verify something other than what was meant."""

import json
import shutil

import numpy as np
import pytest
import tifffile
from programs import WINE, homcert, refusal, run
from spots import batch, counts, left_part, pair, recipe_file, save, spots, summary


@pytest.fixture
def folders(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in", tmp_path / "out"


def flagged(images, out, *flags):
    """A batch without a recipe file. Returns all that it printed."""
    result = homcert("batch", images, "-o", out, "--no-reports", *flags)
    return result.stdout + result.stderr


@pytest.mark.parametrize(
    ("names", "region", "row"),
    [
        (["C1-cell.tif", "C2-cell.tif"], "cell.roi", "cell"),
        (["C2-cell.czi.tif", "C3-cell.czi.tif"], "C2-cell.czi.roi", "cell"),
        (["MAX_C1-cell.tif", "MAX_C2-cell.tif"], "cell_RoiSet.zip", "MAX_cell"),
        (["C1-MAX_cell.tif", "C2-MAX_cell.tif"], "MAX_cell.tif.roi", "MAX_cell"),
        (["cell.tif (red).tif", "cell.tif (green).tif"], "cell.tif (green).roi", "cell"),
        (["cell (green).tif", "cell (blue).tif"], "cell_region.tif", "cell"),
    ],
)
def test_fijis_split_channels_are_paired_in_order(folders, tmp_path, names, region, row):
    images, out = folders
    save(images / names[0], spots(6, 200))
    save(images / names[1], spots(4, 60))
    assert counts(batch(images, recipe_file(tmp_path, threshold=50), out)) == {row: 4}
    save(images / region, left_part(9))
    assert counts(batch(images, recipe_file(tmp_path, threshold=[100, 50], region=True), out)) == {row: 3}


def test_a_third_channel_is_a_marker_unless_it_is_empty(folders, tmp_path):
    images, out = folders
    pair(images, "a.tif ", 4, ("(red)", "(green)"))
    save(images / "a.tif", spots(9))
    save(images / "a.tif (blue).tif", 0 * spots(0))
    any_number, two = recipe_file(tmp_path), recipe_file(tmp_path, "two.json", threshold=[100, 100])
    assert counts(batch(images, any_number, out)) == counts(batch(images, two, out)) == {"a": 4}

    save(images / "a.tif (blue).tif", spots(2))
    assert counts(batch(images, any_number, out)) == {"a": 2}
    assert "--pattern '(red),(green)'" in refusal("batch", images, "--recipe", two, "-o", out)
    assert counts(batch(images, two, out, "--pattern", "(red),(green)")) == {"a": 4}


def test_wells_are_not_taken_for_channels(folders, tmp_path):
    images, out = folders
    for well, count in (("C1", 2), ("C2", 5)):
        tifffile.imwrite(images / f"{well}-field.tif", np.stack([spots(7), spots(count)]), imagej=True)
    assert counts(batch(images, recipe_file(tmp_path, channel=[1, 2]), out)) == {
        "C1-field.tif": 2,
        "C2-field.tif": 5,
    }


def test_a_saved_recipe_knows_its_markers_and_offers_its_numbers(folders, tmp_path):
    images, out = folders
    recipe = tmp_path / "saved.json"
    command = [
        "synapses",
        *pair(images, "a", 3, ("_568", "_488")),
        "-o",
        tmp_path / "c",
        "--save-recipe",
        recipe,
    ]
    told = homcert(*command).stderr
    assert "--fix-thresholds" in told and "--threshold 200,150" in told
    assert json.loads(recipe.read_text()) == {"threshold": ["otsu", "otsu"]}
    rows = batch(images, recipe, out)
    assert [row["count"] for row in rows] == ["", ""] and "2 markers" in rows[0]["message"]
    assert counts(batch(images, recipe, out, "--pattern", "_568,_488")) == {"a": 3}

    assert homcert(*command, "--fix-thresholds").stderr == ""
    assert json.loads(recipe.read_text()) == {"threshold": [200, 150]}
    assert "--save-recipe" in refusal(*command[:-2], "--fix-thresholds")


def test_thresholds_chosen_for_each_image_are_shown(folders, tmp_path):
    images, out = folders
    for value in (26, 50, 79):
        save(images / f"{value}.pgm", spots(2, value))
    printed = flagged(images, out, "--save-recipe", tmp_path / "saved.json", "--fix-thresholds")
    for text in (printed, (out / "index.html").read_text()):
        assert "from 26 to 79" in text and "--threshold 50" in text
    assert counts(batch(images, tmp_path / "saved.json", out)) == {"26.pgm": 0, "50.pgm": 2, "79.pgm": 2}
    assert "for each image" not in (out / "index.html").read_text()


@pytest.mark.parametrize("form", ["in/{}.roi", "in/{}_region.pgm", "outlines/mask of {}.pgm"])
def test_one_cells_region_does_not_pass_for_all(folders, tmp_path, form):
    images, out = folders
    pair(images, "cell1", 7)
    pair(images, "cell2", 8)
    first = save(tmp_path / form.format("cell1"), left_part(6))
    assert "named after cell1" in flagged(images, out, "--region", first)
    before = summary(out)

    second = save(tmp_path / form.format("cell2"), left_part(15))
    recipe = recipe_file(tmp_path, region=form.format("cell1"))
    assert second.name in refusal("batch", images, "--recipe", recipe, "-o", out)
    (images / "list.csv").write_text(
        "red,green\ncell1_red.pgm,cell1_green.pgm\ncell2_red.pgm,cell2_green.pgm\n"
    )
    assert second.name in refusal("batch", images / "list.csv", "--recipe", recipe, "-o", out)
    assert summary(out) == before
    assert counts(batch(images, recipe, out, "--same-region")) == {"cell1": 2, "cell2": 2}
    if form.startswith("in/"):
        assert counts(batch(images, recipe, out, "--own-regions")) == {"cell1": 2, "cell2": 5}


def test_one_threshold_for_two_types_is_warned_of_once(folders):
    images, out = folders
    tifffile.imwrite(images / "a.tif", spots(2))
    tifffile.imwrite(images / "b.tif", spots(3).astype(np.uint16) * 256)
    for text in (flagged(images, out, "--threshold", 100), (out / "index.html").read_text()):
        assert text.count("16-bit unsigned (b.tif) and 8-bit unsigned (a.tif)") == 1
    assert all("different types" in row["message"] for row in summary(out))
    assert "different types" not in flagged(images, out)


def test_a_file_that_is_used_twice(folders, tmp_path):
    images, out = folders
    pair(images, "a", 2)
    pair(images, "b", 5)
    save(images / "left.pgm", left_part(3))
    save(images / "all.pgm", left_part(36))
    manifest = images / "list.csv"
    lines = ["same,a_red.pgm,./a_red.pgm", "a,a_red.pgm,a_green.pgm", "b,b_red.pgm,copy.pgm"]
    shutil.copy(images / "a_green.pgm", images / "copy.pgm")
    manifest.write_text("\n".join(["name,red,green", *lines]))
    rows = batch(manifest, recipe_file(tmp_path), out)
    assert counts(rows) == {"same": None, "a": 2, "b": 2}
    assert "two markers" in rows[0]["message"] and "more than one row: a, b" in rows[2]["message"]

    manifest.write_text("name,image,region\nleft,b_red.pgm,left.pgm\nall,b_red.pgm,all.pgm\n")
    rows = batch(manifest, recipe_file(tmp_path, region=True), out)
    assert counts(rows) == {"left": 1, "all": 6}
    assert not any("more than one row" in row["message"] for row in rows)


def test_a_repeated_warning_is_shown_once_and_its_flag_is_taken(folders):
    images, out = folders
    for count in (1, 2, 3):
        tifffile.imwrite(images / f"{count}.tif", spots(count), resolution=(96, 96), resolutionunit="inch")
    for text in (flagged(images, out), (out / "index.html").read_text()):
        assert text.count("--pixel-size") == 1 and "(3 images)" in text
    assert all("--pixel-size" in row["message"] for row in summary(out))
    assert "--pixel-size" not in flagged(images, out, "--pixel-size", 0.5)
    assert {row["extent"] for row in summary(out)} == {"36"}


def test_a_decimal_comma_and_an_unused_region_are_named(folders, tmp_path):
    images, out = folders
    save(images / "a.pgm", spots(2))
    assert "99.5%" in batch(images, recipe_file(tmp_path), out, "--threshold", "99,5%")[0]["message"]
    assert "--own-regions" not in flagged(images, out)
    (images / "a.roi").write_bytes(b"Iout")
    assert "--own-regions" in flagged(images, out)


def test_the_audit_line_leads_to_every_source(tmp_path):
    pair(tmp_path / "lab" / "my images", "a", 2)
    save(tmp_path / "lab" / "mask.pgm", left_part(9))
    command = ["batch", "lab/my images", "-o", "out", "--no-reports"]
    assert "homcert audit out/ --sources 'lab/my images/'" in homcert(*command, cwd=tmp_path).stdout
    printed = homcert(*command, "--region", "lab/mask.pgm", cwd=tmp_path).stdout
    assert f"--sources {'Z:' if WINE else ''}{tmp_path}/lab/\n" in printed
    assert "homcert audit . --sources" in (tmp_path / "out" / "index.html").read_text()
    for name in ("index.html", "summary.csv", "batch.json", "pinned/recipe.json"):
        assert str(tmp_path) not in (tmp_path / "out" / name).read_text()


def test_saving_a_recipe_replaces_no_image(folders):
    images, out = folders
    red, _ = pair(images, "a", 2)
    assert "also an input" in refusal("batch", images, "-o", out, "--save-recipe", red)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("t.facets", b"1 2 x\n", "t.facets, line 1: "),
        ("wide.facets", " ".join(map(str, range(200))).encode(), "wide.facets, line 1: "),
        ("huge.pgm", b"P5 4000000 4000000 255\n", "huge.pgm: "),
    ],
)
def test_a_failed_row_does_not_say_where_the_lab_keeps_its_files(folders, name, content, words):
    images, out = folders
    (images / name).write_bytes(content)
    (images / "list.csv").write_text(f"name,image\na,{name}\n")
    run("homcert", "batch", images / "list.csv", "-o", out, "--barcode")
    assert summary(out)[0]["message"].startswith(words)
    assert not any(str(images) in (out / file).read_text() for file in ("index.html", "batch.json"))


def test_thresholds_on_both_sides_of_the_range_are_not_merged_into_one(folders):
    images, out = folders
    red, _ = pair(images, "a", 2)
    (images / "list.csv").write_text(f"name,image,threshold\na,{red.name},-5\nb,{red.name},400\n")
    said = homcert("batch", images / "list.csv", "-o", out)
    assert all(f"threshold {number} is out of range" in said.stdout + said.stderr for number in (-5, 400))
