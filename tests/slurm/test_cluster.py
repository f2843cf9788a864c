"""The workflow on a real Slurm, which `./run test-slurm` starts."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))
from audits import audit
from programs import BIN, DATA, ROOT, homcert, needs_data
from spots import contents, counts, pair, recipe_file, save, summary

WORKFLOW = ROOT / "samples/workflow"
SIDE = 3000
ENDED_JOBS = Path(os.environ["HOMCERT_SLURM"]) / "jobs.txt"


@pytest.fixture(autouse=True)
def in_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.pathsep.join([str(BIN), os.environ["PATH"]]))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def start(*config):
    command = [sys.executable, "-m", "snakemake", "-s", WORKFLOW / "Snakefile", "-d", "cluster"]
    # This Slurm keeps no accounts, and its jobs are short.
    command += ["--profile", WORKFLOW / "slurm", "--slurm-status-command", "squeue", "--scheduler", "greedy"]
    command += ["--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"]
    with open("snakemake.log", "a") as log:
        config = ["--config", "manifest=study.csv", "recipe=recipe.json", *config]
        return subprocess.Popen([*command, *config], stdout=log, stderr=log)


def succeeds(workflow):
    assert workflow.wait(900) == 0, Path("snakemake.log").read_text()


def wait_for(find):
    deadline = time.monotonic() + 150
    while not (found := find()):
        assert time.monotonic() < deadline, Path("snakemake.log").read_text()
        time.sleep(0.1)
    return found


def running_jobs():
    return subprocess.check_output(["squeue", "-h", "-t", "RUNNING", "-o", "%i"], text=True).split()


def job_states():
    """Of this test's jobs that have ended."""
    lines = [line for line in ENDED_JOBS.read_text().splitlines() if f"WorkDir={Path.cwd()}/" in line]
    return [re.search(r"JobState=(\w+)", line)[1] for line in lines]


def assert_is_the_local_batch():
    homcert("batch", Path("study.csv").absolute(), "--recipe", "recipe.json", "-o", "local/batch")
    assert contents(Path("cluster/batch")) == contents(Path("local/batch"))


def write_manifest(rows):
    lines = ["name,group,red,green", *(",".join(map(str, row)) for row in rows)]
    Path("study.csv").write_text("\n".join(lines))


@needs_data
def test_the_cultures_with_a_killed_job_and_a_stopped_run(tmp_path):
    reds = sorted(DATA.resolve().glob("cultures/*/*_red.tif"))
    write_manifest(
        (f"{red.parent.name} {red.stem}", red.parent.name, red, str(red).replace("_red.tif", "_green.tif"))
        for red in reds
    )
    recipe_file(tmp_path, threshold=[125, 60], min_size=10)

    workflow = start("rows_per_job=7")
    subprocess.run(["scancel", wait_for(running_jobs)[0]], check=True)
    wait_for(lambda: len(list(Path("cluster/parts").glob("*/*"))) >= 2)
    workflow.send_signal(signal.SIGINT)
    assert workflow.wait(300) != 0 and not Path("cluster/batch/summary.csv").exists()
    wait_for(lambda: not running_jobs())
    assert "CANCELLED" in job_states()

    succeeds(start("rows_per_job=7"))
    audit("cluster/batch", "verified", sources=DATA / "cultures")
    assert len(summary(Path("cluster/batch"))) == len(reds) == 42
    assert Path("cluster/batch/comparison.csv").exists()
    assert_is_the_local_batch()


def test_a_job_that_runs_out_of_memory_gets_more(tmp_path):
    # Separate pixels, by the million.
    dots = np.zeros((SIDE, SIDE), np.uint8)
    dots[::2, ::2] = 200
    large = [save(tmp_path / f"large_{marker}.pgm", dots) for marker in ("red", "green")]
    write_manifest([("small", "", *pair(tmp_path, "small", 3)), ("large", "", *large)])
    recipe_file(tmp_path)

    succeeds(start("rows_per_job=1", "mem_mb=300"))
    assert "exceeded memory limit" in (ENDED_JOBS.parent / "slurmd.log").read_text()
    assert counts(summary(Path("cluster/batch"))) == {"small": 3, "large": SIDE**2 // 4}
    audit("cluster/batch", "verified", sources=".")
