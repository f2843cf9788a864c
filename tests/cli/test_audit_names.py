"""`homcert audit` where files have odd names, other names, or are links."""

import html
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from audits import audit, said
from programs import BIN, homcert


@pytest.fixture(autouse=True)
def images(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("images").mkdir()
    Path("lab").mkdir()
    for step, name in enumerate(["control.tif", "treated é.tif"], 2):
        pixels = np.zeros((12, 12), np.uint8)
        pixels[::step, ::step] = 200
        tifffile.imwrite(f"images/{name}", pixels)


def report_on(*sources):
    homcert("solve", *sources, "--threshold", 100, "-o", "c.hcert", "--report", "r.html")


def paste_commands():
    commands = re.findall(r'id="(?:audit-)?command">(.*?)</pre>', Path("r.html").read_text())
    assert len(commands) == 2
    environment = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    for command in commands:
        assert subprocess.check_output(["bash", "-c", html.unescape(command)], env=environment).startswith(
            b"VERIFIED"
        )


@pytest.mark.parametrize(
    "name", ["treated é.tif\u200b", "trea\u2060ted é.tif", " treated\u00a0é.tif ", "Treated É.TIF"]
)
def test_a_name_that_reads_like_another_images_fails(name):
    report_on(shutil.copy("images/control.tif", f"lab/{name}"))
    assert "that one is now called control.tif" in said(audit("r.html", "rejected"))


def test_the_exact_name_comes_before_one_that_reads_like_it():
    shutil.copy("images/treated é.tif", "images/Control.tif")
    report_on("images/control.tif")
    audit("r.html", "verified")
    report_on(shutil.copy("images/control.tif", "lab/Control.tif"))
    audit("r.html", "rejected")


def test_a_report_made_on_a_renamed_copy_passes_with_a_note():
    report_on("images/control.tif")
    copy = shutil.copy("images/control.tif", "lab/tr\u0435ated\u200b.tif ")
    homcert("report", "c.hcert", "--source", copy, "-o", "r.html")
    notes = said(audit("r.html", "verified"), "notes")
    assert "tr<U+0435>ated<U+200B>.tif<U+0020> was found as control.tif" in notes


@pytest.mark.parametrize("source", ["lab/z1.tif", "lab"])
def test_the_commands_work_for_links(source):
    for z in (1, 2):
        Path(f"lab/z{z}.tif").symlink_to("../images/control.tif")
    report_on(source)
    paste_commands()


def test_the_commands_work_for_names_that_are_not_utf8():
    names = [os.fsdecode(b"lab/caf\xe9.tif"), os.fsdecode(b"lab/caf\xe8.tif")]
    for image, name in zip(Path("images").iterdir(), names, strict=True):
        shutil.copy(image, name)
    homcert("synapses", *names, "--threshold", 100, "-o", "c.hcert", "--report", "r.html")
    paste_commands()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_mark_in_a_name_outlives_saving_again(encoding):
    report_on(shutil.copy("images/control.tif", "lab/b\ufeffm.tif"))
    Path("r.html").write_bytes(Path("r.html").read_text().replace("\n", "\r\n").encode(encoding))
    audit("r.html", "verified", "lab")


def test_a_dangling_link_beside_slices_does_no_harm():
    Path("images/notes.txt").symlink_to("../gone")
    report_on("images")
    audit("r.html", "verified", ".")


def test_a_set_is_read_unless_a_member_is_a_link_out():
    # The entity makes the raw text of the member's name that of the file which holds it.
    xml = (
        '<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" '
        'UUID="urn:uuid:1">'
        '<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYZCT" Type="uint8" SizeX="12" SizeY="12" '
        'SizeZ="1" SizeC="1" SizeT="1"><TiffData><UUID FileName="x&#46;tif">urn:uuid:2</UUID></TiffData>'
        "</Pixels></Image></OME>"
    )
    tifffile.imwrite("lab/x&#46;tif", np.zeros((12, 12), np.uint8), description=xml, metadata=None)
    shutil.copy("images/control.tif", "lab/x.tif")
    Path("lab/unrelated.tif").symlink_to("../images/control.tif")
    report_on("lab/x&#46;tif")
    audit("r.html", "verified", "lab")
    os.replace("lab/unrelated.tif", "lab/x.tif")
    assert "Links out of that folder" in audit("r.html", "unchecked", "lab")["message"]
