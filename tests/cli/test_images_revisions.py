"""Certificates that the first release made of files which it misread. They are frozen in first_release/."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from programs import certify, check, check_plain, homcert, plain, refusal
from tiff_writer import RATIONAL, SHORT, TiffWriter

FROZEN = Path(__file__).parent / "first_release"
SPOTS = np.zeros((5, 9), "u1")
SPOTS[1, 1] = SPOTS[3, 4] = SPOTS[1, 7] = 255
PIXELS = '<Pixels DimensionOrder="XYZCT" SizeX="9" SizeY="5"'


def table(*colours):
    return {262: (SHORT, 3), 320: (SHORT, *np.ravel(colours) * 257)}


def write_source(folder, name):
    """The same bytes each time, since the certificates hold their hashes."""
    path, ramp = folder / name, np.arange(256)
    if name == "frames":
        path.mkdir()
        for frame in range(2):
            TiffWriter().planes([SPOTS]).save(path / f"img_{frame:09}_DAPI_000.tif")
        return path
    if name == "positions":
        writer = TiffWriter()
        for position in range(2):
            writer.planes([SPOTS], {51123: f'{{"Axes": {{"position": {position}}}}}'})
        return writer.save(path)
    if name == "set":
        blocks = '<TiffData IFD="0"><UUID FileName="set"/></TiffData>'
        blocks += '<TiffData FirstZ="1"><UUID FileName="other"/></TiffData>'
        tags = {270: f'<OME><Image>{PIXELS} SizeZ="2">{blocks}</Pixels></Image></OME>'}
        TiffWriter().planes([~SPOTS, SPOTS], tags).save(folder / "other")
        return TiffWriter().planes([SPOTS, SPOTS], tags).save(path)
    pixels, tags = {
        "unchanged": (SPOTS, {282: (RATIONAL, 96, 1)}),
        "inverted": (SPOTS, table(*[255 - ramp] * 3)),
        "green": (SPOTS, table(0 * ramp, ramp, 0 * ramp) | {270: f"<OME><Image>{PIXELS}/></Image></OME>"}),
        "signed": (SPOTS.astype("<u2") + 32768, {270: "ImageJ=1.53t\ncf=0\nc0=-32768.0\nc1=1.0"}),
        "dpi": (SPOTS, {282: (RATIONAL, 220, 1)}),
        "centimetres": (SPOTS, {270: "ImageJ=1.11a\nunit=um", 282: (RATIONAL, 100000, 1), 296: (SHORT, 3)}),
    }[name]
    return TiffWriter().planes([pixels], tags).save(path)


def replayed(folder, name):
    assert check(FROZEN / f"{name}.hcert")["verdict"] == "verified"
    return check(FROZEN / f"{name}.hcert", sources=[write_source(folder, name)])


@pytest.mark.parametrize(
    ("name", "outcome", "correction"),
    [
        ("inverted", "rejected", "colour table"),
        ("green", "rejected", "colour table"),  # with --channel 2
        ("positions", "rejected", "Micro-Manager"),
        ("set", "rejected", "OME-TIFF set"),
        ("frames", "rejected", "stacked them as slices"),
    ],
)
def test_a_wrong_mask_is_refused_by_name(tmp_path, name, outcome, correction):
    verdict = replayed(tmp_path, name)
    assert verdict["verdict"] == outcome
    assert correction in str(verdict) and "make a new certificate" in str(verdict)


@pytest.mark.parametrize(
    ("name", "key", "right"),
    [
        ("signed", "thresholds", [255]),
        ("centimetres", "calibration", {"x": 0.1, "y": 0.1}),
        ("dpi", "calibration", {"x": 25400 / 220, "y": 25400 / 220, "screen_resolution": True}),
    ],
)
def test_a_wrong_figure_is_corrected(tmp_path, name, key, right):
    verdict = replayed(tmp_path, name)
    assert (verdict["verdict"], verdict["count"], verdict["derived"][key]) == ("verified", 3, right)
    assert "since been corrected" in verdict["derived"]["warnings"][-1]
    certify(tmp_path, tmp_path / name)
    assert plain(tmp_path / "result.hcert")["version"] == 2


def test_a_file_that_reads_as_before_stays_version_1(tmp_path):
    verdict = replayed(tmp_path, "unchanged")
    assert verdict["verdict"] == "verified" and "corrected" not in str(verdict)
    certify(tmp_path, tmp_path / "unchanged")
    assert plain(tmp_path / "result.hcert")["version"] == 1


@pytest.mark.parametrize("name", ["dpi", "centimetres"])
def test_a_size_that_is_not_used_leaves_version_1(tmp_path, name):
    source, result = write_source(tmp_path, name), tmp_path / "result.hcert"
    certify(tmp_path, source, options=["--pixel-size", "0.5"])
    assert plain(result)["version"] == 1
    homcert("solve", write_source(tmp_path, "unchanged"), "--region", source, "-o", result)
    assert plain(result)["version"] == 1


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_a_recipe_for_the_green_of_a_green_table_still_holds(tmp_path, name):
    picture = Image.fromarray(SPOTS)
    picture.putpalette([part for index in range(256) for part in (0, index, 0)])
    picture.save(tmp_path / name)
    for channel, version in (("2", 1), ("1", 2)):
        assert certify(tmp_path, tmp_path / name, options=["--channel", channel])["count"] == 3
        assert plain(tmp_path / "result.hcert")["version"] == version
    assert "only one channel" in refusal("solve", tmp_path / name, "--channel=3", "-o", tmp_path / "a.hcert")


def test_a_file_that_is_now_refused_leaves_its_certificate_unchecked(tmp_path):
    writer = TiffWriter()
    for channel, z in ((0, 0), (0, 1), (1, 0)):
        writer.planes([SPOTS], {51123: f'{{"Axes": {{"channel": {channel}, "z": {z}}}}}'})
    path = writer.save(tmp_path / "stopped.tif")
    # Version 1 took the three pages for slices.
    np.save(tmp_path / "slices.npy", np.stack([SPOTS] * 3))
    homcert("solve", tmp_path / "slices.npy", "-o", tmp_path / "old.hcert")
    old = plain(tmp_path / "old.hcert")
    old["sources"][0]["sha256"] = hashlib.sha256(path.read_bytes()).hexdigest()
    verdict = check_plain(tmp_path, old, sources=[path])
    assert verdict["verdict"] == "unchecked" and "no longer stacked as slices" in verdict["message"]


def test_a_correction_excuses_no_other_figure(tmp_path):
    document = plain(Path(shutil.copy(FROZEN / "signed.hcert", tmp_path)))
    document["derived"]["puncta"] = [4]
    verdict = check_plain(tmp_path, document, sources=[write_source(tmp_path, "signed")])
    assert verdict["verdict"] == "rejected" and '"puncta" is not what its recipe finds' in verdict["message"]
