"""Honest solves of a different job, checked under the pins of a first one.

A forger need not edit a certificate: the real solver will make one for any roles, order or settings.
The promise is that a pinned recipe and pinned sources admit one result only.
"""

import json
import random
import struct
import subprocess
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from reference.codec import Document
from reference.subjects import PROJECTIVE_PLANE
from reference.verdicts import failed, results, verdicts_on

SHAPE = (7, 8)
GREY = ["a.pgm", "b.pgm", "c.pgm"]
DRAWN = ["mask.pgm", "ones.pgm", "labels.pgm", "box.roi"]
RINGS = ["Z2", "Z3", "Z"]
# For each key: values to try, the first of which is its default spelt out.
IMAGE_KEYS: dict[str, list[Any]] = {
    "threshold": ["otsu", 1, 100, [100, 100], [60, 140], [140, 60], [60, 100, 140], "50%"],
    "connectivity": ["full", "face"],
    "min_size": [1, 2],
    "max_size": [2**64 - 1, 3],
    "invert": [False, True],
    "triangulate": [False, True],
    "project": ["none", "max"],
    "median": [0, 1, [1, 0], [0, 1]],
    "gaussian": [0, 0.6],
    "rolling_ball": [0, 2],
    "punctum_min_size": [0, 2, [3, 1]],
    "exclude_edges": [False, True],
    "fill_holes": [False, True],
    "exclude_border": [False, True],
    "grow": [0, 1, [1.5, 0]],
    "circles": [False, True],
    "names": [["a", "b"], ["b", "a"]],
    "within": [False, True, 1, 2],
    "within_threshold": ["otsu", 60],
    "within_margin": [0, 1],
    "outside": [False, True, 1, 2],
    "outside_threshold": ["otsu", 170],
    "outside_margin": [0, 1],
    "z_range": ["1-1", "1-2", "2-2"],
    "pixel_size": [0.5, [0.5, 0.25]],
    "barcode": [False, True],
    "prominence": [0, 40, 40.5, 90],
    "distance": [False, True],
    "max_degree": [63, 0, 1],
    "stop_at": [-1000, -1, 1, 100],
}
BARCODE_KEYS = ["barcode", "prominence", "distance", "max_degree", "stop_at"]
# Files that need keys of their own, the values with which they can be read, and others.
CHOICES: dict[str, dict[str, list[Any]]] = {
    "movie.tif": {"channel": [1, 2, [1, 2], [2, 1], [1, 1]], "frame": [1, 2]},
    "series.ome.tif": {"series": [1, 2], "channel": [1, 2, [1, 2]]},
    "pages.tif": {"axes": ["ZYX", "TYX", "CYX"], "frame": [1, 2], "channel": [1, 2]},
}
TEXTS = [("plane.facets",), ("d1.sms", "d2.sms"), ("d1.sms",), ("grid.txt",)]


@dataclass(frozen=True)
class Job:
    data: tuple[str, ...]
    region: str | None = None
    recipe: Document = field(default_factory=dict)
    ring: str = "Z2"

    def is_barcode(self) -> bool:
        return any(self.recipe.get(key, False) is not False for key in BARCODE_KEYS)


def write_files(folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)

    def noise(*sides: int) -> Any:
        return rng.integers(0, 200, (*sides, *SHAPE), "u1")

    pictures = {name: noise() for name in GREY}
    pictures |= {"mask.pgm": 255 * (noise() > 60), "ones.pgm": noise() > 40}
    pictures["labels.pgm"] = np.repeat(noise()[:, :2] % 4, 4, axis=1)
    for name, pixels in pictures.items():
        (folder / name).write_bytes(b"P5 8 7 255\n" + pixels.astype("u1").tobytes())
    (folder / "box.roi").write_bytes(struct.pack(">4sHBx4h", b"Iout", 217, 1, 1, 0, 6, 5).ljust(64, b"\0"))
    tifffile.imwrite(folder / "movie.tif", noise(2, 2), imagej=True, metadata={"axes": "TCYX"})
    tifffile.imwrite(folder / "pages.tif", noise(2), metadata=None)
    with tifffile.TiffWriter(folder / "series.ome.tif") as writer:
        for _ in range(2):
            writer.write(noise(2), metadata={"axes": "CYX"})
    (folder / "plane.facets").write_text("".join(" ".join(map(str, f)) + "\n" for f in PROJECTIVE_PLANE))
    (folder / "d1.sms").write_text("2 3 M\n1 1 3\n0 0 0\n")
    (folder / "d2.sms").write_text("3 2 M\n2 2 2\n0 0 0\n")
    (folder / "grid.txt").write_text("2\n3\n3\n" + "".join(f"{value}\n" for value in noise().flat[:9]))


def first_job(rng: random.Random) -> Job:
    ring, kind = rng.choice(RINGS), rng.random()
    if kind < 0.1:
        return Job(rng.choice(TEXTS), ring=ring)
    recipe = {key: rng.choice(IMAGE_KEYS[key]) for key in rng.sample(list(IMAGE_KEYS), rng.randrange(3))}
    if kind < 0.35:
        data = (rng.choice(list(CHOICES)),)
        recipe |= {key: rng.choice(values) for key, values in CHOICES[data[0]].items()}
    else:
        data = tuple(rng.choices(GREY * 3 + DRAWN[:3], k=rng.choice([1, 2, 2, 3])))
    if rng.random() < 0.2:
        gate = rng.choice(["within", "outside"])
        recipe |= {gate: True, f"{gate}_margin": rng.choice([0, 1])}
        data += (rng.choice(GREY + DRAWN[:1]),)
    if rng.random() < 0.25:
        key = rng.choice(BARCODE_KEYS)
        recipe[key], ring = rng.choice(IMAGE_KEYS[key][1:]), rng.choice(RINGS[:2])
    return Job(data, rng.choice([None, None, GREY[2], *DRAWN]), recipe, ring)


def recast(job: Job, rng: random.Random) -> Job:
    """The same files, in other roles, orders and numbers."""
    files = [*job.data, *([job.region] if job.region else [])]
    cast = rng.sample(files, len(files)) if rng.random() < 0.6 else rng.choices(files, k=rng.randint(1, 4))
    if rng.random() < 0.3:
        cast.insert(rng.randrange(len(cast) + 1), rng.choice(files))
    has_region = (job.region is not None) != (rng.random() < 0.15) and len(cast) > 1
    return replace(
        job, data=tuple(cast[:-1] if has_region else cast), region=cast[-1] if has_region else None
    )


def other_job(job: Job, rng: random.Random) -> Job:
    keys = {**IMAGE_KEYS, "transpose": [False, True]}
    own = CHOICES.get(job.data[0], {})
    for _ in range(rng.choice([1, 1, 2, 3])):
        change = rng.random()
        if change < 0.5:
            job = recast(job, rng)
        elif change < 0.6:
            job = replace(job, ring=rng.choice(RINGS))
        elif change < 0.68:
            key = rng.choice(BARCODE_KEYS)
            job = replace(job, recipe={**job.recipe, key: rng.choice(IMAGE_KEYS[key])})
        elif change < 0.76 and job.recipe:
            dropped = rng.choice(list(job.recipe))
            job = replace(job, recipe={key: value for key, value in job.recipe.items() if key != dropped})
        else:
            key, values = rng.choice(list((own if own and change < 0.9 else keys).items()))
            job = replace(job, recipe={**job.recipe, key: rng.choice(values)})
    return job


def disguises(certificate: Document, first: Document, rng: random.Random) -> Iterator[Document]:
    """As it was solved; in another version; with a default spelt out; and claiming to be the first job."""
    yield certificate
    yield {**certificate, "version": 1 if certificate["version"] > 1 else 2}
    key = rng.choice(list(IMAGE_KEYS))
    yield {**certificate, "version": 3, "recipe": {key: IMAGE_KEYS[key][0], **certificate.get("recipe", {})}}
    yield {**certificate, **{key: first[key] for key in ("version", "recipe") if key in first}}


def result(verdict: Document) -> str:
    summary = [verdict.get("barcode", {}).get(key) for key in ("order", "sizes", "max_degree", "stop_at")]
    return json.dumps([results(verdict), verdict.get("densities"), summary], sort_keys=True)


def figures(verdicts: list[Document]) -> set[str]:
    """The chance levels and puncta of those that do not warn of open roles."""
    found = (verdict["derived"] for verdict in verdicts if "derived" in verdict)
    sure = (derived for derived in found if "in other roles" not in str(derived.get("warnings")))
    return {f"{derived.get('chance')} {derived.get('puncta')}" for derived in sure}


class Trial:
    def __init__(self, programs: Path, scratch: Path) -> None:
        self.programs, self.scratch = programs, scratch
        self.jobs = 0
        self.outcomes: Counter[str] = Counter()
        self.faults: list[str] = []

    def solve(self, job: Job) -> Document | None:
        (self.scratch / "job.json").write_text(json.dumps({**job.recipe, "region": job.region}))
        command = [
            str(self.programs / "homcert"),
            "barcode" if job.is_barcode() else "solve",
            *job.data,
            "--recipe",
            "job.json",
            "--ring",
            job.ring,
        ]
        command += ["--form", "compact", "--threads", "1", "-o", "solved.json"]
        code = subprocess.run(command, cwd=self.scratch, capture_output=True, timeout=600).returncode
        assert code in (0, 2), job
        return None if code else json.loads((self.scratch / "solved.json").read_text())

    def pins(self, job: Job, rng: random.Random) -> tuple[list[str], bool]:
        """One of the honest commands for this job, and whether it says which file is the region."""
        sources, flags, recipe = list(job.data), [], dict(job.recipe)
        way = rng.choice(["flag", "flag and key", "path", "any"]) if job.region else "none"
        if job.region and way.startswith("flag"):
            flags = ["--region", job.region]
        elif job.region:
            sources.insert(rng.randrange(len(sources) + 1), job.region)
        recipe["region"] = {"flag and key": True, "any": True, "path": job.region}.get(way)
        if job.is_barcode() and rng.random() < 0.7:
            flags.append("--bars")
            recipe.pop("barcode", None)
        (self.scratch / "pinned.json").write_text(json.dumps(recipe))
        flags += [word for source in sources for word in ("--source", source)]
        certain = way != "any" and not (way == "path" and job.region in job.data)
        return [*flags, "--recipe", "pinned.json", "--ring", job.ring, "--threads", "1"], certain

    def check(self, documents: list[Document], flags: list[str]) -> list[Document]:
        files = [json.dumps(document).encode() for document in documents]
        return verdicts_on(self.programs / "homcert-check", self.scratch, files, *flags)

    def run(self, seed: int, most: int = 25) -> None:
        """One first job, and up to `most` distinct others that the solver accepts."""
        rng = random.Random(seed)
        write_files(self.scratch, seed)
        first = first_job(rng)
        honest = self.solve(first)
        if honest is None:
            return
        others = {repr(job): job for job in (other_job(first, rng) for _ in range(most)) if job != first}
        solved = [certificate for job in others.values() if (certificate := self.solve(job))]
        self.jobs += len(solved)
        flags, certain = self.pins(first, rng)
        rivals = [document for certificate in solved for document in disguises(certificate, honest, rng)]
        own, *found = self.check([honest, *rivals], flags)
        self.outcomes.update(failed(verdict) or verdict["verdict"] for verdict in found)
        if own["verdict"] == "rejected" or (certain and own["verdict"] != "verified"):
            self.faults.append(f"seed {seed}: the first job is refused: {first} {own['message']}")

        admitted = {result(verdict) for verdict in (own, *found) if verdict["verdict"] == "verified"}
        # A grey region that is not named may lose to a mask among the markers (recipe.md, "Roles").
        if own["verdict"] != "verified" and first.region in DRAWN:
            files = [word for source in first.data for word in ("--source", source)]
            files += ["--bars"] if "--bars" in flags else []
            admitted.add(result(self.check([honest], [*files, "--region", first.region])[0]))
        if len(admitted) > 1 or len(figures([own, *found])) > 1:
            self.faults.append(f"seed {seed}: {first} under {' '.join(flags)} admits {admitted}")
