"""Shows that the product compiles for macOS on ARM, with no fused multiply-add. Nothing is linked or run.

main.py BUILD [ZIG TARGET]      BUILD is configured
"""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cross_compile import MACOS, ROOT, Unit, link_library_headers, to_assembly, units_of
from system_calls import misplaced, narrow_words

# Every fused instruction of AArch64, and the C library's function.
FUSED = re.compile(r"^\s+(?:fn?m(?:add|sub|ad|sb)|fn?ml[as]\w*|fcmla|bl?\s+_?fma[fl]?)\b.*", re.MULTILINE)
PROBE = "double probe(double a, double b, double c) { return a * b + c; }\n"


def product_files(*patterns: str) -> list[Path]:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *patterns]
    names = subprocess.check_output([*command, ":!tests", ":!samples"], cwd=ROOT, text=True).split("\0")
    return [ROOT / name for name in names if (ROOT / name).is_file()]


class Compiler:
    def __init__(self, scratch: Path, target: str) -> None:
        self.scratch, self.target = scratch, target
        shutil.rmtree(scratch, ignore_errors=True)
        link_library_headers(scratch / "include")

    def problems(self, file: Path, flags: list[str]) -> list[str]:
        output = self.scratch / ("-".join(file.parts[-3:]) + ".s")  # each target has a Unity/unity_0
        if complaints := to_assembly(file, flags, self.target, self.scratch / "include", output):
            return [complaints]
        fused = FUSED.findall(output.read_text(errors="replace"))
        return [f"{output}: {len(fused)} fused multiply-adds, such as {fused[0].strip()}"] if fused else []

    def blind_spots(self, unit: Unit) -> list[str]:
        """Faults are planted, to see that they would be found."""
        probe, linux = self.scratch / "probe.cpp", self.scratch / "linux.cpp"
        probe.write_text(PROBE)
        linux.write_text("#include <sys/prctl.h>\n")
        may_fuse = [flag for flag in unit.flags if flag != "-ffp-contract=off"]
        found = self.problems(probe, unit.flags)
        if "fused multiply-adds" not in "".join(self.problems(probe, may_fuse)):
            found.append("a * b + c was not seen to be fused, even without -ffp-contract=off")
        if self.target == MACOS and "file not found" not in "".join(self.problems(linux, unit.flags)):
            found.append("Linux's headers are within reach")
        return found


def main(build: Path, target: str) -> int:
    sources = product_files("*.cpp", ":!*/windows/*")
    # Each once, with what the build generates, and without nanobind's own. The largest start first.
    ours = {unit.file: unit for unit in units_of(build) if unit.file in sources or build in unit.file.parents}
    units = sorted(ours.values(), key=lambda unit: -len(unit.sources))
    covered = {source for unit in units for source in unit.sources}
    problems = [f"{source}: the build does not compile it" for source in sources if source not in covered]
    problems += misplaced(product_files("*.cpp", "*.hpp", "*.cpp.in"))
    problems += narrow_words(product_files("checker/*pp", "common/*pp", "solver/homology/*pp"))

    compiler = Compiler(build / target, target)
    problems += compiler.blind_spots(units[0])
    with ThreadPoolExecutor(int(os.environ.get("JOBS", os.cpu_count() or 1))) as pool:
        for found in pool.map(lambda unit: compiler.problems(unit.file, unit.flags), units):
            problems += found
    print(
        "\n".join(problems) or f"{len(sources)} source files compile for {target}, with no fused multiply-add"
    )
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2] if len(sys.argv) > 2 else MACOS))
