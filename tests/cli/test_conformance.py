"""The files of certificates-spec, against the checker, the solver and the reference implementation."""

import hashlib
import json
import re

import jsonschema
import pytest
from programs import BIN, FALLBACKS, REFUSED_HERE, ROOT, check, check_plain, homcert, plain
from reference import codec, conformance, word_size_cases
from reference.barcode_rules import BarcodeJudge
from reference.edits import edited
from reference.homology import true_results
from reference.rules import failed_checks
from reference.verdicts import agrees, disagreements, results, verdicts, verdicts_on

SPEC = ROOT / "certificates-spec"
CONFORMANCE = SPEC / "conformance"
CHECKER = BIN / "homcert-check"
EXPECTED = json.loads((CONFORMANCE / "expected.json").read_text())
SCHEMA = jsonschema.Draft202012Validator(json.loads((SPEC / "certificate.schema.json").read_text()))


def entries(folder, suffix=""):
    return [e for e in EXPECTED if e["file"].startswith(folder) and e["file"].endswith(suffix)]


def load(entry):
    return codec.decode((CONFORMANCE / entry["file"]).read_bytes())


@pytest.mark.parametrize("folder", conformance.LISTED)
def test_the_checker_gives_the_expected_verdicts(folder):
    found = disagreements(CHECKER, SPEC / folder)
    assert [line for line in found if not (FALLBACKS and REFUSED_HERE.search(line))] == []


def test_each_file_fails_exactly_the_checks_listed():
    for entry in entries("valid/") + entries("forged/"):
        assert failed_checks(load(entry)) == set(entry.get("fails", [])) - {"source"}, entry["file"]


def test_each_rule_of_the_spec_has_a_forgery():
    rules = (SPEC / "README.md").read_text().split("## 6. Rules")[1].split("### 6.11")[0]
    lines = [line for line in rules.splitlines() if line.startswith(("###", "| `"))]
    names = {name for line in lines for name in re.findall("`(.+?)`", line)}
    assert len(names) == 15
    assert names <= {entry["check"] for entry in entries("forged/")}


def test_forgeries_fail_alike_when_compressed(tmp_path):
    forged = [entry for entry in entries("forged/") if "sources" not in entry]
    found = verdicts_on(CHECKER, tmp_path, [codec.compressed(load(entry)) for entry in forged])
    assert [e["file"] for e, verdict in zip(forged, found, strict=True) if not agrees(verdict, e)] == []


def test_only_replay_rejects_a_false_binding():
    files = [entry["file"] for entry in entries("forged/source-")]
    found = verdicts(CHECKER, CONFORMANCE, files)
    assert {(v["verdict"], v["source"], "recipe" in v) for v in found} == {
        ("verified", "not compared", False)
    }


def test_the_files_are_those_that_the_reference_writes():
    cases = list(conformance.cases())
    assert [entry for _, entry in cases] == EXPECTED
    for data, entry in cases:
        if entry["file"].endswith(".json"):  # compressed bytes depend on the version of zstd
            assert (CONFORMANCE / entry["file"]).read_bytes() == data, entry["file"]
    pinned = {path.name: path.read_bytes() for path in CONFORMANCE.glob("pinned/*")}
    assert pinned == conformance.pinned_files()
    on_disk = {str(path.relative_to(CONFORMANCE)) for path in CONFORMANCE.glob("*/*")}
    on_disk = {name for name in on_disk if not name.startswith(("barcodes/", "word-sizes/"))}
    on_disk -= {f"pinned/{name}" for name in pinned}
    assert on_disk == {name for entry in EXPECTED for name in [entry["file"], *entry.get("sources", [])]}


def test_the_files_of_word_sizes_are_those_of_the_reference_and_fail_as_listed():
    folder, written = CONFORMANCE / "word-sizes", conformance.word_size_files()
    assert {str(path.relative_to(folder)) for path in folder.rglob("*.*")} == written.keys()
    for name, data in written.items():
        assert name.endswith(".hcert") or (folder / name).read_bytes() == data, name
    for name, document, expected in word_size_cases.cases():
        if not name.startswith("malformed/"):
            is_barcode = "filtration" in document["complex"]
            failed = BarcodeJudge(document).failed if is_barcode else failed_checks(document)
            assert failed == ({expected["check"]} if "check" in expected else set()), name


def test_frozen_certificates_are_unchanged():
    listing = (SPEC / "frozen" / "expected.json").read_bytes()
    pinned = "69603fcaab355c51779d4d5b5b339d6f3d0e2bd571585a6b318a2aefeed1f8fc"
    assert hashlib.sha256(listing).hexdigest() == pinned
    for entry in json.loads(listing):
        data = (SPEC / "frozen" / entry["file"]).read_bytes()
        assert hashlib.sha256(data).hexdigest() == entry["sha256"]
        assert true_results(codec.decode(data)) == results(entry)


def test_the_schema_tells_form_from_malformed():
    SCHEMA.check_schema(SCHEMA.schema)
    for entry in entries("valid/", ".json") + entries("forged/"):
        SCHEMA.validate(load(entry))
    passed = set()
    for entry in entries("malformed/", ".json"):
        try:
            SCHEMA.validate(json.loads((CONFORMANCE / entry["file"]).read_bytes()))
            passed.add(entry["file"].removeprefix("malformed/").removesuffix(".json"))
        except (ValueError, jsonschema.ValidationError):
            pass
    beyond_a_schema = {
        "repeated-key",
        "repeated-key-escaped",
        "repeated-version",
        "index-fraction",
        "value-fraction",
    }
    beyond_a_schema |= {"position-twice", "mask-extra-row", "mask-long-row", "ring-too-large"}
    beyond_a_schema |= {"number-past-doubles", "lone-high-surrogate", "lone-low-surrogate"}
    assert passed == beyond_a_schema


@pytest.mark.parametrize(
    "arguments",
    [
        "spots.pgm --ring Z --min-size 2",
        "spots.pgm --ring Z3 --form compact",
        "spots.pgm --connectivity face --field rs",
        "spots.pgm --triangulate --ring Z5",
        "loop.txt --ring Z --form compact",
        "twice.sms --ring Z3",
    ],
)
def test_the_solver_writes_what_the_spec_says(tmp_path, arguments):
    certificate = tmp_path / "result.hcert"
    homcert("solve", *arguments.split(), "-o", certificate, cwd=CONFORMANCE / "sources")
    SCHEMA.validate(plain(certificate))
    for document in (plain(certificate), codec.decode(certificate.read_bytes())):
        assert failed_checks(document) == set()
        assert results(check(certificate)) == true_results(document)


def test_the_worked_example(tmp_path):
    text = (SPEC / "example.md").read_text()
    document, compact = map(json.loads, re.findall("```json(.*?)```", text, re.DOTALL))
    for form in (document, edited(document, "steps", [compact])):
        verdict = check_plain(tmp_path, form)
        assert (verdict["count"], verdict["steps"][0]["exponent"]) == (2, 3)
    joined = edited(document, "complex.mask.2", "011")
    assert check_plain(tmp_path, joined)["failed"]["check"] == "fd=d'f"
