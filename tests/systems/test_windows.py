"""What is different on Windows: paths, names, open files, limits and shells."""

import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import there
from audits import audit, record_of
from programs import ROOT
from spots import contents, counts, pair, recipe_file, save, spots, summary
from there import homcert, run, windows_path

pytestmark = there.only_windows


def count_of(*words):
    result = run("homcert-check", "--json", *words)
    assert result.returncode == 0, result.stdout
    return [json.loads(line)["count"] for line in result.stdout.splitlines()]


def on_a_share(path):
    """Wine finds \\\\lab\\data in a folder of its own."""
    share = Path(there.WINE["WINEPREFIX"]) / "dosdevices/unc/lab/data"
    share.parent.mkdir(parents=True, exist_ok=True)
    share.unlink(missing_ok=True)
    share.symlink_to(Path.cwd())
    return "\\\\lab\\data\\" + str(path).replace("/", "\\")


@pytest.mark.parametrize(
    "spelled",
    [
        windows_path,
        on_a_share,
        lambda path: str(path).replace("/", "\\"),
        lambda path: "\\\\?\\" + windows_path(path),
    ],
)
def test_a_long_path_in_each_spelling(spelled):
    folder = Path(*["Zellen 神经 " + "x" * 50] * 6)
    pair(folder / "images", "a", 5)
    assert len(str(folder)) > 260
    recipe = spelled(recipe_file(folder))
    homcert("batch", spelled(folder / "images"), "--recipe", recipe, "-o", spelled(folder / "out"))
    assert counts(summary(folder / "out")) == {"a": 5}
    homcert("audit", spelled(folder / "out"), "--sources", spelled(folder / "images"))
    audit(folder / "out", "verified", folder / "images")


def test_a_manifest_with_backslashes_and_names_that_no_file_can_have(tmp_path):
    names = ["CON", "a:b", "nul.tif", "cell", "CELL", "what?", "dot."]
    for count, _ in enumerate(names):
        pair(tmp_path / "my images", str(count), count)
    rows = [
        f"{name},my images\\{n}_red.pgm,{windows_path(f'my images/{n}_green.pgm')}"
        for n, name in enumerate(names)
    ]
    Path("list.csv").write_text("\r\n".join(["name,red,green", *rows]))
    homcert("batch", "list.csv", "--threshold", 100, "--objects", "-o", "out")
    assert counts(summary(Path("out"))) == {name: count for count, name in enumerate(names)}
    assert len({path.name.lower() for path in Path("out/objects").iterdir()}) == len(names)
    audit("out", "verified", "my images")


def test_wildcards_that_the_shell_left(tmp_path):
    for count in (2, 3):
        pair(tmp_path / "in [1]", str(count), count)
        homcert("synapses", f"in [1]\\{count}_*.PGM", "--threshold", 100, "-o", f"in [1]\\{count}.hcert")
    assert count_of("in*\\?.hcert") == [2, 3]
    missing = run("homcert-check", "*.hcert")
    assert missing.returncode == 2 and "*.hcert" in missing.stdout


def test_bytes_pass_through_the_streams_unchanged(tmp_path):
    # As text, a line feed would gain a carriage return, and 26 would end the file.
    image = save(tmp_path / "a.pgm", np.random.default_rng(0).choice(np.uint8([10, 13, 26]), (200, 200)))
    homcert("barcode", image, "-o", "a.hcert")
    written = Path("a.hcert").read_bytes()
    assert b"\n" in written and b"\x1a" in written
    checked = subprocess.run([there.STARTERS / "bin/homcert-check", "-"], input=written, capture_output=True)
    assert checked.returncode == 0 and b"\r" not in checked.stdout


@pytest.mark.parametrize(
    "outputs",
    [
        ["-o", "CELL.PGM"],
        ["-o", "cell.pgm."],
        ["-o", "cell.pgm:stream"],
        ["-o", "new.hcert", "--report", "NEW.hcert"],
    ],
)
def test_no_other_spelling_of_a_name_costs_a_file(tmp_path, outputs):
    save(tmp_path / "cell.pgm", spots(3))
    before = contents(tmp_path)
    assert run("homcert", "solve", "cell.pgm", *outputs, "--overwrite").returncode == 2
    assert contents(tmp_path) == before


def test_a_table_that_is_open_in_another_program(tmp_path):
    pair(tmp_path / "images", "a", 5)
    homcert("batch", "images", "--threshold", 100, "-o", "out")
    before = contents(tmp_path / "out")
    hold = "table = open('out/summary.csv'); print(flush=True); input()"
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*there.WINDOWS_PYTHON, "-c", hold], **pipes) as excel:
        excel.stdout.readline()
        refused = run("homcert", "batch", "images", "--threshold", 180, "-o", "out")
        excel.communicate(b"\n")
    assert refused.returncode == 2 and "summary.csv" in refused.stderr and "another program" in refused.stderr
    assert contents(tmp_path / "out") == before
    homcert("batch", "images", "--threshold", 180, "-o", "out")
    assert counts(summary(tmp_path / "out")) == {"a": 0}


def test_limits_are_enforced_or_refused(tmp_path):
    save(tmp_path / "noise.pgm", np.random.default_rng(0).integers(0, 256, (1500, 1500), np.uint8))
    homcert("barcode", "noise.pgm", "-o", "a.hcert")
    for limit in (["--timeout", 0.01], ["--max-memory", 5]):
        result = run("homcert-check", "a.hcert", *limit)
        assert result.returncode == 2 and "VERIFIED" not in result.stdout
        assert limit[0] in result.stdout or "out of memory" in result.stdout
    assert run("homcert", "batch", ".", "--max-memory", 5, "-o", "out").returncode == 2


def test_an_interrupted_check_does_not_pass():
    command = [there.STARTERS / "bin/homcert-check", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as checker:
        checker.stdin.write(bytes(1 << 20))  # more than a pipe holds, so it has begun to read
        checker.send_signal(signal.SIGINT)
        assert checker.wait(60) not in (0, 1)


def test_ctrl_c_leaves_the_earlier_results_whole(tmp_path):
    for number in range(60):
        pair(tmp_path / "images", str(number), 5)
    homcert("batch", "images", "--threshold", 100, "-o", "out")
    before = contents(tmp_path / "out")
    command = [there.STARTERS / "bin/homcert", "batch", "images", "--threshold", "180", "-o", "out"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as batch:
        while not list(Path("out").glob(".homcert-unfinished/certificates/*.hcert")):
            assert batch.poll() is None
            time.sleep(0.01)
        batch.send_signal(signal.SIGINT)
    assert batch.returncode != 0
    assert {name: data for name, data in contents(tmp_path / "out").items() if name[0] != "."} == before
    homcert(*command[1:])
    assert set(counts(summary(tmp_path / "out")).values()) == {0}


@pytest.mark.parametrize(
    "name", ["a b", "it's", "$x `y` @z", "a,b;c", "‘神经’", "-a", "(1)&{2}#", "a\u202eb", "1kb"]
)
def test_the_commands_of_a_report_work_in_powershell(tmp_path, name):
    """PowerShell for Linux, which reads a command as that for Windows does."""
    save(tmp_path / name, spots(3))
    homcert("solve", f"./{name}", "-o", f"./{name}.hcert", "--report", f"./{name}.html")
    record = record_of(f"{name}.html")
    prefix = ROOT / "build-windows/powershell"
    environment = os.environ | {
        "PATH": os.pathsep.join([str(there.STARTERS / "bin"), str(prefix / "bin"), os.environ["PATH"]]),
        "DOTNET_ROOT": str(prefix / "lib/dotnet"),
        "POWERSHELL_TELEMETRY_OPTOUT": "1",
        "POWERSHELL_UPDATECHECK": "Off",
    }
    commands = [record.get(f"powershell_{key}", record[key]) for key in ("command", "audit_command")]
    shell = [shutil.which("pwsh", path=environment["PATH"]), "-NoProfile", "-Command", "\n".join(commands)]
    result = subprocess.run(shell, env=environment, capture_output=True, text=True)
    assert result.returncode == 0 and result.stdout.count("VERIFIED") == 2, result.stdout + result.stderr
