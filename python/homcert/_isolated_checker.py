"""The child of _isolation.py. It takes the checker's module, seconds and MiB, where 0 is no cap."""

import json
import pickle
import sys
from importlib.machinery import ExtensionFileLoader, ModuleSpec
from importlib.util import module_from_spec


def cap_this_process(seconds: float, mebibytes: float) -> None:
    import resource  # which Windows lacks
    import signal

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if seconds:
        signal.alarm(int(seconds) + 2)  # in case the parent is gone by then
    if mebibytes:
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        cap = 1 + int(mebibytes * 2**20)
        resource.setrlimit(resource.RLIMIT_DATA, (cap if soft < 0 else min(cap, soft), hard))


def main(path: str, seconds: float, mebibytes: float) -> None:
    loader = ExtensionFileLoader("_checker", path)
    checker = module_from_spec(ModuleSpec("_checker", loader, origin=path))
    loader.exec_module(checker)
    if sys.platform != "win32":
        cap_this_process(seconds, mebibytes)
    verdict, summary, bars = checker.check(*pickle.load(sys.stdin.buffer), True)
    json.dump([verdict, summary, [degree.hex() for degree in bars]], sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
