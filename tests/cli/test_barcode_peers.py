"""Barcodes of values and of distances, whole and shortened, against CubicalRipser and SciPy."""

import csv
import json

import cripser
import numpy as np
import pytest
import tifffile
from programs import check, check_plain, homcert, plain, refusal, run
from reference.barcode_rules import BarcodeJudge
from reference.edits import edited
from reference.verdicts import failed
from scipy import ndimage

SHAPES = [(41, 70), (13, 17, 19)]
CONSTRUCTIONS = {"full": cripser.computePH_T, "face": cripser.computePH}


def field(shape, seed=0):
    smooth = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(shape), 1.3)
    return np.round(100 + 400 * smooth).clip(0, 255).astype(np.uint8)


def signed_distances(mask):
    inside, outside = (ndimage.distance_transform_edt(side) ** 2 for side in (mask, ~mask))
    return np.round(inside - outside)


def ripser_bars(levels, connectivity="full", stop=None):
    """High levels first. Stopping changes no bar, but for cutting it short."""
    rows = CONSTRUCTIONS[connectivity](-levels.astype(float), maxdim=levels.ndim - 1)
    last = -1e300 if stop is None else stop
    return [
        in_order(
            [-born, -dies if -dies >= last else None]
            for k, born, dies in rows[:, :3]
            if k == degree and -born >= last
        )
        for degree in range(levels.ndim)
    ]


def in_order(bars):
    return sorted(bars, key=lambda bar: (-bar[0], -np.inf if bar[1] is None else bar[1]))


def verified(folder, image, *options, flags=()):
    source, certificate = folder / "image.npy", folder / "bars.hcert"
    np.save(source, image)
    homcert("barcode", source, *options, "-o", certificate)
    verdict = check(certificate, "--bars", *flags, sources=[source])
    assert verdict["verdict"] == "verified", verdict
    return verdict


@pytest.mark.parametrize("connectivity", CONSTRUCTIONS)
@pytest.mark.parametrize("shape", SHAPES)
def test_full_is_the_t_construction_and_face_the_v(tmp_path, shape, connectivity):
    image = field(shape)
    bars = verified(tmp_path, image, "--connectivity", connectivity)["bars"]
    assert bars == [*ripser_bars(image, connectivity), []]
    assert ripser_bars(image, "full") != ripser_bars(image, "face")


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("connectivity", CONSTRUCTIONS)
@pytest.mark.parametrize("shape", SHAPES)
def test_distances(tmp_path, shape, connectivity, invert):
    image = field(shape, 1)
    options = ["--distance", "--threshold", 110, "--connectivity", connectivity, *["--invert"] * invert]
    bars = verified(tmp_path, image, *options)["bars"]
    assert bars == [*ripser_bars(signed_distances((image >= 110) != invert), connectivity), []]


@pytest.mark.parametrize("stop", [-2, 0, 0.5, 1, 4])
def test_distances_that_stop_on_either_side(tmp_path, stop):
    image = field(SHAPES[0], 1)
    bars = verified(tmp_path, image, "--distance", "--threshold", 110, f"--stop-at={stop}")["bars"]
    assert bars == [*ripser_bars(signed_distances(image >= 110), stop=stop), []]


@pytest.mark.parametrize("shape", [(1, 150), (150, 1), (37, 67), (5, 40, 33)])
def test_each_distance_is_scipys(tmp_path, shape):
    mask = np.random.default_rng(2).random(shape) < 0.03
    verified(tmp_path, mask, "--distance")
    filtration = plain(tmp_path / "bars.hcert")["complex"]["filtration"]
    assert np.array_equal(
        np.take(filtration["levels"], filtration["ranks"][0]), signed_distances(mask).ravel()
    )


def test_distances_follow_the_steps_on_the_mask_and_ignore_what_is_outside_the_region(tmp_path):
    image, region = field((40, 50), 3), np.zeros((40, 50), bool)
    region[5:33, 8:45] = True
    np.save(tmp_path / "region.npy", region)
    options = ["--distance", "--threshold", 90, "--fill-holes", "--region", tmp_path / "region.npy"]
    verdict = verified(tmp_path, image, *options, flags=["--region", tmp_path / "region.npy"])
    mask = ndimage.binary_fill_holes(image >= 90)
    assert (mask != (image >= 90)).any()
    assert verdict["bars"][:2] == ripser_bars(signed_distances(mask[5:33, 8:45]))
    assert verdict["barcode"]["left_out"] == []


@pytest.mark.parametrize("form", ["--ring=Z2", "--ring=Z3", "--form=explicit"])
@pytest.mark.parametrize("shape", SHAPES)
def test_max_degree_and_stop_at(tmp_path, shape, form):
    image = field(shape, 4)
    for degree in range(len(shape) + 1):
        for stop in (None, 95):
            stopping = [] if stop is None else ["--stop-at", stop]
            verdict = verified(tmp_path, image, form, "--max-degree", degree, *stopping)
            assert verdict["bars"] == [*ripser_bars(image, stop=stop), []][: degree + 1]
            assert (verdict["barcode"]["max_degree"], verdict["barcode"].get("stop_at")) == (degree, stop)


def test_a_dark_pixel_at_the_stop_has_not_entered(tmp_path):
    bars = verified(tmp_path, np.array([[1, 3, 2, 5, 4]]), "--invert", "--stop-at", 5)["bars"]
    assert bars[0] == [[1, None], [2, 3], [4, None]]


def test_a_shortened_complex(tmp_path):
    source, certificate = tmp_path / "triangle.txt", tmp_path / "bars.json"
    source.write_text("0 : 0\n1 : 0\n2 : 1\n0 1 : 2\n1 2 : 3\n0 2 : 4\n0 1 2 : 5\n")
    for options, bars in {
        "--max-degree=0": [[[0, None], [0, 2], [1, 3]]],
        "--stop-at=4": [[[0, None], [0, 2], [1, 3]], [[4, None]], []],
    }.items():
        homcert("barcode", source, options, "-o", certificate)
        assert check(certificate, "--bars", sources=[source])["bars"] == bars
        assert BarcodeJudge(json.loads(certificate.read_text())).failed == set()
    assert "It stops at 4" in homcert("show", certificate).stdout
    (tmp_path / "recipe.json").write_text('{"max_degree": 0}')
    assert "applies only to" in refusal(
        "solve", source, "--recipe", tmp_path / "recipe.json", "-o", certificate
    )


@pytest.mark.parametrize("degree", [0, 1])
def test_the_solvers_shortened_steps_are_the_specs(tmp_path, degree):
    verified(
        tmp_path, np.random.default_rng(5).integers(0, 9, (3, 3, 4)), "--max-degree", degree, "--ring", "Z3"
    )
    assert BarcodeJudge(plain(tmp_path / "bars.hcert")).failed == set()


def test_what_was_not_computed_never_reads_as_nothing(tmp_path):
    verdict = verified(tmp_path, field(SHAPES[1]), "--max-degree", 0, "--stop-at", 90, flags=["--at", 100])
    certificate = tmp_path / "bars.hcert"
    assert len(verdict["betti"]) == len(verdict["barcode"]["sizes"]) == 1 and "euler" not in verdict
    assert failed(check(certificate, "--at", 100, "--expect", "b1=0")) == "expect"
    assert failed(check(certificate, "--at", 89)) == "barcode"
    text = run("homcert-check", certificate, "--at", "100").stdout
    assert "Degrees above 0 were not computed" in text and "It stops at 90" in text
    assert not any(word in text for word in ("Degree 1", "tunnel", "Euler"))
    for key in ("max_degree", "stop_at"):
        recipe = {other: value for other, value in verdict["recipe"].items() if other != key}
        silent = edited(plain(certificate), "recipe", recipe)
        assert check_plain(tmp_path, silent, sources=[tmp_path / "image.npy"])["verdict"] == "rejected"


@pytest.mark.parametrize(("threshold", "words"), [(0, "every pixel"), (256, "no pixel")])
def test_a_distance_needs_two_sides(tmp_path, threshold, words):
    np.save(tmp_path / "image.npy", field(SHAPES[0]))
    options = ["--distance", "--threshold", threshold, "-o", tmp_path / "bars.hcert"]
    assert words in refusal("barcode", tmp_path / "image.npy", *options)


def two_pores():
    """Balls of the radii 6 and 4, and a throat between them."""
    z, y, x = np.ogrid[-8:9, -8:9, -8:24]
    return (
        (z**2 + y**2 + x**2 < 36)
        | (z**2 + y**2 + (x - 14) ** 2 < 16)
        | ((z**2 + y**2 < 4) & (x > 0) & (x < 14))
    )


def page_of(folder, spacing, *options):
    source, page = folder / "pores.tif", folder / "pores.html"
    metadata = {"axes": "ZYX", "unit": "um", "spacing": spacing}
    tifffile.imwrite(
        source, 255 * two_pores().astype("u1"), imagej=True, resolution=(1 / 0.3, 1 / 0.3), metadata=metadata
    )
    homcert("barcode", source, "--distance", *options, "-o", folder / "pores.hcert", "--report", page)
    homcert("audit", page, "--sources", folder)
    text = page.read_text()
    return text, json.loads(text.split('id="record">')[1].split("</script>")[0])


def test_a_report_of_distances_is_in_micrometres(tmp_path):
    text, record = page_of(tmp_path, 0.3)
    assert "Radius, in µm" in text and not record["warnings"]
    levels = signed_distances(two_pores())
    lengths = 0.3 * np.sign(levels) * np.sqrt(np.abs(levels))
    for row in record["samples"]:
        assert row["alive"][0] == ndimage.label(lengths > row["sample"] - 1e-6, np.ones((3, 3, 3)))[1]
    assert {row["alive"][0] for row in record["samples"]} >= {1, 2}


def test_voxels_that_are_no_cubes_give_a_warning_and_no_lengths(tmp_path):
    text, record = page_of(tmp_path, 0.9, "--max-degree", 0, "--stop-at", 4)
    assert [warning["code"] for warning in record["warnings"]] == ["not_cubes"]
    assert "Radius, in voxels" in text and "Degrees above 0 were not computed" in text
    assert min(row["sample"] for row in record["samples"]) >= 2


def test_a_batch_takes_the_keys(tmp_path):
    (images := tmp_path / "images").mkdir()
    masks = {f"core{seed}": field(SHAPES[1], seed) >= 100 for seed in (6, 7)}
    for name, mask in masks.items():
        np.save(images / f"{name}.npy", mask)
    results = tmp_path / "results"
    homcert("batch", images, "--distance", "--max-degree", 1, "--stop-at", -1, "-o", results)
    with open(results / "summary.csv", encoding="utf-8-sig") as table:
        found = [[row[f"bars_{k}"] for k in range(3)] for row in csv.DictReader(table)]
    expected = (ripser_bars(signed_distances(mask), stop=-1) for mask in masks.values())
    assert found == [[str(len(bars[0])), str(len(bars[1])), ""] for bars in expected]
    assert "Degrees above 1 were not computed" in (results / "index.html").read_text()
    homcert("audit", results, "--sources", images)
