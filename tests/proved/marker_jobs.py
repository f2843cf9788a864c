"""Random markers with a recipe that the proved checker covers, and small changes to both."""

import copy
import json

import numpy as np
from programs import homcert
from scipy import ndimage

RADII = [0, 1, 1.4, 2**0.5, 3**0.5, 2, 2.3]
SWITCH = [False, True]
OF_BOTH = {"invert": SWITCH, "connectivity": ["full", "face"], "threshold": [3, 4, 4.5, 5, 6]}
OF_MASKS = {
    "punctum_min_size": [0, 2, 3],
    "punctum_max_size": [0, 8, 30],
    "exclude_edges": SWITCH,
    "exclude_border": SWITCH,
    "fill_holes": SWITCH,
    "grow": RADII,
    "min_size": [0, 2],
}
OF_BARCODES = {"prominence": [0, 2, 30], "stop_at": [4, 5.5, 100]}
FOR_EACH_MARKER = {"threshold", "punctum_min_size", "punctum_max_size", "grow"}


class Job:
    def __init__(self, rng, folder):
        self.folder, self.is_barcode = folder, rng.random() < 0.2
        shape = rng.choice([(9, 11), (12, 13), (4, 5, 6)])
        self.markers = [f"marker{i}" for i in range(rng.choice([1, 2, 2, 3]))]
        self.planes = {name: self.plane(rng, shape) for name in self.markers}
        self.choices = OF_BOTH | (OF_BARCODES if self.is_barcode else OF_MASKS)
        if rng.random() < 0.3:
            self.planes["region"] = self.plane(rng, rng.choice([shape, shape[-2:]])) // rng.choice([2, 3])
        for gate, levels in {"within": [4, 6], "outside": [7, 9]}.items():
            if rng.random() < 0.25:
                self.planes[gate] = self.plane(rng, rng.choice([shape, shape[-2:]]))
                self.choices |= {f"{gate}_threshold": levels, f"{gate}_margin": RADII}
        self.recipe = {}
        for key in self.choices:
            if key.endswith("threshold") or rng.random() < 0.4:
                self.choose(rng, key)

    @staticmethod
    def plane(rng, shape):
        """Values from 0 to 9, in patches."""
        noise = np.random.default_rng(rng.randrange(10**6)).random(shape)
        smooth = ndimage.gaussian_filter(noise, rng.choice([0, 0.6, 1]))
        return (smooth.argsort(axis=None).argsort().reshape(shape) * 10 // smooth.size).astype(np.uint8)

    def choose(self, rng, key):
        is_list = key in FOR_EACH_MARKER and rng.random() < 0.5
        values = [rng.choice(self.choices[key]) for _ in self.markers]
        self.recipe[key] = values if is_list else values[0]

    def changed(self, rng):
        job = copy.deepcopy(self)
        if rng.random() < 0.5:
            key = rng.choice(
                [key for key in self.choices if key not in ("min_size", "prominence", "connectivity")]
            )
            while job.recipe.get(key) == self.recipe.get(key):
                job.choose(rng, key)
        else:
            pixels = rng.choice(list(job.planes.values())).reshape(-1)
            for at in rng.sample(range(pixels.size), rng.choice([1, 3, 10])):
                pixels[at] = (pixels[at] + rng.choice([1, 5, 9])) % 10
        return job

    def path(self, name):
        return self.folder / f"{name}.npy"

    def flags(self, flag_of):
        return [word for name in self.planes for word in (flag_of(name), self.path(name))]

    def plane_flags(self):
        return self.flags(lambda name: "--marker" if name in self.markers else f"--{name}")

    def checker_flags(self):
        return [*self.flags(lambda _: "--source"), *["--bars"] * self.is_barcode]

    def solve(self):
        """Writes the files, and returns the plain certificate."""
        self.folder.mkdir(exist_ok=True)
        for name, pixels in self.planes.items():
            np.save(self.path(name), pixels)
        (self.folder / "recipe.json").write_text(json.dumps(self.recipe))
        command = "barcode" if self.is_barcode else "solve" if len(self.markers) == 1 else "synapses"
        files = [word for word in self.plane_flags() if word != "--marker"]
        options = ["--recipe", self.folder / "recipe.json", "--form", "compact", "--threads", "1"]
        homcert(command, *files, *options, "-o", self.folder / "c.json")
        return json.loads((self.folder / "c.json").read_text())
