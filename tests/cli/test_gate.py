"""A script gates on exit 0, which must mean that all it asked for was checked."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from programs import BIN, check, check_plain, run
from reference import codec
from reference.conformance import FOLDER
from reference.edits import edited
from reference.verdicts import failed

CHECKER = BIN / "homcert-check"
VALID = FOLDER / "valid" / "matrices-z-explicit.json"


def valid(name):
    return json.loads((FOLDER / "valid" / f"{name}.json").read_text())


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["--no-such-flag", VALID],
        ["--help", VALID],
        [VALID, "--version"],
        ["-h.hcert"],
        ["--version=1"],
        [VALID, "--source"],
        [VALID, "--source", ""],
        [VALID, "--recipe", ""],
        [VALID, "--threads", "0"],
        [VALID, "--timeout", "soon"],
        *(
            [VALID, "--expect", rule]
            for rule in ["", "1", "count1", "b1", "x=1", "b=1", "b1=..", "b1=2..1", "b1=-1", "b1=1x"]
        ),
        ["missing.hcert"],
        [FOLDER],
        [VALID, "missing.hcert", VALID],
    ],
    ids=lambda arguments: " ".join(Path(word).name for word in arguments),
)
def test_wrong_usage_is_never_exit_0(arguments):
    result = run("homcert-check", *arguments)
    assert result.returncode == 2
    assert "UNCHECKED" in result.stdout


def test_a_verdict_that_cannot_be_delivered_is_not_exit_0():
    reading, writing = os.pipe()
    os.close(reading)
    assert subprocess.run([CHECKER, VALID], stdout=writing, timeout=600).returncode == 2
    os.close(writing)


def test_what_the_user_requires():
    spots, source = FOLDER / "valid" / "source-image.json", FOLDER / "sources" / "spots.pgm"
    for rule in ("count=1", "b0=4", "b0=..4", "b0=4..", "b9=0"):
        assert "expect" in check(spots, "--expect", rule)["checks"]
    for rule in ("count=0", "count=2", "b0=5..", "b0=..3", "b9=1"):
        assert failed(check(spots, "--expect", "b1=0", "--expect", rule)) == "expect"
    assert failed(check(VALID, "--expect", "count=0..")) == "expect"
    assert check(spots, "--require-explicit", sources=[source])["source"] == "replayed"
    assert failed(check(FOLDER / "valid" / "cubical-blank.json", "--require-explicit")) == "require-explicit"


def test_the_users_problem_is_compared_with_the_certificates(tmp_path):
    spots, source = FOLDER / "valid" / "source-image.json", FOLDER / "sources" / "spots.pgm"
    assert failed(check(VALID, sources=[source])) == "source"
    assert failed(check(spots, sources=[FOLDER / "sources" / "loop.txt"])) == "source"
    assert failed(check(FOLDER / "forged" / "source-pixel.json", sources=[source])) == "source"
    longer = edited(valid("source-matrices"), "complex.d", [*valid("source-matrices")["complex"]["d"], []])
    assert failed(check_plain(tmp_path, longer, sources=[FOLDER / "sources" / "twice.sms"])) == "source"
    (tmp_path / "recipe.json").write_text(json.dumps({**valid("source-image")["recipe"], "min_size": 3}))
    for certificate in (spots, VALID):
        assert failed(check(certificate, "--recipe", tmp_path / "recipe.json")) == "recipe"


def test_a_required_recipe_must_be_recorded_in_full(tmp_path):
    bare, recipe = valid("cubical-blank"), tmp_path / "recipe.json"
    recipe.write_text("{}")
    assert failed(check_plain(tmp_path, bare, "--recipe", recipe)) == "recipe"
    assert "recipe" in check_plain(tmp_path, {**bare, "recipe": {}}, "--recipe", recipe)["checks"]
    recipe.write_text(json.dumps({"region": str(FOLDER / "sources" / "spots.pgm")}))
    assert failed(check_plain(tmp_path, {**bare, "recipe": {"region": True}}, "--recipe", recipe)) == "recipe"


def test_the_list_of_sources_cannot_be_padded(tmp_path):
    spots, files = valid("source-image"), [FOLDER / "sources" / "spots.pgm"]
    [data] = spots["sources"]
    region = {**data, "role": "region"}
    for sources, words in (([data] * 65, "so many"), ([data, region, region], "one region")):
        assert words in check_plain(tmp_path, {**spots, "sources": sources}, sources=files)["message"]

    # One marker in both parts is true of that file, and is not the protocol that the user asked for.
    twice = edited({**spots, "sources": [data, data]}, "derived.thresholds", [5, 5])
    (tmp_path / "recipe.json").write_text(json.dumps(spots["recipe"]))
    assert check_plain(tmp_path, twice, sources=files)["verdict"] == "verified"
    assert (
        failed(check_plain(tmp_path, twice, "--recipe", tmp_path / "recipe.json", sources=files)) == "source"
    )


def test_a_ring_that_is_misnamed_is_not_taken_for_another():
    assert "must be Z" in check(FOLDER / "malformed" / "ring-q.json")["message"]


def test_a_page_or_a_protocol_without_thresholds_is_called_what_it_is(tmp_path):
    (tmp_path / "cell.html").write_text("<!DOCTYPE html>\n<html></html>\n")
    assert "homcert audit" in check(tmp_path / "cell.html")["message"]
    (tmp_path / "lab.json").write_text('{"protocol": "synbot"}')
    assert 'needs a "threshold"' in check(VALID, "--recipe", tmp_path / "lab.json")["message"]


def test_a_cut_file_is_called_cut(tmp_path):
    whole = codec.compressed(valid("source-image"))
    for size in (5, len(whole) // 2):
        (tmp_path / "cut.hcert").write_bytes(whole[:size])
        assert "the file is cut short" in check(tmp_path / "cut.hcert")["message"]
    # This header promises a content size of eight bytes, and ends before it.
    (tmp_path / "cut.hcert").write_bytes(whole[:4] + b"\xe4\0\0")
    assert "header is damaged" in check(tmp_path / "cut.hcert")["message"]


def test_a_file_that_is_used_twice_is_told_from_files_out_of_order():
    pinned = FOLDER / "pinned"
    verdict = check(
        pinned / "marker-twice.json", "--recipe", pinned / "no-region.recipe", sources=[pinned / "red.pgm"]
    )
    assert "more often than it is given" in verdict["message"]


def test_ranks_of_no_bytes_are_never_read():
    assert (
        "a rank takes 1 to 4 bytes" in check(FOLDER / "barcodes/malformed/ranks-of-0-bytes.hcert")["message"]
    )


def test_a_barcode_in_the_place_of_a_count_is_called_one():
    pinned = "--recipe", FOLDER / "pinned/empty.recipe"
    verdict = check(FOLDER / "barcodes/valid/source-dark-first.json", *pinned)
    assert failed(verdict) == "recipe" and "it is a barcode" in verdict["message"]
