"""Looks inside a recipe, through the dump-segmentation program."""

import json
import subprocess
from dataclasses import dataclass

import numpy as np
from programs import BIN


@dataclass
class Segmentation:
    derived: dict
    mask: np.ndarray
    samples: bytes

    def filtered(self, dtype):
        return np.frombuffer(self.samples, dtype).reshape(self.mask.shape)


def saved(folder, image, name="image.npy"):
    np.save(folder / name, image)
    return folder / name


def run_recipe(folder, images, recipe):
    paths = [
        saved(folder, image, f"marker{i}.npy") if isinstance(image, np.ndarray) else image
        for i, image in enumerate(images)
    ]
    (folder / "recipe.json").write_text(json.dumps(recipe, default=str))
    command = [BIN / "dump-segmentation", folder / "recipe.json", *paths]
    return subprocess.run(command, capture_output=True, timeout=600)


def segmentation(folder, *images, **recipe):
    """Follows a recipe on arrays or files."""
    result = run_recipe(folder, images, recipe)
    assert result.returncode == 0, result.stderr
    line, rest = result.stdout.split(b"\n", 1)
    derived = json.loads(line)
    size = np.prod(derived["shape"])
    return Segmentation(derived, np.frombuffer(rest[:size], bool).reshape(derived["shape"]), rest[size:])


def complaint(folder, *images, **recipe):
    """The one line with which a recipe is refused."""
    result = run_recipe(folder, images, recipe)
    assert result.returncode == 2, result.stderr
    assert result.stderr.count(b"\n") == 1
    return result.stderr.decode()
