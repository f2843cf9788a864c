"""The part of the proved checker that is not proved: its reader and its exit codes."""

import json

import pytest
from proved import proved_check
from reference.codec import compressed, frame, payload

CIRCLE = """{"format": "homcert", "version": 1, "ring": "Z2",
 "complex": {"kind": "matrices", "cells": [2, 2], "d": [[[0,0,-1], [1,0,1], [0,1,-1], [1,1,1]]]},
 "steps": [{"kind": "explicit", "cells": [1, 1], "d": [[]], "field": [[[1,0]]],
            "f": [[[0,0,1], [0,1,1]], [[0,1,1]]],
            "g": [[[0,0,1]], [[0,0,-1], [1,0,1]]],
            "h": [[[0,1,1]]]}],
 "claim": {"betti": [1, 1], "torsion": [[], []]}}"""
H = '"h": [[[0,1,1]]]'


def edited(old, new):
    assert CIRCLE.count(old) == 1
    return proved_check("-", input=CIRCLE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (H, H),
        (H, '"h": [[[0,1,"-123456789012345678901234567891"], [1,1,"10"], [0,0,-4]]]'),
        (H, '"h": [[[0,1,18446744073709551615]]]'),
        ('"field": [[[1,0]]],', ""),
        ('"ring"', '"sources": [], "recipe": {}, "derived": {}, "ring"'),
        ('"version": 1', '"version": 3'),
        ('"version": 1', '"version": 2, "recipe": {"a_new_key": ["\u00e9 \u20ac \U0001f600"]}'),
        ('{"format"', '\ufeff{"format"'),
    ],
)
def test_other_spellings_of_the_circle(old, new):
    assert edited(old, new) == {"verdict": "verified", "ring": "Z2", "betti": [1, 1]}


@pytest.mark.parametrize(
    ("old", "new", "check"),
    [
        (H, '"h": [[[0,1,2]]]', "gf+dh+hd=id"),
        (H, '"h": [[[0,1,1], [0,1,0]]]', "format"),
        (H, '"h": [[[0,1,1], [2,0,0]]]', "shape"),
        (H, '"h": [[[18446744073709551615,1,1]]]', "format"),
        (H, '"h": [[[0,1,18446744073709551617]]]', "format"),
        (H, '"h": []', "shape"),
        (H, '"h": [[[0,1,1.0]]]', "format"),
        (H, '"h": [[[0,1,"0x1"]]]', "format"),
        (H, '"h": [[[0,-1,1]]]', "format"),
        (H, f"{H}, {H}", "format"),
        ('"ring"', '"ring": "Z3", "ring"', "format"),
        (H, f'{H}, "field": []', "format"),
        (H, f'{H}, "extra": 1', "format"),
        ("[[], []]}}", "[[], []]}} {}", "format"),
        ("[[], []]}}", "[[], []]}", "format"),
        (CIRCLE, "", "format"),
        ("[[], []]", '[["2"], []]', "claim"),
        ('"betti": [1, 1]', '"betti": [1, 0]', "claim"),
    ],
)
def test_rejections(old, new, check):
    assert edited(old, new)["failed"]["check"] == check


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"Z2"', '"Z"'),
        ('"version": 1', '"version": 4'),
        ('"matrices"', '"simplicial"'),
        ("[2, 2]", "[2, 4000000000]"),
    ],
)
def test_what_it_cannot_check(old, new):
    assert edited(old, new)["verdict"] == "unchecked"


def test_usage(tmp_path):
    for args in [], ["--help"], [tmp_path], [tmp_path / "missing.json"], ["a", "b"]:
        assert proved_check(*args)["verdict"] == "unchecked"


def test_a_long_column_does_not_overflow_the_stack():
    """One edge whose boundary is 400,000 vertices: a complex, but not in normal form."""
    size = 400_000
    document = json.loads(CIRCLE) | {"steps": []}
    document["complex"] |= {"cells": [size, 1], "d": [[[row, 0, 1] for row in range(size)]]}
    assert proved_check("-", input=json.dumps(document))["failed"] == {"check": "normal form"}


def test_a_long_v_path_does_not_overflow_the_stack():
    """A circle. The flow of its last edge passes every other edge."""
    size = 150_000
    d = [[vertex % size, edge, 1] for edge in range(size) for vertex in (edge, edge + 1)]
    document = json.loads(CIRCLE)
    document["complex"] |= {"cells": [size, size], "d": [d]}
    document["steps"] = [{"kind": "compact", "field": [[[edge, edge] for edge in range(size - 1)]]}]
    assert proved_check("-", input=json.dumps(document))["betti"] == [1, 1]


def dots():
    """An image of two objects, of one pixel and of two."""
    return {
        "format": "homcert",
        "version": 2,
        "ring": "Z2",
        "recipe": {"min_size": 2},
        "complex": {"kind": "cubical", "shape": [1, 4], "connectivity": "face", "mask": ["1011"]},
        "steps": [{"kind": "compact", "field": "sweep"}],
        "claim": {"betti": [2, 0, 0], "torsion": [[], [], []], "count": 1},
    }


@pytest.mark.parametrize(("version", "verdict"), [(1, "rejected"), (2, "unchecked"), (3, "unchecked")])
@pytest.mark.parametrize("place", ["head", "complex", "step", "claim"])
def test_an_unknown_key_is_never_passed_over(place, version, verdict):
    document = dots() | {"version": version}
    assert proved_check("-", input=json.dumps(document))["count"] == 1
    node = {"head": document, "step": document["steps"][0]}.get(place) or document[place]
    node["weights"] = {}
    assert proved_check("-", input=json.dumps(document))["verdict"] == verdict


def test_a_compressed_file_must_be_whole(tmp_path):
    def verdict(content):
        (tmp_path / "c.hcert").write_bytes(content)
        return proved_check(tmp_path / "c.hcert")["verdict"]

    file, records = compressed(dots()), payload(dots())
    assert verdict(file) == "verified"
    damaged = [file[:end] for end in range(len(file))] + [frame(records[:end]) for end in range(len(records))]
    damaged += [file + b"\0", file + frame(b""), frame(records + b"\0"), file[:-1] + bytes([file[-1] ^ 1])]
    assert {verdict(content) for content in damaged} == {"rejected"}


@pytest.mark.parametrize("shape", [[2**13, 2**14], [2**40, 2**40, 2**40], [200, 200, 200]])
def test_an_image_too_large_for_memory_is_unchecked(shape):
    document = dots()
    document["complex"] |= {"shape": shape, "mask": ["1" * 200] * 200**2 if shape[0] == 200 else []}
    assert "for the proved checker" in proved_check("-", input=json.dumps(document))["message"]
