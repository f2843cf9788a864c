"""The proved checker makes the mask, or the levels, from the markers."""

import json
import random
import shlex
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tifffile
from marker_jobs import Job
from programs import BIN, check, homcert, plain
from proved import outcome, proved_check


@pytest.fixture
def pair(tmp_path, monkeypatch):
    """Two markers that overlap in three squares, of which one touches the edge."""
    monkeypatch.chdir(tmp_path)
    red = np.zeros((20, 24), np.uint8)
    for corner in (0, 6, 12):
        red[corner : corner + 4, corner : corner + 4] = 200
    np.save("red.npy", red)
    np.save("green.npy", np.roll(red, 1, axis=1))
    return ["--marker", "red.npy", "--marker", "green.npy"]


def count_pair(*options):
    homcert("synapses", "red.npy", "green.npy", *options, "-o", "c.hcert")
    return "c.hcert"


def compare_after_a_change(folder, seed):
    """The steps and the mask of one job, under the sources and the recipe of a changed one."""
    rng = random.Random(seed)
    job = Job(rng, folder / str(seed))
    first, outcomes = job.solve(), []
    for _ in range(5):
        changed = job.changed(rng)
        second = changed.solve()
        path = changed.folder / "forged.json"
        honest = proved_check("-", *changed.plane_flags(), input=json.dumps(second))
        assert honest["verdict"] == "verified", (seed, second["recipe"], honest)
        path.write_text(json.dumps(second | {key: first[key] for key in ("complex", "steps", "claim")}))
        ours = outcome(proved_check(path, *changed.plane_flags()))
        theirs = outcome(check(path, *changed.checker_flags()))
        # With another stop or order, the old levels contradict the recipe even before they are replayed.
        assert ours == theirs or (ours[0], theirs[0]) == ("source", "recipe"), (seed, second["recipe"])
        outcomes.append(ours[0])
    return outcomes


def test_a_thousand_changes_to_markers_and_recipes(tmp_path):
    with ThreadPoolExecutor(2) as pool:
        seen = [
            one for some in pool.map(compare_after_a_change, [tmp_path] * 200, range(200)) for one in some
        ]
    assert len(seen) == 1000
    assert min(seen.count("verified"), seen.count("source")) > 200


def test_the_count_from_the_markers(pair):
    verdict = proved_check(count_pair("--threshold", "100", "--exclude-edges"), *pair)
    assert (verdict["count"], verdict["proof_starts"], verdict["before_the_proof"]) == (2, "planes", [])
    assert proved_check("c.hcert")["proof_starts"] == "mask"


@pytest.mark.parametrize("dtype", ["<u2", ">u2", "<i4", ">i8", "<u8"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_a_marker_however_it_was_saved(pair, dtype, order):
    count_pair("--threshold", "100")
    with open("red.npy", "r+b") as file:
        pixels = np.load(file).astype(dtype, order=order)[np.newaxis]
        file.seek(0)
        np.lib.format.write_array(file, pixels, version=(2, 0) if order == "F" else (1, 0))
    assert proved_check("c.hcert", *pair)["count"] == 3


@pytest.mark.parametrize(("dtype", "high"), [("i1", -3), ("i8", -(2**63) + 1), ("u8", 2**64 - 1), ("?", 1)])
def test_the_threshold_is_compared_exactly(tmp_path, dtype, high):
    np.save(tmp_path / "m.npy", np.array([[high, high - 1, high, high - 1]] * 2, dtype))
    homcert("solve", tmp_path / "m.npy", f"--threshold={high}", "-o", tmp_path / "c.hcert")
    assert proved_check(tmp_path / "c.hcert", "--marker", tmp_path / "m.npy")["count"] == 2


@pytest.mark.parametrize("threshold", ["otsu", "90%"])
def test_a_threshold_that_was_found_is_taken_only_if_asked(pair, threshold):
    count_pair("--threshold", threshold)
    assert proved_check("c.hcert", *pair)["not_covered"] == "threshold"
    verdict = proved_check("c.hcert", *pair, "--derived-thresholds")
    assert (verdict["count"], verdict["before_the_proof"]) == (3, ["threshold"])


@pytest.mark.parametrize(
    ("edit", "verdict", "cause"),
    [
        ({"watershed": True}, "unchecked", "watershed"),
        ({"region": True}, "unchecked", "--region"),
        ({"within": 2, "within_threshold": 1}, "unchecked", "--within"),
        ({"threshold": [100, 100, 100]}, "rejected", "3 markers"),
        ({"invert": "no"}, "rejected", "invert"),
        ({"grow": 101}, "rejected", "grow"),
        ({"within_margin": 2}, "rejected", "within_margin"),
        ({"min_size": 3, "max_size": 2}, "rejected", "min_size"),
        ({"prominence": 1}, "rejected", "prominence"),
        ({"barcode": True}, "rejected", "barcode"),
    ],
)
def test_no_key_is_passed_over(pair, tmp_path, edit, verdict, cause):
    document = plain(tmp_path / count_pair("--threshold", "100"))
    document |= {"version": 3, "recipe": document["recipe"] | edit}
    found = proved_check("-", *pair, input=json.dumps(document))
    assert found["verdict"] == verdict and cause in found["message"]


def test_what_is_no_plane_of_whole_numbers_is_unchecked(pair, tmp_path):
    count_pair("--threshold", "100")
    red, whole = np.load("red.npy"), (tmp_path / "red.npy").read_bytes()
    np.save("float.npy", red.astype(float))
    np.save("line.npy", red.ravel())
    files = {"short.npy": whole[:-1], "header.npy": whole[:40], "empty.npy": b"", "text.npy": b"P2 1 1 1 1"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for name in ["float.npy", "line.npy", "missing.npy", *files]:
        assert proved_check("c.hcert", "--marker", name, *pair[2:])["verdict"] == "unchecked", name


def test_other_markers_are_rejected(pair):
    count_pair("--threshold", "100")
    np.save("wider.npy", np.pad(np.load("green.npy"), ((0, 0), (0, 1))))
    for flags in [pair[:2], [*pair, *pair[:2]], [*pair[:3], "wider.npy"], [*pair, "--region", "red.npy"]]:
        assert outcome(proved_check("c.hcert", *flags)) == ("source", None), flags


def test_a_stack_that_is_not_yet_projected_is_unchecked(pair):
    np.save("red.npy", np.stack([np.load("red.npy")] * 2))
    verdict = proved_check(count_pair("--threshold", "100", "--project", "max"), *pair)
    assert verdict["verdict"] == "unchecked" and "homcert planes" in verdict["message"]


def printed_command(result):
    program, *arguments = shlex.split(result.stdout.splitlines()[-1])
    assert program == str(BIN / "homcert-proved-check")
    return arguments


def test_the_exported_planes_of_a_filtered_stack(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tifffile.imwrite(
        "s.tif", np.random.default_rng(1).integers(0, 250, (2, 3, 30, 40), np.uint8), imagej=True
    )
    np.save("r.npy", np.tri(30, 40, 5, np.uint8))
    options = [
        "--channel",
        "1,2",
        "--project",
        "max",
        "--median",
        "1",
        "--within",
        "3",
        "--within-margin",
        "1",
    ]
    homcert("synapses", "s.tif", *options, "--region", "r.npy", "-o", "c.hcert")
    arguments = printed_command(
        homcert("planes", "c.hcert", "--source", "s.tif", "--region", "r.npy", "-o", "my p")
    )
    verdict = proved_check(*arguments)
    assert outcome(verdict) == outcome(check("c.hcert", sources=["s.tif", "r.npy"])) and verdict["count"] > 1
    assert verdict["proof_starts"] == "filtered planes"
    assert verdict["before_the_proof"] == [
        "channel",
        "median",
        "project",
        "region",
        "threshold",
        "within_threshold",
    ]
