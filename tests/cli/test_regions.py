"""Regions: areas against ImageJ itself, and lines against plain distances."""

import struct
import zipfile
from itertools import pairwise

import numpy as np
import pytest
import tifffile
from imagej import run_imagej
from programs import DATA, needs_data
from segmentations import complaint, saved, segmentation

SHAPE = (300, 340)
REGIONS = DATA / "regions"
LINES = {"freeline.roi", "line1.roi", "line2.roi", "polyline.roi", "neuron_NeuronJ_NDF.ndf"}
POINTS = {"point.roi", "multipoint.roi"}


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return saved(tmp_path_factory.mktemp("full"), np.ones(SHAPE, "u1"))


@pytest.fixture(scope="module")
def imagej(tmp_path_factory):
    """A folder of ROIs, each beside the mask that ImageJ makes of it."""
    folder = tmp_path_factory.mktemp("imagej")
    for path in REGIONS.glob("*.roi"):
        (folder / f"real.{path.name}").symlink_to(path)
    for path in REGIONS.glob("*.zip"):
        with zipfile.ZipFile(path) as archive:
            for i, name in enumerate(archive.namelist()):
                (folder / f"{path.name}.{i}.roi").write_bytes(archive.read(name))
    run_imagej("RoiMasks.java", SHAPE[1], SHAPE[0], folder)
    return folder


def imagej_masks(folder, prefix):
    masks = sorted(folder.glob(f"{prefix}.*.mask"))
    assert masks
    return {path.with_suffix(""): np.fromfile(path, bool).reshape(SHAPE) for path in masks}


def roi_bytes(kind, points):
    """A polygon (0), polyline (5) or points (10), with whole coordinates from 0."""
    xs, ys = zip(*points, strict=True)
    header = struct.pack(">4sHBx4hH", b"Iout", 217, kind, 0, 0, max(ys), max(xs), len(xs))
    return header.ljust(64, b"\0") + struct.pack(f">{2 * len(xs)}h", *xs, *ys)


def tracing_text(lines):
    rows = ["// NeuronJ Data File - DO NOT CHANGE", "1.4.0", "// Parameters", 1, 2.0]
    for n, line in enumerate(lines, 1):
        rows += [f"// Tracing N{n}", n, 0, 0, "Default"]
        for k, segment in enumerate((line[:2], line[2:]), 1):
            rows += [f"// Segment {k} of Tracing N{n}", *np.ravel(segment)]
    return "".join(f"{row}\n" for row in [*rows, "// End of NeuronJ Data File"])


def near(lines, width, shape=SHAPE):
    pixels = np.stack(np.indices(shape)[::-1], axis=-1)
    inside = np.zeros(shape, bool)
    for line in lines:
        for start, end in pairwise(np.array(line)):
            chord = end - start
            share = np.clip((pixels - start) @ chord / (chord @ chord), 0, 1)
            gap = pixels - start - share[..., None] * chord
            inside |= np.linalg.norm(gap, axis=-1) <= width / 2 + 1e-9
    return inside


@pytest.mark.parametrize(
    "kind",
    [
        *["rectangle", "rounded", "fine_rectangle", "fine_rounded", "oval", "fine_oval", "polygon"],
        *["half_polygon", "fine_polygon", "spline", "ellipse", "rotated", "composite", "curves"],
        pytest.param("real", marks=needs_data),
    ],
)
def test_areas_select_the_pixels_that_imagej_does(tmp_path, imagej, full, kind):
    masks = imagej_masks(imagej, kind)
    assert any(mask.any() for mask in masks.values())
    wrong = {
        roi.name: np.count_nonzero(segmentation(tmp_path, full, region=roi).mask != mask)
        for roi, mask in masks.items()
    }
    assert not any(wrong.values()), {name: count for name, count in wrong.items() if count}


@needs_data
def test_a_set_is_the_union_of_its_members(tmp_path, imagej, full):
    for path in REGIONS.glob("*.zip"):
        union = np.logical_or.reduce(list(imagej_masks(imagej, path.name).values()))
        assert union.any()
        assert (segmentation(tmp_path, full, region=path).mask == union).all()


@needs_data
def test_every_real_region_loads_or_says_why_not(tmp_path):
    image = saved(tmp_path, np.ones((600, 600), "u1"))
    for path in REGIONS.iterdir():
        if path.name in LINES | POINTS:
            assert "no area" in complaint(tmp_path, image, region=path)
        if path.name not in POINTS:
            found = segmentation(tmp_path, image, region=path, width=5 if path.name in LINES else None)
            assert found.derived["region"]["pixels"] == found.mask.sum() > 0
            assert ("length_pixels" in found.derived["region"]) == (path.name in LINES)


@pytest.mark.parametrize("width", [1, 4, 7.5, 60])
def test_a_tracing_selects_what_is_within_half_its_width(tmp_path, full, width):
    rng = np.random.default_rng(3)
    lines = [*rng.integers(-40, 380, (3, 5, 2)).tolist(), [[5, 5], [90, 5], [90, 70], [91, 250]]]
    (tmp_path / "n.ndf").write_text(tracing_text(lines))
    assert (segmentation(tmp_path, full, region="n.ndf", width=width).mask == near(lines, width)).all()


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_length_is_measured_within_the_image(tmp_path, full, encoding, newline):
    text = tracing_text([[[10, 10], [40, 50], [40, 60]], [[-100, 5], [20, 5], [20, 9]]])
    (tmp_path / "n.ndf").write_text(text, encoding, newline=newline)
    region = segmentation(tmp_path, full, region="n.ndf", width=3, pixel_size="2,0.5").derived["region"]
    assert region["length_pixels"] == pytest.approx(50 + 10 + 20.5 + 4)
    assert region["length_um"] == pytest.approx(np.hypot(60, 20) + 5 + 41 + 2)


@pytest.mark.parametrize("kind", ["free_line", "fine_free_line", "segmented_line"])
def test_a_line_has_imagejs_length(tmp_path, imagej, full, kind):
    lengths = sorted(imagej.glob(f"{kind}.*.length"))
    assert lengths
    for path in lengths:
        region = segmentation(tmp_path, full, region=path.with_suffix(""), width=3).derived["region"]
        assert region["length_pixels"] == pytest.approx(float(path.read_text()), rel=1e-5)


def square_at(column, plane=0, position=(0, 0, 0)):
    """A ROI of 2 x 2 pixels, with a plane of a stack, or a channel, slice and frame."""
    data = roi_bytes(0, [(column, 0), (column + 2, 0), (column + 2, 2), (column, 2)])
    second = struct.pack(">4I", 0, *position).ljust(64, b"\0")
    return data[:56] + struct.pack(">2I", plane, len(data)) + data[64:] + second


def columns_by_slice(tmp_path, axes, shape, rois, **recipe):
    tifffile.imwrite(tmp_path / "a.tif", np.ones((*shape, 2, 12), "u1"), imagej=True, metadata={"axes": axes})
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        for i, roi in enumerate(rois):
            archive.writestr(f"{i}.roi", roi)
    mask = segmentation(tmp_path, tmp_path / "a.tif", region="set.zip", **recipe).mask
    return [np.flatnonzero(row)[::2].tolist() for row in mask[..., 0, :].reshape(-1, 12)]


def test_a_roi_keeps_to_its_frame(tmp_path):
    by_plane = [square_at(0, plane=1), square_at(3, plane=2), square_at(6)]
    assert columns_by_slice(tmp_path, "TYX", [3], by_plane, frame=2) == [[3, 6]]
    by_position = [square_at(0, position=(2, 1, 1)), square_at(3, position=(1, 2, 2)), square_at(6, plane=7)]
    hyperstack = ("TZCYX", [2, 2, 2], by_position)
    assert columns_by_slice(tmp_path, *hyperstack, frame=1, channel=1) == [[0], [0]]
    assert columns_by_slice(tmp_path, *hyperstack, frame=2, channel=2, region_planes="own") == [[], [3, 6]]
    assert columns_by_slice(tmp_path, "TYX", [3], by_plane[:2], frame=1) == [[0]]
    assert "frame 3" in complaint(tmp_path, tmp_path / "a.tif", region="set.zip", frame=3)


def test_a_roi_keeps_to_its_slice_when_asked(tmp_path):
    stack = ("ZYX", [3], [square_at(0, plane=1), square_at(3, position=(0, 3, 0)), square_at(6)])
    assert columns_by_slice(tmp_path, *stack) == [[0, 3, 6]] * 3
    assert columns_by_slice(tmp_path, *stack, region_planes="own") == [[0, 6], [6], [3, 6]]
    assert columns_by_slice(tmp_path, *stack, region_planes="own", project="max") == [[0, 3, 6]]
    thin = np.ones((2, 2, 12), "u1")
    assert "slice 3" in complaint(tmp_path, thin, region="set.zip", region_planes="own")
    assert "does not apply" in complaint(tmp_path, thin, region="a.tif", region_planes="own")


def test_a_mixed_set_applies_to_every_slice(tmp_path):
    line = [(2, 20), (30, 25), (31, 2)]
    with zipfile.ZipFile(tmp_path / "set.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.roi", roi_bytes(0, [(1, 1), (9, 1), (9, 6), (1, 6)]))
        archive.writestr("b.roi", roi_bytes(5, line))
        archive.writestr("c.roi", roi_bytes(10, [(15, 15)]))
        archive.writestr("__MACOSX/._a.roi", b"not a selection")
    expected = near([line], 3, (30, 40))
    expected[1:6, 1:9] = True
    found = segmentation(tmp_path, np.ones((5, 30, 40), "u1"), region="set.zip", width=3)
    assert (found.mask == expected).all()
    assert "points" in " ".join(found.derived["warnings"])


def test_mask_images(tmp_path):
    rng = np.random.default_rng(1)
    volume = rng.integers(0, 9, (5, 6, 70), "u1")
    labels = rng.integers(0, 3, volume.shape, "u2")
    saved(tmp_path, labels, "labels.npy")
    saved(tmp_path, 7 + (labels[0] > 0), "flat.npy")
    found = segmentation(tmp_path, volume, threshold=4, region="labels.npy")
    assert (found.mask == (volume >= 4) & (labels > 0)).all()
    found = segmentation(tmp_path, volume, threshold=4, invert=True, region="flat.npy")
    assert (found.mask == (volume < 4) & (labels[0] > 0)).all()
    assert "size is 70 x 6, but" in complaint(tmp_path, volume[0, :5], region="flat.npy")
    assert "--width does not apply" in complaint(tmp_path, volume, region="flat.npy", width=2)


def test_a_region_outside_the_image_is_pointed_out(tmp_path):
    (tmp_path / "far.roi").write_bytes(roi_bytes(0, [(50, 50), (60, 50), (60, 60)]))
    found = segmentation(tmp_path, np.ones((9, 9), "u1"), region="far.roi")
    assert not found.mask.any()
    assert found.derived["warnings"] == ["The region has no area within the image."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"x,y\n1,2\n", "unknown format"),
        (roi_bytes(0, [(1, 1), (9, 1), (9, 6)])[:-1], "cut short"),
        (roi_bytes(77, [(1, 1)]), "unknown type"),
        (b"PK\3\4 and no more", "damaged"),
        (b"PK\5\6" + bytes(18), "no shapes"),
        (tracing_text([[[1, 1], [5, 5]]]).encode()[:-30], "cut short"),
        (tracing_text([[[1, 1], [5, "five"]]]).encode(), "line 15"),
        (tracing_text([[[1, 1], [5, 1e30]]]).encode(), "beyond"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_regions_name_the_file_and_the_cause(tmp_path, full, content, cause):
    (tmp_path / "drawn").write_bytes(content)
    assert cause in complaint(tmp_path, full, region="drawn", width=3).split("drawn: ")[1]


def test_a_small_set_cannot_demand_huge_work(tmp_path, full):
    zigzag = roi_bytes(0, [(0, 0), (30000, 30000)] * 30000)
    spline = zigzag[:4] + struct.pack(">H", 227) + zigzag[6:51] + b"\1" + zigzag[52:]
    with zipfile.ZipFile(tmp_path / "set.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.roi", spline)
    assert "too many shapes" in complaint(tmp_path, full, region="set.zip")
