"""Inputs, and their answers by other tools."""

import json
import os
import subprocess
from pathlib import Path

import gudhi
import numpy as np
import pytest
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "samples" / "neuron"
DATA = Path(os.environ.get("HOMCERT_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the outside test data is missing")

TRIANGLES = (124, 126, 134, 135, 156, 235, 236, 245, 346, 456)
PROJECTIVE_PLANE = [list(map(int, str(digits))) for digits in TRIANGLES]


def grey(shape, seed=0):
    """Whole numbers from 0 to 100, which every numeric type can hold."""
    smooth = ndimage.gaussian_filter(np.random.default_rng(seed).random(shape), 1.2)
    return np.round(100 * (smooth - smooth.min()) / np.ptp(smooth)).astype(np.uint8)


def labelled(mask):
    return ndimage.label(mask, np.ones((3,) * mask.ndim))


def betti(mask):
    cubes = gudhi.CubicalComplex(top_dimensional_cells=np.where(mask, 0.0, 1.0))
    cubes.compute_persistence(2)
    return (cubes.persistent_betti_numbers(0.5, 0.5) + [0])[: mask.ndim + 1]


def rows(bars):
    return sorted(map(tuple, np.reshape(bars, (-1, 2)).tolist()))


def sublevel_bars(image):
    cubes = gudhi.CubicalComplex(top_dimensional_cells=image.astype(float))
    cubes.compute_persistence(2)
    return [rows(cubes.persistence_intervals_in_dimension(k)) for k in range(image.ndim + 1)]


def program(*words, cwd=None):
    """Runs a program that the package installed."""
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, cwd=cwd)


def verdict_of(*arguments):
    return json.loads(program("homcert-check", "--json", *arguments).stdout)
