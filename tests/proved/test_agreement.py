"""The C++ checker and the proved one give the same verdict, for the checks that both make."""

import json
import random
from collections import Counter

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


def without_fields(document):
    """Only the C++ checker looks at a field."""
    for step in document["steps"]:
        step.pop("field", None)
    return document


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
        documents.append(in_two_steps(without_fields(json.loads(path.read_text()))))
    return documents


def test_mutants(originals, tmp_path):
    paths = []
    for seed in range(1000):
        document, edit = mutant(originals[seed % len(originals)], random.Random(seed))
        paths.append(tmp_path / f"{seed}-{edit}.json")
        paths[-1].write_text(json.dumps(document))

    verdicts = map(json.loads, run("homcert-check", "--json", *paths).stdout.splitlines())
    seen = Counter()
    for path, verdict in zip(paths, verdicts, strict=True):
        assert outcome(proved_check(path)) == outcome(verdict), path.name
        seen[outcome(verdict)[0]] += 1
    assert set(seen) == RULES | {"format", "verified"}


@needs_data
def test_a_real_pair(tmp_path):
    images = [DATA / "synapses" / f"exc_control1_{colour}.tif" for colour in ("red", "green")]
    homcert("synapses", *images, "--threshold", "70,70", "--form", "explicit", "-o", tmp_path / "c.hcert")
    assert outcome(proved_check(as_matrices(tmp_path / "c.hcert", tmp_path))) == ("verified", [495, 12, 0])
