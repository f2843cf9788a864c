"""`homcert audit --proved`."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from programs import BIN, ROOT, homcert
from test_images_revisions import FROZEN, write_source


@pytest.fixture(autouse=True)
def images(tmp_path, monkeypatch):
    """Two pairs of markers that overlap in two squares and in one."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "images").mkdir()
    for name, corners in {"a": (2, 12), "b": (5,)}.items():
        pixels = np.zeros((20, 20), np.uint8)
        for corner in corners:
            pixels[corner : corner + 3, corner : corner + 3] = 200
        np.save(f"images/{name}_red.npy", pixels)
        np.save(f"images/{name}_green.npy", np.roll(pixels, 1, axis=0))


def report(*options):
    homcert(
        "solve", "images/a_red.npy", "--threshold", "100", *options, "-o", "a.hcert", "--report", "a.html"
    )
    return "a.html"


def batch():
    with open("recipe.json", "w") as recipe:
        json.dump({"threshold": [100, 100]}, recipe)
    homcert("batch", "images", "--recipe", "recipe.json", "-o", "results")
    return "results"


def audited(target, *flags, programs=BIN):
    command = [programs / "homcert", "audit", target, "--sources", "images", "--proved", *flags]
    return subprocess.run(command, capture_output=True, text=True, env={"PATH": ""})


def with_stand_in(folder, script):
    """The real programs, with this script or nothing in place of the proved checker."""
    folder.mkdir()
    shutil.copy(BIN / "homcert", folder)
    (folder / "homcert-check").symlink_to(BIN / "homcert-check")
    if script:
        (folder / "homcert-proved-check").write_text(f"#!/bin/sh\n{script}\n")
        (folder / "homcert-proved-check").chmod(0o755)
    return folder


@pytest.mark.parametrize(("make", "counts"), [(report, [2]), (batch, [2, 1])])
def test_both_checkers_confirm(make, counts):
    target = make()
    found = json.loads(audited(target, "--json").stdout)
    assert (found["verdict"], found["proved"]) == ("verified", True)
    assert [result["count"] for result in found["results"]] == counts
    assert "homcert-proved-check verified each result" in audited(target).stdout


@pytest.mark.parametrize(
    ("options", "cause"), [(["--ring", "Z3"], "only the ring Z2"), (["--triangulate"], "triangulated")]
)
def test_what_it_does_not_cover_is_unchecked(options, cause):
    result = audited(report(*options))
    assert result.returncode == 2
    assert result.stdout.startswith("UNCHECKED") and cause in result.stdout


@pytest.mark.parametrize(
    ("script", "code", "cause"),
    [
        ("", 2, "homcert-proved-check: not found"),
        ("exit 0", 2, "gave no verdict"),
        (
            """echo '{"verdict": "rejected", "message": "a V-path is closed"}'; exit 1""",
            1,
            "a V-path is closed",
        ),
        ("""echo '{"verdict": "verified", "betti": [2, 0, 0], "count": 3}'""", 1, "different results"),
        ("""echo '{"verdict": "verified", "betti": [2, 1, 0], "count": 2}'""", 1, "different results"),
        ("""echo '{"verdict": "verified", "betti": [2, 0, 0], "count": 2}'; exit 3""", 2, "cannot check"),
    ],
)
def test_only_the_same_result_confirms(tmp_path, script, code, cause):
    result = audited(report(), programs=with_stand_in(tmp_path / "bin", script))
    assert result.returncode == code
    assert cause in result.stdout and "verified each" not in result.stdout


def proofs(target):
    result = audited(target, "--json")
    assert result.returncode == 0, result.stdout
    [found] = json.loads(result.stdout)["results"]
    return found["proof"], found.get("curve_proof")


def test_a_count_and_its_curve_start_at_the_filtered_planes():
    start = {"starts": "filtered planes", "before": ["gaussian"]}
    assert proofs(report("--gaussian", "0.5", "--curve")) == (start, start)
    printed = audited("a.html").stdout
    assert "The proof in Coq starts at the filtered planes, and takes as given: gaussian" in printed
    assert "That of its curve starts at the filtered planes" in printed


def test_markers_too_large_for_memory_leave_the_proof_from_the_mask(tmp_path):
    script = f"""case "$*" in *--marker*) kill -9 $$;; esac; exec {BIN}/homcert-proved-check "$@" """
    result = audited(report(), programs=with_stand_in(tmp_path / "bin", script))
    assert result.returncode == 0
    assert (
        "starts at the mask in its certificate, since" in result.stdout and "out of memory" in result.stdout
    )


def test_a_threshold_of_misread_pixels_rejects_no_true_mask(tmp_path):
    source = write_source(tmp_path / "images", "signed")
    homcert("report", FROZEN / "signed.hcert", "--source", source, "-o", "a.html")
    proof, _ = proofs("a.html")
    assert proof["starts"] == "mask" and "misread" in proof["why_not_earlier"]


@pytest.mark.parametrize(
    "target", ["results/synbot.html", "results/volume.html", "batches/counts", "batches/peaks"]
)
def test_results_of_the_second_release(target):
    frozen = ROOT / "tests" / "second_release"
    found = json.loads(
        homcert("audit", frozen / target, "--sources", frozen / "images", "--proved", "--json").stdout
    )
    assert found["results"] and all("planes" in result["proof"]["starts"] for result in found["results"])


def test_a_threshold_that_replay_found_is_taken_as_given():
    homcert(
        "solve", "images/a_red.npy", "--outside", "images/b_red.npy", "-o", "a.hcert", "--report", "a.html"
    )
    assert proofs("a.html") == ({"starts": "planes", "before": ["threshold", "outside_threshold"]}, None)


@pytest.mark.parametrize(
    ("command", "start", "cause"),
    [
        (["barcode", "--prominence", "50"], "planes", ""),
        (["barcode", "--distance"], "levels", "distance"),
        (["solve", "--dog", "1", "--threshold", "5"], "mask", "whole-number pixels"),
    ],
)
def test_each_result_says_where_its_proof_starts(command, start, cause):
    homcert(*command, "images/a_red.npy", "-o", "a.hcert", "--report", "a.html")
    proof, _ = proofs("a.html")
    assert proof["starts"] == start and cause in proof.get("why_not_earlier", "")


@pytest.mark.parametrize(
    ("answer", "code", "said"),
    [
        ("""'{"verdict": "rejected", "message": "no"}'; exit 1""", 1, "rejects its curve's certificate"),
        ("""'{"verdict": "verified", "bars": [[], [], []]}'""", 1, "different results for its curve"),
        ("""'{"verdict": "unchecked", "message": "out of memory"}'; exit 2""", 2, "cannot check its curve"),
        (
            """'{"verdict": "unchecked", "not_covered": "size"}'; exit 2""",
            0,
            "only homcert-check verified its curve",
        ),
    ],
)
def test_a_curve_is_called_proved_only_if_it_is(tmp_path, answer, code, said):
    script = (
        f"""if [ -e asked ]; then echo {answer}; else : >asked; exec {BIN}/homcert-proved-check "$@"; fi"""
    )
    result = audited(report("--curve"), programs=with_stand_in(tmp_path / "bin", script))
    assert result.returncode == code
    assert said in result.stdout and "That of its curve" not in result.stdout
