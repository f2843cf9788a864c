"""The C++ checker and the proved one give the same verdict, for the checks that both make."""

import json
import random
import re

import pytest
from mutations import mutant
from programs import DATA, ROOT, check, homcert, needs_data, run
from proved import proved_check

CONFORMANCE = ROOT / "certificates-spec" / "conformance"
IDENTITIES = {"dd=0", "d'd'=0", "fd=d'f", "dg=gd'", "fg=id", "gf+dh+hd=id", "fh=0", "hg=0", "hh=0"}
RULES = IDENTITIES | {"shape", "normal form", "claim"}

# Each input, with its options and its Betti numbers over Z2.
PROJECTIVE_PLANE = "1 2 3\n1 3 4\n1 4 5\n1 5 6\n1 2 6\n2 3 5\n3 4 6\n2 4 5\n3 5 6\n2 4 6\n"
SUBJECTS = {
    "plane.txt": (PROJECTIVE_PLANE, [], [1, 1, 1]),
    "ball-and-sphere.txt": ("1 2 3 4\n4 5 6\n4 5 7\n4 6 7\n5 6 7\n", [], [1, 0, 1, 0]),
    "two-balls.txt": ("1 2 3 4\n2 3 4 5\n6 7 8 9\n", ["--field", "rs"], [2, 0, 0, 0]),
    "ring-and-dot.pgm": ("P2 5 3 1\n1 1 1 0 0\n1 0 1 0 1\n1 1 1 0 0\n", [], [2, 1, 0]),
}


def outcome(verdict):
    """The Betti numbers, or the check that failed. An identity of a step comes with the step."""
    if verdict["verdict"] != "rejected":
        return verdict["verdict"], verdict.get("betti")
    failed = verdict["failed"]
    return failed["check"], failed["step"] if failed["check"] in IDENTITIES - {"dd=0"} else None


def as_matrices(certificate, folder):
    path = folder / "matrices.json"
    homcert("convert", certificate, "--matrices", "-o", path)
    return path


def shared_part(document):
    """Without the keys that only the C++ checker looks into."""
    steps = [{key: step[key] for key in step if key != "field"} for step in document["steps"]]
    kept = {key: document[key] for key in document if key not in ("sources", "recipe", "derived")}
    return kept | {"steps": steps}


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
        assert outcome(proved_check(path)) == outcome(check(path)) == ("verified", betti)
        documents.append(in_two_steps(shared_part(json.loads(path.read_text()))))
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


def rechecked(document, folder):
    path = folder / "rewritten.json"
    # Some surrogates stand for bytes that were not UTF-8. The others were escapes, and become so again.
    text = json.dumps(document, ensure_ascii=False)
    text = re.sub("[\ud800-\udc7f\udd00-\udfff]", lambda lone: json.dumps(lone[0])[1:-1], text)
    path.write_text(text, "utf-8", "surrogateescape")
    return outcome(check(path))


def over_z2(certificate, folder):
    """As plain matrices over Z2. None if it has a compact step or cannot be converted."""
    text = certificate.read_bytes()
    if certificate.suffix != ".json" or re.search(rb'"(simplicial|cubical|triangulated)"', text):
        converted = folder / "matrices.json"
        if run("homcert", "convert", certificate, "--matrices", "-o", converted).returncode != 0:
            assert check(certificate)["verdict"] != "verified"
            return None
        text = converted.read_bytes()
    if b'"compact"' in text:
        return None
    path = folder / "z2.json"
    path.write_bytes(re.sub(rb'("ring"\s*:\s*)"\w*"', rb'\1"Z2"', text))
    return path


def test_conformance(tmp_path):
    seen = set()
    for case in json.loads((CONFORMANCE / "expected.json").read_text()):
        path = case["verdict"] != "unchecked" and over_z2(CONFORMANCE / case["file"], tmp_path)
        if not path:
            continue
        proved, expected = outcome(proved_check(path)), outcome(check(path))
        if proved != expected:
            # Allowed only if the C++ checker's objection is to a key that the other does not read.
            document = json.loads(path.read_text("utf-8", "surrogateescape"))
            assert rechecked(document, tmp_path) == expected, case["file"]
            assert rechecked(shared_part(document), tmp_path) == proved, case["file"]
        if case.get("ring") == "Z2":
            assert proved == ("verified", case["betti"]), case["file"]
        seen.add(proved[0])
    assert seen >= (RULES - {"d'd'=0"}) | {"format", "verified"}


@needs_data
def test_a_real_pair(tmp_path):
    images = [DATA / "synapses" / f"exc_control1_{colour}.tif" for colour in ("red", "green")]
    homcert("synapses", *images, "--threshold", "70,70", "--form", "explicit", "-o", tmp_path / "c.hcert")
    assert outcome(proved_check(as_matrices(tmp_path / "c.hcert", tmp_path))) == ("verified", [495, 12, 0])
