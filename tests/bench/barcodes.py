"""Barcodes of grey images and volumes: against GUDHI and CubicalRipser, and as they grow."""

import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from barcode_peers import digest
from measure import BIN, DATA, WORK, Timing, Words, figure, launch, row, run_once, table, timed

REAL = {"invivo_1-3_green": DATA / "synapses" / "invivo_1-3_green.tif", "bone": DATA / "volumes" / "bone"}
IMAGES = ["grey-smooth-1024", "grey-noise-1024", "grey-rings-1024", "invivo_1-3_green"]
VOLUMES = ["grey-smooth-96", "grey-noise-64", "bone"]
CERTIFICATE = WORK / "bars.hcert"


def grey_file(name: str) -> Path:
    path = REAL.get(name, WORK / f"{name}.npy")
    if name not in REAL and not path.exists():
        generator = [sys.executable, str(DATA.parent / "workloads.py"), str(WORK), name]
        subprocess.run(generator, check=True, capture_output=True)
    return path


@dataclass
class Run:
    solve: Timing
    check: Timing

    @property
    def seconds(self) -> float:
        return self.solve.seconds + self.check.seconds

    @property
    def mebibytes(self) -> float:
        return max(self.solve.mebibytes, self.check.mebibytes)

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of bars and of steps."""
        verdict = json.loads(self.check.output)
        return sum(verdict["barcode"]["sizes"]), len(verdict["steps"])


def certified(path: Path) -> Run:
    """Leaves the barcode in CERTIFICATE."""
    CERTIFICATE.unlink(missing_ok=True)
    solve: Words = [BIN / "homcert", "barcode", path, "-o", CERTIFICATE]
    check: Words = [BIN / "homcert-check", CERTIFICATE, "--json"]
    return Run(*timed(solve, check, writes=CERTIFICATE))


def verified_bars(certificate: Path) -> list[object]:
    """The digest of each degree, negated as the other tools need it."""
    verdict = json.loads(launch([BIN / "homcert-check", certificate, "--json", "--bars"])[1].stdout)
    # None becomes NaN.
    return [digest(np.nan_to_num(-np.array(bars, float), nan=np.inf)) for bars in verdict["bars"]]


def peers_beside(
    path: Path, timed_tool: str = "", tools: tuple[str, ...] = ("gudhi", "cripser")
) -> dict[str, Timing]:
    """Requires that each tool finds the bars that the checker verifies in CERTIFICATE."""
    ours = verified_bars(CERTIFICATE)
    timings = {}
    for tool in tools:
        untimed = [] if tool == timed_tool else ["untimed"]
        run = run_once([sys.executable, Path(__file__).with_name("barcode_peers.py"), tool, path, *untimed])
        answer = json.loads(run.output)
        if ours != [*answer["bars"], digest(np.empty(0))]:
            sys.exit(f"{path.name}: {tool} finds {answer['bars']}, and homcert {ours}")
        timings[tool] = Timing(answer["seconds"], run.mebibytes, "")
    return timings


def against(tool: str, title: str, names: list[str]) -> None:
    headings = ["bars", "steps", "solve s", "check s", f"{tool} s", "ratio", "peak MiB", "cripser MiB"]
    table(title, "input", *headings)
    ratios = []
    for name in names:
        ours = certified(grey_file(name))
        theirs = peers_beside(grey_file(name), tool)
        ratios.append(ours.seconds / theirs[tool].seconds)
        times = [ours.solve.seconds, ours.check.seconds, theirs[tool].seconds]
        row(name, *ours.size, *times, ratios[-1], ours.mebibytes, theirs["cripser"].mebibytes)
    row("geometric mean", *[""] * 5, statistics.geometric_mean(ratios), "", "")
    print("\nThe bars equal gudhi's and cripser's.")


def barcodes_2d() -> None:
    against("gudhi", "Barcodes of images", IMAGES)


def barcodes_3d() -> None:
    against("cripser", "Barcodes of volumes", VOLUMES)


def barcodes_growth() -> None:
    damped, tenth = grey_file("grey-damped-row"), WORK / "grey-damped-tenth.npy"
    wave = np.load(damped)
    np.save(tenth, wave[:, -wave.size // 10 :])

    headings = ["bars", "steps", "solve + check s", "ratio", "peak MiB", "ratio"]
    table("Barcodes of ten times the pixels", "from", "to", *headings)
    for small_path, large_path, tools in [
        (grey_file("grey-noise-1024"), grey_file("grey-noise-3238"), ("gudhi",)),
        (grey_file("grey-noise-64"), grey_file("grey-noise-138"), ("cripser",)),
        (tenth, damped, ("gudhi", "cripser")),
    ]:
        small, large = certified(small_path), certified(large_path)
        peers_beside(large_path, tools=tools)
        times = f"{figure(small.seconds)} to {figure(large.seconds)}"
        memory = f"{small.mebibytes:.0f} to {large.mebibytes:.0f}"
        slower, larger = large.seconds / small.seconds, large.mebibytes / small.mebibytes
        row(small_path.stem, large_path.stem, *large.size, times, slower, memory, larger)


BARCODE_PARTS = {part.__name__: part for part in (barcodes_2d, barcodes_3d, barcodes_growth)}
