"""A mistake in the replay that both C++ programs share agrees with itself. `audit --proved` must catch it.

The two programs are linked again with a few files in which REPLAY_FAULT switches on one fault.
"""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from programs import BIN, ROOT
from scipy import ndimage
from scratch_checker import commands_of, link_again, sources_of

SWITCH = """#include <cstdlib>
#include <string_view>
#define FAULT(name) (std::string_view(std::getenv("REPLAY_FAULT")) == name)
"""
# Each with its file, a piece of that file, what it becomes, and a command that meets it.
FAULTS = {
    "greater for at least": (
        "foreground.cpp",
        "static_cast<T>(std::ceil(level));",
        "static_cast<T>(std::ceil(level) + SWITCHED);",
        ["synapses"],
    ),
    "four neighbours for eight": (
        "puncta.cpp",
        "find_puncta(mask, recipe.connectivity);",
        "find_puncta(mask, SWITCHED ? Connectivity::face : recipe.connectivity);",
        ["synapses", "--punctum-min-size", "4"],
    ),
    "an open disc": (
        "morphology.cpp",
        "z * z)) <= radius;",
        "z * z)) <= radius - 0.1 * SWITCHED;",
        ["synapses", "--grow", "2"],
    ),
    "another percentage": (
        "levels.cpp",
        "const Level quotient = value / threshold * 100;",
        "if (SWITCHED) value += 1; const Level quotient = value / threshold * 100;",
        ["barcode"],
    ),
}


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("faulty")
    texts = {}
    for name, (file, old, new, _) in FAULTS.items():
        text = (ROOT / "common/recipe" / file).read_text()
        assert text.count(old) == 1, name
        texts[Path("common/recipe", file)] = text.replace(old, new.replace("SWITCHED", f'FAULT("{name}")'))

    compilations = []
    for words in commands_of("homcert-check"):
        if words[-2:-1] == ["-c"] and texts.keys() & (sources := sources_of(Path(words[-1]))):
            unit = scratch / f"{len(compilations)}.cpp"
            unit.write_text(SWITCH + "".join(texts.get(path, f'#include "{path}"\n') for path in sources))
            compilations.append([*words[: words.index("-MD")], "-O0", "-w", "-c", unit, "-o", f"{unit}.o"])
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(subprocess.check_call, compilations))

    for program in ("homcert", "homcert-check"):
        link_again(program, scratch / program, [command[-1] for command in compilations])
    (scratch / "homcert-proved-check").symlink_to(BIN / "homcert-proved-check")
    return scratch


@pytest.mark.parametrize("is_on", [True, False])
@pytest.mark.parametrize("fault", FAULTS)
def test_only_the_proved_checker_catches_it(faulty, tmp_path, fault, is_on):
    def run(program, *arguments):
        environment = os.environ | {"REPLAY_FAULT": fault if is_on else ""}
        return subprocess.run(
            [faulty / program, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    for seed, name in enumerate(["red.npy", "green.npy"]):
        noise = ndimage.gaussian_filter(np.random.default_rng(seed).random((40, 40)), 0.6)
        np.save(tmp_path / name, (noise * 20).astype(np.uint8))
    command = [
        *FAULTS[fault][3],
        "red.npy",
        "green.npy",
        "--threshold",
        "12",
        "-o",
        "c.hcert",
        "--report",
        "c.html",
    ]
    assert run("homcert", *command).returncode == 0
    assert run("homcert-check", "c.hcert", "--source", "red.npy", "--source", "green.npy").returncode == 0
    assert run("homcert", "audit", "c.html", "--sources", ".").returncode == 0
    audited = run("homcert", "audit", "c.html", "--sources", ".", "--proved")
    assert audited.returncode == (1 if is_on else 0), audited.stdout
    assert ("the markers give another mask, or other levels" in audited.stdout) == is_on
