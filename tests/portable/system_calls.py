"""Finds what only one system or processor has, outside common/platform.

The compiler for macOS finds the calls that it lacks. These patterns find what would still compile: a test
of the system, a path that only Linux has, and a call that means something else there.
"""

import re
from pathlib import Path

from cross_compile import ROOT

PLATFORM = ROOT / "common/platform"
SPECIFIC = re.compile(
    r"__(?:linux|unix|APPLE|MACH|GLIBC|x86_64|amd64|i386|aarch64|arm|ARM|SSE|AVX|BMI|POPCNT|FMA)\w*|\b_WIN32\b"
    r"|\bHOMCERT_FALLBACKS\b|^\s*#\s*(?:el)?if.*\b(?:O|SOCK|MSG|MADV|MAP|SO|F|PR)_[A-Z_]+"
    r"|<(?:\w*intrin|arm_\w+|malloc|endian|byteswap|sched|sys/(?:prctl|epoll|sysinfo)|(?:linux|mach|mach-o)/\w+)\.h>"
    r"|\b_mm\d*_\w+|__builtin_(?:cpu|ia32)\w+|\btarget(?:_clones)?\(\"|\b(?:asm|__asm__)\b"
    r"|\"/(?:proc|sys)/|\bRLIMIT_(?:DATA|AS)\b|\blong double\b|\b(?:0x[\da-f.]+p|\d+\.|\d+e)[-+\de]*L\b"
)
# A long has 32 bits on Windows, and so have the words that GMP takes and gives.
NARROW = re.compile(
    r"\blong\b(?! long| double)(?<!long long)|\b(?:mpz_\w+|get)_[su]i\b|fits_[su]long"
    r"|\bl(?:round|rint)\b|\bstou?l\b"
)
STRING = re.compile(r'"(?:\\.|[^"\\])*"|//.*')
COMMENT = re.compile(r"""//.*|("(?:\\.|[^"\\])*")""")


def specific_words(line: str) -> list[str]:
    return [match[0] for match in SPECIFIC.finditer(COMMENT.sub(r"\1", line))]


def misplaced(files: list[Path]) -> list[str]:
    found = [
        (file, f"{file}:{number}: {words.strip()} belongs in common/platform")
        for file in files
        for number, line in enumerate(file.read_text().splitlines(), 1)
        for words in specific_words(line)
    ]
    if not any(file.is_relative_to(PLATFORM) for file, _ in found):
        return ["the patterns find nothing even in common/platform"]
    return [message for file, message in found if not file.is_relative_to(PLATFORM)]


def narrow_words(files: list[Path]) -> list[str]:
    return [
        f"{file}:{number}: {match[0]} has only 32 bits on Windows"
        for file in files
        for number, line in enumerate(file.read_text().splitlines(), 1)
        for match in NARROW.finditer(STRING.sub("", line))
    ]
