"""Switches off each check of the checker in turn, in a scratch copy, and shows a test that then fails.

The copy is compiled once, with a switch on every check. The product has no such switch.
Arguments choose the checks whose place or text holds one of them. `barcodes` chooses those of barcodes.
"""

import os
import resource
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path

from reference.conformance import FOLDER
from reference.verdicts import disagreements, verdicts
from scratch_checker import BUILD, JOBS, build, copy_sources, run_tests
from switches import HEADER, Switch, add_switches, replace_once

SCRATCH = BUILD / "knockout"
IDENTITIES = ["dd=0", "d'd'=0", "fd=d'f", "dg=gd'", "fg=id", "gf+dh+hd=id", "fh=0", "hg=0", "hh=0"]
# These throw on behalf of many checks, each of which has its own switch.
SHARED = ['"format", message', "otherwise, k + 1", "identity.name", 'std::string(what) + ": "']
SHARED += ["does not match its sources", "does not follow", '"source", message', "built without"]

# Faults to put into the checker, for the checks that guard against its own mistakes.
FAULTS = {
    "labelling": (
        "checker/complexes/objects.cpp",
        "Connectivity::full ? 1 : 0",
        'Connectivity::full && !switched("labelling")',
    ),
    "sign": (
        "checker/complexes/cubical.cpp",
        "signs[i] = ring.reduced(-1)",
        'signs[i] = ring.reduced(switched("sign") ? 1 : -1)',
    ),
}
# The words of such a check, its fault, a true certificate that meets the fault, and what then fails.
GUARDS = [
    ("labelling finds", "labelling", "valid/volume-full-z3-sweep.json", "objects"),
    ("runs.complex", "sign", "valid/volume-face-z-sweep.json", "d'd'=0"),
]

# The checks that no test misses, by their words, and why.
TOO_LARGE = "it takes gigabytes to reach, and the limit on work comes first unless it is raised"
EXCUSED = {
    "runs.size(), limits::cells": TOO_LARGE,
    "faces in a degree": TOO_LARGE,
    "runs in a degree": TOO_LARGE,
    "entries in a matrix": TOO_LARGE,
    "cells on the lines": TOO_LARGE,
    "limit of 53 bits": "only a build with 53-bit levels can trip it: ./run fallbacks",
    r'identities.cpp throw Rejection("shape", "\"cells': "implied: by the identities and `inverse`",
    "another number of simplices": "implied: no facet is empty, so the facets differ first",
    "if (!is_source(cell))": "implied: d21 is invertible, so d21 h = id leaves h no target in another column",
    "the size filter is not": "implied: both filters are read from the same recipe",
    "cannot be followed with the files": "implied: replay then fails to follow the same recipe",
    "in_memory.cpp": "only the libraries reach it; tests/consumer and tests/python test it",
    "require_one_type_each": "only the libraries reach it; tests/python tests it",
    "if (!modulus) throw": "implied: what is no number is no ring either",
    "at least one degree": "implied: no list of matrices is one shorter than none",
    "the file is empty": "implied: an empty file is not JSON",
    "expected an object with": "implied: what is no object lacks the keys that are required",
}

# The files that only barcodes use, and the words of their checks in other files.
BARCODES = [
    "persistence.",
    "bars.cpp",
    "filtered_grid.",
    "level",
    "rank",
    "filtration",
    "bar",
    "mirror",
    "peaks",
]
BARCODES += ["check_kind", "same_boundary", "number of simplices", "require_null"]


def prepare() -> tuple[Path, list[Switch]]:
    switches = [Switch(name, f"the identity {name}") for name in IDENTITIES]
    for path in copy_sources(SCRATCH):
        name = str(path.relative_to(SCRATCH))
        found = add_switches(path, name, SHARED)
        switches += [s for s in found if not name.startswith("common/recipe") or "InputError" not in s.text]
    throw = "throw Rejection(identity.name"
    replace_once(SCRATCH / "checker/rules/identities.cpp", throw, f"if (!switched(identity.name)) {throw}")
    # Without this check the function would return nothing, so its switch makes the loop read on.
    [length] = (switch.key for switch in switches if "more than 9 bytes" in switch.text)
    longer = f'shift < 63 || switched("{length}");'
    replace_once(SCRATCH / "common/format/compressed.cpp", "shift < 63;", longer)
    for name, old, new in FAULTS.values():
        replace_once(SCRATCH / name, old, new)
    (SCRATCH / "switched.hpp").write_text(HEADER)
    return build(SCRATCH, "-include", str(SCRATCH / "switched.hpp")), switches


def set_switches(*keys: str) -> None:
    os.environ["SWITCHES"] = "".join(f"<{key}>" for key in keys)


def conformance_failure(checker: Path, switch: Switch) -> str | None:
    slow = "" if "limits::steps" in switch.text else "unchecked/steps.hcert"
    try:
        found = (
            disagreements(checker, FOLDER / folder, timeout=60, without=slow)
            for folder in ("barcodes", "", "pinned")
        )
        return next(chain.from_iterable(found), None)
    except (AssertionError, subprocess.TimeoutExpired) as error:
        return f"conformance: {str(error)[-70:]}"


def further_tests(switch: Switch) -> list[str]:
    """What to try when the conformance files miss nothing."""
    if switch.key.startswith(("checker/source", "common/recipe")):
        return ["gate", "images_revisions", "misreadings", "replay", "barcode_conformance"]
    return ["stated_limits"] if "limits::" in switch.text else ["gate", "damage"]


def guards(checker: Path, switch: Switch, fault: str, file: str, check: str) -> bool:
    named = []
    for keys in ([fault], [fault, switch.key]):
        set_switches(*keys)
        named.append(verdicts(checker, FOLDER, [file])[0].get("failed", {}).get("check"))
    return bool(named[0] == check != named[1])


def outcome(checker: Path, switch: Switch) -> tuple[str, str]:
    for words, fault, file, check in GUARDS:
        if words in switch.text and guards(checker, switch, fault, file, check):
            return "catches an injected fault", f"{fault}, on {file}"
    set_switches(switch.key)
    if failure := conformance_failure(checker, switch):
        return "a test fails", failure
    for words, reason in EXCUSED.items():
        if words in f"{switch.key.split(':')[0]} {switch.text}":
            return "excused", reason
    if failure := run_tests(SCRATCH, further_tests(switch)):
        return "a test fails", failure
    return "NOT MISSED", ""


def main(patterns: list[str]) -> int:
    """With patterns, only the checks whose place or text holds one."""
    patterns = [word for pattern in patterns for word in (BARCODES if pattern == "barcodes" else [pattern])]
    checker, switches = prepare()
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))  # some of the checks are limits
    set_switches()
    if failure := run_tests(
        SCRATCH,
        ["conformance", "gate", "images_revisions", "misreadings", "replay", "stated_limits", "damage"],
    ):
        sys.exit(f"with every check on: {failure}")
    chosen = [s for s in switches if not patterns or any(p in f"{s.key} {s.text}" for p in patterns)]
    totals: Counter[str] = Counter()
    with ProcessPoolExecutor(JOBS) as pool:
        for switch, (kind, detail) in zip(chosen, pool.map(partial(outcome, checker), chosen), strict=True):
            totals[kind] += 1
            print(f"{switch.key}  {switch.text[:110]}\n    {kind}: {detail[:110]}", flush=True)
    print(f"{totals.total()} checks:", ", ".join(f"{kind} {n}" for kind, n in totals.most_common()))
    return 1 if totals["NOT MISSED"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
