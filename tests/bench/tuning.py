"""How well a recipe that `homcert tune` fits to one image finds the synapses of others."""

import json
import runpy
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from measure import BIN, DATA, WORK, Words, launch, row, run_once, table

FITTING_SEEDS = range(1, 11)
SCORING_SEEDS = range(101, 106)


@dataclass
class Marked:
    files: list[Path]
    points: Any  # rows of x and y
    points_file: Path


def marked(name: str, markers: Sequence[Any], points: Any) -> Marked:
    files = [WORK / f"{name}_{i}.npy" for i in range(len(markers))]
    for path, pixels in zip(files, markers, strict=True):
        np.save(path, pixels)
    np.savetxt(WORK / f"{name}.csv", points, "%.2f", ",", header="x,y", comments="")
    return Marked(files, points, WORK / f"{name}.csv")


def tune_command(image: Marked) -> Words:
    return [
        BIN / "homcert",
        "tune",
        *image.files,
        "--points",
        image.points_file,
        "--json",
        "-o",
        WORK / "tuned.json",
    ]


def fit(image: Marked) -> float:
    """Writes WORK/tuned.json, and returns tune's own estimate of its F1."""
    return float(json.loads(launch(tune_command(image))[1].stdout)["f1"])


def centres(image: Marked, tuned: bool = True) -> Any:
    """Of the objects that the checker counts."""
    objects = WORK / "objects.csv"
    recipe: Words = ["--recipe", WORK / "tuned.json"] if tuned else []
    launch(
        [BIN / "homcert", "synapses", *image.files, *recipe, "-o", WORK / "last.hcert", "--objects", objects]
    )
    rows = np.genfromtxt(objects, delimiter=",", names=True, ndmin=1)
    return np.c_[rows["centroid_x"], rows["centroid_y"]]


def simulated_scores(puncta: dict[str, Any]) -> None:
    def simulated(name: str, seed: int) -> Marked:
        *markers, points = puncta["simulate"](name, seed)
        return marked(f"{name}{seed}", markers, points)

    def mean_f1(images: list[Marked], tuned: bool = True) -> float:
        return statistics.fmean(puncta["f1"](image.points, centres(image, tuned)) for image in images)

    title = f"F1 on {len(SCORING_SEEDS)} other images, for each of {len(FITTING_SEEDS)} fitted ones"
    table(title, "pair", "no flags", "tuned, mean", "tuned, worst", "tune's own estimate, mean")
    for name in puncta["STAININGS"]:
        others = [simulated(name, seed) for seed in SCORING_SEEDS]
        estimates, scores = zip(
            *((fit(simulated(name, seed)), mean_f1(others)) for seed in FITTING_SEEDS), strict=True
        )
        row(
            name,
            mean_f1(others, tuned=False),
            statistics.fmean(scores),
            min(scores),
            statistics.fmean(estimates),
        )


def labelled_scores(puncta: dict[str, Any]) -> None:
    folder = DATA / "labelled"
    points = np.loadtxt(folder / "weiler_points.csv", delimiter=",", skiprows=1)
    title = "F1 on the labelled crop: each of its four halves by the recipe of the opposite one"
    table(title, "markers", "no flags", "tuned on the other half", "tune's own estimate, whole crop")
    for names in (["synapsin", "psd95"], ["vglut1", "psd95"], ["synapsin", "vglut1", "psd95"]):
        markers = [np.load(folder / f"weiler_{name}.npy") for name in names]
        whole, scores = marked("whole", markers, points), []
        for axis in (0, 1):
            middle, found = markers[0].shape[1 - axis] // 2, []
            for far in (False, True):
                inside = (points[:, axis] >= middle - 0.5) == far
                halves = [np.split(pixels, [middle], 1 - axis)[far] for pixels in markers]
                fit(marked("half", halves, points[inside] - far * middle * np.eye(2)[axis]))
                objects = centres(whole)
                found.append(objects[(objects[:, axis] >= middle - 0.5) != far])
            scores.append(puncta["f1"](points, np.concatenate(found)))
        row(
            ", ".join(names),
            puncta["f1"](points, centres(whole, tuned=False)),
            statistics.fmean(scores),
            fit(whole),
        )


def tuning_time(puncta: dict[str, Any]) -> None:
    table("Tuning on 1024 × 1024 pixels", "simulation", "markers", "marks", "seconds", "peak MiB")
    for name, count in (("crowded", 2), ("faint", 2), ("crowded", 3)):
        tiles = [puncta["simulate"](name, seed) for seed in range(16)]
        red, green = (np.block([[tiles[4 * y + x][i] for x in range(4)] for y in range(4)]) for i in (0, 1))
        points = np.concatenate(
            [tile[2] + puncta["SIDE"] * np.array([i % 4, i // 4]) for i, tile in enumerate(tiles)]
        )
        markers = [pixels[:1024, :1024] for pixels in (red, green, red // 2 + green // 2)]
        image = marked("large", markers[:count], points[(points < 1023).all(axis=1)])
        timing = run_once(tune_command(image))
        row(name, count, len(image.points), timing.seconds, timing.mebibytes)


def tune() -> None:
    puncta = runpy.run_path(str(DATA.parent / "puncta.py"))
    simulated_scores(puncta)
    labelled_scores(puncta)
    tuning_time(puncta)
