"""The image readers against independent ones: outside files, .npy, Netpbm, PNG, JPEG and folders."""

import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from image_dump import accepted_cuts, assert_pixels, load_all, noise, reads_as, refused, simplified
from PIL import Image
from programs import DATA, needs_data

GREY = noise((9, 13))
RGB = noise((9, 13, 3))


def png_reference(path):
    bits, kind = path.read_bytes()[24:26]
    pixels = np.atleast_3d(imagecodecs.png_decode(path.read_bytes()))
    if path.name[:3] in ("bas", "s03", "s04") and (kind, bits) == (3, 1):  # two colours make a mask
        return np.atleast_3d(Image.open(path))
    if kind == 3:
        return simplified(np.asarray(Image.open(path).convert("RGBA")), True, 255)
    if kind in (4, 6):
        return simplified(pixels, kind == 6, 2**bits - 1)
    if kind == 2:
        return simplified(pixels[..., :3], True)
    return pixels[..., :1] // max(255 // (2**bits - 1), 1)  # imagecodecs stretches these to 8 bits


def tiff_reference(path):
    if "extra-data" in path.name:  # tifffile refuses it
        return Image.open(path), "YX"
    if "fax4" in path.name:  # tifffile loses most of the page; Pillow inverts MinIsWhite
        return ~np.asarray(Image.open(path)), "YX"
    with tifffile.TiffFile(path) as file:
        page, series = file.pages[0], file.series[0]
        pixels, axes = series.asarray(), series.axes.translate(str.maketrans("QIS", "ZZC"))
        if page.photometric == tifffile.PHOTOMETRIC.PALETTE and not file.is_imagej:
            return simplified(np.asarray(Image.open(path).convert("RGB")), True), "YXC"
        return pixels, axes


@needs_data
def test_pngsuite():
    paths = sorted((DATA / "pngsuite").glob("*.png"))
    assert len(paths) > 150
    for path, image in zip(paths, load_all(paths), strict=True):
        print(path.name)
        assert_pixels(image, png_reference(path), "YXC")


@needs_data
@pytest.mark.parametrize("folder", ["libtiff", "microscopy", "synapses", "volumes"])
def test_outside_tiffs(folder):
    paths = sorted((DATA / folder).glob("*.tif*"))
    assert paths
    for path in paths:
        print(path.name)
        reads_as(path, *tiff_reference(path))


@needs_data
def test_outside_netpbm():
    folder = DATA / "libtiff"
    reads_as(folder / "miniswhite-1c-1b.pbm", ~np.asarray(Image.open(folder / "miniswhite-1c-1b.pbm")))
    reads_as(folder / "minisblack-1c-8b.pgm", Image.open(folder / "minisblack-1c-8b.pgm"))
    reads_as(folder / "rgb-3c-8b.ppm", Image.open(folder / "rgb-3c-8b.ppm"), "YXC")
    reads_as(folder / "rgb-3c-16b.ppm", tifffile.imread(folder / "rgb-3c-16b.tiff"), "YXC")


@needs_data
def test_outside_folder_and_calibration():
    bone = DATA / "volumes" / "bone"
    image = reads_as(bone, [tifffile.imread(path) for path in sorted(bone.glob("*.tif"))], "ZYX")
    assert image.warnings == []
    spots, cultured = load_all(
        [DATA / "microscopy/xyzc_16bit__spots.tif", DATA / "synapses/exc_control1_red.tif"]
    )
    assert spots.calibration == pytest.approx([1 / 10.623103, 1 / 10.623103, 0.4]) and not spots.screen
    assert cultured.calibration == pytest.approx([264.55, 264.55], abs=0.01) and cultured.screen


@pytest.mark.parametrize("code", ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "g"])
def test_npy_of_every_type_and_order(tmp_path, code):
    for byte_order, order, axes in [("<", "C", "YX"), (">", "C", "ZYX"), ("<", "F", "ZYX"), (">", "F", "YX")]:
        array = noise((3, 5, 70)[-len(axes) :], byte_order + code)
        np.save(tmp_path / "a.npy", np.asarray(array, order=order))
        reads_as(tmp_path / "a.npy", array, axes)


def test_every_half_float(tmp_path):
    halves = np.arange(65536, dtype="u2").view("f2").reshape(256, 256)
    np.save(tmp_path / "a.npy", halves)
    reads_as(tmp_path / "a.npy", halves.astype("f4"))


def test_npy_booleans_that_are_not_0_or_1(tmp_path):
    np.save(tmp_path / "a.npy", (GREY // 64).view(bool))
    reads_as(tmp_path / "a.npy", GREY >= 64)


def write_npy(path, header, data):
    path.write_bytes(b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header.encode() + data)
    return path


def test_npy_headers(tmp_path):
    path, array = tmp_path / "a.npy", noise((2, 3), "<u4")
    for version in [(1, 0), (2, 0), (3, 0)]:
        with path.open("wb") as file:
            np.lib.format.write_array(file, array, version)
        reads_as(path, array)
    for padding in ["", " "]:  # unaligned
        header = '{"shape":(2L,3L,),"fortran_order":False,"descr":"<u4"}' + padding
        reads_as(write_npy(path, header, array.tobytes()), array)


@pytest.mark.parametrize(
    ("shape", "read"),
    [((1, 4, 5), (1, 4, 5)), ((4, 1, 5), (4, 1, 5)), ((1, 3, 1, 4, 5), (3, 4, 5)), ((1, 4, 5, 1), (1, 4, 5))],
)
def test_npy_singleton_axes(tmp_path, shape, read):
    for order in "CF":
        np.save(tmp_path / "a.npy", np.asarray(noise(shape), order=order))
        reads_as(tmp_path / "a.npy", noise(shape).reshape(read), "ZYX")


def test_npy_that_may_be_colour(tmp_path):
    np.save(tmp_path / "a.npy", noise((20, 30, 3)))
    assert "colour" in reads_as(tmp_path / "a.npy", noise((20, 30, 3)), "ZYX").warnings[0]


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.zeros((2, 2), complex), "complex"),
        (np.zeros((2, 2), object), "no real numbers"),
        (np.zeros((2, 2), "U3"), "no real numbers"),
        (np.zeros((2, 2), "u1,f4"), "records"),
        (np.zeros(()), "0 axes"),
        (np.zeros(4), "1 axis"),
        (np.zeros((2, 2, 2, 2)), "4 axes"),
        (np.zeros((0, 4)), "empty"),
    ],
)
def test_npy_that_is_no_image(tmp_path, array, cause):
    np.save(tmp_path / "a.npy", array)
    refused(tmp_path / "a.npy", cause)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"P1\n# a comment\n3 2\n101\n0 1 0", [[1, 0, 1], [0, 1, 0]]),
        (b"\xef\xbb\xbfP1\r\n3 1\r\n1 0 1\r\n", [[1, 0, 1]]),
        (b"P2 2#c\r1 1000 7 # c\n1000\n", [[7, 1000]]),
        (b"P3 2 1 9 1 1 1 9 9 9", [[1, 9]]),
        (b"P4\n3 2\n\xbf\x5f", [[1, 0, 1], [0, 1, 0]]),
        (b"P5\n3 1\n255\n\n #", [[10, 32, 35]]),
        (b"P5\r\n2 1\r\n255\r\n\1\2", [[1, 2]]),
        (b"P5\r2 1\r255\r\n\2", [[10, 2]]),
        (b"P5 2 1 4095\n\x0f\xff\0\1\n", [[4095, 1]]),
    ],
)
def test_netpbm(tmp_path, data, expected):
    (tmp_path / "a").write_bytes(data)
    reads_as(tmp_path / "a", expected)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"hello", "unknown format"),
        (b"ZISRAWFILE" + bytes(30), "Zeiss CZI"),
        (b"\x70\0\0\0\x10\0\0\0\x2a" + bytes(30), "Leica LIF"),
        (b"\xda\xce\xbe\x0a" + bytes(30), "Nikon ND2"),
        (b"PK\3\4", ".npz"),
        (b"P1 2 2 1 0 1  ", "cut short"),
        (b"P1 2 1 1 2", "at most 1"),
        (b"P1 1 1 1\nP1 1 1 0\n", "one image"),
        (b"P2 2 1 9 1 -1", "expected the next pixel"),
        (b"P2 2 1 0 0 0", "largest value"),
        (b"P5 2 1 9 \1\x0a", "at most 9"),
        (b"P5 0 1 9 ", "empty"),
        (b"P5 90000 90000 255 abc", "cannot hold"),
        (b"P1 90000 90000 101", "cannot hold"),
        (b"P4 4294967296 4294967296 abc", "limit"),
    ],
)
def test_refusals(tmp_path, data, cause):
    (tmp_path / "a.tif").write_bytes(data)
    refused(tmp_path / "a.tif", cause)


def write_png(path, width, height, kind, rows, *chunks):
    header = struct.pack(">IIBBBBB", width, height, 8, kind, 0, 0, 0)
    chunks = [b"IHDR" + header, *chunks, b"IDAT" + zlib.compress(rows), b"IEND"]
    body = b"".join(struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + body)
    return path


def test_headers_that_claim_too_much(tmp_path):
    path = tmp_path / "a"
    for side, cause in [(90_000, "cannot hold"), (2_000_000, "limit")]:
        refused(write_png(path, side, side, 0, bytes(100)), cause)
        header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': ({side}, {side})}}"
        refused(write_npy(path, header, bytes(100)), cause)
    data = imagecodecs.jpeg8_encode(GREY)
    path.write_bytes(data.replace(struct.pack(">HH", *GREY.shape), struct.pack(">HH", 65000, 65000), 1))
    refused(path, "cannot hold")


def test_png_whose_chunks_are_sound_but_whose_pixels_are_not(tmp_path):
    refused(write_png(tmp_path / "a", 2, 2, 0, bytes(3)), "cut short")
    refused(write_png(tmp_path / "a", 2, 1, 3, b"\0\0\2", b"PLTE" + bytes(6)), "outside the palette")


def test_png_with_a_long_text(tmp_path):
    reads_as(write_png(tmp_path / "a", 2, 1, 0, b"\0\1\2", b"tEXta\0" + b"b" * 9_000_000), [[1, 2]])


@pytest.mark.parametrize("suffix", [".png", ".tif"])
def test_colour_and_alpha(tmp_path, suffix):
    path, opaque = tmp_path / f"a{suffix}", np.full_like(GREY, 255)

    def save(*channels):
        Image.fromarray(np.dstack(channels)).save(path)
        return path

    assert reads_as(save(RGB, opaque), RGB, "YXC").names == ["red", "green", "blue"]
    assert reads_as(save(GREY, GREY, GREY, opaque), GREY).warnings == []
    reads_as(save(GREY, opaque), GREY)
    almost = GREY.copy()
    almost[-1, -1] += 1
    reads_as(save(GREY, GREY, almost), [GREY, GREY, almost], "CYX")
    opaque[-1, -1] = 254
    image = reads_as(save(GREY, GREY, GREY, opaque), [GREY, opaque], "CYX")
    assert image.names == ["grey", "alpha"] and "transparent" in image.warnings[0]


def test_animated_png(tmp_path):
    Image.fromarray(GREY).save(tmp_path / "a.png", save_all=True, append_images=[Image.fromarray(~GREY)])
    assert "animated" in reads_as(tmp_path / "a.png", GREY).warnings[0]


@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg(tmp_path, progressive):
    path = tmp_path / "a.jpg"
    for pixels, axes in [(GREY, "YX"), (RGB, "YXC")]:
        Image.fromarray(pixels).save(path, progressive=progressive)
        image = reads_as(path, Image.open(path), axes)
        assert "lossy" in image.warnings[0] and image.calibration is None
        assert accepted_cuts(path) == []
    if not progressive:
        path.write_bytes(path.read_bytes()[:-40] + b"\xff\xd9")
        refused(path, "cut short")


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif"])
def test_density(tmp_path, suffix):
    paths = [tmp_path / f"{name}{suffix}" for name in "ab"]
    Image.fromarray(GREY).save(paths[0], dpi=(50800, 12700))
    Image.fromarray(GREY).save(paths[1], dpi=(72, 72))
    fine, screen = load_all(paths)
    assert fine.calibration == pytest.approx([0.5, 2]) and not fine.screen
    assert screen.screen


@pytest.mark.parametrize("name", ["a.png", "a.pgm", "a.tif", "a.npy"])
@pytest.mark.parametrize("shape", [(2, 1_000_003), (1_000_003, 1)])
def test_long_axes(tmp_path, name, shape):
    pixels = np.resize(GREY, shape)
    if name.endswith(".npy"):
        np.save(tmp_path / name, pixels)
    else:
        Image.fromarray(pixels).save(tmp_path / name)
    reads_as(tmp_path / name, pixels)


def test_every_cut_is_refused(tmp_path):
    np.save(tmp_path / "a.npy", GREY)
    for name, pixels in [
        ("a.png", GREY),
        ("b.png", RGB),
        ("a.pbm", GREY > 99),
        ("a.pgm", GREY),
        ("a.ppm", RGB),
    ]:
        Image.fromarray(pixels).save(tmp_path / name)
    (tmp_path / "plain.pbm").write_text("P1\n3 2\n1 0 1\n0 1 0")
    for path in tmp_path.iterdir():
        assert load_all([path])[0].error is None
        assert accepted_cuts(path) == []


def write_slices(folder, names, slices):
    for name, pixels in zip(names, slices, strict=True):
        Image.fromarray(pixels).save(folder / name, format=None if "." in name else "PNG")
    return folder


def test_folder_in_natural_order(tmp_path):
    volume = noise((4, 5, 6))
    write_slices(tmp_path, ["s8.png", "S09.tif", "s10", "s011.PGM"], volume)
    write_slices(tmp_path, [".hidden.png"], [GREY])
    (tmp_path / "._s8.png").write_bytes(b"\0\5\x16\7")
    (tmp_path / "notes.txt").write_text("scanned on Monday")
    (tmp_path / "original.czi").write_bytes(b"ZISRAWFILE")
    (tmp_path / "more.tif").mkdir()
    assert reads_as(tmp_path, volume, "ZYX").warnings == []


def test_folder_of_colour_with_a_grey_slice(tmp_path):
    volume = noise((3, 5, 6, 3))
    volume[0] = 7
    reads_as(write_slices(tmp_path, ["1.png", "2.png", "3.png"], volume), volume, "ZYXC")


@pytest.mark.parametrize(
    ("names", "warning"),
    [
        (["z1", "z2", "z4"], "after slice 2"),
        (["z01", "z1", "z2"], "after slice 1"),
        (["preview", "z1", "z2"], "not one numbered series"),
        (["a_ch0", "a_ch1", "a_ch2"], "suggest channels"),
    ],
)
def test_folder_with_doubtful_names(tmp_path, names, warning):
    volume = noise((3, 5, 6))
    assert warning in reads_as(write_slices(tmp_path, names, volume), volume, "ZYX").warnings[0]


def test_folders_that_are_no_volume(tmp_path):
    refused(tmp_path, "no images")
    (tmp_path / "a.czi").write_bytes(b"ZISRAWFILE")
    refused(tmp_path, "CZI")
    refused(write_slices(tmp_path, ["1.png", "2.png"], [GREY, GREY.T]), "2.png", "9 x 13", "13 x 9")
    refused(write_slices(tmp_path, ["2.png"], [GREY > 99]), "2.png", "1-bit")
    (tmp_path / "2.png").write_bytes(b"")
    refused(tmp_path, "2.png", "empty")
    tifffile.imwrite(tmp_path / "2.png", noise((2, 9, 13)))
    refused(tmp_path, "2.png", "stack")
    mixed = tmp_path / "mixed"
    mixed.mkdir()
    names = [f"a_z{z}_ch0{channel}.tif" for z in range(2) for channel in range(2)]
    refused(write_slices(mixed, names, [GREY] * 4), "channels as well as slices")
