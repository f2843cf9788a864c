"""Runs one of the Java programs in tests/recipe with the real ImageJ."""

import shutil
import subprocess
from pathlib import Path

import pytest
from programs import ROOT

JAR = Path("/usr/share/java/ij.jar")


def run_imagej(program, *arguments):
    if not JAR.exists() or not shutil.which("javac"):
        pytest.skip("ImageJ or a Java compiler is missing")
    java = ["java", "-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1", "-cp", JAR]
    subprocess.run(
        [*java, ROOT / "tests" / "recipe" / program, *map(str, arguments)], check=True, timeout=600
    )
