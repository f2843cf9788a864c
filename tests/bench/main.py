"""./run bench [PART...]: prints the tables of docs/benchmarks.md. Run it on an idle machine."""

import json
import shlex
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from barcodes import BARCODE_PARTS
from grids import LIMESTONE, masks
from headline import large_barcodes, large_masks
from in_browser import browser, browser_stack
from in_memory import python
from labelling import ratios
from large import generators, growth, scale
from measure import BIN, DATA, ROOT, WORK, Words, peer, prove, require_agreement, row, run_once, table, timed
from previews import view
from stacks import STACK_PARTS
from tuning import tune


def real_pairs() -> list[dict[str, Any]]:
    cases = json.loads((DATA / "expected.json").read_text())
    return [case for case in cases if case["group"] == "synapses"]


def files_of(case: dict[str, Any]) -> list[Path]:
    return [DATA / name for name in case["files"]]


def paper_sized_image() -> Path:
    """A block of 29 by 22 pixels has 690 vertices and 1,327 edges; nine loose holes keep them all."""
    mask = np.ones((22, 29), np.uint8)
    mask[3::7, 4::10] = 0
    path = WORK / "paper.npy"
    np.save(path, mask)
    return path


def pairs() -> None:
    table("Real pairs, explicit", "input", "cells", "solve ms", "check --source ms", "together ms")
    jobs = [("synapses", files_of(case), case["options"], case["betti"]) for case in real_pairs()]
    jobs.append(("solve", [paper_sized_image()], [], [1, 9, 0]))
    for command, files, options, betti in jobs:
        proof = prove([command, *files, *options, "--form", "explicit"], files)
        require_agreement(files[0].name, proof.verdict["betti"], betti)
        vertices, edges, _ = proof.verdict["complex"]["cells"]
        name = files[0].stem.removesuffix("_red") if options else f"d1 of {vertices} × {edges}"
        row(name, proof.cells, 1000 * proof.solve.seconds, 1000 * proof.check.seconds, 1000 * proof.seconds)


def readme_command(start: str, files: dict[str, Path]) -> Words:
    """The README's own line, with these files in place of its examples."""
    lines = (ROOT / "README.md").read_text().splitlines()
    [line] = [line for line in lines if line.startswith("    " + start)]
    program, *words = shlex.split(line, comments=True)
    outputs = {word: WORK / word for word in words if word.endswith((".hcert", ".html"))}
    return [BIN / program, *((files | outputs).get(word, word) for word in words)]


def readme() -> None:
    table("The README's commands", "input", "homcert ms", "homcert-check ms", "together ms")
    for case in real_pairs():
        files = dict(zip(["red.tif", "green.tif"], files_of(case), strict=True))
        commands = [readme_command(start, files) for start in ("homcert synapses", "homcert-check")]
        solve, check = (1000 * timing.seconds for timing in timed(*commands))
        row(files["red.tif"].stem.removesuffix("_red"), solve, check, solve + check)
    [rock] = timed(readme_command("homcert solve rock.tif", {"rock.tif": LIMESTONE}))
    row("limestone", "", "", 1000 * rock.seconds)


def synbot() -> None:
    table(
        "--protocol synbot",
        "pair",
        "thresholds",
        "least size",
        "reference",
        "red",
        "green",
        "synapses",
        "chance",
    )
    for case in json.loads((DATA / "synapses" / "cases.json").read_text()):
        flags = dict(zip(case["options"], case["options"][1:], strict=False))
        if "--protocol" not in flags:
            continue
        verdict = prove(["synapses", *files_of(case), *case["options"]], files_of(case)).verdict
        name, counts = (
            files_of(case)[0].stem.removesuffix("_red"),
            [*verdict["derived"]["puncta"], verdict["count"]],
        )
        require_agreement(name, counts, [*case["puncta"], case["count"]])
        settings = [flags["--threshold"], flags.get("--punctum-min-size", "4"), case["from"]]
        row(name, *settings, *counts, verdict["derived"]["chance"])


def complexes() -> None:
    table("Simplicial complexes", "complex", "ring", "solve s", "check s", "peak MiB", "gudhi s", "ratio")
    for name in ("chessboard_7x7", "matching_12"):
        path = DATA / "complexes" / f"{name}.facets"
        for prime in ("2", "3", ""):
            proof = prove(["solve", path, "--ring", f"Z{prime}"])
            theirs: list[str | float] = ["", ""]
            if prime:
                timing, betti = peer("simplex-tree", path, prime)
                require_agreement(name, proof.verdict["betti"], betti)
                theirs = [timing.seconds, proof.seconds / timing.seconds]
            row(name, f"Z{prime}", proof.solve.seconds, proof.check.seconds, proof.mebibytes, *theirs)


def batch() -> None:
    folder, results, recipe = WORK / "pairs", WORK / "results", WORK / "recipe.json"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    copies = 10
    for copy in range(copies):
        for path in (path for case in real_pairs() for path in files_of(case)):
            (folder / f"{copy}_{path.name}").symlink_to(path)
    recipe.write_text('{"threshold": [70, 70]}')
    images = copies * len(real_pairs())

    table(f"A batch of {images} real pairs", "reports", "images a second", "peak MiB")
    for label, flags in (("with", []), ("without", ["--no-reports"])):
        shutil.rmtree(results, ignore_errors=True)
        timing = run_once([BIN / "homcert", "batch", folder, "--recipe", recipe, "-o", results, *flags])
        row(label, images / timing.seconds, timing.mebibytes)


def time_proved(name: str, arguments: Words, *planes: str | Path) -> None:
    proof = prove(arguments)
    [timing] = timed([BIN / "homcert-proved-check", WORK / "last.hcert", *planes])
    verdict = json.loads(timing.output)
    require_agreement(
        name, *([*found.get("betti", []), found["count"]] for found in (proof.verdict, verdict))
    )
    row(
        name,
        verdict["proof_starts"],
        proof.cells,
        verdict["count"],
        timing.seconds,
        timing.mebibytes,
        proof.check.seconds,
    )


def proved() -> None:
    table(
        "The proved checker", "input", "starts at", "cells", "count", "seconds", "peak MiB", "homcert-check s"
    )
    time_proved("the paper's size", ["solve", paper_sized_image()])
    for case in real_pairs():
        time_proved(
            files_of(case)[0].stem.removesuffix("_red"), ["synapses", *files_of(case), *case["options"]]
        )

    red, green = (DATA / "synapses" / f"invivo_1-3_{colour}.tif" for colour in ("red", "green"))
    synbot: Words = ["synapses", red, green, "--protocol", "synbot", "--threshold", "74,102"]
    prove(synbot)
    run_once([BIN / "homcert", "planes", WORK / "last.hcert", "--source", red, "--source", green, "-o", WORK])
    time_proved(
        "invivo_1-3, as SynBot", synbot, "--marker", WORK / "marker-1.npy", "--marker", WORK / "marker-2.npy"
    )

    rock, noise = tifffile.imread(LIMESTONE), np.random.default_rng(1)
    mask, barcode = ["solve", "--threshold", "1", "--form", "compact"], ["barcode", "--prominence"]
    arrays = {
        "limestone, 64³": (mask, (rock[:64, :64, :64] != rock.min()).astype(np.uint8)),
        "noise, 64³": (mask, (noise.random((64, 64, 64)) < 0.5).astype(np.uint8)),
        "barcode of tissue, 256²": ([*barcode, "30"], tifffile.imread(red)[:256, :256]),
        "barcode of floating-point noise, 256²": ([*barcode, "0.3"], noise.random((256, 256))),
    }
    for name, (command, pixels) in arrays.items():
        np.save(WORK / "pixels.npy", pixels)
        time_proved(name, [*command, WORK / "pixels.npy"])


PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part
    for part in (
        large_masks,
        large_barcodes,
        ratios,
        growth,
        scale,
        generators,
        readme,
        pairs,
        synbot,
        masks,
        complexes,
        batch,
        tune,
        view,
        browser,
        browser_stack,
        proved,
    )
}
PARTS |= {**BARCODE_PARTS, **STACK_PARTS, "python": python}
GROUPS = {"barcodes": BARCODE_PARTS, "stacks": STACK_PARTS}

if __name__ == "__main__":
    chosen = [name for word in sys.argv[1:] for name in GROUPS.get(word, [word])]
    chosen = chosen or list(PARTS)
    if not set(chosen) <= set(PARTS):
        sys.exit(f"The parts are: {', '.join(PARTS)}")
    if not DATA.is_dir():
        sys.exit(f"The benchmarks need the outside test data in {DATA}; see docs/developing.md")
    WORK.mkdir(parents=True, exist_ok=True)
    for part_name in chosen:
        PARTS[part_name]()
