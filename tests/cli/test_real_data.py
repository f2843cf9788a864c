"""Images whose answers were found by other tools."""

import json

import pytest
from programs import DATA, SANITIZED, certify, needs_data

CASES = json.loads((DATA / "expected.json").read_text()) if DATA.is_dir() else []
IMAGES = [case for case in CASES if case["group"] != "complexes"]


@needs_data
@pytest.mark.parametrize("case", IMAGES, ids=lambda case: " ".join([case["files"][0], *case["options"]]))
def test_expected_case_verifies_from_its_sources(tmp_path, case):
    if SANITIZED and case["group"] == "volumes" and case["options"] != ["--invert"]:
        pytest.skip("one large volume is enough under the sanitizers")
    files = [DATA / name for name in case["files"]]
    verdict = certify(tmp_path, *files, options=case["options"], command=case["command"])
    expected = {key: case[key] for key in ("betti", "count") if key in case}
    assert expected and {key: verdict[key] for key in expected} == expected
    if case["group"] == "synapses":
        assert {step["kind"] for step in verdict["steps"]} == {"explicit"}
