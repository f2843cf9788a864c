"""The zip and the wheel, as their users get them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import there
from programs import ROOT
from views import View

pytestmark = there.only_windows

SAMPLE = ROOT / "samples/neuron"
COUNT = json.loads((SAMPLE / "expected.json").read_text())["count"]
PART_OF_WINDOWS = {"advapi32", "bcrypt", "kernel32", "msvcrt", "shell32", "user32", "ws2_32"}


def unpacked():
    shutil.unpack_archive(ROOT / "dist/homcert-windows.zip", "my programs")
    return Path("my programs/homcert").absolute()


def test_the_zip_needs_no_dll_and_has_its_licences():
    folder = unpacked()
    programs = sorted(folder.glob("*.exe"))
    assert [program.stem for program in programs] == ["homcert-check", "homcert-view", "homcert"]
    headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", *programs], text=True)
    assert {"kernel32"} <= set(re.findall(r"dll name: (.*)\.dll", headers.lower())) <= PART_OF_WINDOWS
    assert (folder / "homcert.html").read_bytes() == (ROOT / "dist/homcert.html").read_bytes()
    for library in ("gmp", "libmicrohttpd"):
        assert "GNU LESSER GENERAL PUBLIC LICENSE" in (folder / f"licences/{library}.txt").read_text()


def test_the_commands_of_the_guide_count_the_sample():
    folder = unpacked()
    commands = re.findall(r"^ +(homcert\S*) (.*neuron.*)", (folder / "README.txt").read_text(), re.MULTILINE)
    assert len(commands) == 2
    for program, words in commands:
        output = subprocess.check_output(["wine", f"{program}.exe", *words.split()], cwd=folder, text=True)
        assert "VERIFIED" in output and f" {COUNT}" in output


def test_a_double_click_opens_the_sample_and_a_folder_opens_its_images(monkeypatch):
    folder = unpacked()
    monkeypatch.setenv("WINEDLLOVERRIDES", os.environ["WINEDLLOVERRIDES"] + ";winebrowser.exe=")
    with View(Path.cwd(), program=["wine", folder / "homcert-view.exe"], flags=()) as view:
        assert "This is the sample" in view.process.stderr.readline()
        result = view.finish("certify")
        assert (result["verdict"], result["count"]) == ("verified", COUNT)
    assert list(folder.glob("sample/homcert-results/*.hcert"))

    for name in ("神经.tif", "cell 2.tif"):
        shutil.copy(SAMPLE / "neuron.tif", name)
    shutil.rmtree(folder / "sample")
    with View(
        folder, there.windows_path("."), program=["wine", folder / "homcert-view.exe"], flags=()
    ) as view:
        assert len(view.ask("session")["images"]) == 2


USE = r"""
import json, sys, threading
import numpy as np
import homcert

result = homcert.synapses("images\\\u795e\u7ecf cell.tif", recipe="images\\neuron.json")
result.save("a.hcert")
homcert.report(result, "a.html")
checked = homcert.check("a.hcert", ["images\\\u795e\u7ecf cell.tif"], timeout=300)
rows = homcert.batch("images", "out", recipe="images\\neuron.json")
# The peak stands 2**60 + 1 above the pass, which 53 bits cannot tell from one less.
levels = np.array([[2**61, 1, 2**60 + 2]], "u8")
peaks = [homcert.barcode(levels, prominence=2**60 + more).count for more in (1, 2)]
print(json.dumps([result.count, checked.count, peaks]))
"""


def wine(*command, exit_code=0):
    """Python needs pipes here. Wine's desktop inherits them and stays, so their end is not waited for."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, **pipes) as process:
        process.stdin.close()
        process.wait(600)
        os.set_blocking(process.stdout.fileno(), False)
        output = (process.stdout.read() or b"").decode(errors="replace")
    assert process.returncode == exit_code, output
    return output


def test_the_wheel_counts_the_sample(monkeypatch):
    # NumPy needs the C library of Microsoft that comes with this Python, and not Wine's.
    # Python would ask WMI for the system's version, which crashes Wine 8.
    monkeypatch.setenv("WINEDLLOVERRIDES", os.environ["WINEDLLOVERRIDES"] + ";ucrtbase=n,b;wbemprox=")
    monkeypatch.setenv("WINEPATH", there.windows_path(there.BUILT / "conda/Library/bin"))
    [wheel] = ROOT.glob("dist/*-win_amd64.whl")
    download = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:", "--dest=wheels"]
    subprocess.run([*download, "--platform=win_amd64", "--python-version=3.12", wheel], check=True)

    wine(*there.WINDOWS_PYTHON, "-m", "venv", "venv")
    python = "wine", "venv/Scripts/python.exe"
    wine(
        *python,
        "-m",
        "pip",
        "--isolated",
        "install",
        "--no-index",
        "--no-compile",
        "--find-links=wheels",
        "homcert",
    )
    Path("images").mkdir()
    shutil.copy(SAMPLE / "neuron.tif", "images/神经 cell.tif")
    shutil.copy(SAMPLE / "neuron.json", "images")
    assert json.loads(wine(*python, "-W", "ignore", "-c", USE)) == [COUNT, COUNT, [2, 1]]
    for target in ("a.html", "out"):
        wine("wine", "venv/Scripts/homcert.exe", "audit", target, "--sources", "images")
    wine("wine", "venv/Scripts/homcert-check.exe", "a.hcert", "--expect=count=1", exit_code=1)
