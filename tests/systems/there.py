"""Runs the programs for the system that HOMCERT_SYSTEM names: windows under Wine, or arm under QEMU."""

import os
import shlex
import shutil
import subprocess

import pytest
from programs import ROOT

SYSTEM = os.environ["HOMCERT_SYSTEM"]
IS_WINDOWS = SYSTEM == "windows"
BUILT = ROOT / f"build-{SYSTEM}"
# Its `bin` has a script in the place of each program, so that it can stand for a build of this machine.
STARTERS = BUILT / "starters"
WINE = {
    "WINEPREFIX": str(BUILT / "wine"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",  # no downloads, menus or debugger
    "LC_ALL": "C.UTF-8",
}

WINDOWS_PYTHON = ["wine", BUILT / "conda/python.exe"]

only_windows = pytest.mark.skipif(not IS_WINDOWS, reason="it is about Windows")


def write_script(path, *command):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    path.chmod(0o755)


def write_starters():
    if IS_WINDOWS:
        for program in BUILT.glob("bin/*.exe"):
            write_script(STARTERS / "bin" / program.stem, "wine", program)
        return
    # QEMU does not follow a program into one that it starts, so the solver must find a script beside itself.
    qemu = "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"
    for folder in ("bin", "solver"):
        write_script(STARTERS / folder / "homcert-check", *qemu, BUILT / "bin/homcert-check")
    write_script(STARTERS / "bin/homcert", *qemu, shutil.copy(BUILT / "bin/homcert", STARTERS / "solver"))


def windows_path(path):
    """Wine's drive Z is the root."""
    return "Z:" + os.path.abspath(path).replace("/", "\\")


def run(program, *words, **options):
    command = [STARTERS / "bin" / program, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def homcert(*words, **options):
    result = run("homcert", *words, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result
