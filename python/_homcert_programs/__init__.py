"""Starts homcert's programs. It is a package of its own, so that they need not wait for NumPy to load."""

import os
import signal
import sys
from importlib.util import find_spec


def path_of(program: str) -> str:
    spec = find_spec("homcert")
    folders = list(spec.submodule_search_locations or []) if spec else []
    for path in (os.path.join(folder, "bin", program) for folder in folders):
        if os.path.exists(path):
            return path
    raise FileNotFoundError(f"this installation has no {program}; install homcert again")


def environment_for(path: str) -> dict[str, str]:
    """In a chroot without /proc, a program cannot tell where it is, and so misses the libraries beside it."""
    if sys.platform != "linux" or os.path.exists("/proc/self/exe"):
        return dict(os.environ)
    folder = os.path.dirname(path)
    return {**os.environ, "LD_ORIGIN_PATH": folder, "PATH": os.pathsep.join([folder, *os.get_exec_path()])}


def become(program: str) -> None:
    # Python ignores these two, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        path = path_of(program)
        os.execve(path, [path, *sys.argv[1:]], environment_for(path))
    except OSError as error:
        print(f"{program}: {error}", file=sys.stderr)
        sys.exit(2)  # Python's own 1 would mean "rejected"


def solver() -> None:
    become("homcert")


def checker() -> None:
    become("homcert-check")
