"""These tests are of the programs for another system: `./run test-windows` and `./run test-arm`."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))
import there

ADDR_NO_RANDOMIZE = 0x40000


@pytest.fixture(scope="session", autouse=True)
def emulator():
    there.write_starters()
    if not there.IS_WINDOWS:
        yield
        return
    os.environ.update(there.WINE)
    # Or Wine fails once in some thousand starts, on finding an address that Windows reserves already taken.
    ctypes.CDLL(None).personality(ADDR_NO_RANDOMIZE)
    Path(there.WINE["WINEPREFIX"]).mkdir(exist_ok=True)
    # Or each program would start Wine's services, and they would hold its output open.
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineserver", "--persistent"], **quiet)
    subprocess.run(["wine", "cmd", "/c", "exit"], check=True, **quiet)
    yield
    subprocess.run(["wineserver", "--kill"])


@pytest.fixture(autouse=True)
def in_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
