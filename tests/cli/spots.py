"""Tiny images whose counts are known by construction, and a batch run on them."""

import csv
import json

import numpy as np
from programs import plain, run


def spots(count, value=200, slots=12):
    """A row of `count` separate 2 x 2 squares."""
    pixels = np.full((4, 3 * slots), 10, np.uint8)
    for i in range(count):
        pixels[1:3, 3 * i : 3 * i + 2] = value
    return pixels


def left_part(columns):
    mask = np.zeros_like(spots(0))
    mask[:, :columns] = 255
    return mask


def save(path, pixels):
    """As a PGM, whatever its name says."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"P5 %d %d 255\n" % pixels.shape[::-1] + pixels.tobytes())
    return path


def pair(folder, name, count, markers=("_red", "_green")):
    """Two markers that share `count` squares. Red has one more of its own."""
    red, green = (folder / f"{name}{marker}.pgm" for marker in markers)
    return save(red, spots(count + 1)), save(green, spots(count, 150))


def recipe_file(folder, name="recipe.json", **keys):
    path = folder / name
    path.write_text(json.dumps({"threshold": 100} | keys))
    return path


def forge(certificate):
    """Replaces a certificate by one that claims one more object."""
    document = plain(certificate)
    certificate.with_suffix(".plain.json").unlink()
    document["claim"]["betti"][0] += 1
    document["claim"]["count"] += 1
    certificate.write_text(json.dumps(document))


def summary(output):
    with open(output / "summary.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def batch(source, recipe, output, *flags, reports=False):
    """The rows of the summary, which must agree with the exit code."""
    flags = flags if reports else (*flags, "--no-reports")
    result = run("homcert", "batch", source, "--recipe", recipe, "-o", output, *flags)
    assert result.returncode in (0, 1), result.stderr
    rows = summary(output)
    assert result.returncode == int(any(row["verdict"] != "verified" for row in rows))
    for row in rows:
        if row["verdict"] != "verified":
            assert row["message"]
            assert not (row["count"] or row["density"] or row["certificate_sha256"] or row["report"])
    return rows


def counts(rows):
    """None stands for a row that failed."""
    found = {row["image"]: int(row["count"]) if row["count"] else None for row in rows}
    assert len(found) == len(rows)
    return found


def contents(folder):
    """The bytes of each file at any depth, hidden ones too."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
