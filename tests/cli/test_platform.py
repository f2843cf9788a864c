"""Where levels have 53 bits, a number that needs more is refused. Elsewhere it gives the exact answer."""

import json
import math
import sys
from fractions import Fraction

import numpy as np
import pytest
from programs import FALLBACKS, check, check_plain, homcert, plain, refusal, run
from reference import codec
from segmentations import segmentation
from spots import pair, recipe_file

LARGEST = sys.float_info.max
ODD = 2**53 + 1
LIMIT = "past this system's limit of 53 bits in a level"
only_fallbacks = pytest.mark.skipif(not FALLBACKS, reason="this build has no such limit")


def saved(folder, row, dtype, name="image.npy"):
    np.save(folder / name, np.array([row], dtype))
    return folder / name


def bars_of(folder, *arguments):
    homcert("barcode", *arguments, "-o", folder / "bars.hcert")
    return folder / "bars.hcert"


def assert_exact_or_refused(verdict, key, expected):
    if FALLBACKS:
        assert verdict["verdict"] == "unchecked" and LIMIT in verdict["message"]
    else:
        assert verdict[key] == expected


@pytest.mark.parametrize("encode", [lambda document: json.dumps(document).encode(), codec.compressed])
@pytest.mark.parametrize("level", [ODD, -ODD, 2**60 - 1, 2**63 + 1, 2**64 - 1, 1 - 2**63])
def test_a_level_in_a_certificate(tmp_path, level, encode):
    document = plain(bars_of(tmp_path, saved(tmp_path, [7], "u1")))
    document["complex"]["filtration"]["levels"] = [level]
    (tmp_path / "edited").write_bytes(encode(document))
    assert_exact_or_refused(check(tmp_path / "edited", "--bars"), "bars", [[[level, None]], [], []])


def test_a_threshold_or_a_prominence_is_not_rounded_to_a_level(tmp_path):
    certificate = bars_of(tmp_path, saved(tmp_path, [2**53, 0, 2**53], "u8"), "--prominence", 2**53)
    assert check(certificate)["count"] == check(certificate, "--at", 2**53)["betti"][0] == 2
    assert_exact_or_refused(check(certificate, "--at", ODD), "betti", [0, 0, 0])
    forged = plain(certificate)
    forged["recipe"]["prominence"] = ODD
    assert_exact_or_refused(check_plain(tmp_path, forged), "verdict", "rejected")


@only_fallbacks
@pytest.mark.parametrize(
    ("command", "row", "options"),
    [
        ("barcode", [ODD, 0], []),
        ("barcode", [ODD - 1, ODD, ODD + 1], []),
        ("barcode", [0, ODD, 2**60], []),
        ("barcode", [1, 0], ["--prominence", ODD]),
        ("solve", [1, 0], ["--threshold", ODD]),
        ("solve", [ODD, 0], []),
        ("solve", [ODD, 0, 5], []),
        ("solve", [2**53, 2**53], []),  # blank, and so its threshold is one more
    ],
)
def test_the_solver_refuses(tmp_path, command, row, options):
    assert LIMIT in refusal(command, saved(tmp_path, row, "u8"), *options, "-o", tmp_path / "out.hcert")


@only_fallbacks
def test_a_written_level_and_a_range_of_pixels_are_refused(tmp_path):
    (tmp_path / "list.txt").write_text(f"0 : 0\n1 : 0\n0 1 : {ODD}\n")
    assert LIMIT in refusal("barcode", tmp_path / "list.txt", "-o", tmp_path / "out.hcert")
    result = run("homcert", "info", saved(tmp_path, [ODD, 0], "u8"))
    assert LIMIT in result.stdout + result.stderr


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("dtype", ["u8", "i8"])
@pytest.mark.parametrize("threshold", [2**60, -(2**60), 2**63, -(2**63), 2.0**64, 2**64 - 2048])
def test_any_pixel_is_compared_exactly_with_a_threshold_that_fits(tmp_path, threshold, dtype, invert):
    info = np.iinfo(dtype)
    near = [int(threshold) + step for step in (-1, 0, 1)]
    row = [value for value in (info.min, *near, info.max) if info.min <= value <= info.max]
    found = segmentation(tmp_path, np.array([row], dtype), threshold=threshold, invert=invert)
    assert found.mask.tolist() == [[(value >= threshold) != invert for value in row]]
    warned = f"from {info.min} to {info.max} only" in str(found.derived)
    assert warned == (not info.min <= threshold <= info.max)


def test_a_size_is_no_level(tmp_path):
    homcert("solve", saved(tmp_path, [1, 0], "u1"), "--max-size", 2**64 - 3, "-o", tmp_path / "out.hcert")
    assert check(tmp_path / "out.hcert")["size_filter"] == {"max": 2**64 - 3}


@pytest.mark.parametrize("halves", range(6))
@pytest.mark.parametrize("sign", [1, -1])
def test_a_prominence_beside_the_largest_double(tmp_path, sign, halves):
    """With three halves, a two-sum in doubles overflows on its way."""
    ends = [sign * LARGEST, sign * halves * math.ulp(LARGEST) / 2]
    length = Fraction(max(ends)) - Fraction(min(ends))
    image = saved(tmp_path, [max(ends), min(ends), max(ends)], "f8")
    verdict = check(bars_of(tmp_path, image, "--prominence", float(length)))
    assert verdict["count"] == 1 + (length >= Fraction(float(length)))


def test_percentages_of_the_largest_and_least_doubles(tmp_path):
    rows = {1e308: [LARGEST, -5e-324], 1e307: [LARGEST, LARGEST]}
    images = [saved(tmp_path, row, "f8", f"{threshold}.npy") for threshold, row in rows.items()]
    certificate = bars_of(tmp_path, *images, "--threshold", "1e308,1e307")
    assert plain(certificate)["complex"]["filtration"]["levels"] == [179, -1]


@only_fallbacks
def test_a_cap_on_memory_is_refused_and_not_ignored(tmp_path):
    message = "--max-memory cannot be imposed on this system"
    verdict = check(bars_of(tmp_path, saved(tmp_path, [7], "u1")), "--max-memory", "2G")
    assert (verdict["verdict"], verdict["message"]) == ("unchecked", message)
    pair(tmp_path / "images", "cell", 3)
    flags = ["--recipe", recipe_file(tmp_path), "-o", tmp_path / "out", "--max-memory", 2000]
    assert message in refusal("batch", tmp_path / "images", *flags)
    assert not (tmp_path / "out").exists()
