"""What the solver writes passes the default limits, and each command passes other limits on."""

import itertools
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from audits import audit
from programs import BIN, DATA, FALLBACKS, SANITIZED, check, heavy, homcert, needs_data, refusal, run
from spots import pair, summary

BASE_WORK = 2**31
needs_caps = pytest.mark.skipif(SANITIZED or FALLBACKS, reason="memory cannot be capped")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved_and_checked(*arguments):
    verdict = json.loads(homcert(*arguments, "-o", "c.hcert", "--check", "--json").stdout)
    assert verdict["work"] > BASE_WORK  # or the case shows nothing
    return verdict


@heavy
def test_a_flat_image_is_allowed_its_pixels():
    np.save("flat.npy", np.zeros((10_000, 10_000), "u1"))
    assert solved_and_checked("barcode", "flat.npy")["barcode"]["sizes"] == [1, 0, 0]
    assert Path("c.hcert").stat().st_size < 10_000


@heavy
def test_a_regular_volume_pays_for_its_work():
    np.save("slabs.npy", np.tile(np.array([0, 1], "u1"), (256, 256, 128)))
    assert solved_and_checked("barcode", "slabs.npy")["barcode"]["sizes"] == [128, 0, 0, 0]


@heavy
def test_a_complex_that_fills_in_pays_for_its_work():
    random, vertices = np.random.default_rng(1), 72
    simplices = [simplex for size in (1, 2, 3) for simplex in itertools.combinations(range(vertices), size)]
    lines = [f"{' '.join(map(str, simplex))} : {len(simplex) + random.random()}\n" for simplex in simplices]
    Path("all.txt").write_text("".join(lines))
    # No levels are equal, so there is a bar for each vertex, each edge off a tree and each spare triangle.
    cycles = (vertices - 1) * (vertices - 2) // 2
    sizes = [vertices, cycles, vertices * cycles // 3 - cycles]
    assert solved_and_checked("barcode", "all.txt")["barcode"]["sizes"] == sizes


def test_a_batch_takes_filtered_complexes_from_a_manifest():
    Path("ring.txt").write_text("0 : 0\n1 : 1\n0 1 : 2\n1 2 : 2\n0 2 : 3\n0 1 2 : 4\n")
    Path("damaged.tif").write_text("0 : 0\n")
    Path("list.csv").write_text("file\nring.txt\ndamaged.tif\n")
    assert run("homcert", "batch", "list.csv", "--barcode", "--bars", "-o", "out").returncode == 1
    assert [(row["bars_0"], row["bars_1"]) for row in summary(Path("out"))] == [("2", "1"), ("", "")]
    audit("out", "verified", ".")


RUNS_THE_CHECKER = [
    "solve a_red.pgm -o new.hcert --check",
    "synapses a_red.pgm a_green.pgm -o new.hcert --check --json",
    "synapses a_red.pgm a_green.pgm -o new.hcert --report new.html --curve",
    "barcode a_red.pgm -o new.hcert --bars new.csv",
    "report c.hcert -o new.html",
    "perturb d.hcert zero.sms -o new.hcert --check",
    "batch . --exclude out -o new",
    "audit out --sources .",
    "audit r.html --sources .",
]


@pytest.fixture
def results():
    red, green = pair(Path(), "a", 3)
    homcert("synapses", red, green, "-o", "c.hcert", "--report", "r.html")
    homcert("batch", ".", "-o", "out")
    Path("zero.sms").write_text("2 2 M\n0 0 0\n")
    homcert("solve", "zero.sms", "-o", "d.hcert")


@needs_caps
@pytest.mark.parametrize("command", RUNS_THE_CHECKER)
def test_each_run_of_the_checker_gets_the_limits(results, tmp_path, command):
    shutil.copy(BIN / "homcert", tmp_path)
    Path("homcert-check").write_text(f'#!/bin/sh\necho "$*" >>calls\nexec "{BIN}/homcert-check" "$@"\n')
    Path("homcert-check").chmod(0o755)
    limits = ["--max-work", 10**9, "--max-memory", "0.5G", "--timeout", 99.5]
    assert run(tmp_path / "homcert", *command.split(), *limits).returncode == 0
    calls = Path("calls").read_text().splitlines()
    assert calls and all("--max-work 1000000000 --max-memory 512 --timeout 99.5" in call for call in calls)


@pytest.mark.parametrize(
    "command", [*RUNS_THE_CHECKER, "show c.hcert", "convert c.hcert -o c.json", "solve c.hcert -o d.hcert"]
)
def test_the_flag_that_the_message_names_is_there(results, command):
    result = run("homcert", *command.split(), "--max-work", 1)
    assert result.returncode == (1 if command.startswith("batch") else 2)
    assert "more than 1 units of work; --max-work" in result.stdout + result.stderr


def test_a_row_that_was_past_a_limit_does_not_fail_the_audit():
    pair(Path("images"), "a", 3)
    for marker in ("red", "green"):
        np.save(f"images/b_{marker}.npy", np.random.default_rng(1).integers(0, 200, (99, 99)))
    assert (
        run("homcert", "batch", "images", "--threshold", 100, "-o", "out", "--max-work", 500_000).returncode
        == 1
    )
    assert [row["verdict"] for row in summary(Path("out"))] == ["verified", "unchecked"]
    audit("out", "verified")


@pytest.mark.parametrize("limit", ["--timeout=soon", "--timeout=-1", "--max-memory=2X", "--max-memory=nan"])
def test_a_slip_in_a_limit_costs_no_work(limit):
    assert limit.split("=")[0] in refusal("solve", "missing.tif", "-o", "c.hcert", limit)


@needs_caps
@needs_data
@pytest.mark.parametrize("flags", [["--threads", 2], ["--threads", 64, "--timeout", 600]])
def test_more_memory_never_fails_where_less_passes(flags):
    sources = [DATA / "synapses" / f"invivo_1-3_{marker}.tif" for marker in ("red", "green")]
    homcert("synapses", *sources, "--protocol", "synbot", "--threshold", "74,102", "-o", "c.hcert")
    caps = range(2, 34, 2)
    passed = [
        cap for cap in caps if "count" in check("c.hcert", *flags, "--max-memory", cap, sources=sources)
    ]
    assert 2 < passed[0] <= 12 and passed == list(range(passed[0], caps.stop, 2))
