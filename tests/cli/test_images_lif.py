"""LIF files, against liffile and against the arrays that were written."""

import liffile
import numpy as np
import pytest
from image_dump import accepted_cuts, noise, reads_as, refused
from lif_writer import lif_file, lif_folder, lif_image
from programs import DATA, needs_data

GREY = noise((6, 7))


def agrees_with_liffile(path):
    """Compares each series, and returns them."""
    images = []
    with liffile.LifFile(path) as file:
        for stored in file.images:
            axes = "".join(stored.dims).replace("S", "C")
            axes = axes if "Y" in axes else axes.replace("Z", "Y")
            others = [i for i, axis in enumerate(axes) if axis not in "TCZYX"]
            pixels = np.moveaxis(stored.asarray(), others, range(len(others)))
            kept = "".join(axis for axis in axes if axis in "TCZYX")
            for place in np.ndindex(pixels.shape[: len(others)]):
                images.append(reads_as(path, pixels[place], kept, [f"--series={len(images) + 1}"]))
                assert images[-1].calibration[0] == pytest.approx(1e6 * np.diff(stored.coords["X"])[0])
    refused(path, "no --series", flags=[f"--series={len(images) + 1}"])
    return images


@pytest.fixture
def saved(tmp_path):
    def save(*elements, version=2):
        (tmp_path / "a.lif").write_bytes(lif_file(elements, version))
        return tmp_path / "a.lif"

    return save


def edited(element, old, new):
    assert old in element[0]
    return element[0].replace(old, new), element[1]


@needs_data
@pytest.mark.parametrize("name", ["PR2729_frameOrderCombinedScanTypes", "xz-example"])
def test_real_files(name):
    assert len(agrees_with_liffile(DATA / "native" / f"{name}.lif")) > 1


@pytest.mark.parametrize("axes", ["TZCYX", "CTZYX", "ZTYCX", "TCYZX", "ZCTXY"])
@pytest.mark.parametrize(("dtype", "bits"), [("u1", 8), ("u2", 12), ("u2", 16), ("u4", 32), ("f4", 32)])
def test_each_order_and_type(saved, axes, dtype, bits):
    pixels = noise((2, 3, 4, 5, 6), dtype)
    path = saved(lif_image("a", pixels, axes, bits))
    image = reads_as(path, pixels, axes)
    assert image.calibration == pytest.approx([0.25, 0.5, 2]) and image.names[:2] == ["dye 0", "dye 1"]
    agrees_with_liffile(path)


def test_folders_tiles_and_things_that_are_no_images(saved):
    notes = (
        '<Element Name="notes"><Data><Note/></Data><Memory Size="3" MemoryBlockID="n"/></Element>',
        [("n", b"abc")],
    )
    tiles = lif_image("scan", noise((2, 3, 2, 6, 7)), "λMCYX")
    path = saved(notes, lif_image("first", GREY, "YX"), lif_folder("day 1", [lif_folder("well", [tiles])]))
    assert len(agrees_with_liffile(path)) == 7
    refused(path, "7 series", "'first'", "day 1/well/scan, wavelength 2, tile 3")


def test_version_1(saved):
    reads_as(saved(lif_image("a", GREY, "YX"), version=1), GREY)


def test_colour_camera(saved):
    pixels = noise((6, 8, 3))
    assert agrees_with_liffile(saved(lif_image("a", pixels, "YXS")))[0].names == ["red", "green", "blue"]
    # Rows are padded to a multiple of 4 bytes, which need not be one of pixels.
    rows = np.pad(pixels[:, :6].reshape(6, 18), [(0, 0), (0, 2)], constant_values=99)
    xml, blocks = edited(lif_image("a", pixels[:, :6], "YXS"), 'BytesInc="18"', 'BytesInc="20"')
    reads_as(saved((xml, [(blocks[0][0], rows.tobytes())])), pixels[:, :6, ::-1], "YXC")


def test_xz_section(saved):
    image = reads_as(saved(lif_image("a", GREY, "ZX")), GREY)
    assert image.calibration == pytest.approx([0.25, 2]) and "xz section" in image.warnings[0]


def test_a_unit_that_is_no_length_gives_no_pixel_size(saved):
    assert reads_as(saved(lif_image("a", GREY, "YX", unit="s")), GREY).calibration is None


def test_a_stopped_acquisition_keeps_its_whole_frames(saved):
    pixels = noise((5, 2, 6, 7))
    image = reads_as(saved(lif_image("a", pixels, "TCYX", kept=7 * 42)), pixels[:3], "TCYX")
    assert "3 of 5 frames" in image.warnings[0]


PLAIN = lif_image("a", GREY, "YX")


@pytest.mark.parametrize(
    ("element", "cause"),
    [
        (lif_image("a", GREY, "YX", counts={"Y": 1 << 29}), "cannot hold"),
        (lif_image("a", GREY, "YX", counts={"Y": 1 << 62}), "limit"),
        (lif_image("a", GREY, "YX", counts={"X": 1 << 20}), "overlap"),
        (lif_image("a", GREY, "YX", counts={"X": 0}), "empty"),
        (lif_image("a", GREY, "YX", kept=0), "no pixels"),
        (lif_image("a", GREY[None], "MYX", counts={"M": 1 << 40}), "limit"),
        (edited(PLAIN, 'BitInc="0"', 'BitInc="4"'), "whole bytes"),
        (edited(PLAIN, 'DataType="0"', 'DataType="2"'), "data type 2"),
        (edited(PLAIN, 'DimID="2"', 'DimID="1"'), "twice"),
        (edited(PLAIN, "<Data>", '<Data><SingleMoleculeDetection IsImage="true"/>'), "FLIM"),
    ],
)
def test_an_image_that_is_refused_leaves_the_others(saved, element, cause):
    path = saved(element, lif_image("b", GREY, "YX"))
    refused(path, cause, flags=["--series=1"])
    reads_as(path, GREY, flags=["--series=2"])


def test_damage(saved):
    assert accepted_cuts(saved(lif_image("a", noise((3, 6, 7)), "TYX"))) == []
    refused(saved((PLAIN[0], []), lif_image("b", GREY, "YX")), "'MemBlock_a' is missing")
    refused(saved(edited(PLAIN, "</Data>", "")), "not XML")
    refused(saved(PLAIN, version=3), "LIF version '3'")
    refused(saved(), "no image")
