"""What a pipeline may require of the checker beyond a true claim."""

import json
import subprocess

import pytest
from programs import BIN, check, check_plain, homcert, plain, run
from spots import forge, pair, recipe_file, save, spots

PROTOCOL = {"threshold": [100, 120], "min_size": 2}


@pytest.fixture
def cell(tmp_path):
    """Five shared squares and one shared pixel, which is too small to count."""
    red, green = spots(6), spots(5)
    red[0, -1] = green[0, -1] = 200
    sources = save(tmp_path / "red.pgm", red), save(tmp_path / "green.pgm", green)
    certificate = tmp_path / "cell.hcert"
    homcert("synapses", *sources, "--recipe", recipe_file(tmp_path, **PROTOCOL), "-o", certificate)
    return certificate, sources


def failed(verdict):
    assert verdict["verdict"] == "rejected", verdict
    assert not {"count", "betti", "torsion"} & verdict.keys()
    return verdict["failed"]["check"]


def expecting(*rules):
    return [word for rule in rules for word in ("--expect", rule)]


def test_expectations_include_both_ends(cell):
    met = ["count=5", "count=5..5", "count=5..", "count=..5", "count=0..99", "b0=6", "b1=0", "b7=0"]
    assert "expect" in check(cell[0], *expecting(*met))["checks"]
    for rule in ["count=6", "count=4", "count=6..", "count=..4", "b0=5", "b1=1..", "b7=1"]:
        for rules in ([rule], [*met, rule], [rule, *met]):
            verdict = check(cell[0], *expecting(*rules))
            assert failed(verdict) == "expect" and rule in verdict["message"]


@pytest.mark.parametrize(
    "rule",
    ["", "count", "count=", "count=..", "count=-1", "count=5x", "count=9..1", "b=1", "holes=0"]
    + ["count=5.0", f"count={2**64 + 5}", f"b{2**64}=6"],
)
def test_an_unreadable_expectation_never_passes(cell, rule):
    assert check(cell[0], "--expect", rule)["verdict"] == "unchecked"


def test_an_expectation_is_held_against_the_truth(cell, tmp_path):
    forge(cell[0])
    assert failed(check(cell[0], "--expect", "count=6")) == "claim"
    assert failed(check(cell[0], "--expect", "count=5")) == "claim"

    (tmp_path / "circle.facets").write_text("0 1\n1 2\n0 2\n")
    homcert("solve", tmp_path / "circle.facets", "-o", tmp_path / "circle.hcert")
    assert check(tmp_path / "circle.hcert", "--expect", "b1=1")["verdict"] == "verified"
    assert failed(check(tmp_path / "circle.hcert", "--expect", "count=0..")) == "expect"


def test_the_recipe_may_be_spelled_another_way(cell, tmp_path):
    path = tmp_path / "lab.json"
    path.write_text('{"min-size": 2, "connectivity": "full",\r\n"threshold": "100,120"}', encoding="utf-16")
    assert {"recipe", "source"} <= set(check(cell[0], "--recipe", path, sources=cell[1])["checks"])


@pytest.mark.parametrize(
    "change",
    [{"threshold": [100, 121]}, {"threshold": [120, 100]}, {"threshold": "otsu"}, {"min_size": 0}]
    + [{"max_size": 99}, {"connectivity": "face"}, {"invert": True}, {"median": 1}, {"region": True}]
    + [{"pixel_size": 0.1}],
    ids=str,
)
def test_any_change_to_the_recipe_is_named(cell, tmp_path, change):
    verdict = check(cell[0], "--recipe", recipe_file(tmp_path, **PROTOCOL | change), sources=cell[1])
    assert failed(verdict) == "recipe"
    assert next(iter(change)) in verdict["message"]


def test_a_recipe_that_was_recorded_but_not_followed(cell, tmp_path):
    document = plain(cell[0])
    document["recipe"]["threshold"] = [100, 250]
    lab = recipe_file(tmp_path, **PROTOCOL | {"threshold": [100, 250]})
    assert failed(check_plain(tmp_path, document, "--recipe", lab, sources=cell[1])) == "source"
    assert check_plain(tmp_path, document, "--recipe", lab)["source"] == "not compared"
    del document["recipe"]
    assert check_plain(tmp_path, document, "--recipe", lab)["verdict"] == "rejected"


def test_a_recipe_fixes_which_file_is_which_marker(cell, tmp_path):
    assert check(cell[0], sources=cell[1][::-1])["verdict"] == "verified"
    assert failed(check(cell[0], "--recipe", tmp_path / "recipe.json", sources=cell[1][::-1])) == "source"


def test_a_recipe_can_demand_no_region_any_region_or_one(tmp_path):
    sources = [*pair(tmp_path, "a", 4), save(tmp_path / "used.pgm", spots(2))]
    save(tmp_path / "other.pgm", spots(3))
    certificate = tmp_path / "a.hcert"
    homcert("synapses", *sources[:2], "--threshold=100", "--region", sources[2], "-o", certificate)

    def under(**keys):
        return check(certificate, "--recipe", recipe_file(tmp_path, **keys), sources=sources)

    assert under(region=True)["count"] == under(region="used.pgm")["count"] == 2
    assert failed(under()) == failed(under(region="other.pgm")) == "recipe"


def test_an_unusable_recipe_never_passes(cell, tmp_path):
    (tmp_path / "empty.json").write_text("")
    for path in ("", tmp_path / "absent.json", tmp_path / "empty.json", recipe_file(tmp_path, treshold=1)):
        assert check(cell[0], "--recipe", path)["verdict"] == "unchecked"


def test_explicit_steps_can_be_required(cell):
    assert check(cell[0], "--require-explicit")["verdict"] == "verified"
    homcert("synapses", *cell[1], "--form", "compact", "-o", cell[0])
    assert failed(check(cell[0], "--require-explicit")) == "require-explicit"


@pytest.mark.parametrize("codes", [[0, 0], [0, 1, 0], [1, 0], [2, 1, 0], [0, 1, 2]], ids=str)
def test_many_certificates_give_a_line_each_and_the_worst_code(cell, tmp_path, codes):
    forged = tmp_path / "forged.hcert"
    forged.write_bytes(cell[0].read_bytes())
    forge(forged)
    paths = [str([cell[0], forged, tmp_path / "absent"][code]) for code in codes]
    result = run("homcert-check", "--json", *paths)
    assert result.returncode == max(codes)
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert [line["certificate"] for line in lines] == paths
    assert [line["verdict"] for line in lines] == [["verified", "rejected", "unchecked"][c] for c in codes]


def test_a_policy_applies_to_each_of_many(cell, tmp_path):
    other = tmp_path / "other.hcert"
    homcert("synapses", *pair(tmp_path, "b", 2), "-o", other)
    for flags in (["--expect", "count=5"], ["--recipe", tmp_path / "recipe.json"]):
        result = run("homcert-check", "--json", cell[0], other, cell[0], *flags)
        verdicts = [json.loads(line)["verdict"] for line in result.stdout.splitlines()]
        assert (result.returncode, verdicts) == (1, ["verified", "rejected", "verified"])


def test_standard_input(cell):
    def piped(data, *flags):
        return subprocess.run(
            [BIN / "homcert-check", "-", *flags], input=data, capture_output=True
        ).returncode

    data = cell[0].read_bytes()
    assert piped(data, "--expect", "count=5", "--source", cell[1][0], "--source", cell[1][1]) == 0
    assert piped(json.dumps(plain(cell[0])).encode(), "--expect", "count=5") == 0
    assert piped(data, "--expect", "count=6") == 1
    assert piped(data[:-1]) == piped(data + data) == piped(b"") == 1
    assert piped(data, "-") != 0


def test_a_gate_does_not_pass_on_nothing(cell):
    for arguments in (
        [],
        ["--json"],
        ["--expect", "count=5"],
        [cell[0], "--help"],
        [cell[0], "--expct=b0=1"],
    ):
        assert run("homcert-check", *arguments).returncode == 2
