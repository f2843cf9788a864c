"""The page's two modules against the conformance files, the frozen pages, and the installed programs."""

import json
from pathlib import Path

import exchange
import pytest
from programs import ROOT, homcert
from reference.conformance import LISTED
from reference.verdicts import VERDICTS, agrees

SPEC = ROOT / "certificates-spec"


@pytest.mark.parametrize("folder", LISTED)
def test_the_checker_gives_the_expected_verdicts(page, folder):
    entries = json.loads((SPEC / folder / "expected.json").read_text())
    commands = [
        ["homcert-check", "--json", entry["file"], *entry.get("arguments", [])]
        + [f"--source={source}" for source in entry.get("sources", [])]
        for entry in entries
    ]
    top, _, within = folder.partition("/")
    runs, _ = page.run(SPEC / top, commands, within or ".")
    for entry, run in zip(entries, runs, strict=True):
        assert agrees(json.loads(run["output"]), entry), (entry, run)
        assert VERDICTS[run["exit"]] == entry["verdict"]


def test_the_frozen_pages_of_every_release_pass(page):
    for folder, targets in exchange.frozen_pages():
        runs, _ = page.run(
            folder, [["homcert", "audit", target, "--sources", "images"] for target in targets]
        )
        assert targets and [run for run in runs if run["exit"] != 0] == []


@pytest.mark.parametrize("work", exchange.ALL)
def test_both_write_the_same_files(page, work):
    jobs = work()
    Path("out").mkdir()
    Path("out/keep").touch()
    runs, written = page.run(".", [["homcert", *job] for job in jobs])
    assert [run for run in runs if run["exit"] != 0] == []
    for job in jobs:
        homcert(*job)
    ours = {str(path): path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    assert sorted(written) == sorted(ours)
    assert [name for name in ours if ours[name] != written[name]] == []
