"""Colour tables, values and pixel sizes: what a file's numbers are taken to mean."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from image_dump import load_all, noise, reads_as
from PIL import Image
from programs import certify, heavy, refusal
from tiff_writer import RATIONAL, SHORT, TiffWriter, lsm_record

IMAGEJ = Path("/usr/share/java/ij.jar")
GREY = noise((9, 13))
RAMP = np.arange(256)
ZERO = np.zeros(256, int)
DISPLAY_TABLES = {
    "inverting": np.stack([255 - RAMP] * 3, 1),
    "green": np.stack([ZERO, RAMP, ZERO], 1),
    "hot": np.stack([3 * RAMP, 3 * RAMP - 255, 3 * RAMP - 510], 1).clip(0, 255),
    "saturation": np.array([[0, 0, 255], *np.stack([RAMP] * 3, 1)[1:-1], [255, 0, 0]]),
}
LABELS = np.zeros((12, 20), "u1")
LABELS[1:4, 1:5], LABELS[6:9, 2:6], LABELS[3:8, 10:15] = 1, 2, 3


def with_table(path, indices, table):
    if path.suffix == ".png":
        image = Image.fromarray(indices)
        image.putpalette(bytes(np.ravel(table).astype("u1")))
        image.save(path)
    else:
        padded = np.pad(table, [(0, 256 - len(table)), (0, 0)])
        tifffile.imwrite(path, indices, colormap=padded.T.astype("u2") * 257, ome=".ome" in path.name)
    return path


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.ome.tif"])
def test_the_index_is_the_measurement(tmp_path, name):
    path = tmp_path / name
    for table in DISPLAY_TABLES.values():
        assert reads_as(with_table(path, GREY, table), GREY).revisions == ["pixels"]
    for mask in (GREY // 200, GREY * 0):
        reads_as(with_table(path, mask, [[255, 255, 255], [200, 0, 0]]), mask)
    assert reads_as(with_table(path, GREY, np.stack([RAMP] * 3, 1)), GREY).revisions == []


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_a_table_that_only_saves_space(tmp_path, name):
    path = tmp_path / name
    for greys in (np.random.default_rng(1).permutation(256), np.array([255, 0]), 250 - RAMP[:200]):
        indices = (GREY.astype(int) % len(greys)).astype("u1")
        assert reads_as(with_table(path, indices, np.stack([greys] * 3, 1)), greys[indices]).revisions == []
    colours = noise((256, 3))
    assert reads_as(with_table(path, GREY, colours), colours[GREY], "YXC").revisions == []
    assert "choose with --channel" in refusal("solve", path, "-o", tmp_path / "c.hcert")


def test_labels_in_colours(tmp_path):
    table = [[255, 255, 255], [255, 0, 0], [0, 200, 0], [0, 0, 255]]
    for name in ("a.png", "a.tif"):
        path = with_table(tmp_path / name, LABELS, table)
        assert certify(tmp_path, path, options=["--threshold", "1"])["count"] == 3
    (tmp_path / "z").mkdir()
    for z, labels in enumerate([LABELS, LABELS * 0, LABELS]):
        with_table(tmp_path / "z" / f"{z}.png", labels, table)
    assert certify(tmp_path, tmp_path / "z", options=["--threshold", "1"])["count"] == 6


@pytest.mark.parametrize("tint", [(0, 1, 0), (1, 0, 1), (0.2, 0.6, 1)])
def test_one_marker_in_colour(tmp_path, tint):
    path, pixels = tmp_path / "a.png", np.round(LABELS[..., None] * 80 * np.array(tint)).astype("u1")
    Image.fromarray(pixels).save(path)
    assert certify(tmp_path, path, options=["--threshold", "160"])["count"] == 2
    pixels[-1, -1] = [90, 0, 0]
    Image.fromarray(pixels).save(path)
    assert "choose with --channel" in refusal("solve", path, "-o", tmp_path / "c.hcert")


def test_types_that_the_tags_leave_out(tmp_path):
    path = tmp_path / "a.tif"
    for name, pixels in [("float", noise((6, 7), "f4")), ("int16", noise((6, 7), "i2"))]:
        xml = f'<OME><Image><Pixels Type="{name}" DimensionOrder="XYZCT" SizeX="7" SizeY="6"/></Image></OME>'
        assert reads_as(TiffWriter().planes([pixels], {270: xml}).save(path), pixels).revisions == ["pixels"]
    writer = TiffWriter()
    tags = {34412: lsm_record(writer, (1, 1, 1, 6, 7), ["a"])}
    reads_as(writer.planes([noise((6, 7), "f4")], tags).save(path), noise((6, 7), "f4"))
    writer = TiffWriter()
    green = (SHORT, *DISPLAY_TABLES["green"].T.ravel() * 256)
    tags = {34412: lsm_record(writer, (1, 1, 1, 9, 13), ["a"]), 262: (SHORT, 3), 320: green}
    reads_as(writer.planes([GREY], tags).save(path), GREY)


RESAVE = """
import ij.*;
public class Resave {
  public static void main(String[] folder) {
    ImagePlus signed = IJ.openImage(folder[0] + "/signed.tif");
    IJ.saveAsTiff(signed, folder[0] + "/resaved.tif");
    for (String table : new String[] {"Invert LUT", "Fire", "Green", "Spectrum", "Ice"}) {
      ImagePlus grey = IJ.openImage(folder[0] + "/grey.tif");
      if (table.startsWith("Invert")) grey.getProcessor().invertLut();
      else grey.getProcessor().setColorModel(ij.plugin.LutLoader.getLut(table.toLowerCase()));
      new ij.io.FileSaver(grey).saveAsPng(folder[0] + "/" + table + ".png");
    }
    System.out.println(IJ.openImage(folder[0] + "/cm.tif").getCalibration().pixelWidth);
  }
}
"""


@heavy
@pytest.mark.skipif(not IMAGEJ.exists(), reason="ImageJ is missing")
def test_against_imagej(tmp_path):
    signed = noise((3, 6, 7), "i2")
    tifffile.imwrite(tmp_path / "signed.tif", signed, photometric="minisblack")
    tifffile.imwrite(tmp_path / "grey.tif", GREY)
    options = {"resolution": (40000, 40000), "resolutionunit": "CENTIMETER", "metadata": {"unit": "um"}}
    tifffile.imwrite(tmp_path / "cm.tif", GREY, imagej=True, **options)
    (tmp_path / "Resave.java").write_text(RESAVE)
    command = ["java", "-Djava.awt.headless=true", "-cp", IMAGEJ, tmp_path / "Resave.java", tmp_path]
    size = float(subprocess.run(command, capture_output=True, check=True).stdout.split()[-1])
    assert reads_as(tmp_path / "cm.tif", GREY).calibration == pytest.approx([size, size])
    assert reads_as(tmp_path / "resaved.tif", signed, "ZYX").warnings == []
    pictures = list(tmp_path.glob("*.png"))
    assert len(pictures) == 5
    for path in pictures:
        reads_as(path, GREY)


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif"])
def test_display_resolutions(tmp_path, suffix):
    listed, others = [72, 96, 300, 600], [64, 80, 109, 128, 163, 220, 326, 330, 400]
    paths = [tmp_path / f"{dpi}{suffix}" for dpi in listed + others]
    for path in paths:
        Image.fromarray(GREY).save(path, dpi=(int(path.stem),) * 2)
    images = load_all(paths)
    assert all(image.screen for image in images)
    assert [image.revisions for image in images] == [[]] * len(listed) + [["figure"]] * len(others)


def test_real_sizes_are_believed(tmp_path):
    cameras = [pixel / power for pixel in (3.45, 6.5, 16) for power in (1, 1.25, 2, 4, 10, 20, 40, 63, 100)]
    electrons = [5e-6, 8.3e-5, 1.06e-4, 0.001, 0.004]
    tomographs = [9, 18, 35.28, 41, 45, 50, 60, 60.7, 74, 80, 82, 100, 125, 150, 200, 250, 500, 1000]
    paths = []
    for size in cameras + electrons + tomographs:
        paths += [tmp_path / f"{size}{suffix}" for suffix in (".ome.tif", ".tif")]
        tifffile.imwrite(paths[-2], GREY, metadata={"PhysicalSizeX": size, "PhysicalSizeY": size})
        tifffile.imwrite(paths[-1], GREY, resolution=(1e4 / size,) * 2, resolutionunit="CENTIMETER")
    for path, image in zip(paths, load_all(paths), strict=True):
        assert image.calibration and not image.screen and image.revisions == [], path.name


@pytest.mark.parametrize(("density", "unit"), [(1, 3), (2**32 - 1, 3), (2**32 - 1, 2), (2**31 - 1, 3)])
def test_placeholders(tmp_path, density, unit):
    tags = {282: (RATIONAL, density, 1), 296: (SHORT, unit)}
    assert reads_as(TiffWriter().planes([GREY], tags).save(tmp_path / "a.tif"), GREY).screen


def test_scifio(tmp_path):
    pixels = noise((2, 3, 6, 7))
    text = "SCIFIO=0.46\naxes=X,Y,Z,Channel\nscales=0.1,0.2,500,1\nunits=um,um,nm,null\n"
    text += "channels=2\nslices=3\nunit=um"
    path = TiffWriter().planes(pixels.reshape(6, 6, 7), {270: text}).save(tmp_path / "a.tif")
    image = reads_as(path, pixels, "CZYX")
    assert image.calibration == pytest.approx([0.1, 0.2, 0.5])
    assert image.revisions == ["pixels", "figure"]
