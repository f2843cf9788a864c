"""A certificate is bound to its files, its recipe and what the recipe found."""

import hashlib
import json
import shutil
from types import SimpleNamespace

import jsonschema
import numpy as np
import pytest
import tifffile
from programs import ROOT, certify, check, check_plain, homcert, plain, refusal, run
from scipy import ndimage
from segmentations import saved
from test_regions import tracing_text

RECIPE = {
    "channel": [1, 2],
    "frame": 2,
    "project": "max",
    "median": 1,
    "gaussian": 0.8,
    "top_hat": 6,
    "threshold": ["otsu", "60%"],
    "region": True,
    "width": 30,
    "pixel_size": [0.5],
    "min_size": 6,
    "max_size": 30,
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A certificate made with every step of a recipe."""
    folder = tmp_path_factory.mktemp("lab")
    data = np.random.default_rng(1).random((2, 3, 2, 90, 100))
    data = (ndimage.gaussian_filter(data, (0, 0, 0, 1.5, 1.5)) * 4000).astype("u2")
    image, tracing, recipe = folder / "cell.tif", folder / "cell.ndf", folder / "lab.json"
    tifffile.imwrite(image, data, imagej=True, metadata={"axes": "TZCYX"})
    tracing.write_text(tracing_text([[[10, 10], [40, 50], [90, 50]]]))
    recipe.write_text(json.dumps(RECIPE))
    certificate = folder / "cell.hcert"
    homcert("synapses", image, "--recipe", recipe, "--region", tracing, "-o", certificate)
    return SimpleNamespace(certificate=certificate, document=plain(certificate), sources=[image, tracing])


def failure(verdict):
    assert verdict["verdict"] == "rejected", verdict
    return f"{verdict['failed']['check']}: {verdict['message']}"


def test_sources_match_by_hash_in_any_order(tmp_path, lab):
    renamed = [shutil.copy(path, tmp_path / f"{i}") for i, path in enumerate(lab.sources)]
    verdict = check(lab.certificate, sources=renamed[::-1])
    assert verdict["source"] == "replayed"
    assert verdict["recipe"] == RECIPE
    assert verdict["derived"]["region"]["length_um"] == 50
    assert [source["sha256"] for source in verdict["sources"]] == [
        hashlib.sha256(path.read_bytes()).hexdigest() for path in lab.sources
    ]


def test_sources_must_be_all_and_only_those_recorded(tmp_path, lab):
    assert "cell.ndf" in failure(check(lab.certificate, sources=lab.sources[:1]))
    extra = saved(tmp_path, np.eye(3), "extra.npy")
    assert "extra.npy" in failure(check(lab.certificate, sources=[*lab.sources, extra]))
    assert check(lab.certificate, sources=[tmp_path / "missing"])["verdict"] == "unchecked"
    unbound = {key: value for key, value in lab.document.items() if key != "sources"}
    assert "no sources" in failure(check_plain(tmp_path, unbound, sources=lab.sources))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[(key, None) for key in RECIPE],
        ("channel", [2, 1]),
        ("channel", [1, 3]),
        ("frame", 1),
        ("median", 2),
        ("median", 10**9),
        ("gaussian", 1.1),
        ("top_hat", 3),
        ("threshold", ["otsu", "70%"]),
        ("threshold", [1, "60%"]),
        ("invert", True),
        ("region", "cell.ndf"),
        ("width", 20),
        ("pixel_size", [0.25]),
        ("min_size", 15),
        ("max_size", 12),
        ("connectivity", "face"),
        ("triangulate", True),
        ("transpose", True),
        ("comment", "trust me"),
    ],
    ids=str,
)
def test_an_edited_recipe_is_rejected(tmp_path, lab, key, value):
    recipe = {k: v for k, v in (RECIPE | {key: value}).items() if v is not None}
    failure(check_plain(tmp_path, lab.document | {"recipe": recipe}, sources=lab.sources))


@pytest.mark.parametrize("key", ["thresholds", "calibration", "region", "shape"])
def test_edited_derived_values_are_rejected(tmp_path, lab, key):
    forged = lab.document | {"derived": lab.document["derived"] | {key: [1, 1]}}
    assert key in failure(check_plain(tmp_path, forged, sources=lab.sources))


@pytest.mark.parametrize("warnings", [[], ["All is well."]])
def test_the_verdict_has_the_replays_own_warnings(tmp_path, warnings):
    source = saved(tmp_path, np.full((3, 3), 7, "u1"))
    certify(tmp_path, source)
    forged = plain(tmp_path / "result.hcert")
    forged["derived"]["warnings"] = warnings
    [warning] = check_plain(tmp_path, forged, sources=[source])["derived"]["warnings"]
    assert "taken as blank" in warning


def test_a_copied_hash_is_rejected_with_the_pixel(tmp_path):
    image = np.zeros((5, 4, 80), "u1")
    image[1, 1, 1] = 1
    certify(tmp_path, saved(tmp_path, image))
    image[3, 2, 70] = 1
    other = saved(tmp_path, image, "other.npy")
    forged = plain(tmp_path / "result.hcert")
    forged["sources"][0]["sha256"] = hashlib.sha256(other.read_bytes()).hexdigest()
    assert "x=70, y=2, z=3" in failure(check_plain(tmp_path, forged, sources=[other]))


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("a b\nb c\nc a\n", "a b\nb c\nc a b\n"),
        ("a b\nb c\nc a\n", "a b\nb d\nd a\n"),
        ("1 1 M\n1 1 3\n0 0 0\n", "1 1 M\n1 1 5\n0 0 0\n"),
        ("1 1 M\n1 1 3\n0 0 0\n", "1 2 M\n1 1 3\n0 0 0\n"),
        ("1 1 M\n1 1 3\n0 0 0\n", "a b\n"),
    ],
    ids=["facet", "label", "entry", "shape", "kind"],
)
def test_complexes_are_bound_too(tmp_path, text, other):
    path = tmp_path / "complex"
    path.write_text(text)
    certify(tmp_path, path)
    path.write_text(other)
    forged = plain(tmp_path / "result.hcert")
    forged["sources"][0]["sha256"] = hashlib.sha256(other.encode()).hexdigest()
    assert "does not match" in failure(check_plain(tmp_path, forged, sources=[path]))


def test_a_folder_is_hashed_by_its_slices_in_natural_order(tmp_path):
    folder = tmp_path / "slices"
    folder.mkdir()
    slices = [saved(folder, np.eye(3, dtype="u1") * (z % 2), f"z{z}.npy") for z in (9, 10, 11)]
    listing = "".join(hashlib.sha256(path.read_bytes()).hexdigest() + "\n" for path in slices)
    verdict = certify(tmp_path, f"{folder}/")
    assert verdict["count"] == 2
    assert verdict["sources"][0]["sha256"] == hashlib.sha256(listing.encode()).hexdigest()
    assert plain(tmp_path / "result.hcert")["sources"][0]["name"] == "slices"


def test_the_policy_names_the_key_that_differs(tmp_path, lab):
    def verdict(**changes):
        (tmp_path / "policy.json").write_text(json.dumps(RECIPE | changes), "utf-16")
        return check(lab.certificate, "--recipe", tmp_path / "policy.json", sources=lab.sources)

    shutil.copy(lab.sources[1], tmp_path / "same.ndf")
    (tmp_path / "other.ndf").write_text(tracing_text([[[1, 1], [5, 5]]]))
    respelled = verdict(threshold="Otsu, p60", pixel_size="0.5,0.5", region="same.ndf")
    assert respelled["verdict"] == "verified"
    for key, value in {"median": None, "invert": True, "threshold": "otsu", "region": False}.items():
        assert f'"{key}"' in failure(verdict(**{key: value}))
    assert failure(verdict(region="other.ndf")).startswith("recipe:")
    assert verdict(typo=1)["verdict"] == "unchecked"


def test_markers_cannot_trade_thresholds_under_a_policy(tmp_path):
    red, green = saved(tmp_path, np.eye(3), "red.npy"), saved(tmp_path, np.tri(3), "green.npy")
    policy = tmp_path / "policy.json"
    certify(tmp_path, green, red, options=["--threshold", "1,0", "--save-recipe", policy])
    certificate = tmp_path / "result.hcert"
    assert check(certificate, "--recipe", policy, sources=[green, red])["verdict"] == "verified"
    assert "order" in failure(check(certificate, "--recipe", policy, sources=[red, green]))


def test_a_saved_recipe_gives_the_same_certificate_from_anywhere(tmp_path, lab):
    (tmp_path / "here" / "recipes").mkdir(parents=True)
    for path in lab.sources:
        shutil.copy(path, tmp_path / "here")
    (tmp_path / "here" / "old.json").write_text(json.dumps(RECIPE | {"median": 3}))
    flags = ["--median", 1, "--region", "cell.ndf", "--save-recipe", "recipes/new.json"]
    homcert("synapses", "cell.tif", "--recipe", "old.json", *flags, "-o", "a", cwd=tmp_path / "here")
    moved = (tmp_path / "here").rename(tmp_path / "there")
    homcert("solve", moved / "cell.tif", "--recipe", moved / "recipes/new.json", "-o", moved / "b")
    assert (moved / "a").read_bytes() == (moved / "b").read_bytes() == lab.certificate.read_bytes()


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("a b\n", ["--threshold", 3], "--threshold applies only to images"),
        ("a b\n", ["--min-size", 3], "--min-size applies only to images"),
        ("a b\n", ["--transpose"], "--transpose"),
        ("P1 2 1 0 1\n", ["--transpose"], "--transpose applies only to matrices"),
        ("P1 2 1 0 1\n", ["--width", 3], "--width applies only"),
        ("P1 2 1 0 1\n", ["--min-size", 3, "--max-size", 2], "above --max-size"),
        ("P1 2 1 0 1\n", ["--triangulate", "--connectivity", "face"], "excludes"),
        ("P1 2 1 0 1\n", ["--top-hat", "wide"], "--top-hat must be a whole number"),
    ],
)
def test_options_that_do_not_apply_are_refused(tmp_path, content, flags, cause):
    (tmp_path / "input").write_text(content)
    assert cause in refusal("solve", tmp_path / "input", *flags, "-o", tmp_path / "out")


def test_synapses_need_two_markers(tmp_path):
    assert "two markers" in refusal("synapses", saved(tmp_path, np.eye(3)), "-o", tmp_path / "out")


def test_the_solver_says_what_it_took_as_foreground(tmp_path):
    image = saved(tmp_path, np.array([[3, 8, 3]], "u1"))
    result = run("homcert", "solve", image, "--invert", "-o", tmp_path / "out")
    assert "values < 8 in image.npy" in result.stdout + result.stderr


def test_the_schema_describes_recorded_recipes(lab):
    schema = json.loads((ROOT / "certificates-spec" / "recipe.schema.json").read_text())
    validator = jsonschema.Draft202012Validator(schema)
    validator.validate(lab.document["recipe"])
    for wrong in ({"region": "cell.ndf"}, {"median": 101}, {"threshold": []}, {"comment": ""}):
        assert not validator.is_valid(wrong)
