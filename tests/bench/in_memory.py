"""The Python package beside GUDHI and CubicalRipser: all are called in this process, on the same array."""

import statistics
import sys
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from barcode_peers import cubical_ripser, digest, gudhi, pixels_of
from barcodes import IMAGES, REAL, VOLUMES, grey_file
from measure import WORK, row, table


def package() -> Any:
    """`./run bench` installs the wheel here."""
    sys.path.insert(0, str(WORK / "package"))
    import homcert

    warnings.simplefilter("ignore", homcert.CountWarning)
    return homcert


def milliseconds(call: Callable[[], Any]) -> float:
    """The median of five rounds, each of at least 0.2 s; or one call, if that takes seconds."""
    timer = timeit.Timer(call)
    number, seconds = timer.autorange()
    return 1000 * (seconds if seconds > 5 else statistics.median(timer.repeat(5, number))) / number


def small_images() -> dict[str, Any]:
    tissue = pixels_of(REAL["invivo_1-3_green"])[500:528, 500:528].copy()
    return {"tissue, 28²": tissue, "noise, 28²": np.random.default_rng(1).random((28, 28))}


def python() -> None:
    homcert = package()
    headings = ["homcert ms", "gudhi ms", "ratio", "cripser ms", "ratio"]
    table("Barcodes from Python, check included", "input", *headings)
    for name, image in (
        small_images() | {name: pixels_of(grey_file(name)) for name in IMAGES + VOLUMES}
    ).items():
        diagrams = homcert.barcode(image).diagrams
        ours = milliseconds(partial(homcert.barcode, image))
        cells: list[float] = []
        for tool in (gudhi, cubical_ripser):
            call, by_degree = tool(-image.astype(float))
            if list(map(digest, [*by_degree(call()), np.empty(0)])) != list(map(digest, diagrams)):
                sys.exit(f"{name}: {tool.__name__} finds other bars")
            theirs = milliseconds(call)
            cells += [theirs, ours / theirs]
        row(name, ours, *cells)

    table("Other calls on 28² pixels, in ms", "input", "homology", "homology, explicit", "synapses")
    for name, image in small_images().items():
        level = float(np.median(image))
        calls = [partial(homcert.homology, image >= level, form=form) for form in ("compact", "explicit")]
        calls.append(partial(homcert.synapses, image, image.T.copy(), threshold=level))
        row(name, *map(milliseconds, calls))
