"""`homcert solve`, `synapses` and `convert`, as a user meets them."""

import json
import os
import pty
import resource
import signal
import subprocess
import time

import numpy as np
import pytest
from programs import BIN, FALLBACKS, SANITIZED, certify, check, check_plain, homcert, plain, refusal, run
from scipy import ndimage


def save(folder, array, name="mask.npy"):
    np.save(folder / name, np.asarray(array, np.uint8))
    return folder / name


def noise(shape, seed=0):
    return np.random.default_rng(seed).random(shape) < 0.45


def pieces(mask):
    return ndimage.label(mask, np.ones((3,) * mask.ndim))[1]


@pytest.fixture
def ring(tmp_path):
    return save(tmp_path, [[1, 1, 1], [1, 0, 1], [1, 1, 1]])


def test_a_claim_is_called_unverified_and_its_command_checks_it(tmp_path):
    source = save(tmp_path, [[1, 0, 1]], "it's $(a) \x1b[2J\nb.npy")
    output = homcert("solve", source, "-o", tmp_path / "a b.hcert").stdout
    assert "Unverified claim" in output and "VERIFIED" not in output and "\x1b" not in output
    pasted = subprocess.run(["bash", "-c", output.splitlines()[-1]], capture_output=True, text=True)
    assert pasted.returncode == 0
    assert "2 components, 0 holes" in pasted.stdout and "replayed" in pasted.stdout


def test_check_runs_the_checker_and_exits_as_it_does(tmp_path, ring):
    assert "VERIFIED" in homcert("solve", ring, "-o", tmp_path / "c", "--check").stdout
    verdict = json.loads(homcert("solve", ring, "-o", tmp_path / "c", "--check", "--json").stdout)
    assert (verdict["verdict"], verdict["betti"], verdict["source"]) == ("verified", [1, 1, 0], "replayed")

    (tmp_path / "homcert").write_bytes((BIN / "homcert").read_bytes())
    (tmp_path / "homcert-check").write_text("#!/bin/sh\nexit 1\n")
    for name in ("homcert", "homcert-check"):
        (tmp_path / name).chmod(0o755)
    assert run(tmp_path / "homcert", "solve", ring, "-o", tmp_path / "c", "--check").returncode == 1


def test_the_verdict_on_a_volume_is_in_plain_words(tmp_path):
    cube = np.ones((3, 3, 3))
    cube[1, 1, 1] = 0
    homcert("solve", save(tmp_path, cube), "-o", tmp_path / "c", "--form", "compact")
    text = run("homcert-check", tmp_path / "c").stdout
    for words in ("1 component, 0 tunnels, 1 cavity", "Euler number 2", "theorem", "not compared"):
        assert words in text
    assert "multiplied out" not in text


@pytest.mark.parametrize("form", ["explicit", "compact"])
@pytest.mark.parametrize("shape", [(1, 1), (5, 7), (3, 4, 5)])
def test_a_blank_image_counts_zero(tmp_path, shape, form):
    verdict = certify(tmp_path, save(tmp_path, np.zeros(shape)), options=["--form", form])
    assert (verdict["count"], verdict["betti"]) == (0, [0] * (len(shape) + 1))


@pytest.mark.parametrize("form", ["explicit", "compact"])
def test_the_bytes_do_not_depend_on_threads(tmp_path, form):
    source = save(tmp_path, noise((24, 25, 26)))
    for threads in (1, 2, 5):
        homcert("solve", source, "--form", form, "--threads", threads, "-o", tmp_path / f"{threads}")
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes() == (tmp_path / "5").read_bytes()


def test_a_compact_certificate_can_be_made_explicit(tmp_path):
    mask = noise((30, 40))
    source, compact, explicit = save(tmp_path, mask), tmp_path / "compact", tmp_path / "explicit"
    homcert("solve", source, "--form", "compact", "--ring", "Z3", "-o", compact)
    assert check(compact, "--require-explicit")["failed"] == {"check": "require-explicit", "step": 0}
    homcert("solve", compact, "--form", "explicit", "-o", explicit)
    verdict = check(explicit, "--require-explicit", sources=[source])
    assert (verdict["ring"], verdict["count"], verdict["source"]) == ("Z3", pieces(mask), "replayed")


def test_a_false_claim_is_not_quietly_mended_by_solving_again(tmp_path, ring):
    homcert("solve", ring, "-o", tmp_path / "c")
    document = plain(tmp_path / "c")
    document["claim"]["betti"][1] = 0
    assert check_plain(tmp_path, document)["verdict"] == "rejected"
    assert run("homcert", "solve", tmp_path / "edited.json", "-o", tmp_path / "d").returncode == 1
    assert not (tmp_path / "d").exists()


@pytest.mark.parametrize("form", ["explicit", "compact"])
def test_convert_loses_nothing(tmp_path, form):
    mask = noise((9, 70))
    first, text, second = tmp_path / "first", tmp_path / "text.json", tmp_path / "second"
    homcert("solve", save(tmp_path, mask), "--form", form, "--ring", "Z", "-o", first)
    homcert("convert", first, "-o", text)
    homcert("convert", text, "-o", second)
    assert plain(second) == json.loads(text.read_text())
    assert [[pixel == "1" for pixel in row] for row in plain(second)["complex"]["mask"]] == mask.tolist()

    homcert("convert", first, "--matrices", "-o", text)
    verdict = check(text)
    assert (verdict["complex"]["kind"], verdict["betti"][0]) == ("matrices", pieces(mask))


@pytest.mark.parametrize("turned", [False, True])
def test_explicit_certificates_of_a_serpentine_stay_linear(tmp_path, turned):
    mask = np.zeros((200, 200))
    mask[::2] = mask[1::4, -1] = mask[3::4, 0] = 1
    source = save(tmp_path, mask.T if turned else mask)
    homcert("solve", source, "--form", "explicit", "-o", tmp_path / "c")
    verdict, steps = check(tmp_path / "c"), plain(tmp_path / "c")["steps"]
    entries = sum(len(matrix) for step in steps for key in "dfgh" for matrix in step[key])
    assert verdict["betti"] == [1, 0, 0] and entries <= 20 * sum(verdict["complex"]["cells"])


def test_bad_input_gets_one_line_with_the_file_and_the_cause(tmp_path, ring):
    old = tmp_path / "old"
    old.write_text("old")
    (tmp_path / "empty").write_bytes(b"")
    (tmp_path / "cut").write_bytes(ring.read_bytes()[:-2])
    (tmp_path / "junk").write_bytes(bytes(range(256)))
    causes = {"missing": "No such file", "empty": "is empty", "cut": "cut short", "junk": "known kind"}
    for name, cause in causes.items():
        line = refusal("solve", tmp_path / name, "--overwrite", "-o", old)
        assert name in line and cause in line
    line = refusal("synapses", ring, save(tmp_path, [[0, 1]], "other.npy"), "--overwrite", "-o", old)
    assert "other.npy" in line and "3" in line
    assert "prime" in refusal("solve", ring, "--ring", "Z6", "--overwrite", "-o", old)
    assert "nowhere/c: cannot write" in refusal("solve", ring, "-o", tmp_path / "nowhere" / "c")
    assert "cannot write" in refusal("solve", ring, "-o", tmp_path)
    assert "also an input" in refusal("solve", ring, "-o", ring)
    assert old.read_text() == "old"


def test_a_full_disk_harms_nothing(tmp_path):
    source, old = save(tmp_path, noise((100, 100))), tmp_path / "old"
    old.write_text("old")

    def small_quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    result = run("homcert", "solve", source, "--overwrite", "-o", old, preexec_fn=small_quota)
    assert result.returncode == 2 and "old: cannot write" in result.stderr
    assert old.read_text() == "old" and sorted(tmp_path.iterdir()) == [source, old]


def waiting_program(folder, program, stderr):
    """It waits for its input on a named pipe, and so runs for as long as the test likes."""
    os.mkfifo(folder / "pipe")
    words = ["solve", "pipe", "-o", "old"] if program == "homcert" else ["pipe"]
    return subprocess.Popen([BIN / program, *words], cwd=folder, stdout=subprocess.PIPE, stderr=stderr)


@pytest.mark.skipif(FALLBACKS, reason="with no nameless file, the first write is part of the commit")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_kill_while_writing_leaves_no_file(tmp_path, ending):
    side = 300 if SANITIZED else 1000
    source, old = save(tmp_path, noise((side, side))), tmp_path / "old"
    old.write_text("old")
    process = subprocess.Popen(
        [BIN / "homcert", "solve", source, "--form", "explicit", "--overwrite", "-o", old],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(f"/proc/{process.pid}/io") as counters:
        while int(counters.read().split()[3]) < 1000 and process.poll() is None:
            time.sleep(0.002)
            counters.seek(0)
    process.send_signal(ending)
    assert process.wait() == -ending
    assert old.read_text() == "old" and sorted(tmp_path.iterdir()) == [source, old]


@pytest.mark.parametrize("program", ["homcert", "homcert-check"])
def test_progress_shows_on_a_terminal(tmp_path, program):
    screen, terminal = pty.openpty()
    with waiting_program(tmp_path, program, terminal) as process:
        os.close(terminal)
        shown = os.read(screen, 100)
        process.kill()
    assert b"(1 s)" in shown


@pytest.mark.parametrize("program", ["homcert", "homcert-check"])
def test_no_progress_shows_in_a_pipe(tmp_path, program):
    with waiting_program(tmp_path, program, subprocess.PIPE) as process:
        time.sleep(1.5)
        process.kill()
        assert process.communicate() == (b"", b"")
