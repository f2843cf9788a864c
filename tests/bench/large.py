"""Time and memory as masks grow."""

import itertools
import statistics
from typing import Any

import numpy as np
from grids import LIMESTONE, expected_betti, mask_file, workloads
from measure import BIN, CERTIFICATE, WORK, Job, figure, in_turns, require_agreement, row, run_once, table
from scipy import ndimage


def growth() -> None:
    table("Ten times the pixels", "from", "to", "form", "solve + check s", "ratio", "peak MiB", "ratio")
    for *names, form in [
        ("blobs-648", "blobs-2048", "explicit"),
        ("blobs-648", "blobs-2048", "auto"),
        ("blobs-2048", "blobs-6476", "compact"),
        ("foam-192", "foam-414", "compact"),
    ]:
        jobs = [Job(["solve", mask_file(name), "--form", form]) for name in names]
        less, more = (max(job.mebibytes(expected_betti(name))) for name, job in zip(names, jobs, strict=True))
        short, long = in_turns(*jobs, seconds=8)
        times = f"{figure(short)} to {figure(long)}"
        row(*names, form, times, long / short, f"{less:.0f} to {more:.0f}", more / less)


def mirrored_pieces(labels: Any, count: int) -> Any:
    """How many pieces each label becomes: each of the three mirrors that it does not touch doubles it."""
    copies = np.full(count + 1, 8)
    for axis in range(3):
        copies[np.unique(labels.take(-1, axis))] //= 2
    return copies[1:]


def mirrored_betti(mask: Any) -> list[int]:
    """Those of a volume that is mirrored in the far end of each axis, found without making it."""
    pieces = mirrored_pieces(*ndimage.label(mask, np.ones((3, 3, 3)))).sum()
    enclosed = mirrored_pieces(*ndimage.label(~np.pad(mask, (1, 0))))[1:].sum()  # the first is the outside
    euler = 0
    for cut in itertools.product((slice(None), -1), repeat=3):  # by inclusion and exclusion
        mirrors = cut.count(-1)
        euler += (-1) ** mirrors * 2 ** (3 - mirrors) * workloads()["euler"](np.asarray(mask[cut]))
    return [int(pieces), int(pieces + enclosed - euler), int(enclosed)]


def scale() -> None:
    table("Large volumes", "mask", "solve + check s", "ns a voxel", "/ foam-192", "solver MiB", "checker MiB")
    half = np.load(mask_file("foam-512"))
    largest = WORK / "foam-1024.npy"
    volumes = {side: (mask_file(f"foam-{side}"), expected_betti(f"foam-{side}")) for side in (192, 512)}
    volumes[1024] = (largest, mirrored_betti(half.astype(bool)))
    try:
        np.save(largest, np.pad(half, (0, 512), "symmetric"))
        jobs = [Job(["solve", path]) for path, _ in volumes.values()]
        peaks = [job.mebibytes(betti) for job, (_, betti) in zip(jobs, volumes.values(), strict=True)]
        # The sizes take turns, so that a slow spell of the machine does not fall on one alone.
        rounds = [[in_turns(job, seconds=2)[0] for job in jobs] for _ in range(3)]
        times = list(map(statistics.median, zip(*rounds, strict=True)))
        rates = [1e9 * seconds / side**3 for side, seconds in zip(volumes, times, strict=True)]
        for side, seconds, rate, peak in zip(volumes, times, rates, peaks, strict=True):
            row(f"foam-{side}", seconds, rate, rate / rates[0], *peak)
    finally:
        largest.unlink(missing_ok=True)


def generators() -> None:
    table("Generators", "mask", "generators", "seconds", "peak MiB")
    for name, flags in [("limestone, its grains", []), ("limestone, its pores", ["--invert"])]:
        betti = Job(["solve", LIMESTONE, *flags])()["betti"]
        shown = run_once([BIN / "homcert", "show", CERTIFICATE, "--generators"])
        require_agreement(name, betti, [shown.output.count(f"H{k} generator") for k in range(3)])
        row(name, sum(betti), shown.seconds, shown.mebibytes)
