"""TIFF in every storage and dialect, against the arrays that were written."""

import itertools
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from image_dump import accepted_cuts, load_all, noise, reads_as, refused
from PIL import Image
from tiff_writer import LONG, RATIONAL, SHORT, TiffWriter, jbig_diagonal, packed_rows, write_lsm

GREY = noise((21, 37))
RGB = noise((21, 37, 3))
VOLUME = noise((5, 6, 7))
HYPERSTACK = noise((2, 5, 3, 6, 7), "u2")  # TZCYX


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


def written(path, pixels, photometric="minisblack", **options):
    tifffile.imwrite(path, pixels, photometric=photometric, **options)
    return path


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"])
def test_every_type(path, dtype):
    pixels = noise((2, 21, 37), dtype)
    for byteorder, chunks in itertools.product("<>", [{"rowsperstrip": 8}, {"tile": (16, 16)}]):
        reads_as(written(path, pixels, byteorder=byteorder, **chunks), pixels, "ZYX")


@pytest.mark.parametrize("compression", [None, "zlib", "deflate", "lzw", "packbits", "zstd", "lzma"])
def test_every_compression(path, compression):
    predictor = compression not in (None, "packbits")
    for dtype, bigtiff, byteorder in [("u1", False, "<"), ("u2", True, ">"), ("f4", True, "<")]:
        pixels = noise((2, 9, 7), dtype)
        options = {"bigtiff": bigtiff, "byteorder": byteorder, "predictor": predictor, "rowsperstrip": 4}
        reads_as(written(path, pixels, compression=compression, **options), pixels, "ZYX")
        assert accepted_cuts(path) == []


@pytest.mark.parametrize("bits", [1, 2, 3, 4, 6, 10, 12, 14, 17, 24, 31])
def test_odd_bit_depths(path, bits):
    for signed in (False, True):
        pixels = (noise((3, 7, 2), "i4") if signed else noise((3, 7, 2), "u4")) >> (32 - bits)
        data = packed_rows(pixels, bits)
        if bits == 24:  # whole bytes follow the file's byte order
            data = np.frombuffer(data, "u1").reshape(-1, 3)[:, ::-1].tobytes()
        tags = {258: (SHORT, bits), 277: (SHORT, 2), 339: (SHORT, 1 + signed)}
        reads_as(TiffWriter().page(3, 7, [data], tags).save(path), pixels, "YXC")
        if not signed and bits != 24:
            np.testing.assert_array_equal(tifffile.imread(path), pixels)


@pytest.mark.parametrize("tile", [None, (16, 32)])
@pytest.mark.parametrize(("planarconfig", "axes"), [("contig", "ZYXC"), ("separate", "ZCYX")])
def test_samples_are_channels_and_not_slices(path, planarconfig, axes, tile):
    for photometric, samples in [("rgb", 3), ("minisblack", 2), ("minisblack", 5)]:
        pixels = noise([{"Z": 2, "C": samples, "Y": 21, "X": 37}[axis] for axis in axes], "u2")
        options = {"planarconfig": planarconfig, "tile": tile, "compression": "lzw"}
        reads_as(written(path, pixels, photometric, **options), pixels, axes)


def test_stored_values_whatever_the_display(path):
    for pixels in (GREY, GREY > 99):
        reads_as(written(path, pixels, "miniswhite"), pixels)
    reads_as(written(path, GREY, extratags=[(274, "H", 1, 4)]), GREY)  # Orientation
    inverted = np.tile(np.arange(255, -1, -1, dtype="u2") * 257, (3, 1))
    reads_as(written(path, GREY, "palette", colormap=inverted, imagej=True), GREY)
    reads_as(written(path, GREY, "palette", colormap=inverted), GREY)


def test_palettes(path):
    colours = noise((3, 256)).astype("u2")
    for scale in (1, 256, 257):
        reads_as(written(path, GREY, "palette", colormap=colours * scale), colours[:, GREY], "CYX")
    colours, pixels = noise((3, 65536), "u2"), noise((4, 5), "u2")
    reads_as(written(path, pixels, "palette", colormap=colours), colours[:, pixels], "CYX")


@pytest.mark.parametrize("compression", ["group3", "group4", "tiff_ccitt"])
def test_fax(path, compression):
    Image.fromarray(GREY > 99).save(path, compression=compression)
    reads_as(path, GREY > 99)


def test_jbig_through_the_systems_libtiff(path):
    reads_as(jbig_diagonal(path), np.eye(8, dtype=bool))


def test_jpeg_and_ycbcr(path):
    for pixels, photometric, axes in [(GREY, "minisblack", "YX"), (RGB, "rgb", "YXC")]:
        for chunks in ({"rowsperstrip": 16}, {"tile": (32, 48)}):
            written(path, pixels, photometric, compression="jpeg", **chunks)
            assert "lossy" in reads_as(path, Image.open(path), axes).warnings[0]
    neutral = np.dstack([GREY, np.full((*GREY.shape, 2), 128, "u1")])
    reads_as(written(path, neutral, "ycbcr", subsampling=(1, 1), extratags=[(274, "H", 1, 3)]), GREY)


@pytest.mark.parametrize(
    "compression", ["raw", "tiff_lzw", "tiff_adobe_deflate", "packbits", "jpeg", "group3", "group4"]
)
def test_a_strip_that_ends_early_is_not_filled_in(path, compression):
    Image.fromarray(GREY > 99 if "group" in compression else GREY).save(path, compression=compression)
    with tifffile.TiffFile(path, mode="r+") as file:
        page = file.pages[0]
        data = path.read_bytes()[page.dataoffsets[0] :][: page.databytecounts[0] // 2]
        page.tags["StripByteCounts"].overwrite(len(data))
        page.tags["StripOffsets"].overwrite(path.stat().st_size)
    path.write_bytes(path.read_bytes() + data)
    refused(path, "cut short")


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "f2", "f4", "f8"])
def test_deflate_predictors(path, dtype):
    pixels = noise((21, 37, 3), dtype)
    for byteorder, tile in itertools.product("<>", [None, (16, 16)]):
        written(path, pixels, "rgb", compression="zlib", predictor=True, byteorder=byteorder, tile=tile)
        reads_as(path, pixels, "YXC")


def test_no_flipped_bit_in_a_deflate_strip_changes_the_pixels(tmp_path):
    pixels = np.repeat(GREY // 128, 3, axis=1)[:8]
    strip, paths = zlib.compress(pixels.tobytes()), []
    for bit in range(0, 8 * len(strip), 3):
        damaged = bytearray(strip)
        damaged[bit // 8] ^= 1 << bit % 8
        paths.append(TiffWriter().page(*pixels.shape, [damaged], {259: (SHORT, 8)}).save(tmp_path / str(bit)))
    for image in load_all(paths):
        assert image.error or np.array_equal(image.pixels[0, 0, 0], pixels)


def test_last_strip_stored_whole(path):
    pixels = np.full((16, 300), 9, "u1")
    strips = [zlib.compress(pixels[:8].tobytes(), level) for level in (9, 0)]
    TiffWriter().page(11, 300, strips, {259: (SHORT, 8), 278: (LONG, 8)}).save(path)
    reads_as(path, pixels[:11])


def test_thumbnails_and_pyramids_are_skipped(path):
    with tifffile.TiffWriter(path) as file:
        for plane in VOLUME:
            file.write(RGB, subfiletype=1, metadata=None)
            file.write(plane, subifds=1, metadata=None)
            file.write(plane[::2, ::2], subfiletype=1, metadata=None)
    reads_as(path, VOLUME, "ZYX")


@pytest.mark.parametrize("second", [GREY.T, GREY.astype("u2"), RGB])
def test_pages_that_differ(path, second):
    for plane in (GREY, second):
        tifffile.imwrite(path, plane, append=True)
    refused(path, "2 series (1: 37 x 21, 8-bit", "--series")
    reads_as(path, second, "YXC"[: second.ndim], ["--series=2"])
    with tifffile.TiffWriter(path) as file:
        file.write(GREY, metadata=None, description='{"shape": [2, 21, 37]}')
        file.write(second, metadata=None)
    refused(path, "page 2 is", "37 x 21, 8-bit")


def test_kinds_that_are_not_read(path):
    refused(written(path, GREY.astype("c8")), "complex")
    refused(written(path, GREY, compression="jpeg2000"), "JPEG 2000")
    refused(written(path, VOLUME, volumetric=True, tile=(2, 16, 16)), "several slices in a page")
    refused(
        written(path, iter([GREY[:16, :16], None]), shape=(16, 32), dtype="u1", tile=(16, 16)),
        "never written",
    )


def test_a_loop_of_pages(path):
    writer = TiffWriter().page(1, 1, [b"a"])
    writer.data[-4:] = writer.data[4:8]
    refused(writer.save(path), "loop")


@pytest.mark.parametrize("compression", [1, 4, 5, 7, 8, 32773, 50000])
def test_headers_that_claim_too_much(path, compression):
    tags = {259: (SHORT, compression)}
    refused(TiffWriter().page(90_000, 90_000, [bytes(99)], tags).save(path), "cannot hold")
    refused(TiffWriter().page(2_000_000, 2_000_000, [bytes(99)], tags).save(path), "limit")
    tags |= {322: (LONG, 2**17), 323: (LONG, 2**17), 324: (LONG, 8), 325: (LONG, 9)}
    refused(TiffWriter().page(4, 4, [], tags).save(path), "cannot hold")


def test_pages_that_share_their_bytes(path):
    writer, strip = TiffWriter(), zlib.compress(bytes(2048 * 2048))
    tags = {259: (SHORT, 8), 273: (LONG, writer.append(strip)), 279: (LONG, len(strip))}
    for _ in range(1000):
        writer.page(2048, 2048, [], tags)
    refused(writer.save(path), "too small")
    writer, strip = TiffWriter(), b"\x80" * 9999 + b"\0a"  # PackBits for a long wait and one pixel
    tags = {259: (SHORT, 32773), 278: (LONG, 1), 279: (LONG, *[len(strip)] * 999)}
    writer.page(999, 1, [], tags | {273: (LONG, *[writer.append(strip)] * 999)})
    refused(writer.save(path), "too small")


@pytest.mark.parametrize("options", [{}, {"truncate": True}, {"truncate": True, "byteorder": ">"}])
@pytest.mark.parametrize("imagej", [True, False])
def test_hyperstacks(path, imagej, options):
    written(path, HYPERSTACK, imagej=imagej, metadata={"axes": "TZCYX"}, **options)
    reads_as(path, HYPERSTACK, "TZCYX")
    padding = 0 if options else 16  # after the last page, where nothing points
    assert min(accepted_cuts(path, 3), default=10**9) >= path.stat().st_size - padding


def imagej(path, lines, planes=VOLUME, density=(4, 1)):
    writer = TiffWriter()
    for plane in planes:
        tags = {270: "ImageJ=1.54f\n" + lines, 282: (RATIONAL, *density), 283: (RATIONAL, *density)}
        writer.page(*plane.shape, [plane.tobytes()], tags | {296: (SHORT, 1)})
    return writer.save(path)


def test_imagej_descriptions(path):
    reads_as(imagej(path, "images=5"), VOLUME, "ZYX")
    reads_as(imagej(path, "min=0"), VOLUME, "ZYX")
    reads_as(imagej(path, "images = 5\r\nframes = 5\r\n"), VOLUME, "TYX")
    planes = noise((2, 3, 6, 7))
    reads_as(
        imagej(path, "images=6\nchannels=2\nslices=3\norder=zct", planes.reshape(6, 6, 7)), planes, "CZYX"
    )
    assert "raw" in reads_as(imagej(path, "cf=0\nc0=-32768.0\nc1=1.0"), VOLUME, "ZYX").warnings[0]
    refused(imagej(path, "images=6"), "6 planes", "5 pages")
    refused(imagej(path, "images=5\nchannels=2"), "5 images")
    refused(imagej(path, "images=5\nchannels=two"), "channels is 'two'")
    refused(imagej(path, "images=2", VOLUME[:1]), "holds fewer")
    refused(imagej(path, "channels=99999999999\nframes=99999999999"), "limit")


def test_imagej_colour(path):
    pixels = noise((2, 6, 7, 3))
    for truncate in (False, True):
        written(path, pixels, "rgb", imagej=True, metadata={"axes": "ZYXS"}, truncate=truncate)
        reads_as(path, pixels, "ZYXC")
    written(path, pixels, "rgb", metadata=None, description="ImageJ=\nimages=6\nchannels=3\nslices=2")
    reads_as(path, pixels, "ZYXC")


@pytest.mark.parametrize(
    ("lines", "sizes"),
    [
        *[
            (f"unit={unit}\nspacing=2", [0.25, 0.25, 2])
            for unit in ("micron", "microns", "um", "\\u00B5m", "\xb5m", "\xc2\xb5m", "\\u03BCm")
        ],
        ("unit=nm\nspacing=-2.0E2", [0.00025, 0.00025, 0.2]),
        ("unit=cm\nyunit=mm\nzunit=nm\nspacing=2", [2500, 250, 0.002]),
        ("unit=micron", [0.25, 0.25, 1]),
        ("unit=micron\nzunit=sec\nspacing=2", [0.25, 0.25]),
        ("unit=pixel\nspacing=2", None),
        ("unit=furlong", None),
        ("spacing=2", None),
    ],
)
def test_imagej_calibration(path, lines, sizes):
    assert load_all([imagej(path, lines)])[0].calibration == pytest.approx(sizes)


@pytest.mark.parametrize("order", ["TZC", "TCZ", "ZTC", "ZCT", "CTZ", "CZT"])
@pytest.mark.parametrize("ome", [True, False])
def test_every_order_of_axes(path, ome, order):
    written(path, HYPERSTACK, ome=ome, metadata={"axes": order + "YX"})
    reads_as(path, HYPERSTACK, order + "YX")


def test_shaped_descriptions(path):
    reads_as(written(path, VOLUME[None, :, None], metadata={"gain": float("nan")}), VOLUME, "ZYX")
    reads_as(written(path, VOLUME, metadata=None, description="shape=(5,6,7)"), VOLUME, "ZYX")
    refused(written(path, HYPERSTACK), "does not say which")
    refused(written(path, VOLUME, metadata={"axes": "YXC"}), "does not say which")
    refused(written(path, VOLUME[:3], "rgb", planarconfig=2, metadata={"axes": "ZYX"}), "stored as colour")
    blank = np.full((4, 6, 7), 255, "u1")
    reads_as(written(path, blank, "rgb", planarconfig=2, metadata={"axes": "CYX"}), blank, "CYX")
    path.unlink()
    for plane in VOLUME:
        tifffile.imwrite(path, plane, append=True)
    reads_as(path, VOLUME, "ZYX")


def test_ome_metadata(path):
    sizes = {"PhysicalSizeX": 0.1, "PhysicalSizeY": 200, "PhysicalSizeYUnit": "nm", "PhysicalSizeZ": 3}
    metadata = {"axes": "TZCYX", "Channel": {"Name": ["DAPI", "a<b", "c\nd"]}, "PhysicalSizeZUnit": "µm"}
    image = reads_as(written(path, HYPERSTACK, ome=True, metadata=metadata | sizes), HYPERSTACK, "TZCYX")
    assert image.calibration == pytest.approx([0.1, 0.2, 3])
    assert image.names[:2] == ["DAPI", "a<b"]
    assert accepted_cuts(path, 3) == []
    reads_as(written(path, RGB, "rgb", ome=True), RGB, "YXC")


def ome(path, body, depth=5, images=1):
    pixels = f'<o:Pixels DimensionOrder="XYZCT" SizeX="7" SizeY="6" SizeZ="{depth}" SizeC="1" SizeT="1">'
    xml = '<o:OME xmlns:o="x" UUID="me">' + f"<o:Image>{pixels}{body}</o:Pixels></o:Image>" * images
    return written(path, VOLUME, metadata=None, description=xml + "</o:OME>")


def test_ome_places_planes(path):
    backwards = "".join(
        f'<o:TiffData IFD="{4 - z}" FirstZ="{z}"><o:UUID FileName="old.tif">me</o:UUID></o:TiffData>'
        for z in range(5)
    )
    reads_as(ome(path, backwards), VOLUME[::-1], "ZYX")
    reads_as(ome(path, "<o:TiffData/>"), VOLUME, "ZYX")
    reads_as(ome(path, ""), VOLUME, "ZYX")
    assert reads_as(ome(path, '<o:TiffData IFD="3" PlaneCount="2"/>', 2), VOLUME[3:], "ZYX").warnings
    refused(ome(path, backwards.replace(">me<", ">other<", 1)), "multi-file", "old.tif")
    refused(ome(path, "<o:TiffData/>", depth=10**9), "multi-file")
    refused(ome(path, "<o:TiffData/>", images=2), "2 series", "--series")
    refused(ome(path, '<o:TiffData PlaneCount="4"/>'), "does not place")
    refused(ome(path, '<o:TiffData IFD="1" PlaneCount="5"/>'), "pages that it does not have")
    refused(ome(path, "<o:TiffData/>" * 2), "twice")
    refused(ome(path, "<o:TiffData>"), "OME-XML is damaged")
    refused(written(path, GREY, metadata=None, description="<OME><BinaryOnly/></OME>"), "multi-file")


@pytest.mark.parametrize("compress", [None, imagecodecs.lzw_encode])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_lsm(path, channels, compress):
    pixels, names = noise((2, 3, channels, 6, 7), "u2"), [f"Ch{c}" for c in range(channels)]
    pixels[1] = 65535
    image = reads_as(write_lsm(path, pixels, names, compress), pixels, "TZCYX")
    assert image.names == names
    assert image.calibration == pytest.approx([0.1, 0.2, 1.5])
    np.testing.assert_array_equal(tifffile.imread(path), pixels.squeeze())
    assert accepted_cuts(path, 5) == []


def test_lsm_of_several_positions(path):
    data = write_lsm(path, noise((2, 3, 1, 6, 7), "u2"), ["a"]).read_bytes()
    path.write_bytes(data.replace(struct.pack("<5I", 7, 6, 3, 1, 2), struct.pack("<5I", 7, 6, 3, 1, 1)))
    refused(path, "several positions")


def test_metamorph_stack(path):
    tags = {279: (LONG, VOLUME[0].size), 33629: (RATIONAL, *[1, 1] * 5)}
    image = reads_as(TiffWriter().page(6, 7, [VOLUME.tobytes()], tags).save(path), VOLUME, "ZYX")
    assert "MetaMorph" in image.warnings[0]
