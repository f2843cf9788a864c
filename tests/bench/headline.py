"""Solve plus check on inputs where starting a program is nothing, beside the fastest tool without proof."""

import statistics
from functools import partial

import barcode_peers
import numpy as np
from barcodes import grey_file, verified_bars
from grids import expected_betti, mask_file, workloads
from labelling import betti_by_labelling
from measure import CERTIFICATE, WORK, Job, in_turns, require_agreement, row, table
from stacks import large


def large_masks() -> None:
    table("Large masks beside labelling", "mask", "cc3d s", "homcert s", "ratio")
    ratios = []
    for name in workloads()["LARGE_SET"]:
        job = Job(["solve", mask_file(name)])
        peer = partial(betti_by_labelling, np.load(mask_file(name)).astype(bool))
        require_agreement(name, job()["betti"], peer())
        require_agreement(name, expected_betti(name), peer())
        theirs, ours = in_turns(peer, job, seconds=6)
        ratios.append(ours / theirs)
        row(name, theirs, ours, ratios[-1])
    row("geometric mean", "", "", statistics.geometric_mean(ratios))


def large_barcodes() -> None:
    table("Large barcodes beside gudhi", "image", "bars", "gudhi s", "homcert s", "ratio")
    tissue = WORK / "tissue-4096.npy"
    np.save(tissue, large()["tissue"](np.random.default_rng(1), 4096)[1])
    ratios = []
    for path in [*map(grey_file, workloads()["LARGE_GREY_SET"]), tissue]:
        job = Job(["barcode", path])
        peer, by_degree = barcode_peers.gudhi(-np.load(path).astype(float))
        sizes = job()["barcode"]["sizes"]
        if verified_bars(CERTIFICATE)[:2] != list(map(barcode_peers.digest, by_degree(peer()))):
            raise SystemExit(f"{path.name}: gudhi finds other bars")
        theirs, ours = in_turns(peer, job, seconds=6)
        ratios.append(ours / theirs)
        row(path.stem, sum(sizes), theirs, ours, ratios[-1])
    row("geometric mean", "", "", "", statistics.geometric_mean(ratios))
