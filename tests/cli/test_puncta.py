"""The steps of the usual protocol, against ImageJ, SciPy and SynBot's own counts."""

import json

import numpy as np
import pytest
import tifffile
from imagej import run_imagej
from programs import DATA, certify, check, heavy, homcert, needs_data, refusal
from reference.verdicts import failed
from scipy import ndimage
from segmentations import saved, segmentation

CASES = DATA / "synapses" / "cases.json"


def light(shape, seed, sigma=1.2):
    """Blobs, some of them with holes, from 0 to 1."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).random(shape), sigma)
    return (field - field.min()) / np.ptp(field)


@needs_data
@heavy
@pytest.mark.parametrize("case", json.loads(CASES.read_text()) if CASES.exists() else [])
def test_synbots_counts(tmp_path, case):
    files = [DATA / name for name in case["files"]]
    verdict = certify(tmp_path, *files, options=[*case["options"], "--form=compact"], command="synapses")
    assert (verdict["derived"]["puncta"], verdict["count"]) == (case["puncta"], case["count"])
    if case["from"] == "published":
        assert "warnings" not in verdict["derived"]


def test_the_rolling_ball_is_imagejs(tmp_path):
    rng = np.random.default_rng(0)
    for radius in (0.5, 1, 4.5, 10, 10.5, 30, 31, 50, 100, 101, 250):
        for dtype, top in (("u1", 255), ("u2", 65535), ("f4", 3)):
            shape = tuple(rng.integers(17, 150, 2))
            pixels = top * (0.6 * light(shape, 1, 9) + 0.4 * rng.random(shape) ** 4)
            tifffile.imwrite(tmp_path / f"{dtype}_{radius}.tif", pixels.astype(dtype))
    run_imagej("RollingBall.java", tmp_path)
    for path in tmp_path.glob("*.tif"):
        dtype, radius = path.stem.split("_")
        found = segmentation(tmp_path, path, rolling_ball=float(radius)).filtered(dtype)
        assert np.array_equal(found, tifffile.imread(f"{path}.out")), path.name


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (3, 2), (2, 30, 30)])
def test_the_rolling_ball_takes_a_flat_background_from_any_shape(tmp_path, shape):
    for radius in (2, 50, 1000):
        assert not segmentation(tmp_path, np.full(shape, 90, "u1"), rolling_ball=radius).filtered("u1").any()


@pytest.mark.parametrize("dtype", ["u1", "i2", "f8"])
def test_a_difference_of_gaussians_is_scipys(tmp_path, dtype):
    volume = (200 * light((2, 40, 50), 2)).astype(dtype)
    narrow, wide = (
        ndimage.gaussian_filter(volume.astype(float), (0, s, s), mode="nearest") for s in (1.5, 2.4)
    )
    assert np.abs(segmentation(tmp_path, volume, dog=1.5).filtered("f4") - (narrow - wide)).max() < 0.01


def structure(mask, full):
    return ndimage.generate_binary_structure(mask.ndim, mask.ndim if full else 1)


def kept(mask, full, least, most):
    labels, _ = ndimage.label(mask, structure(mask, full))
    sizes = np.bincount(labels.ravel())
    inner = np.bincount(labels[(slice(1, -1),) * mask.ndim].ravel(), minlength=len(sizes))
    return mask & ((sizes >= least) & (sizes <= most) & (inner == sizes))[labels]


@pytest.mark.parametrize("connectivity", ["full", "face"])
@pytest.mark.parametrize(("shape", "level"), [((90, 131), 150), ((24, 30, 70), 170)])
def test_the_steps_on_puncta_are_scipys(tmp_path, shape, level, connectivity):
    full = connectivity == "full"
    pinholes = np.random.default_rng(3).random(shape) > 0.03
    images = [(255 * light(shape, 4) * pinholes).astype("u1"), (255 * light(shape, 4, 1.5)).astype("u1")]
    for image in images:
        image[(slice(4, 13),) * len(shape)] = 0
        image[(slice(6, 11),) * len(shape)] = 255
    images[0][(8,) * len(shape)] = 0
    puncta = [
        kept(image >= level, full, *sizes) for image, sizes in zip(images, [(3, 400), (9, 300)], strict=True)
    ]
    filled = [ndimage.binary_fill_holes(mask, structure(mask, not full)) for mask in puncta]
    assert filled[0].sum() > puncta[0].sum()

    steps = {
        "punctum_min_size": [3, 9],
        "punctum_max_size": [400, 300],
        "exclude_edges": True,
        "fill_holes": True,
    }
    mask = segmentation(tmp_path, *images, threshold=level, connectivity=connectivity, **steps).mask
    assert np.array_equal(mask, filled[0] & filled[1])
    files = [tmp_path / "marker0.npy", tmp_path / "marker1.npy"]
    verdict = certify(tmp_path, *files, options=["--recipe", tmp_path / "recipe.json"])
    assert verdict["count"] == ndimage.label(mask, structure(mask, full))[1] > 0
    assert verdict["derived"]["puncta"] == [ndimage.label(one, structure(one, full))[1] for one in puncta]


def test_each_marker_has_its_own_filters(tmp_path):
    red, green = ((255 * light((50, 60), seed, 0.5)).astype("u1") for seed in (5, 6))
    expected = (ndimage.median_filter(red, 3, mode="nearest") >= 130) & (green >= 130)
    assert np.array_equal(segmentation(tmp_path, red, green, median=[1, 0], threshold=130).mask, expected)
    assert "3 values for 2 markers" in refusal(
        "solve", tmp_path / "marker0.npy", tmp_path / "marker1.npy", "--dog=1,2,3", "-o", tmp_path / "a.hcert"
    )


def test_the_protocol_is_short_for_its_steps_and_flags_override_it(tmp_path):
    files = [saved(tmp_path, (255 * light((40, 40), seed)).astype("u1"), f"{seed}.npy") for seed in (1, 2)]
    steps = {
        "rolling_ball": 50,
        "gaussian": 0.57,
        "punctum_min_size": 4,
        "exclude_edges": True,
        "fill_holes": True,
    }

    def recipe(*flags):
        return certify(tmp_path, *files, options=[*flags, "--protocol=synbot", "--threshold=9,8"])["recipe"]

    assert recipe() == {**steps, "threshold": [9, 8]}
    (tmp_path / "lab.json").write_text('{"threshold": "9,8", "protocol": "SynBot"}')
    pinned = ["--recipe", tmp_path / "lab.json"]
    assert check(tmp_path / "result.hcert", *pinned, sources=files)["verdict"] == "verified"

    changed = recipe("--rolling-ball=0", "--punctum-min-size=10,4", "--keep-edges", "--keep-holes")
    assert changed == {"gaussian": 0.57, "punctum_min_size": [10, 4], "threshold": [9, 8]}
    assert failed(check(tmp_path / "result.hcert", *pinned, sources=files)) == "recipe"
    output = ["-o", tmp_path / "a.hcert"]
    assert "needs your thresholds" in refusal("synapses", *files, "--protocol=synbot", *output)
    assert "must be synbot" in refusal("synapses", *files, "--protocol=mine", *output)


def test_only_a_new_step_makes_version_2(tmp_path):
    files = [saved(tmp_path, (255 * light((20, 20), seed)).astype("u1"), f"{seed}.npy") for seed in (1, 2)]
    for flag, version in (("--median=1,1", 1), ("--median=1,2", 2), ("--fill-holes", 2), ("--dog=0", 1)):
        homcert("synapses", *files, flag, "-o", tmp_path / "a.json")
        assert json.loads((tmp_path / "a.json").read_text())["version"] == version
