"""A pinned recipe and pinned sources admit one count only. tests/soak.py tries 100,000 jobs."""

import shlex

import pytest
from programs import BIN, DATA, SANITIZED, homcert, needs_data, run
from reference.other_jobs import Trial


def test_no_other_job_passes_with_another_result(tmp_path):
    trial = Trial(BIN, tmp_path)
    for seed in range(10 if SANITIZED else 50):
        trial.run(seed, most=12)
    assert trial.faults == []
    assert {"verified", "source", "recipe", "ring"} <= {*trial.outcomes}


@pytest.mark.parametrize("pin", ["--recipe", "--ring"])
def test_a_gate_that_lacks_a_pin_would_be_noticed(tmp_path, pin):
    class Loose(Trial):
        def check(self, documents, flags):
            place = flags.index(pin) if pin in flags else len(flags)
            return super().check(documents, flags[:place] + flags[place + 2 :])

    trial = Loose(BIN, tmp_path)
    assert any(trial.run(seed) or trial.faults for seed in range(30))


def test_masks_that_could_trade_roles_keep_their_count_and_get_a_warning(tmp_path):
    for name, row in {"a": "1 0 1 1", "b": "1 1 1 0"}.items():
        (tmp_path / name).write_text(f"P2 4 1 1 {row}\n")
    (tmp_path / "lab.json").write_text('{"region": true}')
    homcert("solve", "a", "--region", "b", "-o", "c.hcert", cwd=tmp_path)
    for flag in ("--source", "--region"):
        pins = ["--recipe", "lab.json", "--source", "a", flag, "b", "--expect", "count=2"]
        result = run("homcert-check", "c.hcert", *pins, cwd=tmp_path)
        assert result.returncode == 0
        assert ("in other roles" in result.stdout) == (flag == "--source")


MARKERS = "--source red.pgm --source green.pgm"


@needs_data
@pytest.mark.parametrize(
    ("command", "code"),
    [
        (f"honest.hcert --recipe protocol.json {MARKERS} --source region.pgm --expect count=13", 0),
        (f"honest.hcert --recipe protocol.json {MARKERS} --region region.pgm --expect count=13", 0),
        (f"honest255.hcert --recipe any-region.json --source region255.pgm {MARKERS} --expect count=13", 0),
        (f"region-as-marker.hcert --recipe protocol.json {MARKERS} --source region.pgm", 1),
        (f"region-as-marker.hcert --recipe protocol.json {MARKERS} --region region.pgm", 1),
        (f"roles-swapped.hcert --recipe any-region.json {MARKERS} --region region255.pgm", 1),
        (f"roles-swapped.hcert --recipe any-region.json {MARKERS} --source region255.pgm", 2),
        ("face-under-full-recipe.json --recipe full.json", 1),
        ("matrices-under-image-recipe.json --recipe image-recipe.json", 1),
        ("window-1GiB.hcert", 1),
    ],
)
def test_known_forgeries(command, code):
    result = run("homcert-check", *shlex.split(command), cwd=DATA / "gate")
    assert result.returncode == code, result.stdout
