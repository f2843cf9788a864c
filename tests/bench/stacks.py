"""Memory and time on files of the size that microscopes and scanners make."""

import json
import runpy
import shutil
import struct
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import cc3d
import numpy as np
import tifffile
from grids import LIMESTONE
from large import mirrored_betti
from measure import (
    BIN,
    CERTIFICATE,
    DATA,
    WORK,
    Timing,
    Words,
    in_turns,
    launch,
    require_agreement,
    row,
    run_once,
    table,
)
from scipy import ndimage

THRESHOLDS = (1184, 1632)
RECIPE = ["--channel", "1,2", "--gaussian", "1", "--threshold", ",".join(map(str, THRESHOLDS))]
FOLDER = WORK / "large"
REPORT = FOLDER / "report.html"


@cache
def large() -> dict[str, Any]:
    return runpy.run_path(str(DATA.parent / "large.py"))


@contextmanager
def made(make: Callable[[np.random.Generator, Path], Path]) -> Iterator[Path]:
    """An input, which is too large to keep afterwards."""
    FOLDER.mkdir(exist_ok=True)
    try:
        yield make(np.random.default_rng(1), FOLDER)
    finally:
        shutil.rmtree(FOLDER)


def overlap(markers: Any) -> Any:
    """The mask of RECIPE in one plane. Doubles hold these sums exactly."""
    weights = np.floor(65536 * np.exp(-(np.arange(-4, 5) ** 2) / 2) + 0.5)
    mask = np.ones(markers.shape[1:], bool)
    for marker, threshold in zip(markers, THRESHOLDS, strict=True):
        sums = marker.astype(float)
        for axis in (0, 1):
            ndimage.correlate1d(sums, weights, axis, sums, mode="nearest")
        mask &= sums >= (threshold - 0.5) * weights.sum() ** 2
    return mask


def count_of(pixels: Any) -> int:
    """By SciPy and cc3d, for (channel, y, x) or (z, channel, y, x)."""
    mask = np.stack([overlap(plane) for plane in pixels.reshape(-1, *pixels.shape[-3:])])
    return int(cc3d.connected_components(mask, return_N=True)[1])


def counted(name: str, path: Path, count: int, *flags: str | Path) -> Timing:
    timing = run_once(
        [BIN / "homcert", "synapses", path, *flags, "-o", CERTIFICATE, "--report", REPORT, "--json"]
    )
    require_agreement(name, [json.loads(timing.output)["count"]], [count])
    row(name, path.stat().st_size / 1e6, count, timing.seconds, timing.mebibytes)
    return timing


def bright_scan(random: np.random.Generator, folder: Path) -> Path:
    """The scan's own gain is a whole number, so its pixels overflow and nothing in it is counted."""
    return Path(
        large()["save_calibrated"](folder / "bright.tif", large()["tissue"](random, 16384, 1.0), "CYX")
    )


def frames(random: np.random.Generator, folder: Path) -> Path:
    movie = np.stack([large()["tissue"](random, 1024, 1.0, frame) for frame in range(100)])
    return Path(large()["save_calibrated"](folder / "frames.tif", movie, "TCYX"))


def large_counts() -> None:
    table("Counts in large files", "input", "file MB", "count", "seconds", "peak MiB")
    with made(large()["stack"]) as path:
        count = count_of(tifffile.imread(path))
        counted("stack", path, count, *RECIPE)
        counted("stack, with --curve", path, count, *RECIPE, "--curve")
    for name, make in (("scan", large()["scan"]), ("bright scan", bright_scan)):
        with made(make) as path:
            counted(name, path, count_of(tifffile.imread(path)), *RECIPE)
    with made(frames) as path:
        frame, alone = tifffile.imread(path)[49], FOLDER / "alone.tif"
        counted("frame 50 of 100", path, count_of(frame), *RECIPE, "--frame", "50")
        counted("that frame alone", large()["save_calibrated"](alone, frame, "CYX"), count_of(frame), *RECIPE)


def batch_of(folder: Path, series: int) -> None:
    results = folder.with_name(f"results{series}")
    shutil.rmtree(results, ignore_errors=True)
    launch([BIN / "homcert", "batch", folder, *RECIPE, "-o", results])
    require_agreement("the plate's certificates", [len(list(results.rglob("*.hcert")))], [series])


def plates() -> None:
    table("Ten times the series in one file", "8 series, s", "80 series, s", "ratio")
    with made(large()["plate"]) as many:
        few = large()["plate"](np.random.default_rng(1), FOLDER, 8)
        short, long = in_turns(partial(batch_of, few, 8), partial(batch_of, many, 80), seconds=15)
        row(short, long, long / short)


def plane(random: np.random.Generator, folder: Path) -> Path:
    return Path(large()["save_calibrated"](folder / "plane.tif", large()["tissue"](random, 8192, 1.0), "CYX"))


def many_rois() -> None:
    table("ROIs of 200² in an image of 8192²", "ROIs", "solve + check s", "peak MiB")
    with made(plane) as path:
        mask = overlap(tifffile.imread(path))
        for number in (1, 513):
            corners = [(250 * (i % 32), 250 * (i // 32)) for i in range(number)]
            with zipfile.ZipFile(FOLDER / "rois.zip", "w") as archive:
                for i, (x, y) in enumerate(corners):
                    rectangle = struct.pack(">4sHBx4h", b"Iout", 217, 1, y, x, y + 200, x + 200)
                    archive.writestr(f"{i:03}.roi", rectangle.ljust(64, b"\0"))
            flags: Words = [*RECIPE, "--region", FOLDER / "rois.zip", "-o", CERTIFICATE, "--check", "--json"]
            timing = run_once([BIN / "homcert", "synapses", path, *flags])
            counts = [ndimage.label(mask[y : y + 200, x : x + 200], np.ones((3, 3)))[1] for x, y in corners]
            found = [roi["count"] for roi in json.loads(timing.output)["derived"].get("rois", [])]
            require_agreement("the ROIs", found or [json.loads(timing.output)["count"]], counts)
            row(number, timing.seconds, timing.mebibytes)


def distances() -> None:
    table("The barcode of the rock's distances, 512³", "flags", "bars", "solve + check s", "peak MiB")
    limestone = tifffile.imread(LIMESTONE)
    grains, pores = (
        mirrored_betti(mask) for mask in (limestone == limestone.max(), limestone < limestone.max())
    )
    with made(large()["rock"]) as path:
        for flags, betti in [
            ("", grains),
            ("--max-degree 0", grains[:1]),
            ("--invert", pores),
            ("--invert --stop-at 1", pores),
            ("--invert --stop-at 1 --max-degree 0", pores[:1]),
        ]:
            timing = run_once(
                [BIN / "homcert", "barcode", path, "--distance", *flags.split(), "-o", CERTIFICATE, "--check"]
            )
            verdict = json.loads(
                launch([BIN / "homcert-check", CERTIFICATE, "--at", "1", "--json"])[1].stdout
            )
            require_agreement("the rock", verdict["betti"], betti)
            row(flags or "none", sum(verdict["barcode"]["sizes"]), timing.seconds, timing.mebibytes)


STACK_PARTS = {part.__name__: part for part in (large_counts, plates, many_rois, distances)}
