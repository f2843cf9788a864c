"""tune and batch."""

from __future__ import annotations

import csv
import json
import os
import pathlib
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ._checking import Limits, thread_count, whole_number
from ._errors import InputError, sentences, warn_of
from ._recipe import GATES, GivenRecipe, flag_text, recipe_of, settled
from ._recipe_keys import RecipeKeys
from ._result import Result
from ._solving import homology
from ._sources import Path, is_path, path_bytes, region_of, sources_of
from ._worker import as_file, ask, path_if_given, recipe_members

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Tuning:
    """A recipe fitted to your marks."""

    recipe: dict[str, Any]
    """For the keyword `recipe` of the other functions."""
    result: Result | None
    """The verified count of the marked image by that recipe. For those of a manifest, run `batch`."""
    scores: dict[str, Any]
    """precision, recall, f1 and f1_interval on marks that were left out: estimates, which no proof covers."""
    kept: str = "search"
    """Which of the next two `recipe` is: "current", unless the "search" found a better one."""
    current: dict[str, Any] | None = None
    """The scores and the `recipe` that the fit had to beat."""
    search: dict[str, Any] | None = None
    """The fit's `recipe`, and its scores on marks that were left out. None if all thresholds were given."""


@dataclass(frozen=True)
class Batch:
    """The results of a batch. Only a row whose verdict is "verified" has a count."""

    folder: pathlib.Path
    """It has index.html, summary.csv, the certificates and the reports."""
    rows: list[dict[str, Any]] = field(repr=False)
    """Those of summary.csv, for `pandas.DataFrame`."""
    comparisons: list[dict[str, Any]] = field(default_factory=list, repr=False)
    """Those of comparison.csv, if there are several groups."""


def points_file(points: Any, folder: str) -> str:
    if is_path(points):
        return os.fsdecode(path_bytes(points))
    places = np.asarray(points)
    if places.ndim != 2 or places.shape[1] not in (2, 3) or places.dtype.kind not in "iuf":
        raise InputError("`points` must be a path, or an array with a row (y, x) or (z, y, x) for each mark")
    path = os.path.join(folder, "points.csv")
    header = ",".join("xyz"[: places.shape[1]])
    np.savetxt(path, places[:, ::-1], fmt="%.17g", delimiter=",", header=header, comments="")
    return os.fsdecode(path_bytes(path))


def recipe_file(recipe: GivenRecipe, folder: str) -> str:
    if isinstance(recipe, str | os.PathLike):
        return os.fsdecode(path_bytes(recipe))
    path = os.path.join(folder, "current.json")
    pathlib.Path(path).write_text(json.dumps(settled(recipe_of(recipe, {}))), encoding="utf-8")
    return os.fsdecode(path_bytes(path))


def tune(
    *markers: Any,
    points: Any = None,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    current: GivenRecipe | None = None,
    tolerance: float | None = None,
    counter: int | None = None,
    points_unit: str | None = None,
    output: Path | None = None,
    report: Path | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    max_work: int | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    **keys: Unpack[RecipeKeys],
) -> Tuning:
    """Fits filters and thresholds to the synapses that you marked, and counts with them.

    `points` is a file of marks, or an array of (y, x) or (z, y, x), as a napari points layer has them.
    To fit several images at once, give only a CSV manifest with a column `points`.
    `region` is the part that you marked, if not all. A step that you give as a keyword stays as it is.
    The `current` recipe is kept unless the fit is better. By default it is the one that `output` replaces,
    or your keywords with automatic thresholds.
    `output` saves the recipe, and `report` writes a page of the found, missed and extra synapses.
    The limits are those of `check`, for the count.
    """
    if not markers:
        raise TypeError("give an array or a path for each marker")
    with tempfile.TemporaryDirectory() as folder:
        marked = region_of(region)
        request = {
            "inputs": [as_file(source, folder) for source in sources_of(markers)],
            **recipe_members(recipe_of(recipe, {**keys, "region": marked and as_file(marked, folder)})),
            "points": None if points is None else points_file(points, folder),
            "current": None if current is None else recipe_file(current, folder),
            "points_unit": None if points_unit is None else str(points_unit),
            "tolerance": None if tolerance is None else flag_text("tolerance", tolerance),
            "counter": None if counter is None else whole_number("counter", counter, 0, 2**32),
            "output": path_if_given(output) or path_bytes(os.path.join(folder, "recipe.json")),
            "report": path_if_given(report),
            "overwrite": bool(overwrite),
            "threads": thread_count(threads) or None,
            "scratch": path_bytes(folder + os.sep),
        }
        found = ask("tune", request)
    warn_of(sentences(found["warning_codes"]), 1)
    scores = {key: found[key] for key in ("precision", "recall", "f1", "f1_interval")}
    contest = {key: found[key] for key in ("kept", "current", "search")}
    if points is None:
        return Tuning(found["recipe"], None, scores, **contest)
    # The fitted recipe leaves out the region, and the keys that belong to it.
    given = settled(recipe_of(recipe, keys))
    of_region: dict[str, Any] = {
        key: given[key] for key in ("region", "width", "region_planes", *GATES) if key in given
    }
    result = homology(
        *markers,
        region=region,
        recipe={**found["recipe"], **of_region},
        form="auto",
        threads=threads,
        max_work=max_work,
        timeout=timeout,
        max_memory=max_memory,
    )
    return Tuning(found["recipe"], result, scores, **contest)


def cell_value(column: str, text: str) -> Any:
    if not text:
        return None
    if re.fullmatch(r"count|series|chance|circle_pairs|density|extent|thresholds|(puncta|bars)_\d", column):
        return json.loads(text)
    return re.sub(r"""((?:^|;)[ "]*)'(?=[-=+@])""", r"\1", text)  # the apostrophe is for spreadsheets


def batch(
    images: Path,
    output: Path,
    *,
    recipe: GivenRecipe | None = None,
    region: Path | None = None,
    pattern: str | Sequence[str] | None = None,
    exclude: str | Sequence[str] = (),
    reference: str | None = None,
    own_regions: bool = False,
    same_region: bool = False,
    objects: bool = False,
    labels: bool = False,
    barcode: bool = False,
    bars: bool = False,
    reports: bool = True,
    project_every: int | None = None,
    sensitivity: bool = True,
    ring: str | None = None,
    overwrite: bool = False,
    max_work: int | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    **keys: Unpack[RecipeKeys],
) -> Batch:
    """Counts, checks and reports each image of a folder or a CSV manifest, into the folder `output`.

    The keywords are the flags of `homcert batch`. An image that fails does not stop the others: its row has
    no count, and a `CountWarning` names it. A second run resumes. If that verifies no image at all, it
    raises `InputError` and leaves the earlier results as they were.
    """
    if ring not in (None, "Z2"):
        raise InputError(f'a batch counts over "Z2", not {ring!r}')
    switches = {"own_regions": own_regions, "same_region": same_region, "overwrite": overwrite}
    switches |= {"sensitivity": sensitivity}
    switches |= {"reports": reports, "objects": objects, "labels": labels, "bars": bars}
    path = None if region is None else os.fsdecode(path_bytes(region))
    request = {
        "inputs": [path_bytes(images)],
        "output": path_bytes(output),
        **recipe_members(recipe_of(recipe, {**keys, "region": path, "barcode": bool(barcode) or None})),
        "pattern": None if pattern is None else flag_text("pattern", pattern),
        "excluded": [
            flag_text("exclude", glob) for glob in ([exclude] if isinstance(exclude, str) else exclude)
        ],
        "reference": None if reference is None else flag_text("reference", reference),
        "project_every": None
        if project_every is None
        else whole_number("project_every", project_every, 1, 2**32),
        **{name: bool(value) for name, value in switches.items()},
        **Limits(max_work, timeout, max_memory).for_worker(),
        "threads": thread_count(threads) or None,
    }
    done = ask("batch", request)
    with open(
        os.path.join(output, "summary.csv"), encoding="utf-8-sig", errors="replace", newline=""
    ) as file:
        rows = [{key: cell_value(key, text) for key, text in row.items()} for row in csv.DictReader(file)]
    for row in done["rows"]:
        if remarks := sentences(row["warning_codes"]):
            warn_of([f"{row['name']} ({row['verdict']}): {' '.join(remarks)}"], 1)
    if "set_aside" in done:
        warn_of([f"Earlier files were set aside in {pathlib.Path(done['set_aside'])}"], 1)
    return Batch(pathlib.Path(output), rows, done["comparisons"])
