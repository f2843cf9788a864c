"""The C++ checker and the proved one give the same verdict."""

import json
import random
import re

import pytest
from mutations import mutant
from programs import ROOT, check, homcert, run
from proved import IDENTITIES, outcome, proved_check

CONFORMANCE = ROOT / "certificates-spec" / "conformance"
FROZEN = ROOT / "certificates-spec" / "frozen"
RULES = IDENTITIES | {"dd=0", "shape", "normal form", "claim"}

# Each input, with its options and its Betti numbers over Z2.
PROJECTIVE_PLANE = "1 2 3\n1 3 4\n1 4 5\n1 5 6\n1 2 6\n2 3 5\n3 4 6\n2 4 5\n3 5 6\n2 4 6\n"
SUBJECTS = {
    "plane.txt": (PROJECTIVE_PLANE, [], [1, 1, 1]),
    "ball-and-sphere.txt": ("1 2 3 4\n4 5 6\n4 5 7\n4 6 7\n5 6 7\n", [], [1, 0, 1, 0]),
    "two-balls.txt": ("1 2 3 4\n2 3 4 5\n6 7 8 9\n", ["--field", "rs"], [2, 0, 0, 0]),
    "ring-and-dot.pgm": ("P2 5 3 1\n1 1 1 0 0\n1 0 1 0 1\n1 1 1 0 0\n", [], [2, 1, 0]),
}


def as_matrices(certificate, folder):
    path = folder / "matrices.json"
    homcert("convert", certificate, "--matrices", "-o", path)
    return path


def without_fields(document):
    """So that only a side condition can notice another homotopy."""
    steps = [{key: step[key] for key in step if key != "field"} for step in document["steps"]]
    return document | {"steps": steps}


def in_two_steps(document):
    """Appends the identity step, so that a step after the first is mutated too."""
    last = document["steps"][-1]
    identity = [[[cell, cell, 1] for cell in range(count)] for count in last["cells"]]
    step = last | {"f": identity, "g": identity, "h": [[] for _ in last["d"]]}
    return json.loads(json.dumps(document | {"steps": [*document["steps"], step]}))


@pytest.fixture
def originals(tmp_path):
    documents = []
    for name, (text, options, betti) in SUBJECTS.items():
        (tmp_path / name).write_text(text)
        homcert("solve", tmp_path / name, "--form", "explicit", *options, "-o", tmp_path / "c.hcert")
        path = as_matrices(tmp_path / "c.hcert", tmp_path)
        assert outcome(proved_check(path)) == outcome(check(path)) == ("verified", betti, None)
        documents.append(in_two_steps(without_fields(json.loads(path.read_text()))))
    return documents


def test_mutants(originals, tmp_path):
    paths = []
    for seed in range(1000):
        document, edit = mutant(originals[seed % len(originals)], random.Random(seed))
        paths.append(tmp_path / f"{seed}-{edit}.json")
        paths[-1].write_text(json.dumps(document))

    verdicts = map(json.loads, run("homcert-check", "--json", *paths).stdout.splitlines())
    seen = set()
    for path, verdict in zip(paths, verdicts, strict=True):
        assert outcome(proved_check(path)) == outcome(verdict), path.name
        seen.add(outcome(verdict)[0])
    assert seen == RULES | {"format", "verified"}


def not_covered(verdict):
    return "not_covered" in verdict


@pytest.mark.parametrize(
    ("folder", "least"), [(CONFORMANCE, 140), (CONFORMANCE / "word-sizes", 20), (FROZEN, 2)]
)
def test_the_listed_verdicts(folder, least):
    compared = 0
    for case in json.loads((folder / "expected.json").read_text()):
        verdict = proved_check(folder / case["file"])
        if not_covered(verdict):
            assert case.get("ring") != "Z2" or "ring" not in verdict["message"]
            continue
        compared += 1
        if case["verdict"] == "verified":
            assert outcome(verdict) == outcome(case), case["file"]
        elif "sources" in case:  # only their replay rejects it
            assert outcome(verdict) == outcome(check(folder / case["file"])), case["file"]
        elif case["verdict"] == "rejected":
            assert outcome(verdict)[0] in case.get("fails", [case["check"]]), case["file"]
        else:
            assert verdict["verdict"] != "verified", case["file"]
    assert compared >= least


def over_z2(certificate, folder):
    """In the plain form over Z2, with facets turned into matrices. None if it cannot be converted."""
    text = certificate.read_bytes()
    if certificate.suffix != ".json" or re.search(rb'"(simplicial|triangulated)"', text):
        converted = folder / "matrices.json"
        if run("homcert", "convert", certificate, "--matrices", "-o", converted).returncode != 0:
            return None
        text = converted.read_bytes()
    path = folder / "z2.json"
    path.write_bytes(re.sub(rb'("ring"\s*:\s*)"\w*"', rb'\1"Z2"', text))
    return path


def test_the_other_conformance_files_read_over_z2(tmp_path):
    seen = set()
    for case in json.loads((CONFORMANCE / "expected.json").read_text()):
        original = CONFORMANCE / case["file"]
        path = (
            case["verdict"] != "unchecked"
            and not_covered(proved_check(original))
            and over_z2(original, tmp_path)
        )
        if path and not not_covered(verdict := proved_check(path)):
            assert outcome(verdict) == outcome(check(path)), case["file"]
            seen.add(outcome(verdict)[0])
    assert seen >= {"verified", "claim"}
