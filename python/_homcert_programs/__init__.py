"""Starts homcert's programs. It is a package of its own, so that they need not wait for NumPy to load."""

import os
import signal
import sys
from importlib.util import find_spec


def path_of(program: str) -> str:
    name = program + ".exe" if sys.platform == "win32" else program
    spec = find_spec("homcert")
    folders = list(spec.submodule_search_locations or []) if spec else []
    for path in (os.path.join(folder, "bin", name) for folder in folders):
        if os.path.exists(path):
            return path
    raise FileNotFoundError(f"this installation has no {program}; install homcert again")


def environment_for(path: str) -> dict[str, str]:
    """In a chroot without /proc, a program cannot tell where it is, and so misses the libraries beside it."""
    if sys.platform != "linux" or os.path.exists("/proc/self/exe"):
        return dict(os.environ)
    folder = os.path.dirname(path)
    return {**os.environ, "LD_ORIGIN_PATH": folder, "PATH": os.pathsep.join([folder, *os.get_exec_path()])}


def wait_for(path: str) -> int:
    """On Windows no process can become another. Ctrl-C reaches both, and is the program's to answer."""
    import subprocess  # which the other systems need not wait for

    signal.signal(signal.SIGINT, lambda *_: None)
    code = subprocess.call([path, *sys.argv[1:]])
    return code if 0 <= code <= 255 else 2  # a crash's code is too large for sys.exit


def become(program: str) -> None:
    try:
        path = path_of(program)
        if sys.platform == "win32":
            sys.exit(wait_for(path))
        # Python ignores these two, and the program would inherit that.
        for number in (signal.SIGPIPE, signal.SIGXFSZ):
            signal.signal(number, signal.SIG_DFL)
        os.execve(path, [path, *sys.argv[1:]], environment_for(path))
    except OSError as error:
        print(f"{program}: {error}", file=sys.stderr)
        sys.exit(2)  # Python's own 1 would mean "rejected"


def solver() -> None:
    become("homcert")


def checker() -> None:
    become("homcert-check")
