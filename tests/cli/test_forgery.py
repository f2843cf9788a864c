"""A quick set of forgeries. tests/soak.py runs all single edits, and a million in all."""

from contextlib import suppress
from itertools import islice

import pytest
from programs import BIN
from reference import codec
from reference.conformance import FOLDER
from reference.edits import edited
from reference.forger import MISFITS, Trial, edits_of, every_edit, random_edits
from reference.rules import failed_checks
from reference.subjects import true_certificates
from reference.truth import is_true
from reference.verdicts import verdicts_on

CHECKER = BIN / "homcert-check"
NAMES = list(true_certificates())


@pytest.fixture
def trial(tmp_path):
    return Trial(CHECKER, tmp_path, FOLDER / "sources")


def test_no_single_edit_gets_a_false_result_accepted(trial):
    for name in NAMES:
        is_small = len(edits_of(name)) < 550 or name == "source-image"
        trial.run(name, every_edit(name, stride=1 if is_small else 13))
    assert trial.falsely_accepted == []
    assert {"verified", "dd=0", "fg=id", "nilpotency", "inverse", "normal form", "source"} <= {
        *trial.outcomes
    }


def test_no_mix_of_edits_does(trial):
    for name in NAMES:
        trial.run(name, islice(random_edits(name, seed=1), 100))
    assert trial.falsely_accepted == []
    assert trial.outcomes["verified"] > 50


def test_the_checker_and_the_reference_find_the_same_faults(tmp_path):
    files = [file for name in NAMES for file in islice(random_edits(name, seed=2), 25)]
    compared = 0
    for file, verdict in zip(files, verdicts_on(CHECKER, tmp_path, files), strict=True):
        check = verdict.get("failed", {}).get("check")
        if verdict["verdict"] == "unchecked" or check in ("format", "ring", "shape"):
            continue
        with suppress(*(MISFITS if check else [])):  # it may be malformed after its first fault
            failed = failed_checks(codec.decode(file))
            assert check in failed if check else not failed, codec.decode(file)
            compared += 1
    assert compared > 300


def test_a_false_verdict_would_be_noticed(tmp_path):
    document = true_certificates()["source-image"]
    file = codec.plain(document)
    [verdict] = verdicts_on(CHECKER, tmp_path, [file], "--objects")
    assert is_true(verdict, file, "source-image")
    for path in ("betti.1", "count", "objects.0.size"):
        assert not is_true(edited(verdict, path, 7), file, "source-image")
    assert not is_true(verdict, codec.plain(edited(document, "recipe.threshold", [3])), "source-image")
