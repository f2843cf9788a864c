"""The part of the proved checker that is not proved: its reader and its exit codes."""

import json

import pytest
from proved import proved_check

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
        ('"version": 1', '"version": 3'),
        ('"matrices"', '"cubical"'),
        ('"explicit"', '"compact"'),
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
