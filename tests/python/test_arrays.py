"""Images as arrays and as paths."""

import hashlib
import io
import json
import pickle
import tracemalloc

import numpy as np
import pytest
import tifffile
from known import DATA, SAMPLE, betti, grey, labelled, needs_data, rows, sublevel_bars, verdict_of
from scipy import ndimage

import homcert

TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "g", ">u2", ">i4", ">f8", ">f2"]


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = {
    "C": np.ascontiguousarray,
    "Fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "unaligned and read-only": unaligned,
}


@pytest.mark.parametrize("shape", [(28, 28), (1, 40), (130, 150), (9, 10, 11)])
@pytest.mark.parametrize("form", ["auto", "explicit", "compact"])
def test_homology_is_gudhis(shape, form):
    mask = grey(shape) >= 50
    result = homcert.homology(mask, form=form)
    assert result.betti == betti(mask)
    assert result.count == labelled(mask)[1]
    assert result.verdict["source"] == "replayed"
    assert {"recipe", "ring", "source"} <= set(result.verdict["checks"])
    assert form == "auto" or {step["kind"] for step in result.verdict["steps"]} == {form}


@pytest.mark.parametrize("value, count", [(False, 0), (True, 1)])
def test_blank_and_full_masks(value, count):
    result = homcert.homology(np.full((5, 6), value))
    assert result.betti == [count, 0, 0]
    assert len(result.objects) == result.labels.max() == count


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("dtype", TYPES)
def test_any_layout_and_type_gives_the_same_answer(layout, dtype):
    for image in (grey((20, 31)), grey((5, 6, 7))):
        given = layout(image.astype(dtype))
        assert homcert.homology(given, threshold=50).betti == betti(image >= 50)
        assert homcert.homology(layout((image >= 50).astype(dtype))).betti == betti(image >= 50)
        assert list(map(rows, homcert.barcode(given, sublevel=True).bars)) == sublevel_bars(image)
        assert homcert.check(homcert.homology(image, threshold=50), [given]).betti == betti(image >= 50)


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "u4", "i8", "f4", "f8"])
@pytest.mark.parametrize("shape", [(3, 4), (1000, 2), (2, 3, 4), (1, 1, 12345, 1, 2)])
def test_an_array_has_the_hash_of_its_npy_file(dtype, shape):
    array = (grey(shape) >= 50).astype(dtype)
    saved = io.BytesIO()
    np.save(saved, array)
    [source] = homcert.homology(array).verdict["sources"]
    assert source["sha256"] == hashlib.sha256(saved.getvalue()).hexdigest()


def test_the_program_verifies_a_certificate_of_arrays(tmp_path):
    red, green = grey((40, 50), 1), grey((40, 50), 2)
    homcert.synapses(red, green, threshold=(50, 45)).save(tmp_path / "a.hcert")
    np.save(tmp_path / "red.npy", red)
    np.save(tmp_path / "green.npy", green)
    verdict = verdict_of(
        tmp_path / "a.hcert", "--source", tmp_path / "red.npy", "--source", tmp_path / "green.npy"
    )
    assert verdict["count"] == labelled((red >= 50) & (green >= 45))[1]


def test_a_plain_array_is_not_copied():
    mask = np.zeros((3000, 3000), np.float32)
    mask[5:9, 5:9] = 1
    tracemalloc.start()
    assert homcert.homology(mask).count == 1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < mask.nbytes / 20


def test_recipe_keys_a_dict_and_a_file_agree(tmp_path):
    red, green, region = grey((60, 70), 1), grey((60, 70), 2), np.tri(60, 70, dtype=bool)
    mask = (ndimage.median_filter(red, 3, mode="nearest") >= 48) & (green >= 44) & region
    labels, _ = ndimage.label(mask)
    expected = np.count_nonzero(np.bincount(labels.ravel())[1:] >= 3)
    keys = {"median": [1, 0], "threshold": [48, 44], "min_size": 3, "connectivity": "face"}
    np.save(tmp_path / "region.npy", region)
    (tmp_path / "r.json").write_text(json.dumps({**keys, "threshold": 1, "region": "region.npy"}))
    first = homcert.synapses(red, green, region=region, **keys)
    for result in (
        first,
        homcert.synapses([red, green], region=region, **keys),
        homcert.synapses(red, green, region=tmp_path / "region.npy", recipe=first.recipe),
        homcert.synapses(red, green, recipe=tmp_path / "r.json", threshold=np.array([48, 44])),
        homcert.synapses(np.stack([green, red], -1), region=region, axes="YXC", channel=(2, 1), **keys),
    ):
        assert (result.count, result.thresholds) == (expected, [48, 44])


def test_keywords_override_a_protocol_in_any_order():
    result = homcert.synapses(
        grey((30, 30)), grey((30, 30), 1), fill_holes=False, protocol="synbot", threshold=9
    )
    assert "fill_holes" not in result.recipe and result.recipe["exclude_edges"] is True


@needs_data
def test_the_real_pair_as_paths_and_as_arrays():
    paths = [DATA / "synapses" / f"exc_control1_{colour}.tif" for colour in ("red", "green")]
    assert homcert.synapses(*paths, threshold=(70, 70)).count == 495
    arrays = [tifffile.imread(path) for path in paths]
    assert homcert.synapses(*arrays, threshold=(70, 70)).count == 495


def test_a_doubtful_count_warns_at_the_callers_line():
    labels = np.kron(np.arange(1, 10).reshape(3, 3), np.pad(np.ones((4, 4), int), 2))
    with pytest.warns(homcert.CountWarning, match="labels.*threshold=1") as caught:
        homcert.homology(labels)
    assert caught[0].filename == __file__
    assert homcert.homology(labels, threshold=1).count == 9


def test_a_result_survives_pickling():
    mask = grey((20, 20)) >= 50
    copy = pickle.loads(pickle.dumps(homcert.homology(mask)))
    assert np.array_equal(copy.labels, labelled(mask)[0])


IMAGE = grey((8, 9))
BAD = {
    "axis|shape \\(3,\\)": lambda: homcert.homology(np.ones(3)),
    "not empty": lambda: homcert.homology(np.ones((0, 3))),
    "complex128": lambda: homcert.homology(IMAGE * 1j),
    "dtype <U1": lambda: homcert.homology(np.array([["a"]])),
    "dtype object": lambda: homcert.homology(np.array([[None]])),
    "masked": lambda: homcert.homology(np.ma.masked_less(IMAGE, 50)),
    "4 axes.*`axes`": lambda: homcert.homology(np.ones((2, 2, 2, 2))),
    "facets or pixels": lambda: homcert.homology([[0, 1], [1, 2], [0, 2]]),
    "unequal length": lambda: homcert.homology([[0, 1], [2]]),
    "two markers": lambda: homcert.synapses(IMAGE),
    "array2.npy.*array1.npy": lambda: homcert.synapses(IMAGE, IMAGE.T),
    'unknown key "treshold"': lambda: homcert.homology(IMAGE, treshold=3),
    "threshold.*nan": lambda: homcert.homology(IMAGE, threshold=float("nan")),
    "`median` cannot be a dict": lambda: homcert.homology(IMAGE, median={}),
    "gaussian.*0 to 50": lambda: homcert.homology(IMAGE, gaussian=1e9),
    "Z4|prime": lambda: homcert.homology(IMAGE, ring="Z4"),
    "must be text": lambda: homcert.homology(IMAGE, ring=2),
    "field": lambda: homcert.barcode(IMAGE, ring="Z"),
    "`threads`": lambda: homcert.homology(IMAGE, threads=-1),
    "`form`": lambda: homcert.homology(IMAGE, form="quick"),
    "asks for a region": lambda: homcert.homology(IMAGE, recipe={"region": True}),
    "not the name": lambda: homcert.homology("a\0b"),
    "recipe of a barcode": lambda: homcert.synapses(IMAGE, IMAGE, recipe={"barcode": True, "prominence": 1}),
    'axes="CYX"': lambda: homcert.synapses(np.stack([IMAGE, IMAGE]), channel=(1, 2)),
    "only a barcode": lambda: homcert.homology(IMAGE).betti_at(1),
    "cannot differ": lambda: homcert.barcode(IMAGE, sublevel=True, invert=False),
    "expected.json": lambda: homcert.homology(SAMPLE / "expected.json"),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_its_cause(cause):
    with pytest.raises(homcert.InputError, match=cause):
        BAD[cause]()


@pytest.mark.parametrize("given", [(), (None,), (b"bytes",), ({"a": 1},), (["a.tif", "b.tif"],)])
def test_what_is_no_image_is_a_type_error(given):
    with pytest.raises(TypeError):
        homcert.homology(*given)


def test_files_of_any_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(FileNotFoundError):
        homcert.homology("absent.tif")
    for name in ("-", "caf\udce9 <b>.pbm"):
        (tmp_path / name).write_text("P1 3 1 0 1 0")
        assert homcert.homology(name).betti[1:] == [0, 0]
        (tmp_path / name).write_bytes(b"P5 3 1 255 \xff")
        with pytest.raises(homcert.InputError, match="cut short"):
            homcert.homology(name)
