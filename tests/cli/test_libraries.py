"""The image libraries are loaded when they are first needed."""

import os
import re
import subprocess

import numpy as np
import pytest
import tifffile
from programs import BIN, BUILD, homcert, run

CACHE = (BUILD / "CMakeCache.txt").read_text()
NAMES = dict(re.findall(r'HOMCERT_LIB(\w+)="([^"]+)"', CACHE))
pytestmark = pytest.mark.skipif(not NAMES, reason="this build links its libraries")


@pytest.mark.parametrize("program", ["homcert", "homcert-check"])
def test_none_is_loaded_at_the_start(program):
    """A call of a function that common/libraries does not list would link its library again."""
    loaded = subprocess.check_output(["ldd", BIN / program], text=True)
    assert "libzstd" in loaded
    assert [name for name in NAMES.values() if name in loaded] == []


@pytest.mark.parametrize("library", ["TIFF", "CRYPTO"])
def test_a_broken_library_is_named_and_blames_no_certificate(tmp_path, library):
    image, certificate = tmp_path / "spot.tif", tmp_path / "spot.hcert"
    tifffile.imwrite(image, np.pad(np.ones((2, 2), np.uint8), 200))
    homcert("solve", image, "-o", certificate)
    (tmp_path / NAMES[library]).write_text("not a library")
    broken = {**os.environ, "LD_LIBRARY_PATH": str(tmp_path)}

    assert run("homcert-check", certificate, env=broken).returncode == 0
    replayed = run("homcert-check", certificate, "--source", image, env=broken)
    solved = run("homcert", "solve", image, "-o", tmp_path / "other.hcert", env=broken)
    for result, text in ((replayed, replayed.stdout), (solved, solved.stderr)):
        assert result.returncode == 2
        assert "cannot load a library" in text and NAMES[library] in text
    assert not (tmp_path / "other.hcert").exists()


def test_a_broken_library_blames_no_row_and_costs_a_batch_nothing(tmp_path):
    images, output = tmp_path / "images", tmp_path / "output"
    images.mkdir()
    tifffile.imwrite(images / "spot.tif", np.pad(np.ones((2, 2), np.uint8), 200))
    homcert("batch", images, "-o", output)
    before = {path: path.read_bytes() for path in output.rglob("*") if path.is_file()}
    (tmp_path / NAMES["TIFF"]).write_text("not a library")
    broken = {**os.environ, "LD_LIBRARY_PATH": str(tmp_path)}

    for command in (["batch", images, "-o", output], ["audit", output, "--sources", images]):
        result = run("homcert", *command, env=broken)
        assert result.returncode == 2
        assert "cannot load a library" in result.stdout + result.stderr
    assert {path: path.read_bytes() for path in output.rglob("*") if path.is_file()} == before
