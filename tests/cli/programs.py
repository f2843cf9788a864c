"""Runs the built programs as a user would."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HOMCERT_BUILD", ROOT / "build"))
BIN = BUILD / "bin"
DATA = Path(os.environ.get("HOMCERT_DATA", ROOT.parent / "shared" / "data"))
# A sanitizer's runtime cannot live under a cap on memory.
SANITIZED = "HOMCERT_SANITIZED" in os.environ
# A build that behaves as on Apple's ARM, and the words of what it refuses for that reason.
FALLBACKS = "HOMCERT_TEST_FALLBACKS" in os.environ
# The programs for Windows, behind scripts that start Wine.
WINE = os.environ.get("HOMCERT_SYSTEM") == "windows"
REFUSED_HERE = re.compile(r"limit of 53 bits in a level|cannot be imposed on this system")

# A child's peak starts from its parent's, so a small process stands between.
MEASURE = """
import resource, subprocess, sys
exit_code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(exit_code)
"""

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the outside test data is missing")
heavy = pytest.mark.skipif(SANITIZED, reason="too slow under the sanitizers, where smaller cases stand in")


def run(program, *args, **options):
    command = [BIN / program, *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def peak_mebibytes(program, *args, exit_code=0):
    result = subprocess.run([sys.executable, "-Sc", MEASURE, BIN / program, *args], stdout=subprocess.PIPE)
    assert result.returncode == exit_code
    return int(result.stdout) / 1024


def homcert(*args, **options):
    """Runs the solver, which must succeed."""
    result = run("homcert", *args, **options)
    assert result.returncode == 0, result.stderr
    return result


def refusal(*args):
    """Runs the solver, which must refuse in one line. Returns that line."""
    result = run("homcert", *args)
    assert result.returncode == 2, result.stdout + result.stderr
    assert result.stderr.count("\n") == 1, result.stderr
    return result.stderr


def check(certificate, *args, sources=()):
    """The checker's verdict, which must agree with its exit code."""
    flags = [word for source in sources for word in ("--source", source)]
    result = run("homcert-check", certificate, "--json", *flags, *args)
    verdict = json.loads(result.stdout)
    assert result.returncode == ["verified", "rejected", "unchecked"].index(verdict["verdict"])
    return verdict


def certify(folder, *inputs, options=(), command="solve"):
    """Solves into folder/result.hcert and returns the verified verdict, with sources replayed."""
    certificate = folder / "result.hcert"
    homcert(command, *inputs, *options, "-o", certificate)
    verdict = check(certificate, sources=inputs)
    assert verdict["verdict"] == "verified", verdict
    assert verdict["source"] == "replayed"
    return verdict


def plain(certificate):
    """The certificate's plain form, parsed."""
    path = certificate.with_suffix(".plain.json")
    homcert("convert", certificate, "-o", path)
    return json.loads(path.read_text())


def check_plain(folder, document, *args, sources=()):
    path = folder / "edited.json"
    path.write_text(json.dumps(document))
    return check(path, *args, sources=sources)
