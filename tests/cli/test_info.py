"""`homcert info`."""

import json

import numpy as np
import pytest
import tifffile
from czi_writer import czi_file, czi_tile, czi_xml
from image_dump import noise
from lif_writer import lif_file, lif_image
from PIL import Image
from programs import heavy, homcert, refusal

STACK = noise((2, 3, 2, 6, 7), "u2")


def info(*args):
    return json.loads(homcert("info", *args, "--json").stdout)


def ranges(series):
    return [channel["range"] for channel in series["channels"]]


def extremes(pixels, channel_axis):
    return [[one.min().item(), one.max().item()] for one in np.moveaxis(pixels, channel_axis, 0)]


def test_series_of_an_ome_tiff(tmp_path):
    path = tmp_path / "a.ome.tif"
    metadata = {"axes": "TZCYX", "Name": "cell", "Channel": {"Name": ["Bassoon", "Homer"]}}
    with tifffile.TiffWriter(path) as file:
        file.write(
            STACK, metadata=metadata | {"PhysicalSizeX": 0.1, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 0.5}
        )
        file.write(np.uint8([[3, 4]]))
    found = info(path)
    first, second = found["series"]
    assert (first["name"], first["axes"], first["shape"]) == ("cell", "TZCYX", [2, 3, 2, 6, 7])
    assert [first[key] for key in ("frames", "slices", "height", "width", "planes_measured")] == [
        2,
        3,
        6,
        7,
        6,
    ]
    assert [channel["name"] for channel in first["channels"]] == ["Bassoon", "Homer"]
    assert first["pixel_size"] == {"x": 0.1, "y": 0.2, "z": 0.5} and first["type"] == "16-bit unsigned"
    assert ranges(first) == extremes(STACK, 2)
    assert (second["axes"], second["pixel_size"], ranges(second)) == ("YX", None, [[3, 4]])
    assert info(path, "--series=2") == found | {"series": [second]} and found["series_count"] == 2
    assert "no --series 3" in refusal("info", path, "--series=3")
    assert "from 1" in refusal("info", path, "--series=0")


@pytest.mark.parametrize(
    ("values", "dtype", "expected", "words"),
    [
        ([2**64 - 1, 2**63 + 1], "u8", [2**63 + 1, 2**64 - 1], f"values {2**63 + 1} to {2**64 - 1}"),
        ([-(2**63), 5], "i8", [-(2**63), 5], f"values {-(2**63)} to 5"),
        ([np.nan, -0.5, np.inf, 2], "f4", [-0.5, 2], "values -0.5 to 2"),
        ([np.nan], "f8", None, "no finite values"),
    ],
)
def test_ranges_are_exact(tmp_path, values, dtype, expected, words):
    np.save(tmp_path / "a.npy", np.array([values], dtype))
    assert ranges(info(tmp_path / "a.npy")["series"][0]) == [expected]
    assert words in homcert("info", tmp_path / "a.npy").stdout


def test_folders_grids_and_named_axes(tmp_path):
    (tmp_path / "slices").mkdir()
    for z in range(6):
        Image.fromarray(np.full((4, 5), z, "u1")).save(tmp_path / "slices" / f"z{z}.png", dpi=(96, 96))
    (series,) = info(tmp_path / "slices")["series"]
    assert (series["shape"], series["pixel_size"], ranges(series)) == ([6, 4, 5], None, [[0, 5]])
    assert "screen resolution" in homcert("info", tmp_path / "slices").stdout
    assert ranges(info(tmp_path / "slices", "--axes=ZC2YX")["series"][0]) == [[0, 4], [1, 5]]
    (tmp_path / "grid.txt").write_text("2\n2\n2\n1\n2\n3\n4\n")
    assert ranges(info(tmp_path / "grid.txt")["series"][0]) == [[1, 4]]


def test_a_series_that_cannot_be_read_is_listed_with_the_rest(tmp_path):
    colour = noise((6, 7, 3))
    tiles = [
        czi_tile(colour, S=0, compression=4),
        czi_tile(colour, S=1),
        czi_tile(colour[..., [0, 0, 0]], S=2),
    ]
    path = tmp_path / "a.czi"
    path.write_bytes(czi_file(tiles, czi_xml(scenes=["left", "mid&#27;[2Jdle"], sizes=(0.25, 0.25))))
    first, second, grey = info(path)["series"]
    assert first["name"] == "left" and "JPEG XR" in first["error"]
    assert ranges(second) == extremes(colour, 2)[::-1] and ranges(grey) == extremes(colour, 2)[:1]
    text = homcert("info", path).stdout
    assert "Zeiss CZI, 3 series" in text and "Cannot be read" in text and "0.25 x 0.25 µm" in text
    assert "\x1b" not in text and "Series 2: mid\\x1" in text
    assert "JPEG XR" in refusal("info", path, "--series=1")


def test_what_is_no_image(tmp_path):
    (tmp_path / "a").write_text("1 2 3\n")
    assert "unknown format" in refusal("info", tmp_path / "a")
    assert "No such file" in refusal("info", tmp_path / "b")


def test_each_plane_of_a_lif_file_is_measured(tmp_path):
    (tmp_path / "a.lif").write_bytes(lif_file([lif_image("scan", np.stack([STACK, STACK // 2]), "MTZCYX")]))
    found = info(tmp_path / "a.lif")["series"]
    assert [series["name"] for series in found] == ["scan, tile 1", "scan, tile 2"]
    assert [ranges(series) for series in found] == [extremes(STACK, 2), extremes(STACK // 2, 2)]


@heavy
def test_a_large_file_is_sampled_and_says_so(tmp_path):
    _, dark = czi_tile(np.zeros((2048, 2048), "u1"), compression=5)
    tiles = [czi_tile(np.full((2048, 2048), 7, "u1"), compression=5)]
    tiles += [(czi_tile(np.uint8([[0]]), 5, claimed=(2048, 2048), T=t)[0], dark) for t in range(1, 128)]
    (tmp_path / "a.czi").write_bytes(czi_file(tiles))
    text = homcert("info", tmp_path / "a.czi").stdout
    assert "64 of each channel's 128 planes" in text and "values 0 to 0" in text
    (series,) = info(tmp_path / "a.czi", "--every-plane")["series"]
    assert series["planes_measured"] == 128 and ranges(series) == [[0, 7]]


def test_a_vast_mosaic_is_listed_without_its_pixels(tmp_path):
    tile = np.ones((512, 512), "u1")
    (tmp_path / "a.czi").write_bytes(czi_file([czi_tile(tile, M=0), czi_tile(tile, M=1, X=9000, Y=9000)]))
    (series,) = info(tmp_path / "a.czi")["series"]
    assert (series["shape"], series["planes_measured"], ranges(series)) == ([9512, 9512], 0, [None])
    assert "values were not read" in homcert("info", tmp_path / "a.czi").stdout
