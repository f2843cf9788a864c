"""homcert.check, and that no answer gets past it."""

import json

import numpy as np
import pytest
import tifffile
from known import ROOT, betti, grey, labelled, program, rows, sublevel_bars

import homcert

RED, GREEN = grey((30, 40), 1), grey((30, 40), 2)
COUNT = labelled((RED >= 50) & (GREEN >= 45))[1]
CONFORMANCE = ROOT / "certificates-spec" / "conformance"
APART = {"timeout": 120, "max_memory": 500}
both_ways = pytest.mark.parametrize("caps", [{}, APART], ids=["here", "apart"])


@pytest.fixture(scope="module")
def pair():
    return homcert.synapses(RED, GREEN, threshold=(50, 45))


def edited(result, tmp_path, change):
    result.save(tmp_path / "a.hcert")
    assert program("homcert", "convert", tmp_path / "a.hcert", "-o", tmp_path / "a.json").returncode == 0
    document = json.loads((tmp_path / "a.json").read_text())
    change(document)
    return json.dumps(document).encode()


@both_ways
def test_a_true_certificate_and_its_policies(pair, caps, tmp_path):
    pair.save(tmp_path / "a.hcert")
    for certificate in (pair, pair.certificate, bytearray(pair.certificate), tmp_path / "a.hcert"):
        assert homcert.check(certificate, sources=[RED, GREEN], **caps).count == COUNT
    pins = {
        "recipe": {"threshold": (50, 45)},
        "ring": "Z2",
        "expect": f"count={COUNT}",
        "require_explicit": True,
    }
    assert {"recipe", "ring", "expect"} <= set(
        homcert.check(pair, [RED, GREEN], **pins, **caps).verdict["checks"]
    )
    alone = homcert.check(pair, **caps)
    assert alone.count == COUNT and alone.thresholds is None and "not compared" in repr(alone)


@both_ways
def test_a_barcode(caps):
    certificate = homcert.barcode(RED, sublevel=True).certificate
    result = homcert.check(certificate, RED, recipe={"invert": True}, bars=True, at=50, **caps)
    assert list(map(rows, result.bars)) == sublevel_bars(RED)
    assert result.betti == result.betti_at(50) == betti(RED < 50)


def nudged(image):
    """One pixel differs, and the mask does not."""
    other = image.copy()
    other.flat[other.argmin()] += 1
    return other


REJECTED = [
    ("source", {"sources": [RED, nudged(GREEN)]}),
    ("source", {"sources": [RED, GREEN + 0.25]}),
    ("source", {"sources": [RED, GREEN + np.int64(256)]}),
    ("source", {"sources": [RED, GREEN.reshape(40, 30)]}),
    ("source", {"sources": [RED]}),
    ("source", {"sources": [RED, GREEN], "region": RED > 0}),
    ("source", {"sources": [GREEN, RED], "recipe": {"threshold": (50, 45)}}),
    ("recipe", {"recipe": {"threshold": 50}}),
    ("ring", {"ring": "Z"}),
    ("expect", {"expect": ["b0=1..", f"count={COUNT + 1}"]}),
    ("barcode", {"bars": True}),
]


@both_ways
@pytest.mark.parametrize("check, options", REJECTED)
def test_another_job_is_rejected(pair, caps, check, options):
    with pytest.raises(homcert.Rejected) as caught:
        homcert.check(pair, **options, **caps)
    assert caught.value.check == check


@pytest.mark.parametrize(
    "cause, options",
    [
        ("absent", {"sources": ["absent.tif"]}),
        ("absent", {"recipe": "absent.json"}),
        ("write it as", {"expect": "b=é"}),
        ("units of work", {"max_work": 1}),
        ("complex64", {"sources": [RED.astype("c8")]}),
    ],
)
def test_what_cannot_be_checked(pair, cause, options):
    with pytest.raises(homcert.Unchecked, match=cause):
        homcert.check(pair, **options)


def test_roles_that_the_certificate_chose_are_told(pair):
    with pytest.warns(homcert.CountWarning, match="another order"):
        assert "Sources: array2.npy, array1.npy" in repr(homcert.check(pair, [GREEN, RED]))
    within = homcert.homology(RED, region=GREEN >= 45, threshold=50)
    with pytest.warns(homcert.CountWarning, match="as its region"):
        assert "array2.npy (the region)" in repr(homcert.check(within, [RED, GREEN >= 45]))
    assert "not compared" in homcert.check(pair).plot().get_title()


def test_a_certificate_of_files_needs_the_files(tmp_path):
    tifffile.imwrite(tmp_path / "red.tif", RED)
    result = homcert.homology(tmp_path / "red.tif", threshold=50)
    assert homcert.check(result, tmp_path / "red.tif").betti == betti(RED >= 50)
    with pytest.raises(homcert.Rejected, match="made from files"):
        homcert.check(result, [RED])


def test_a_certificate_cannot_choose_the_type_that_is_filtered():
    as_floats = homcert.barcode(RED.astype(float), gaussian=1)
    with pytest.raises(homcert.Rejected, match="level"):
        homcert.check(as_floats, [RED])


def test_nor_which_of_two_equal_arrays_is_filtered():
    recipe = {"gaussian": 1, "threshold": (1, 50)}
    twice = homcert.synapses(RED, RED, recipe=recipe)
    with pytest.raises(homcert.Unchecked, match="two types"):
        homcert.check(twice, [RED, RED.astype(float)], recipe=recipe)


def test_a_copied_hash_does_not_pass(tmp_path):
    [source] = homcert.homology(RED, threshold=50).verdict["sources"]
    other = homcert.homology(GREEN, threshold=50)
    forged = edited(other, tmp_path, lambda document: document["sources"][0].update(sha256=source["sha256"]))
    with pytest.raises(homcert.Rejected, match="the pixel at"):
        homcert.check(forged, [RED])


def test_dropping_the_sources_does_not_escape_a_pinned_recipe(tmp_path):
    def forge(document):
        del document["sources"]
        document["recipe"]["threshold"] = 50

    forged = edited(homcert.homology(RED, threshold=1), tmp_path, forge)
    bare = homcert.check(forged, [255 * (RED != 0)])
    assert bare.betti == betti(RED != 0) and bare.recipe is None
    with pytest.raises(homcert.Rejected, match="not a mask"):
        homcert.check(forged, [RED])
    with pytest.raises(homcert.Rejected, match="no sources"):
        homcert.check(forged, [RED], recipe={"threshold": 50})
    with pytest.raises(homcert.Rejected, match="the pixel at"):
        homcert.check(forged, [GREEN != 0])


def test_a_lying_solver_gets_no_answer_through(monkeypatch, tmp_path):
    mask, circle = RED >= 50, homcert.Facets([[0, 1], [1, 2], [0, 2]])
    true = homcert.homology(mask)
    lies = [
        (mask, edited(true, tmp_path, lambda document: document["claim"]["betti"].__setitem__(1, 99))),
        (mask, homcert.homology(GREEN >= 50).certificate),
        (mask, homcert.homology(mask, connectivity="face").certificate),
        (mask, homcert.homology(mask, ring="Z3").certificate),
        (mask, homcert.barcode(mask).certificate),
        (mask, edited(true, tmp_path, lambda document: document.pop("sources"))),
        (circle, homcert.homology(homcert.Facets([[0, 1, 2]])).certificate),
        (circle, homcert.barcode(circle, levels=[0, 0, 0]).certificate),
    ]
    for given, lie in lies:
        monkeypatch.setattr(homcert._solver, "solve", lambda *_, lie=lie: lie)
        with pytest.raises(homcert.Rejected):
            homcert.homology(given)
    monkeypatch.undo()
    unfiltered = homcert.homology(circle).certificate
    monkeypatch.setattr(homcert._solver, "solve", lambda *_: unfiltered)
    with pytest.raises(homcert.Rejected):
        homcert.barcode(circle, levels=[0, 1, 2])
    monkeypatch.setattr(homcert._solver, "label", lambda _, labels: labels.fill(1))
    with pytest.raises(homcert.Rejected, match="labels"):
        _ = true.labels


def test_the_conformance_files():
    cases = json.loads((CONFORMANCE / "expected.json").read_text())
    assert len(cases) > 100
    for case in cases:
        sources = [CONFORMANCE / name for name in case.get("sources", [])]
        try:
            result = homcert.check(CONFORMANCE / case["file"], sources)
            found = "verified"
            assert (result.betti, result.count) == (case["betti"], case.get("count"))
        except (homcert.Rejected, homcert.Unchecked) as error:
            found = type(error).__name__.lower()
            assert str(error).isprintable()
        assert found == case["verdict"], case["file"]


def test_caps_on_time_and_memory():
    mask = np.random.default_rng(0).random((700, 700)) < 0.5
    large = homcert.homology(mask, form="explicit")
    with pytest.raises(homcert.Unchecked, match="`timeout` ran out"):
        homcert.check(large, timeout=0.001)
    for mebibytes in (1, 30):
        with pytest.raises(homcert.Unchecked, match="memory"):
            homcert.check(large, max_memory=mebibytes)
    assert homcert.check(large, [mask], max_memory=2000).count == labelled(mask)[1]
