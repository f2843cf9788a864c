"""homcert replaces only what it could have written itself."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
import zstandard
from programs import BIN, ROOT, WINE, check, homcert, refusal, run
from spots import contents, spots

PAIR = "red.tif green.tif --recipe lab.json --region region.tif"
COUNTS = {"-o": "c.hcert", "--report": "r.html", "--objects": "o.csv", "--labels": "l.tif"}
SAVED = {"--save-recipe": "s.json"}
# For each command: its other arguments, and each output flag with a name for it.
COMMANDS = {
    "solve": ("red.tif --recipe lab.json --region region.tif", COUNTS | SAVED),
    "synapses": (PAIR, COUNTS | SAVED),
    "barcode": (f"{PAIR} --prominence 20", COUNTS | SAVED | {"--bars": "b.csv"}),
    "report": (
        "peaks.hcert --source red.tif --region region.tif",
        {"-o": "r.html", "--objects": "o.csv", "--labels": "l.tif", "--bars": "b.csv"},
    ),
    "tune": (f"{PAIR} --points marks.csv", {"-o": "t.json", "--report": "t.html"}),
    "convert": ("peaks.hcert", {"-o": "c.json"}),
    "perturb": ("circle.hcert zero.sms", {"-o": "c.hcert"}),
    "batch": ("list.csv --recipe lab.json -o out", SAVED),
}
FLAGS = [(command, flag) for command, (_, outputs) in COMMANDS.items() for flag in outputs]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for name, pixels in [("red", spots(8)), ("green", spots(9)), ("region", spots(12)), ("only", spots(2))]:
        tifffile.imwrite(folder / f"{name}.tif", pixels, imagej=True)
    (folder / "lab.json").write_text('{"threshold": 100}')
    (folder / "list.csv").write_text("red,green\nred.tif,green.tif\n")
    marks = np.argwhere(spots(8) > 100)[::2]
    (folder / "marks.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for y, x in marks))
    (folder / "circle.sms").write_text("2 2 M\n1 1 1\n2 1 -1\n1 2 1\n2 2 -1\n0 0 0\n")
    (folder / "zero.sms").write_text("2 2 M\n0 0 0\n")
    homcert("solve", "circle.sms", "-o", "circle.hcert", cwd=folder)
    homcert(
        *["barcode", "red.tif", "--region", "region.tif", "--prominence", "20", "-o", "peaks.hcert"],
        cwd=folder,
    )
    return folder


@pytest.fixture(autouse=True)
def lab(made, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(made, tmp_path / "lab"))


def words(command, **changes):
    arguments, outputs = COMMANDS[command]
    return [command, *arguments.split(), *(word for item in (outputs | changes).items() for word in item)]


def refused(*arguments):
    """The message. No file has changed, come or gone."""
    before = contents(Path())
    message = refusal(*arguments)
    assert contents(Path()) == before
    return message


def test_no_output_flag_is_left_out_here():
    commands = re.findall(r"^  ([a-z]+) ", homcert("--help").stdout.split("Subcommands")[1], re.MULTILINE)
    # These write folders, and have tests of their own.
    folders = {("batch", "-o"), ("view", "-o"), ("show", "--export"), ("planes", "-o")}
    writes = r"^  (-o|--report|--objects|--labels|--bars|--save-recipe|--export)[, ](?! )"
    found = {
        (c, flag)
        for c in commands
        for flag in re.findall(writes, homcert(c, "--help-all").stdout, re.MULTILINE)
    }
    assert found == set(FLAGS) | folders


@pytest.mark.parametrize(("command", "flag"), FLAGS)
def test_an_image_is_replaced_only_on_request(command, flag):
    message = refused(*words(command, **{flag: "only.tif"}))
    assert "only.tif" in message and "--overwrite" in message
    image = Path("only.tif").read_bytes()
    homcert(*words(command, **{flag: "only.tif"}), "--overwrite")
    assert Path("only.tif").read_bytes() != image


@pytest.mark.parametrize(("command", "flag"), FLAGS)
def test_an_input_is_never_replaced(command, flag):
    inputs = [word for word in COMMANDS[command][0].split() if Path(word).is_file()]
    for number, name in enumerate(inputs + ["green.tif"] * (command == "batch")):
        os.symlink(name, f"soft{number}")
        os.link(name, f"hard{number}")
        for alias in (name, f"../lab/{name}", f"hard{number}", name.upper() if WINE else f"soft{number}"):
            assert "also an input" in refused(*words(command, **{flag: alias}), "--overwrite")


@pytest.mark.parametrize(("command", "flag"), FLAGS)
def test_two_outputs_are_not_one_file_and_no_kind_replaces_another(command, flag):
    others = [name for other, name in COMMANDS[command][1].items() if other != flag]
    others += ["out/summary.csv", "out/pinned/recipe.json"] * (command == "batch")
    for number, name in enumerate(others):
        os.symlink(name, f"link{number}")
    for _ in ("new", "existing"):
        for number, name in enumerate(others):
            for alias in (f"./{name}", name.upper() if WINE else f"link{number}"):
                assert "two outputs" in refused(*words(command, **{flag: alias}), "--overwrite")
        homcert(*words(command))
    for name in others[:-1] if command == "batch" else others:
        shutil.copy(name, "copy")
        assert "--overwrite" in refused(*words(command, **{flag: "copy"}))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs_again_and_into_empty_files_and_devices(command):
    outputs = COMMANDS[command][1]
    for name in outputs.values():
        Path(name).touch()
    homcert(*words(command))
    first = contents(Path())
    assert all(first[name] for name in outputs.values())
    homcert(*words(command))
    assert contents(Path()) == first
    homcert(*words(command, **dict.fromkeys(outputs, "/dev/null")))


def test_a_pipe_gets_the_certificate_that_the_report_is_of():
    os.mkfifo("pipe")
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE) as reader:
        homcert("solve", "red.tif", "-o", "pipe", "--report", "r.html")
        Path("c.hcert").write_bytes(reader.stdout.read())
    assert check("c.hcert", sources=["red.tif"])["count"] == 8


def test_the_outputs_of_earlier_releases_are_known():
    first, second = (
        shutil.copytree(ROOT / "tests" / name, name) for name in ("first_release", "second_release")
    )
    old = {"-o": "synbot.json", "--report": "peaks.html", "--objects": "volume.csv", "--labels": "volume.tif"}
    old |= {"--save-recipe": "synbot.recipe.json", "--bars": "peaks.bars.csv"}
    homcert(*words("barcode", **{flag: f"{second}/results/{name}" for flag, name in old.items()}))
    homcert(*words("tune", **{"--report": f"{second}/results/tuning.html"}))
    homcert(*words("report", **{"-o": f"{first}/report.html", "--objects": f"{second}/results/peaks.csv"}))
    for folder in (f"{first}/out", *Path(second).glob("batches/*")):
        homcert("batch", "list.csv", "--threshold", 100, "-o", folder)


def as_imagej_saves(path):
    description = "ImageJ=1.53t\nunit=micron\nmin=0.0\nmax=9.0\n"
    options = {"compression": "zlib", "rowsperstrip": 64, "metadata": None}
    tifffile.imwrite(path, spots(3).astype("u2"), description=description, **options)


def with_a_column(name):
    return lambda path: path.write_text(Path(name).read_text().replace("\n", ",my notes\n", 1))


@pytest.mark.parametrize(
    ("flag", "write"),
    [
        ("-o", lambda path: path.write_bytes(zstandard.compress(b"another archive"))),
        ("-o", lambda path: path.write_text(json.dumps(check("c.hcert")))),
        ("-o", lambda path: path.write_text('{"format": "homcert batch 1"}')),
        ("--save-recipe", lambda path: path.write_text('{"threshold": 3, "mouse": "m4"}')),
        ("--save-recipe", lambda path: path.write_text("[" * 100_000)),
        (
            "--report",
            lambda path: path.write_text("<!DOCTYPE html><title>On a homcert report: notes</title>"),
        ),
        ("--objects", with_a_column("o.csv")),
        ("--objects", lambda path: path.write_text("object,pixels\n1,2\n")),
        ("--bars", with_a_column("b.csv")),
        ("--labels", as_imagej_saves),
        ("--labels", lambda path: path.write_bytes(Path("l.tif").read_bytes()[:20])),
    ],
)
def test_a_file_that_only_resembles_an_output_is_kept(flag, write):
    homcert(*words("barcode"))
    write(Path("mine"))
    assert "--overwrite" in refused(*words("barcode", **{flag: "mine"}))


def test_a_folders_slices_are_inputs():
    Path("slices").mkdir()
    shutil.copy("red.tif", "slices/z1.tif")
    shutil.copy("green.tif", "slices/z2")
    os.symlink("../only.tif", "slices/z3.tif")
    for name in ("slices/z1.tif", "slices/z2", "only.tif", "slices/z4.tif"):
        refused("solve", "slices", "-o", name, "--overwrite")
    assert "among the slices" in refused("solve", "slices", "-o", "c.hcert", "--labels", "slices/labels")
    for _ in range(2):
        homcert("solve", "slices", "-o", "slices/c.hcert", "--report", "slices/r.html")


def test_a_certificates_source_is_kept_though_it_is_not_given():
    homcert("solve", "red.tif", "-o", "c.hcert", "--labels", "l.tif")
    homcert("solve", "l.tif", "--threshold", 3, "-o", "of_labels.hcert")
    assert "a source" in refused("report", "c.hcert", "--labels", "red.tif", "--overwrite")
    assert "a source" in refused("convert", "c.hcert", "-o", "red.tif", "--overwrite")
    assert "a source" in refused("report", "of_labels.hcert", "--labels", "l.tif")


def test_standard_input_is_an_input():
    before = Path("peaks.hcert").read_bytes()
    with open("peaks.hcert") as certificate:
        result = run("homcert", "convert", "-", "-o", "peaks.hcert", stdin=certificate)
    assert "also an input" in result.stderr and Path("peaks.hcert").read_bytes() == before


def test_the_curves_certificate_is_an_output():
    shutil.copy("only.tif", "c.barcode.hcert")
    assert "c.barcode.hcert" in refused(*words("solve"), "--curve")


def test_an_export_keeps_the_users_matrices():
    homcert("show", "peaks.hcert", "--export", "maps")
    homcert("show", "peaks.hcert", "--export", "maps")
    for name in ("h0.mtx", "levels.txt"):
        Path("maps", name).write_text("%%MatrixMarket matrix coordinate integer general\n% mine\n1 1 0\n")
        Path("maps/d1.mtx").write_text("")
        assert name in refused("show", "peaks.hcert", "--export", "maps")
        homcert("show", "peaks.hcert", "--export", "maps", "--overwrite")
    shutil.copy("peaks.hcert", "maps/d1.mtx")
    assert "also an input" in refused("show", "maps/d1.mtx", "--export", "maps", "--overwrite")


def test_outputs_appear_together_or_not_at_all(tmp_path):
    homcert(*words("synapses"), "--curve")
    changed = [*words("synapses"), "--curve", "--min-size", "2"]
    assert "units of work" in refused(*changed, "--max-work", 1)

    # A checker that stops its caller, as a Ctrl-C during the check would.
    shutil.copy(BIN / "homcert", tmp_path)
    (tmp_path / "homcert-check").write_text("#!/bin/sh\nkill $PPID\n")
    (tmp_path / "homcert-check").chmod(0o755)
    before = contents(Path())
    assert run(tmp_path / "homcert", *changed).returncode == -15
    assert contents(Path()) == before
