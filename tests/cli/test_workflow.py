"""The gates in samples/workflow: nothing downstream runs unless the checker exits with 0."""

import csv
import json
import os
import shutil
import subprocess
import sys

import pytest
import yaml
from programs import BIN, ROOT, SANITIZED, homcert
from spots import contents, counts, forge, pair, recipe_file, save, spots, summary

pytestmark = pytest.mark.skipif(SANITIZED, reason="they test the workflows, not the programs")


@pytest.fixture
def sample(tmp_path):
    return shutil.copytree(ROOT / "samples" / "workflow", tmp_path / "sample")


def call(folder, *command):
    path = os.pathsep.join([str(folder / "bin"), str(BIN), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "XDG_CACHE_HOME": str(folder / "cache")}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)


def snakemake(folder, *flags):
    return call(folder, sys.executable, "-m", "snakemake", "--cores", "2", "--scheduler", "greedy", *flags)


def assert_stopped(result, log, *outputs):
    assert result.returncode != 0
    verdict = json.loads(log.read_text())
    assert (verdict["verdict"], verdict["failed"]["check"]) == ("rejected", "claim")
    assert not any(output.exists() for output in outputs)


def test_snakemake_stops_at_a_forged_certificate(sample):
    result = snakemake(sample)
    assert result.returncode == 0, result.stderr
    assert [(row["name"], row["count"]) for row in summary(sample)] == [("control", "2"), ("treated", "4")]

    forge(sample / "certificates" / "treated.hcert")
    outputs = sample / "verified" / "treated.json", sample / "summary.csv"
    assert_stopped(snakemake(sample), sample / "logs" / "treated.check.json", *outputs)


def test_snakemake_on_other_images_with_regions(sample, tmp_path):
    data = tmp_path / "it's my $data"
    pair(data, "a b", 6)
    save(data / "mask.pgm", spots(3))
    (data / "list.csv").write_text("name,group,red,green,region\na,=1,a b_red.pgm,a b_green.pgm,mask.pgm\n")
    recipe = recipe_file(data, region=True)
    result = snakemake(sample, "-d", "results", "--config", f"samples={data}/list.csv", f"recipe={recipe}")
    assert result.returncode == 0, result.stderr
    assert summary(sample / "results") == [{"name": "a", "group": "'=1", "count": "3"}]


def test_snakemake_on_a_manifest_ends_in_a_batch(sample):
    config = "--config", "manifest=samples.csv", "rows_per_job=1", "flags=--reference treated"
    result = snakemake(sample, "-d", "results", *config)
    assert result.returncode == 0, result.stderr
    assert len(list(sample.glob("results/logs/part-*"))) == 2
    homcert(
        "batch", "samples.csv", "--recipe=recipe.json", "--reference=treated", "-o", "one/batch", cwd=sample
    )
    assert contents(sample / "results/batch") == contents(sample / "one/batch")

    (sample / "images/treated_red.pgm").write_text("damaged")
    assert snakemake(sample, "-d", "results", *config).returncode != 0
    assert counts(summary(sample / "results/batch")) == {"control": 2, "treated": None}


NAMES = ["cell 1", 'it\'s "$(touch pwned)" {x}', "-5% a&b"]


def replace_with_old_date(path, write):
    write(path)
    os.utime(path, (1e9, 1e9))


def snakemake_counts(sample):
    rows = [[name, f"{name}_red.pgm", f"{name}_green.pgm", f"{name}_region.pgm"] for name in NAMES]
    with open(sample / "my data" / "list.csv", "w", newline="") as file:
        csv.writer(file).writerows([["name", "red", "green", "region"], *rows])
    result = snakemake(
        sample, "-d", "results", "--config", "samples=my data/list.csv", "recipe=my data/recipe.json"
    )
    assert result.returncode == 0, result.stderr
    found = {row["name"].lstrip("'"): int(row["count"]) for row in summary(sample / "results")}
    return [found[name] for name in NAMES]


def make_counts(sample):
    result = call(sample, "make", "IMAGES=my data", "RECIPE=my data/recipe.json")
    assert result.returncode == 0, result.stderr
    verdicts = [(sample / f"{name}.verified").read_text() for name in NAMES]
    assert sorted(verdicts) == sorted((sample / "verdicts.jsonl").read_text().splitlines(keepends=True))
    return [json.loads(verdict)["count"] for verdict in verdicts]


@pytest.mark.parametrize("gate_counts", [snakemake_counts, make_counts])
def test_a_gate_follows_content_whatever_the_dates_and_names(sample, gate_counts):
    data = sample / "my data"
    for name in NAMES:
        pair(data, name, 6)
        save(data / f"{name}_region.pgm", spots(5))
    recipe = recipe_file(data, region=True)
    assert gate_counts(sample) == [5, 5, 5]

    replace_with_old_date(data / f"{NAMES[0]}_green.pgm", lambda path: save(path, spots(1, 150)))
    replace_with_old_date(data / f"{NAMES[1]}_region.pgm", lambda path: save(path, spots(2)))
    untouched = next(sample.rglob("-5*.hcert"))
    written = untouched.stat().st_mtime_ns
    assert gate_counts(sample) == [1, 2, 5]
    assert untouched.stat().st_mtime_ns == written

    replace_with_old_date(recipe, lambda _: recipe_file(data, region=True, threshold=180))
    assert gate_counts(sample) == [0, 0, 0]
    assert not list(sample.rglob("pwned"))


@pytest.mark.parametrize("gate", ["snakemake", "make"])
def test_a_gate_pins_the_region(sample, gate):
    red, green = pair(sample / "data", "a", 6)
    region = save(sample / "data" / "a_region.pgm", spots(3, 60))
    (sample / "samples.csv").write_text(f"name,red,green,region\na,{red},{green},{region}\n")
    recipe = recipe_file(sample, region=True)
    certificate = sample / ("a.hcert" if gate == "make" else "certificates/a.hcert")

    def run_gate():
        return call(sample, "make", "IMAGES=data") if gate == "make" else snakemake(sample)

    assert run_gate().returncode == 0
    homcert("synapses", red, region, "--region", green, "--recipe", recipe, "-o", certificate)
    assert run_gate().returncode != 0
    assert not (sample / "summary.csv").exists() and not (sample / "verdicts.jsonl").exists()


def test_a_missing_file_stops_a_gate_and_is_named(sample):
    result = snakemake(sample, "--config", "samples=absent.csv")
    assert result.returncode != 0 and "absent.csv" in result.stderr + result.stdout
    assert "Traceback" not in result.stderr + result.stdout

    assert call(sample, "make").returncode == 0
    (sample / "images" / "control_red.pgm").unlink()
    result = call(sample, "make")
    assert result.returncode != 0 and "control_red.pgm" in result.stderr
    assert not (sample / "control.verified").exists() and not (sample / "verdicts.jsonl").exists()


# Each job runs at once, on this machine.
SLURM = {
    "sbatch": """for word; do case $word in --wrap=*) job=${word#--wrap=} ;; esac; done
        if sh -c "$job" >> jobs.log 2>&1; then state=COMPLETED; else state=FAILED; fi
        echo "$$|$state" >> states; echo $$""",
    "srun": 'while [ "${1#-}" != "$1" ]; do shift; done; exec "$@"',
    "sacct": 'case "$*" in *JobIdRaw*) cat states ;; esac',
    "sinfo": "echo 'short*'",
    "scancel": "",
}


def test_the_slurm_profile_stops_at_a_forged_certificate(sample):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    (sample / "bin").mkdir()
    for name, script in SLURM.items():
        (sample / "bin" / name).write_text(f"#!/bin/sh\nexport SLURM_JOB_ID=$$\n{script}\n")
        (sample / "bin" / name).chmod(0o755)
    flags = "--profile", "slurm", "--slurm-init-seconds-before-status-checks", "1"
    result = snakemake(sample, *flags)
    assert result.returncode == 0, result.stderr
    assert [row["count"] for row in summary(sample)] == ["2", "4"]
    assert (sample / "states").read_text().count("COMPLETED") == 4

    forge(sample / "certificates" / "treated.hcert")
    outputs = sample / "verified" / "treated.json", sample / "summary.csv"
    assert_stopped(snakemake(sample, *flags), sample / "logs" / "treated.check.json", *outputs)


def test_make_stops_at_a_forged_certificate(sample):
    result = call(sample, "make")
    assert result.returncode == 0, result.stderr
    lines = (sample / "verdicts.jsonl").read_text().splitlines()
    assert [json.loads(line)["count"] for line in lines] == [2, 4]

    forge(sample / "treated.hcert")
    outputs = sample / "treated.verified", sample / "verdicts.jsonl"
    for _ in range(2):
        assert_stopped(call(sample, "make"), sample / "treated.log", *outputs)


def test_the_command_of_the_ci_job(sample):
    command = yaml.safe_load((sample / "ci-job.yml").read_text())["jobs"]["verify"]["steps"][-1]["run"]
    markers = "images/control_red.pgm", "images/control_green.pgm"
    homcert("synapses", *markers, "--recipe", "recipe.json", "-o", "control.hcert", cwd=sample)
    assert call(sample, "bash", "-ec", command).returncode == 0
    forge(sample / "control.hcert")
    assert call(sample, "bash", "-ec", command).returncode == 1
