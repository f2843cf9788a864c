"""Work whose results must be the same on every system. Each function makes its inputs in the working folder,
and returns commands of homcert that write to `out`."""

import shutil
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image
from programs import ROOT
from scipy import ndimage


def noise(seed, shape=(70, 90)):
    return ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 1.5)


def counted(number, command, *words):
    out = f"out/{number}"
    return [command, *words, "-o", f"{out}.hcert", "--report", f"{out}.html"]


def floating_point_filters():
    filters = ["--gaussian=1.3", "--median=2", "--top-hat=4", "--rolling-ball=6", "--dog=1.2"]
    filters += ["--protocol=synbot --threshold=60", "--invert --curve", "--threshold=90% --ring=Z"]
    jobs = []
    for name, scale in [("f4", 1), ("f8", 1e-7), ("u2", 2e4)]:
        pair = np.stack([noise(1), noise(2)]) * scale + scale
        if name != "u2":
            pair[0, 5, 5:8] = [np.nan, np.inf, -np.inf] if name == "f8" else 0
        tifffile.imwrite(f"{name}.tif", pair.astype(name), metadata={"axes": "CYX"})
        for flags in filters if name != "f8" else filters[-2:]:
            words = [f"{name}.tif", "--channel=1,2", *flags.split(), f"--objects=out/{len(jobs)}.csv"]
            jobs.append(counted(len(jobs), "synapses", *words))
    return jobs


def barcodes():
    """Whole levels often fall midway between two places of an axis, where the last bit decides."""
    jobs = []
    for seed in range(24):
        pixels = np.random.default_rng(seed).integers(0, 12 + 7 * seed, (24, 24))
        np.save(f"{seed}.npy", pixels / 10 if seed % 3 == 0 else pixels.astype(np.uint8))
        jobs.append(counted(seed, "barcode", f"{seed}.npy", "--prominence=1", f"--objects=out/{seed}.csv"))
    return jobs


def batch_with_statistics():
    shutil.copytree(ROOT / "samples/study", "study")
    shutil.copy(ROOT / "samples/neuron/neuron.json", ".")
    return [["batch", "study/list.csv", "--recipe=neuron.json", "--objects", "-o", "out/batch"]]


def compressions():
    grey = (noise(3) * 300 + 128).clip(0, 255).astype(np.uint8)
    names = []
    for codec in ("lzw", "packbits", "zlib", "zstd", "lzma", "lerc", "jpeg", "webp"):
        names.append(f"{codec}.tif")
        tifffile.imwrite(names[-1], np.dstack([grey] * 3), compression=codec)
    for name in ("plain.png", "plain.jpg"):
        Image.fromarray(np.dstack([grey, grey[::-1], grey])).save(name)
        names.append(name)
    return [counted(name, "solve", name, "--channel=1") for name in names]


ALL = [floating_point_filters, barcodes, batch_with_statistics, compressions]


def frozen_pages():
    """Each folder of a release, with its pages and batches. Their sources are in its `images`."""

    def names_in(folder, *patterns):
        found = [path.relative_to(folder) for pattern in patterns for path in sorted(folder.glob(pattern))]
        return [path for path in found if path.name != "tuning.html"]

    second = ROOT / "tests/second_release"
    for name in ("narrow", "warnings"):
        shutil.unpack_archive(second / f"{name}.tar.xz")
    return [
        (ROOT / "tests/first_release", ["report.html", "out"]),
        (second, names_in(second, "results/*.html", "batches/*")),
        ("narrow", ["a.html", "batch"]),
        ("warnings", names_in(Path("warnings"), "reports/*.html", "batches/*")),
    ]
