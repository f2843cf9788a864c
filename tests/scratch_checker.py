"""Builds the checker again from a copy of its sources, at -O0, with the commands of the main build."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("HOMCERT_BUILD", ROOT / "build")).resolve()
JOBS = int(os.environ.get("JOBS", os.cpu_count() or 1))
# All else, such as main.cpp and the image readers, is linked as the main build left it.
REBUILT = (
    "checker/",
    "common/format/",
    "common/platform/cores.cpp",
    "common/platform/posix/process.cpp",
    "common/recipe/inputs.cpp",
)


def copy_sources(scratch: Path) -> list[Path]:
    """Returns the copies that build() will use."""
    shutil.rmtree(scratch, ignore_errors=True)
    for folder in ("checker", "common"):
        shutil.copytree(ROOT / folder, scratch / folder)
    return [path for path in sorted(scratch.rglob("*.[ch]pp")) if is_rebuilt(path.relative_to(scratch))]


def is_rebuilt(source: Path) -> bool:
    return str(source).startswith(REBUILT) and source.name != "main.cpp"


def sources_of(compiled: Path) -> list[Path]:
    """The project's files behind one that the build compiles, which may be a list of them."""
    listed = (
        re.findall(r'#include "(.+)"', compiled.read_text())
        if compiled.parent.name == "Unity"
        else [compiled]
    )
    paths = [Path(path).resolve() for path in listed]
    return [path.relative_to(ROOT) for path in paths if path.is_relative_to(ROOT)]


def commands_of(program: str) -> list[list[str]]:
    """Those by which the main build makes it. The last one links."""
    listing = subprocess.check_output(["ninja", "-C", str(BUILD), "-t", "commands", program], text=True)
    return [shlex.split(line) for line in listing.splitlines()]


def link_again(program: str, output: Path, objects: Sequence[str], *flags: str) -> None:
    """The objects come before the libraries, and so take the place of their members."""
    compiler, *rest = [word for word in commands_of(program)[-1] if word not in (":", "&&")]
    rest[rest.index("-o") + 1] = str(output)
    subprocess.check_call([compiler, *flags, *objects, *rest], cwd=BUILD)


def build(scratch: Path, *flags: str) -> Path:
    """Returns scratch/bin/homcert-check. With the solver beside it, tests take `scratch` for a build."""
    compilations = []
    for words in (words for words in commands_of("homcert-check") if words[-2:-1] == ["-c"]):
        for source in filter(is_rebuilt, sources_of(Path(words[-1]))):
            start = [words[0], *words[1 : words.index("-MD")]]
            first_flag = next(n for n, word in enumerate(start) if word.startswith("-"))
            start.insert(first_flag, f"-I{scratch}")
            compilations.append([*start, "-O0", "-w", *flags, "-c", str(source), "-o", f"{source}.o"])
    with ThreadPoolExecutor(JOBS) as pool:
        list(pool.map(lambda command: subprocess.check_call(command, cwd=scratch), compilations))

    checker = scratch / "bin" / "homcert-check"
    checker.parent.mkdir()
    (checker.parent / "homcert").symlink_to(BUILD / "bin" / "homcert")
    link_again("homcert-check", checker, [str(scratch / command[-1]) for command in compilations], *flags)
    return checker


def run_tests(scratch: Path, files: Sequence[str]) -> str | None:
    """Runs those of the tests that need only the checker. Returns the name of the first that fails."""
    paths = [f"tests/cli/test_{name}.py" for name in files]
    command = [sys.executable, "-m", "pytest", "-qx", "--tb=no", "-k", "not solver", *paths]
    environment = {**os.environ, "HOMCERT_BUILD": str(scratch)}
    result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    failures = [line.split()[1] for line in result.stdout.splitlines() if line.startswith("FAILED ")]
    if result.returncode != 0 and not failures:
        raise RuntimeError(result.stdout + result.stderr)
    return failures[0] if failures else None
