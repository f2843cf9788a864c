"""The package as a guest in an interpreter: threads, signals, memory, and what it needs installed."""

import doctest
import re
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
import tifffile
from known import ROOT, betti, grey, program

import homcert

PACKAGE = Path(homcert.__file__).parent


def python(script, tmp_path):
    done = program(
        sys.executable, "-c", "import homcert, numpy as np\n" + textwrap.dedent(script), cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_gil_is_released_while_a_source_is_awaited(tmp_path):
    # Only another thread of Python's fills the pipe, so with the GIL held this would never end.
    script = """
        import os, signal, threading
        signal.alarm(60)
        os.mkfifo("pipe")
        def fill():
            with open("pipe", "w") as pipe:
                pipe.write("P2 3 1 1 1 0 1")
        threading.Thread(target=fill).start()
        solve = homcert._solver.solve
        def solve_and_fill(*arguments):
            certificate = solve(*arguments)
            threading.Thread(target=fill).start()
            return certificate
        homcert._solver.solve = solve_and_fill
        print(homcert.homology("pipe").count)
    """
    assert python(script, tmp_path) == ["2"]


@pytest.mark.parametrize("call", ["homcert.homology('pipe')", "homcert.check(eye, ['pipe'])"])
def test_ctrl_c_ends_a_call_that_would_never_end(call, tmp_path):
    script = f"""
        import os, signal, threading
        signal.alarm(60)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.mkfifo("pipe")
        eye = homcert.homology(np.eye(3))
        def press():
            os.open("pipe", os.O_WRONLY)  # returns once the C++ has opened it too
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=press).start()
        try:
            {call}
        except KeyboardInterrupt:
            print("interrupted", homcert.homology(np.eye(300)).count)
    """
    assert python(script, tmp_path) == ["interrupted", "1"]


def test_interrupted_work_stops_and_lets_go_of_its_array(tmp_path):
    # Left to itself, this filter would take many minutes.
    script = """
        import os, signal, sys, threading, time
        signal.alarm(60)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        volume = np.random.default_rng(0).random((2000, 100, 100))
        threads = lambda: len(os.listdir("/proc/self/task"))
        before, references = threads(), sys.getrefcount(volume)
        def press():
            while threads() < before + 2:
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=press).start()
        try:
            homcert.homology(volume, median=100, gaussian=50, threads=1)
        except KeyboardInterrupt:
            print("interrupted")
        while threads() > before or sys.getrefcount(volume) > references:
            homcert.homology(np.eye(2))
    """
    assert python(script, tmp_path) == ["interrupted"]


@pytest.mark.parametrize("side", [28, 150])
def test_python_may_exit_while_a_daemon_thread_is_in_a_call(side, tmp_path):
    script = f"""
        import threading
        image, started = np.random.default_rng(0).random(({side}, {side})), threading.Event()
        def work():
            while homcert.barcode(image):
                started.set()
        threading.Thread(target=work, daemon=True).start()
        print(started.wait())
    """
    assert python(script, tmp_path) == ["True"]


def test_a_lack_of_memory_is_an_exception(tmp_path):
    script = """
        import resource
        image = np.random.default_rng(0).random((3000, 3000))
        homcert.barcode(image[:200, :200])
        used = int(open("/proc/self/statm").read().split()[5]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_DATA, (used + 40 * 2**20, -1))
        try:
            homcert.barcode(image)
        except MemoryError:
            print(homcert.homology(np.eye(3)).count)
    """
    assert python(script, tmp_path) == ["1"]


def test_many_threads_at_once():
    masks = [grey((60 + 20 * seed, 90), seed) >= 50 for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert [result.betti for result in pool.map(homcert.homology, masks)] == list(map(betti, masks))


@pytest.mark.parametrize("dtype", ["i4", "u2", "f4"])
def test_an_array_that_changes_meanwhile_gives_an_answer_or_an_error(dtype):
    image, done = np.zeros((300, 300), dtype), threading.Event()
    spots = grey(image.shape).astype(dtype) * 600

    def scribble():
        while not done.is_set():
            np.copyto(image, spots)
            image.fill(0)

    writer = threading.Thread(target=scribble)
    writer.start()
    try:
        for call in [homcert.barcode, homcert.homology, lambda array: homcert.homology(array, median=3)] * 15:
            with suppress(homcert.Error):
                assert call(image).verdict["source"] == "replayed"
    finally:
        done.set()
        writer.join()
    assert homcert.homology(spots, threshold=30000).betti == betti(spots >= 30000)


def test_it_needs_only_numpy(tmp_path):
    script = """
        import sys
        result = homcert.homology(np.eye(3))
        result.labels, repr(result)
        print({"scipy", "gudhi", "matplotlib", "pandas", "typing_extensions"} & set(sys.modules))
        sys.modules["matplotlib"] = None
        try:
            result.plot()
        except ImportError as error:
            print(str(error).split()[-1])
    """
    assert python(script, tmp_path) == ["set()", "matplotlib"]


def test_the_wheel_has_all_but_the_systems_own_libraries():
    system = r"lib(c|m|z|gcc_s|stdc\+\+|dl|rt|pthread|resolv)\.so"
    binaries = [*PACKAGE.glob("*.so"), *(PACKAGE / "bin").iterdir()]
    assert len(binaries) >= 4
    for binary in binaries:
        for name, path in re.findall(r"(\S+) => (\S+)", program("ldd", binary).stdout):
            assert re.match(system, name) or Path(path).resolve().parent.name == "homcert.libs", (
                binary,
                name,
            )


def test_the_wheel_has_the_licences_of_its_libraries_and_none_that_it_does_not_need(tmp_path):
    carried = [path.name for path in (PACKAGE.parent / "homcert.libs").iterdir()]
    assert not [name for name in carried if re.search("jbig|gnutls", name)]
    licences = {path.name: path.read_text() for path in metadata.files("homcert") if "licenses" in path.parts}
    for library in ("gmp", "microhttpd", "tiff", "png", "jpeg", "zstd", "zip", "pugixml", "webp"):
        assert any(library in name for name in carried) and any(library in name for name in licences), library
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in licences["libmicrohttpd.txt"]

    tifffile.imwrite(tmp_path / "a.tif", np.eye(8, dtype=bool))
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+") as file:
        file.pages[0].tags["Compression"].overwrite(tifffile.COMPRESSION.JBIG)
    with pytest.raises(ValueError, match="JBIG"):
        homcert.homology(tmp_path / "a.tif")


def test_the_checker_has_none_of_the_solver():
    words = b"solver"
    [checker], [solver] = (PACKAGE.glob(f"_{part}.*so") for part in ("checker", "solver"))
    assert b"7homcert6" + words in solver.read_bytes() and b"7homcert6" + words not in checker.read_bytes()


def test_the_programs_keep_their_exit_codes(tmp_path):
    homcert.homology(np.eye(3)).save(tmp_path / "a.hcert")
    for flags, code in ([], 0), (["--expect", "count=2"], 1), (["--wrong"], 2):
        assert program("homcert-check", tmp_path / "a.hcert", *flags).returncode == code
    assert homcert.__version__ in program("homcert", "--version").stdout


def test_the_types_catch_a_mistake(tmp_path):
    (tmp_path / "use.py").write_text(
        "import homcert\n"
        "count: int | None = homcert.synapses('a', 'b', threshold=(70, 70)).count\n"
        "homcert.homology('a', treshold=1)\n"
    )
    lines = program(sys.executable, "-m", "mypy", "--strict", "use.py", cwd=tmp_path).stdout.splitlines()
    assert [line.split(":")[1] for line in lines if ": error:" in line] == ["3"]


def test_the_keywords_are_the_recipes_keys():
    with pytest.raises(homcert.InputError) as caught:
        homcert.homology(np.eye(2), unknown=1)
    keys = set(re.findall(r"\w+", str(caught.value).split("may have")[1])) - {"and", "region", "barcode"}
    assert set(homcert.RecipeKeys.__annotations__) == keys | {"protocol"}


def test_the_manual_and_the_docstring_are_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for results in doctest.testmod(homcert), doctest.testfile(str(ROOT / "docs" / "python.md"), False):
        assert results.attempted > 0 and results.failed == 0
