"""Measures which lines of the checker its tests run. Fails if one of the rules or the parser is missed."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from scratch_checker import BUILD, build, copy_sources, run_tests

SCRATCH = BUILD / "coverage"
NOT_THE_PARSER = ("file", "parallel", "printable", "claim_text")
# The identities and `inverse` imply this check, so no certificate reaches its refusal.
IMPLIED = (Path("checker/rules/identities.cpp"), "is not the number of critical cells")


def part_of(source: Path) -> str | None:
    if source.is_relative_to("checker/rules"):
        return "rules"
    if source.match("common/format/*"):
        return "the rest" if source.stem in NOT_THE_PARSER else "parser"
    return "the rest" if source.parts[0] == "checker" and source.parts[1] != "source" else None


def line_counts() -> dict[tuple[Path, int], int]:
    """How often each line ran. A line of a header counts over all the files that include it."""
    counts: dict[tuple[Path, int], int] = defaultdict(int)
    for notes in SCRATCH.rglob("*.gcno"):
        text = subprocess.check_output(
            ["gcov", "--json-format", "--stdout", notes], stderr=subprocess.DEVNULL
        )
        for file in json.loads(text)["files"]:
            path = (SCRATCH / file["file"]).resolve()
            for line in file["lines"] if path.is_relative_to(SCRATCH) else []:
                counts[path.relative_to(SCRATCH), line["line_number"]] += line["count"]
    return counts


def main() -> int:
    copy_sources(SCRATCH)
    build(SCRATCH, "--coverage", "-fprofile-update=atomic")  # or threads spoil the counts
    tests = ["conformance", "damage", "gate", "hostile_text", "barcode_images", "barcode_tools"]
    if failure := run_tests(SCRATCH, tests):
        sys.exit(f"{failure} fails")
    ran: dict[str, list[bool]] = {"rules": [], "parser": [], "the rest": []}
    for (source, number), count in sorted(line_counts().items()):
        text = (SCRATCH / source).read_text().splitlines()[number - 1].strip()
        if source == IMPLIED[0] and IMPLIED[1] in text:
            continue
        # GCC puts the clean-up after an exception on a lone brace.
        if (part := part_of(source)) and text != "}":
            ran[part].append(count > 0)
            if count == 0:
                print(f"not run: {source}:{number}: {text}")
    for part, lines in ran.items():
        print(f"{part}: {sum(lines)} of {len(lines)} lines")
    return 0 if all(ran[part] and all(ran[part]) for part in ("rules", "parser")) else 1


if __name__ == "__main__":
    sys.exit(main())
