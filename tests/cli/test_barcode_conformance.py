"""The barcodes of certificates-spec, against the reference implementation and the solver.

test_conformance.py gives the same files to the checker.
"""

import hashlib
import json

import jsonschema
import pytest
from programs import BIN, FALLBACKS, REFUSED_HERE, ROOT, check, homcert
from reference import barcode_cases, codec, conformance
from reference.barcode_rules import BarcodeJudge
from reference.filtered import barcode_results, true_bars
from reference.verdicts import failed, results, verdicts, verdicts_on

SPEC = ROOT / "certificates-spec"
FOLDER = SPEC / "conformance" / "barcodes"
FROZEN = SPEC / "frozen" / "barcodes"
CHECKER = BIN / "homcert-check"
SCHEMA = jsonschema.Draft202012Validator(json.loads((SPEC / "certificate.schema.json").read_text()))


def load(path):
    return codec.decode(path.read_bytes())


def test_the_files_are_those_that_the_reference_writes():
    written = conformance.barcode_files()
    assert {str(path.relative_to(FOLDER)) for path in FOLDER.rglob("*.*")} == written.keys()
    for name, data in written.items():
        if not name.endswith(".hcert"):  # compressed bytes depend on the version of zstd
            assert (FOLDER / name).read_bytes() == data, name


def test_true_files_break_no_rule_and_are_the_same_in_both_encodings():
    for path in FOLDER.glob("valid/*.hcert"):
        assert BarcodeJudge(document := load(path)).failed == set(), path.name
        if (twin := path.with_suffix(".json")).exists():
            assert codec.payload(load(twin)) == codec.payload(document), path.name


def test_each_forgery_fails_one_check_alone_in_both_encodings(tmp_path):
    forgeries = list(barcode_cases.forgeries())
    found = verdicts_on(CHECKER, tmp_path, [codec.compressed(document) for _, _, document in forgeries])
    for (name, rule, document), verdict in zip(forgeries, found, strict=True):
        refused = FALLBACKS and REFUSED_HERE.search(verdict.get("message", ""))
        assert BarcodeJudge(document).failed == {rule}, name
        assert refused or failed(verdict) == rule, name


def test_without_any_one_half_of_the_rule_or_its_mirror_a_false_barcode_would_pass():
    halves = list(barcode_cases.halves())
    for name, half, document in halves:
        assert BarcodeJudge(document).halves == {half}, name
        assert document["claim"]["bars"] != true_bars(document), name
    assert {half for _, half, _ in halves} == {"rule 1", "rule 2", "mirror 1", "mirror 2"}
    permuted = load(FOLDER / "forged" / "filtration-permuted-cells.json")
    assert permuted["claim"]["bars"] != true_bars(permuted)


def test_only_replay_rejects_a_false_binding():
    found = verdicts(CHECKER, FOLDER, [str(path) for path in FOLDER.glob("forged/source-*")])
    assert {(verdict["verdict"], verdict["source"]) for verdict in found} == {("verified", "not compared")}


def test_replay_tells_a_mask_from_a_barcode():
    files = ["forged/source-recipe-of-a-mask.json", "forged/source-mask-under-barcode.json"]
    for verdict in verdicts(CHECKER, FOLDER, files, "--source", "sources/spots.pgm"):
        assert "that of a barcode" in verdict["message"]


def test_the_schema_tells_form_from_malformed():
    for path in [*FOLDER.glob("valid/*.json"), *FOLDER.glob("forged/*")]:
        SCHEMA.validate(load(path))
    passed = {path.stem for path in FOLDER.glob("malformed/*.json") if SCHEMA.is_valid(load(path))}
    beyond_a_schema = {"levels-unordered", "levels-in-the-other-order", "levels-equal-as-doubles"}
    assert passed == beyond_a_schema | {"level-past-doubles", "rank-past-never"}


def test_frozen_barcodes_are_unchanged():
    listing = (FROZEN / "expected.json").read_bytes()
    assert (
        hashlib.sha256(listing).hexdigest()
        == "e85ce0e44b49b64fcdd3812035c91626b53cf4c50194245f0b47f416ec6fcbac"
    )
    for entry in json.loads(listing):
        assert hashlib.sha256((FROZEN / entry["file"]).read_bytes()).hexdigest() == entry["sha256"]
        assert barcode_results(load(FROZEN / entry["file"])) == results(entry)


@pytest.mark.parametrize(
    "arguments",
    ["--prominence 3", "--invert --ring Z3", "--connectivity face --form explicit --ring Z5"],
)
def test_the_solver_writes_what_the_spec_says(tmp_path, arguments):
    for certificate in (tmp_path / "result.hcert", tmp_path / "result.json"):
        homcert("barcode", FOLDER / "sources" / "spots.pgm", *arguments.split(), "-o", certificate)
        SCHEMA.validate(document := load(certificate))
        assert BarcodeJudge(document).failed == set()
        assert results(check(certificate, "--bars")) == barcode_results(document)
