"""Series, OME-TIFF sets, Micro-Manager's files and --axes: which plane is which."""

import hashlib
import itertools
import json

import numpy as np
import pytest
import tifffile
from image_dump import accepted_cuts, noise, reads_as, refused
from programs import certify, check, plain, refusal
from tiff_writer import TiffWriter, lsm_record

STACK = noise((5, 2, 6, 7))  # ZCYX
PAGES = STACK.reshape(10, 6, 7)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


def axes(letters):
    return [f"--axes={letters}"]


@pytest.mark.parametrize("kind", ["ome", "shaped", "plain"])
def test_series(path, kind):
    arrays = [(noise((4, 5, 3)), "YXS"), (noise((5, 6, 7), "u2"), "ZYX"), (noise((5, 3, 4), "u2"), "ZYX")]
    with tifffile.TiffWriter(path, ome=kind == "ome") as file:
        for array, letters in arrays:
            photometric = "rgb" if "S" in letters else "minisblack"
            file.write(
                array, photometric=photometric, metadata=None if kind == "plain" else {"axes": letters}
            )
    refused(path, "3 series", "7 x 6, 5 slices, 16-bit", "choose with --series")
    refused(path, "no --series 4", flags=["--series=4"])
    for number, (array, letters) in enumerate(arrays, 1):
        reads_as(path, array, letters.replace("S", "C"), [f"--series={number}"])


def test_a_long_list_of_series_is_cut_short(path):
    TiffWriter().planes(noise((1, width)) for width in range(1, 300)).save(path)
    message = refusal("solve", path, "-o", path.with_suffix(".hcert"))
    assert "299 series" in message and "homcert info" in message and len(message) < 600


def test_lsm_positions(path):
    writer = TiffWriter()
    writer.planes(PAGES, {34412: lsm_record(writer, (1, 5, 1, 6, 7), ["a"], positions=2)}).save(path)
    refused(path, "2 series")
    reads_as(path, PAGES[5:], "ZYX", ["--series=2"])


def ome_xml(blocks, uuid=""):
    pixels = f'<Pixels DimensionOrder="XYZCT" SizeX="7" SizeY="6" SizeZ="5" SizeC="2">{blocks}</Pixels>'
    return f'<OME UUID="{uuid}"><Image>{pixels}</Image></OME>'


def test_first_c_from_one(path):
    blocks = "".join(f'<TiffData FirstC="{c + 1}" IFD="{5 * c}" PlaneCount="5"/>' for c in range(2))
    image = reads_as(
        TiffWriter().planes(PAGES, {270: ome_xml(blocks)}).save(path), PAGES.reshape(2, 5, 6, 7), "CZYX"
    )
    assert image.revisions == ["newly_read"]


def write_set(folder, companion=False, prefix=""):
    blocks = "".join(
        f'<TiffData FirstC="{c}"><UUID FileName="{prefix}c{c}.ome.tif">id{c}</UUID></TiffData>'
        for c in range(2)
    )
    paths = [folder / f"c{c}.ome.tif" for c in range(2)]
    for c, path in enumerate(paths):
        pointer = f'<OME UUID="id{c}"><BinaryOnly MetadataFile="a.companion.ome" UUID="all"/></OME>'
        TiffWriter().planes(STACK[:, c], {270: pointer if companion else ome_xml(blocks, f"id{c}")}).save(
            path
        )
    if companion:
        paths.insert(0, folder / "a.companion.ome")
        paths[0].write_text(ome_xml(blocks, "all"))
    return paths


@pytest.mark.parametrize("companion", [False, True])
def test_a_set_is_one_source(tmp_path, companion):
    paths = write_set(tmp_path, companion)
    verdict = certify(tmp_path, paths[-1], options=["--channel", "1"])
    hashes = [hashlib.sha256(path.read_bytes()).hexdigest() for path in [paths[0], *paths[-2:]]]
    assert (
        verdict["sources"][0]["sha256"]
        == hashlib.sha256("\n".join(["OME", *hashes, ""]).encode()).hexdigest()
    )
    for path in paths:
        reads_as(path, STACK, "ZCYX")
        assert check(tmp_path / "result.hcert", sources=[path])["verdict"] == "verified"
        assert "also an input" in refusal("solve", paths[-1], "--channel=1", "-o", path)
    renamed = paths[-1].rename(tmp_path / "renamed.tif")
    assert check(tmp_path / "result.hcert", sources=[renamed])["verdict"] == "verified"
    refused(paths[-2], "'c1.ome.tif'", "not in its folder")
    paths[-1].write_bytes(renamed.read_bytes() + b"\0")
    assert check(tmp_path / "result.hcert", sources=[paths[-2]])["verdict"] == "rejected"
    paths[-1].write_bytes(renamed.read_bytes()[:-9])
    refused(paths[-2], "c1.ome.tif", "cut short")
    paths[-1].write_bytes(paths[-2].read_bytes())
    refused(paths[-2], "another UUID")


def test_a_set_stays_in_its_folder(tmp_path):
    (tmp_path / "inner").mkdir()
    write_set(tmp_path)
    refused(write_set(tmp_path / "inner", prefix="../")[0], "only files in the same folder")
    refused(tmp_path, "give one file of the set")


def ndtiff(path, places, pages):
    writer = TiffWriter()
    for place, page in zip(places, pages, strict=True):
        writer.planes([page], {51123: json.dumps(place)})
    return writer.save(path)


def test_ndtiff(path):
    pixels, names = noise((2, 2, 2, 3, 6, 7)), ["GFP", "DAPI"]
    order = list(itertools.product(range(2), range(2), range(2), [1, 0, 2]))
    places = [{"Axes": {"position": p, "time": t, "channel": names[c], "z": z - 1}} for p, t, c, z in order]
    pages = [pixels[index] for index in order]
    refused(ndtiff(path, places, pages), "2 series", "'position 1'")
    assert reads_as(path, pixels[1], "TCZYX", ["--series=2"]).names == names
    assert accepted_cuts(ndtiff(path, places[:6], pages[:6]), 7) == []
    refused(ndtiff(path, places[:5], pages[:5]), "do not fill")
    stack = ndtiff(path, [{"SliceIndex": z, "FrameIndex": 0} for z in range(10)], PAGES)
    assert reads_as(stack, PAGES, "ZYX").revisions == []
    assert "--axes" in reads_as(ndtiff(path, [{}] * 10, PAGES), PAGES, "ZYX").warnings[0]
    assert reads_as(path, STACK, "ZCYX", axes("ZC2YX")).warnings == []


@pytest.mark.parametrize(
    ("pattern", "letters"),
    [
        ("img_000000000_{name}_{z:03}.tif", "CZYX"),
        ("img_{c:09}_DAPI_{z:03}.tif", "TZYX"),
        ("img_channel{c:03}_position000_time000000000_z{z:03}.tif", "CZYX"),
        ("img_channel000_position{c:03}_time000000000_z{z:03}.tif", "TZYX"),
    ],
)
def test_micro_manager_folders(tmp_path, pattern, letters):
    for z, c in itertools.product(range(5), range(2)):
        tifffile.imwrite(tmp_path / pattern.format(z=z, c=c, name=["Cy3", "GFP"][c]), STACK[z, c])
    refused(tmp_path, "as well as slices", "--axes")
    assert reads_as(tmp_path, STACK.swapaxes(0, 1), letters, axes(letters)).warnings == []


def test_the_hash_of_a_folder_covers_the_axes_that_its_names_give(tmp_path):
    for slices in (2, 3):
        (tmp_path / str(slices)).mkdir()
        for i in range(6):
            tifffile.imwrite(
                tmp_path / str(slices) / f"s_c{i // slices}_z{i % slices}.tif", STACK[i // 2, i % 2]
            )
    certify(tmp_path, tmp_path / "2", options=["--axes=CZYX", "--channel=1"])
    assert "is not a source" in check(tmp_path / "result.hcert", sources=[tmp_path / "3"])["message"]


def test_a_folder_of_microscope_files_is_no_volume(tmp_path):
    (tmp_path / "a.czi").write_bytes(b"ZISRAWFILE".ljust(4096, b"\0"))
    refused(tmp_path, "are not slices", "homcert batch")


def test_a_folder_of_frames(tmp_path):
    for t, page in enumerate(PAGES):
        tifffile.imwrite(tmp_path / f"img_{t:09}_DAPI_000.tif", page)
    refused(tmp_path, "frames, not slices")
    reads_as(tmp_path, PAGES, "TYX", axes("TYX"))


def test_axes_of_pages(path):
    TiffWriter().planes(PAGES).save(path)
    reads_as(path, STACK, "ZCYX", axes("ZC2YX"))
    reads_as(path, PAGES.reshape(2, 5, 6, 7), "CZYX", axes("CZ5YX"))
    reads_as(path, PAGES, "TYX", axes("TYX"))
    refused(path, "10 planes", "as in ZC2YX", flags=axes("ZCYX"))
    for letters in ("ZC3YX", "YX", "Z4YX", "YXC"):
        refused(path, "does not fit", flags=axes(letters))
    tifffile.imwrite(path, STACK, photometric="minisblack")
    reads_as(path, STACK, "ZCYX", axes("ZCYX"))
    reads_as(path, STACK, "TZYX", axes("TZYX"))


def test_axes_of_colours(path):
    pixels = noise((5, 4, 6, 7))
    tifffile.imwrite(path, pixels[0], photometric="rgb", planarconfig="separate")
    reads_as(path, pixels[0], "ZYX", axes("ZYX"))
    tifffile.imwrite(path, pixels, photometric="rgb", planarconfig="separate")
    reads_as(path, pixels, "TZYX", axes("TZYX"))
    colour = noise((5, 6, 7, 3))
    tifffile.imwrite(path, colour, imagej=True, metadata={"axes": "TYXS"})
    for letters in ("ZYX", "ZYXC"):
        assert reads_as(path, colour, "ZYXC", axes(letters)).names == ["red", "green", "blue"]


@pytest.mark.parametrize("letters", ["YXC", "CYX", "ZYXC", "ZCYX", "TYXZC"])
def test_axes_of_arrays(tmp_path, letters):
    array = noise((2, 3, 4, 5, 6)[: len(letters)], "u2")
    for order in "CF":
        np.save(tmp_path / "a.npy", np.asarray(array, order=order))
        reads_as(tmp_path / "a.npy", array, letters, axes(letters))


def test_axes_in_a_recipe(tmp_path, path):
    TiffWriter().planes(PAGES).save(path)
    verdict = certify(tmp_path, path, options=["--axes", "zc02yx", "--channel", "2"])
    assert verdict["derived"]["shape"] == [5, 6, 7]
    assert plain(tmp_path / "result.hcert")["recipe"]["axes"] == "ZC2YX"
    for letters in ("XYZ", "ZZYX", "ZC", "C0YX", "Y2X", "QYX", "YXYX", "7"):
        assert "slowest first" in refusal("solve", path, "--axes", letters, "-o", tmp_path / "c.hcert")
