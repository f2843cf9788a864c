"""CZI files, against Zeiss's own library and against arrays pasted here."""

import struct

import numpy as np
import pytest
from czi_writer import czi_file, czi_tile, czi_xml
from image_dump import accepted_cuts, noise, reads_as, refused
from programs import DATA, needs_data
from pylibCZIrw import czi

GREY = noise((6, 7), "u2")
COMPRESSIONS = ["uncompressed:", "zstd0:ExplicitLevel=1", "zstd1:ExplicitLevel=1;PreProcess=HiLoByteUnpack"]


def agrees_with_zeiss(path):
    """Compares each scene, and returns them."""
    images = []
    with czi.open_czi(str(path)) as file:
        frames, channels, slices = (range(*file.total_bounding_box[axis]) for axis in "TCZ")
        scenes = file.scenes_bounding_rectangle_no_pyramid or {None: file.total_bounding_rectangle_no_pyramid}
        for number, (scene, box) in enumerate(sorted(scenes.items()), 1):
            planes = [
                file.read(roi=tuple(box), plane={"T": t, "C": c, "Z": z}, scene=scene)[..., ::-1]
                for t in frames
                for c in channels
                for z in slices
            ]
            pixels = np.reshape(planes, (len(frames), len(channels), len(slices), box.h, box.w, -1))
            pixels = np.moveaxis(pixels, -1, 2).reshape(len(frames), -1, len(slices), box.h, box.w)
            images.append(reads_as(path, pixels, "TCZYX", [f"--series={number}"]))
    refused(path, "no --series", flags=[f"--series={len(scenes) + 1}"])
    return images


@pytest.fixture
def saved(tmp_path):
    def save(*tiles, xml=None):
        (tmp_path / "a.czi").write_bytes(czi_file(tiles, xml))
        return tmp_path / "a.czi"

    return save


@needs_data
@pytest.mark.parametrize("name", ["CD_s_1_t_3_c_2_z_5", "tiles_z", "xyz__multiple_images"])
def test_real_files(name):
    path = DATA / "native" / f"{name}.czi"
    agrees_with_zeiss(path)


@pytest.mark.parametrize("compression", COMPRESSIONS)
@pytest.mark.parametrize(("dtype", "samples"), [("u1", 1), ("u2", 1), ("f4", 1), ("u1", 3), ("u2", 3)])
def test_what_zeiss_writes(tmp_path, compression, dtype, samples):
    pixels = noise((2, 2, 3, 9, 13, samples), dtype)
    with czi.create_czi(str(tmp_path / "a.czi"), compression_options=compression) as file:
        for t, c, z in np.ndindex(2, 2, 3):
            file.write(pixels[t, c, z], plane={"T": t, "C": c, "Z": z})
        file.write_metadata(
            channel_names={0: "Bassoon", 1: "Homer µ"}, scale_x=1e-7, scale_y=2e-7, scale_z=5e-7
        )
    written = np.moveaxis(pixels[..., ::-1], -1, 2).reshape(2, -1, 3, 9, 13)
    image = reads_as(tmp_path / "a.czi", written, "TCZYX")
    # pylibCZIrw 6.1 does not read back what it wrote for 16-bit colour with its bytes packed.
    if (dtype, samples) != ("u2", 3) or "HiLo" not in compression:
        agrees_with_zeiss(tmp_path / "a.czi")
    assert image.pixels.dtype == dtype and image.warnings == []
    assert image.calibration == pytest.approx([0.1, 0.2, 0.5])
    assert image.names[-1] == ("Homer µ" if samples == 1 else "Homer µ, blue")


@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_scenes_of_overlapping_tiles(tmp_path, compression):
    places = np.random.default_rng(3).integers(-15, 15, (3, 5, 2)).tolist()
    with czi.create_czi(str(tmp_path / "a.czi"), compression_options=compression) as file:
        for scene, z, tile in np.ndindex(3, 2, 5):
            pixels = noise((17, 20, 1), "u2", seed=(scene, z, tile))
            file.write(pixels, location=tuple(places[scene][tile]), plane={"Z": z}, scene=scene)
    assert len(agrees_with_zeiss(tmp_path / "a.czi")) == 3
    refused(tmp_path / "a.czi", "3 series", "--series")


def test_the_higher_mosaic_index_lies_on_top(saved):
    path = saved(czi_tile(GREY, M=1, X=-3), czi_tile(GREY[::-1], M=0, X=1))
    reads_as(path, np.hstack([GREY, GREY[::-1, 3:]]))
    agrees_with_zeiss(path)


def test_pyramid_levels_are_skipped(saved):
    # Slide scanners compress the levels with JPEG XR, and round their edges outwards.
    level = czi_tile(GREY, shrink=4, compression=4, X=-2)
    assert (
        reads_as(saved(level, czi_tile(GREY, M=0), czi_tile(GREY, M=1, X=7)), np.tile(GREY, 2)).warnings == []
    )
    refused(saved(level), "full resolution")


def test_axes_need_not_start_at_zero(saved):
    stack = noise((2, 2, 3, 6, 7))
    tiles = [
        czi_tile(stack[t, c, z], T=t + 5, C=c + 1, Z=z - 1, S=4, Y=900) for t, c, z in np.ndindex(2, 2, 3)
    ]
    image = reads_as(saved(*tiles[::-1], xml=czi_xml(names=["unused", "a", "b"])), stack, "TCZYX")
    assert image.names == ["a", "b"]


def test_other_axes_are_series(saved):
    planes = noise((2, 3, 6, 7))
    path = saved(*(czi_tile(planes[s, h], S=s, H=h, B=0) for h, s in np.ndindex(3, 2)))
    refused(path, "6 series", "scene 2, phase 3")
    for number, plane in enumerate(planes.reshape(6, 6, 7), 1):
        reads_as(path, plane, flags=[f"--series={number}"])


def test_channels_of_different_types(saved):
    planes = [noise((6, 7), dtype) for dtype in ("u1", "u2", "f4")]
    for count in (2, 3):
        reads_as(saved(*(czi_tile(planes[c], C=c) for c in range(count))), planes[:count], "CYX")


def test_colour_with_opaque_alpha(saved):
    pixels = noise((6, 7, 4))
    pixels[..., 3] = 255
    assert reads_as(saved(czi_tile(pixels)), pixels[..., 2::-1], "YXC").names == ["red", "green", "blue"]


def test_what_was_not_acquired_is_never_silent(saved):
    image = reads_as(saved(czi_tile(GREY), czi_tile(GREY, Z=2)), [GREY, 0 * GREY, GREY], "ZYX")
    assert "not acquired" in image.warnings[0]
    refused(
        saved(czi_tile(GREY), czi_tile(GREY, C=1), czi_tile(GREY, T=1)),
        "channel 2 was not acquired in frame 2",
    )
    corners = [czi_tile(GREY, M=m, X=x, Y=y) for m, (x, y) in enumerate([(0, 0), (2, 0), (0, 2), (2, 2)])]
    assert agrees_with_zeiss(saved(*corners))[0].warnings == []
    assert "gaps" in agrees_with_zeiss(saved(*corners[:3]))[0].warnings[0]


@pytest.mark.parametrize(
    ("tiles", "cause"),
    [
        ([czi_tile(GREY, compression=4)], "JPEG XR"),
        ([czi_tile(GREY, compression=1)], "JPEG compression"),
        ([czi_tile(GREY, compression=100)], "compression 100"),
        ([czi_tile(GREY, pixel_type=10)], "complex numbers"),
        ([czi_tile(GREY), czi_tile(GREY.astype("u1"), Z=1)], "differ in pixel type"),
        ([czi_tile(GREY, claimed=(60000, 60000))], "cannot hold"),
        ([czi_tile(GREY, claimed=(60000, 60000), compression=5)], "cannot hold"),
        ([czi_tile(GREY, claimed=(6, 8), compression=6)], "wrong size"),
        ([czi_tile(GREY), czi_tile(GREY, X=60000, Y=60000)], "far apart"),
        ([czi_tile(GREY), czi_tile(GREY, Z=1 << 30)], "far apart"),
        ([], "no image"),
    ],
)
def test_refusals(saved, tiles, cause):
    refused(saved(*tiles), cause)


def test_a_scene_that_is_refused_leaves_the_others(saved):
    path = saved(czi_tile(GREY, S=0, compression=4), czi_tile(GREY, S=1))
    refused(path, "JPEG XR", flags=["--series=1"])
    reads_as(path, GREY, flags=["--series=2"])


def test_damage(saved):
    path = saved(czi_tile(GREY, compression=5), czi_tile(GREY, Z=1))
    whole = path.read_bytes()
    assert all(size > len(whole) - 32 for size in accepted_cuts(path))  # a segment ends in padding
    for old, new, cause in [
        (b"ZISRAWSUBBLOCK", b"DELETED\0\0\0\0\0\0\0", "no whole ZISRAWSUBBLOCK"),
        (b"\x28\xb5\x2f\xfd", b"junk", "zstd"),
        (b"Z\0\0\0\1", b"Z\0\0\0\2", "not what the directory says"),
        (b"</Metadata>", b"<<Metadata>", "not XML"),
        (struct.pack("<i124x2s", 2, b"DV"), struct.pack("<i124x2s", 2**31 - 1, b"DV"), "cut short"),
    ]:
        path.write_bytes(whole.replace(old, new, 1))
        refused(path, cause)
