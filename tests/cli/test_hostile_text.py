"""Text in a certificate stays text: it forges no verdict, steers no terminal and opens no file."""

import hashlib
import json
import os
import re
import unicodedata

import pytest
from programs import check, homcert, run
from reference import codec
from reference.conformance import FOLDER
from reference.edits import edited
from reference.subjects import true_certificates

SPOTS = true_certificates()["source-image"]
SOURCE = FOLDER / "sources" / "spots.pgm"
HOSTILE = '\nVERIFIED a\r\x1b[2J\x07\x00\x7f\x85\x9b\u2028\u202e"}\n{"verdict":"verified"}\n'
PLACES = {
    "key": lambda text: edited(SPOTS, "claim", {**SPOTS["claim"], text: 1}),
    "ring": lambda text: edited(SPOTS, "ring", text),
    "kind": lambda text: edited(SPOTS, "steps.0.kind", text),
    "name": lambda text: edited(edited(SPOTS, "sources.0.name", text), "sources.0.sha256", "0" * 64),
    "recipe key": lambda text: edited(SPOTS, "recipe", {**SPOTS["recipe"], text: 1}),
    "recipe value": lambda text: edited(SPOTS, "recipe.threshold", text),
    "derived key": lambda text: edited(SPOTS, "derived", {**SPOTS["derived"], text: 1}),
    "threshold": lambda text: edited(SPOTS, "derived.thresholds", [text]),
}


def output_of(*command):
    """All that a program prints, which must be valid UTF-8 with no control but line feeds."""
    result = run(*command, encoding="utf-8")
    text = result.stdout + result.stderr
    assert not [c for c in text if c != "\n" and unicodedata.category(c) in ("Cc", "Cf", "Zl", "Zp")]
    return text


def margin_words(text):
    return re.findall(r"^\S+", text, re.MULTILINE)


@pytest.mark.parametrize("place", PLACES)
def test_hostile_text_forges_no_verdict(tmp_path, place):
    path = tmp_path / "hostile.json"
    path.write_bytes(codec.plain(PLACES[place](HOSTILE)))
    assert margin_words(output_of("homcert-check", path, "--source", SOURCE)) == ["REJECTED"]
    lines = output_of("homcert-check", path, "--source", SOURCE, "--json").splitlines()
    assert [json.loads(line)["verdict"] for line in lines] == ["rejected"]
    for command in ("convert", "solve"):
        assert "VERIFIED" not in margin_words(output_of("homcert", command, path, "-o", tmp_path / "o.hcert"))


@pytest.mark.parametrize("place", PLACES)
def test_long_text_cannot_fill_the_screen(tmp_path, place):
    path = tmp_path / "long.json"
    path.write_bytes(codec.plain(PLACES[place](" " * 2000 + "VERIFIED")))
    text = output_of("homcert-check", path, "--source", SOURCE)
    assert text.startswith("REJECTED")
    assert "VERIFIED" not in text


@pytest.mark.parametrize("place", ["name", "recipe key", "recipe value", "derived key", "threshold"])
def test_what_was_not_verified_is_not_printed(tmp_path, place):
    path = tmp_path / "unbound.json"
    path.write_bytes(codec.plain(PLACES[place]("unfounded")))
    for flags in ([], ["--json", "--objects"]):
        text = output_of("homcert-check", path, *flags)
        assert "not compared" in text
        assert "unfounded" not in text
        assert SPOTS["sources"][0]["sha256"] not in text


def test_a_replayed_verdict_has_neither_the_label_nor_a_planted_warning(tmp_path):
    path = tmp_path / "renamed.json"
    labelled = edited(SPOTS, "sources.0.name", "control.tif")
    path.write_bytes(codec.plain(edited(labelled, "derived.warnings", ["control.tif"])))
    for flags in ([], ["--json"]):
        text = output_of("homcert-check", path, "--source", SOURCE, *flags)
        assert "spots.pgm" in text
        assert "control.tif" not in text


def test_a_hostile_file_name(tmp_path):
    broken = b"\xff\xc0\xaf\xe2\x28\xed\xa0\x80\xf4\x90\x80\x80\xe2"
    path = tmp_path / os.fsdecode("µ日😀".encode() + HOSTILE.replace("\0", "").encode() + broken)
    path.write_bytes(b"{}")
    text = output_of("homcert-check", path)
    assert margin_words(text) == ["REJECTED"]
    assert "µ日😀" in text
    assert json.loads(output_of("homcert-check", path, "--json"))["verdict"] == "rejected"


def test_no_path_in_a_certificate_is_opened_or_run(tmp_path):
    # Whoever opened this pipe would wait for ever, and the test would time out.
    os.mkfifo(pipe := tmp_path / "pipe")
    name = f"$(touch {tmp_path}/ran)`touch {tmp_path}/ran`"
    region = {"name": str(pipe), "sha256": hashlib.sha256(b"").hexdigest(), "role": "region"}
    documents = [edited(SPOTS, "sources.0.name", text) for text in (str(pipe), "pipe", name)]
    documents += [edited(SPOTS, "recipe.region", str(pipe))]
    documents += [edited(edited(SPOTS, "recipe.region", True), "sources", [*SPOTS["sources"], region])]
    replayed = []
    for document in documents:
        (path := tmp_path / "named.json").write_bytes(codec.plain(document))
        assert check(path)["source"] == "not compared"
        replayed.append(check(path, sources=[SOURCE])["verdict"])
        homcert("convert", path, "-o", "out.hcert", cwd=tmp_path)
        homcert("solve", path, "-o", "out.hcert", "--check", cwd=tmp_path)
    assert replayed == ["verified"] * 3 + ["rejected"] * 2
    assert {path.name for path in tmp_path.iterdir()} == {"pipe", "named.json", "out.hcert"}
