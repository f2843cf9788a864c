"""Compiles what a build would, with its own flags, for another system. The compiler is zig's clang."""

import json
import re
import shlex
import subprocess
import sysconfig
from dataclasses import dataclass
from pathlib import Path

import ziglang

ROOT = Path(__file__).resolve().parents[2]
ZIG = Path(ziglang.__file__).parent
MACOS = "aarch64-macos.13.3"

# zig brings its own libc++, and so lets a program use what Apple's has only on the newest systems.
AVAILABILITY = "_LIBCPP_HAS_VENDOR_AVAILABILITY_ANNOTATIONS"
AS_APPLE = [f"-U{AVAILABILITY}", f"-D{AVAILABILITY}=1"]
# Its <math.h> for macOS asks for a part of <float.h>, after which its libc++ will not read the rest.
AS_APPLE += ["-include", "cfloat", "-include", "__float_infinity_nan.h"]
# Sanitizers and debugging data are zig's defaults. Clang chooses what to fuse even at -O0.
QUICK = ["-O0", "-g0", "-fno-sanitize=undefined", "-Wno-unused-command-line-argument"]


@dataclass
class Unit:
    """One file that the build compiles."""

    file: Path
    flags: list[str]
    sources: list[Path]  # the file itself, or those that it lists


def units_of(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file, words = Path(entry["file"]), shlex.split(entry["command"])
        listed = re.findall(r'#include "(.+)"', file.read_text()) if file.parent.name == "Unity" else [file]
        flags = [word for word in words[1 : words.index("-o")] if not is_gcc_only(word)]
        units.append(Unit(file, flags, [Path(source).resolve() for source in listed]))
    return units


def is_gcc_only(flag: str) -> bool:
    return flag.startswith("--param") or flag == "-Wno-restrict"


def link_library_headers(folder: Path) -> None:
    """Fills the folder with this machine's headers, less those of Linux and its C and C++ libraries."""
    included = ZIG / "lib/libc/include"
    folders = [path for path in included.iterdir() if re.search("linux|glibc|darwin", path.name)]
    taken = {"c++", *(header.name for path in folders for header in path.iterdir())}
    multiarch = Path("/usr/include") / sysconfig.get_config_var("MULTIARCH")
    # Those of the processor come first: Debian's general pyconfig.h knows only of Linux.
    for root in (multiarch, multiarch.parent):
        for top in root.iterdir():
            if top.name in taken or top == multiarch:
                continue
            is_split = (multiarch / top.name).is_dir()
            for header in [path for path in top.rglob("*") if path.is_file()] if is_split else [top]:
                link = folder / header.relative_to(root)
                if not link.exists():
                    link.parent.mkdir(parents=True, exist_ok=True)
                    link.symlink_to(header)


def to_assembly(file: Path, flags: list[str], target: str, headers: Path, output: Path) -> str:
    """Returns the compiler's complaints if it fails, and otherwise nothing."""
    flags = [re.sub(r"^(-I)?/usr/include(/x86_64[^/]*)?(?=/|$)", rf"\1{headers}", flag) for flag in flags]
    command = [str(ZIG / "zig"), "c++", "-target", target, *flags, "-isystem", str(headers), *QUICK]
    command += AS_APPLE if target == MACOS else []
    command += ["-ferror-limit=0", "-S", str(file), "-o", str(output)]
    result = subprocess.run(command, capture_output=True, text=True)
    return "" if result.returncode == 0 else result.stderr or f"{file}: the compiler failed"
