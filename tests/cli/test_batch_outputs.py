"""A batch costs no file: neither the user's own, nor the results of an earlier run."""

import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from audits import audit, said
from programs import BIN, homcert, refusal, run
from spots import contents, counts, pair, spots, summary
from test_regions import roi_bytes

OUT = Path("out")
FLAGS = ["--threshold", "100", "--objects", "--labels", "-o", "out"]


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for count, name in enumerate("abc", 1):
        pair(Path("images"), name, count)
    rows = "".join(f"{name},images/{name}_red.pgm,images/{name}_green.pgm\n" for name in "abc")
    Path("list.csv").write_text("name,red,green\n" + rows)
    Path("all.roi").write_bytes(roi_bytes(0, [(0, 0), (30, 0), (30, 4), (0, 4)]))


@pytest.mark.parametrize(
    "name", ["summary.csv", "index.html", "batch.json", "rois.csv", "pinned/recipe.json"]
)
def test_the_users_own_file_stops_the_batch(name):
    (OUT / name).parent.mkdir(parents=True)
    (OUT / name).write_text("mine")
    message = refusal("batch", "list.csv", "--region", "all.roi", *FLAGS)
    assert f"out/{name}" in message and "--overwrite" in message
    assert contents(OUT) == {name: b"mine"}
    homcert("batch", "list.csv", "--region", "all.roi", *FLAGS, "--overwrite")
    audit("out", "verified", ".")


def test_what_a_batch_does_not_write_it_leaves():
    mine = {"rois.csv": b"mine", ".homcert-notes": b"mine", "reports/mine.html": b"mine"}
    (OUT / "reports").mkdir(parents=True)
    for name, content in mine.items():
        (OUT / name).write_bytes(content)
    for _ in range(2):
        homcert("batch", "list.csv", *FLAGS)
        assert mine.items() <= contents(OUT).items()


def test_a_corrected_label_image_and_an_input_are_kept():
    homcert("batch", "list.csv", *FLAGS)
    first, second, _ = (OUT / row["labels"] for row in summary(OUT))
    tifffile.imwrite(first, tifffile.imread(first), imagej=True)
    before = contents(OUT)
    assert first.name in refusal("batch", "list.csv", *FLAGS)
    assert "also an input" in refusal("batch", "list.csv", "--region", second, "-o", "out", "--overwrite")
    assert contents(OUT) == before


@pytest.mark.parametrize("slip", [[], ["--channel", "3,4"], ["--max-work", "1"]])
def test_a_run_that_verifies_nothing_changes_nothing(slip):
    homcert("batch", "list.csv", *FLAGS)
    before, entries = contents(OUT), sorted(OUT.rglob("*"))
    images = "images" if slip else Path("images").rename("unplugged")
    result = run("homcert", "batch", "list.csv", *FLAGS, *slip)
    assert result.returncode == 2 and "left as they were" in result.stderr
    assert (contents(OUT), sorted(OUT.rglob("*"))) == (before, entries)
    audit("out", "verified", images)


def test_a_failed_rows_earlier_files_are_set_aside():
    homcert("batch", "list.csv", *FLAGS)
    before, row = contents(OUT), summary(OUT)[1]
    Path("images/b_red.pgm").rename("b_red.pgm")
    result = run("homcert", "batch", "list.csv", *FLAGS)
    assert result.returncode == 1 and counts(summary(OUT)) == {"a": 1, "b": None, "c": 3}
    for name in [row[key] for key in ("certificate", "report", "objects", "labels")] + ["summary.csv"]:
        assert (OUT / "set-aside/1" / name).read_bytes() == before[name]
        assert f"out/set-aside/1/{name}" in result.stdout
    assert not list(OUT.glob("*/b-*")) and row["report"] not in (OUT / "index.html").read_text()
    Path("b_red.pgm").rename("images/b_red.pgm")
    assert "set-aside/1" in said(audit("out", "verified"), "notes")

    # Nor does a later run lose what was set aside.
    aside = contents(OUT / "set-aside/1")
    homcert("batch", "list.csv", *FLAGS)
    Path("images/c_red.pgm").unlink()
    assert "out/set-aside/2/labels/c-" in run("homcert", "batch", "list.csv", *FLAGS).stdout
    assert contents(OUT / "set-aside/1") == aside


def test_the_rows_of_a_missing_files_series_are_set_aside():
    with tifffile.TiffWriter("plate.ome.tif") as file:
        for count in (4, 5):
            file.write(np.array(spots(count)))
    Path("list.csv").write_text("image\nimages/a_red.pgm\nplate.ome.tif\n")
    homcert("batch", "list.csv", *FLAGS)
    Path("plate.ome.tif").unlink()
    assert run("homcert", "batch", "list.csv", *FLAGS).returncode == 1
    assert (len(list(OUT.glob("labels/*"))), len(list(OUT.glob("set-aside/1/labels/*")))) == (1, 2)


def test_a_row_with_a_slip_in_its_paths_is_set_aside():
    homcert("batch", "list.csv", *FLAGS)
    Path("list.csv").write_text(Path("list.csv").read_text().replace("images/c_", "images/cc_"))
    assert "out/set-aside/1/labels/c-" in run("homcert", "batch", "list.csv", *FLAGS).stdout


def test_what_was_set_aside_is_not_counted_as_an_image():
    for flags in (["--threshold", 100, "--labels"], ["--threshold", 90], ["--threshold", 90]):
        homcert("batch", "images", "-o", "images", *flags)
        assert counts(summary(Path("images"))) == {"a": 1, "b": 2, "c": 3}


def test_files_that_a_new_recipe_outdates_are_set_aside():
    homcert("batch", "list.csv", "--region", "all.roi", *FLAGS)
    homcert("batch", "list.csv", "--threshold", "90", "-o", "out")
    assert not list(OUT.glob("labels/*")) and not (OUT / "rois.csv").exists()
    assert len(list(OUT.glob("set-aside/1/labels/*"))) == 3 and (OUT / "set-aside/1/rois.csv").exists()
    audit("out", "verified")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_the_earlier_batch_whole_and_is_resumed(tmp_path, ending):
    homcert("batch", "list.csv", *FLAGS)
    before = contents(OUT)
    # A checker that never answers for the last row.
    shutil.copy(BIN / "homcert", tmp_path)
    script = f'#!/bin/sh\ncase "$*" in *c_red*) exec sleep 5;; esac\nexec "{BIN}/homcert-check" "$@"\n'
    Path("homcert-check").write_text(script)
    Path("homcert-check").chmod(0o755)
    again = ["batch", "list.csv", *FLAGS, "--min-size", "2", "--threads", "1"]
    with subprocess.Popen(["./homcert", *again], stderr=subprocess.PIPE, text=True) as process:
        assert [process.stderr.readline()[:5] for _ in "ab"] == ["[1/3]", "[2/3]"]
        process.send_signal(ending)
    assert before.items() <= contents(OUT).items()
    audit("out", "verified")

    assert run("homcert", *again, "--channel", "3,4").returncode == 2
    assert "1 solved, 2 reused" in homcert(*again).stdout
    assert contents(OUT).keys() == before.keys()
    assert all(result["recipe"]["min_size"] == 2 for result in audit("out", "verified")["results"])
