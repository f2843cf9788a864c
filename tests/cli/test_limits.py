"""A small file that demands huge work ends in exit 2, under a cap of 2 GiB."""

import json
import os
import re
import resource
import struct
import subprocess
import zlib

import pytest
from programs import BIN, FALLBACKS, SANITIZED, check, run
from reference import codec
from reference.bombs import BOMBS, MEBI, SWEEP, grid, packed
from reference.conformance import FOLDER
from reference.false_cases import claiming
from reference.subjects import matrices

VALID = FOLDER / "valid" / "matrices-z-explicit.json"
# With HOMCERT_FULL_BOMBS each runs to the default limit, which takes up to a few seconds.
SMALL_BUDGET = [] if "HOMCERT_FULL_BOMBS" in os.environ else ["--max-work", 2**27]
needs_caps = pytest.mark.skipif(SANITIZED, reason="a sanitizer cannot run under a cap on memory")


def capped(program, *arguments, mebibytes=2048):
    def cap():
        if not SANITIZED:
            resource.setrlimit(resource.RLIMIT_AS, (mebibytes * MEBI,) * 2)

    return run(program, *arguments, preexec_fn=cap)


def unchecked(*arguments, **cap):
    """The message of the one verdict."""
    result = capped("homcert-check", "--json", *arguments, **cap)
    assert result.returncode == 2, result.stdout + result.stderr
    verdict = json.loads(result.stdout)
    assert verdict["verdict"] == "unchecked"
    return verdict["message"]


def solver_refuses(*arguments, **cap):
    result = capped("homcert", *arguments, **cap)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1), result.stderr
    return result.stderr


@pytest.fixture(scope="module")
def bomb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bombs")

    def path_of(name):
        if not (path := folder / name).exists():
            path.write_bytes(BOMBS[name]())
            assert path.stat().st_size < 200_000
        return path

    return path_of


@pytest.mark.parametrize("name", BOMBS)
def test_each_kind_of_work_is_metered(bomb, name):
    message = unchecked(bomb(name), *SMALL_BUDGET)
    assert "units of work" in message or (not SMALL_BUDGET and message.startswith("out of memory"))


@needs_caps
@pytest.mark.parametrize("name", ["blank gigapixels", "empty columns", "dense product", "long path"])
def test_the_default_limit_is_enough(bomb, name):
    message = unchecked(bomb(name))
    assert "units of work" in message or message.startswith("out of memory")


@needs_caps
def test_a_volume_of_1024_cubed_is_within_the_limits(tmp_path):
    claim = codec.record({"claim": {"betti": [0] * 4, "torsion": [[]] * 4}})
    file = packed(grid([1024] * 3, "full"), "Z2", (b"\0", 128 * MEBI), codec.record(SWEEP), claim)
    (tmp_path / "blank.hcert").write_bytes(file)
    assert capped("homcert-check", tmp_path / "blank.hcert").returncode == 0


@needs_caps
@pytest.mark.skipif(FALLBACKS, reason="--max-memory is refused")
def test_memory_follows_the_bytes_and_not_what_is_declared(tmp_path):
    head = {"kind": "matrices", "cells": [1, 1], "d": [None]}
    field = codec.record({"kind": "compact", "field": [None]}) + codec.varint(2**62)
    files = [
        packed(grid([2048] * 3), "Z2"),
        packed(head, "Z2", codec.varint(2**31 - 1) + b"\0" + codec.varint(2**62)),
        packed(head, "Z2", b"\0\0" + field),
        codec.plain(claiming([1], {**grid([2048] * 3), "mask": []})),
    ]
    for file in files:
        (tmp_path / "declared").write_bytes(file)
        assert check(tmp_path / "declared", "--max-memory", "20")["failed"]["check"] == "format"


def test_a_bomb_that_is_no_certificate(tmp_path):
    (path := tmp_path / "zeros.hcert").write_bytes(codec.frame(bytes(64 * MEBI)))
    assert check(path)["failed"]["check"] == "format"


def test_the_work_does_not_depend_on_the_threads(tmp_path):
    size = 40_000
    path = tmp_path / "diagonal.hcert"
    subject = matrices([size] * 2, [[cell, cell, 2] for cell in range(size)])
    path.write_bytes(codec.compressed(claiming([size] * 2, subject)))
    [work] = {check(path, "--threads", threads)["work"] for threads in (1, 4)}
    assert check(path, "--max-work", work)["verdict"] == "verified"
    assert "units of work" in unchecked(path, "--max-work", work - 1)


def test_timeout_ends_a_long_check(bomb):
    assert "--timeout" in unchecked(bomb("dense product"), "--max-work", 2**60, "--timeout", "0.2")


def test_timeout_ends_a_stalled_pipe_and_answers_for_every_certificate():
    reading, writing = os.pipe()
    command = [BIN / "homcert-check", "--json", "--timeout", "0.2", "-", VALID]
    result = subprocess.run(command, stdin=reading, capture_output=True, timeout=600)
    os.close(reading)
    os.close(writing)
    assert result.returncode == 2
    assert [json.loads(line)["verdict"] for line in result.stdout.splitlines()] == ["unchecked"] * 2


@pytest.fixture(scope="module")
def large_json(tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "large.json"
    path.write_bytes(codec.plain({**claiming([1], matrices([1])), "derived": {"a": [[0]] * 1_500_000}}))
    return path


@needs_caps
@pytest.mark.parametrize("mebibytes", [0, 1, 12, 40, 70])
def test_max_memory_wherever_it_strikes(bomb, large_json, mebibytes):
    for path in (large_json, bomb("growing integers"), bomb("long path")):
        assert unchecked(path, "--max-memory", mebibytes).startswith("out of memory")


@needs_caps
def test_a_lack_of_memory_says_how_much_and_what_would_help(tmp_path):
    image = tmp_path / "image.pgm"
    image.write_bytes(b"P5 8192 8192 255\n" + bytes(range(256)) * (8192 * 32))
    message = solver_refuses("barcode", image, "--threads", 1, "-o", tmp_path / "out.hcert", mebibytes=250)
    assert FALLBACKS or int(re.search(r"at least (\d+) MiB", message)[1]) >= 256  # a rank has four bytes
    assert "--max-degree" in message and "--curve" not in message


@needs_caps
def test_running_out_of_memory(tmp_path, bomb, large_json):
    for path in (large_json, bomb("growing integers"), bomb("endless field")):
        assert unchecked(path, mebibytes=120).startswith("out of memory")
    for path in (large_json, bomb("long integers"), bomb("endless field")):
        for command in ("convert", "solve"):
            solver_refuses(command, path, "-o", tmp_path / "out.hcert", mebibytes=120)


@needs_caps
@pytest.mark.parametrize("command", ["convert", "solve"])
def test_the_solver_meters_a_certificate_too(tmp_path, bomb, command):
    message = solver_refuses(command, bomb("rows of one pixel"), "-o", tmp_path / "out.hcert")
    assert "rows of one pixel" in message
    assert "units of work" in message
    assert not list(tmp_path.iterdir())


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def tiff_header(side):
    tags = {256: side, 257: side, 258: 8, 259: 1, 262: 1, 273: 8, 277: 1, 278: side, 279: 2**31}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    return b"II*\0\x08\0\0\0" + struct.pack("<H", len(tags)) + entries + bytes(4)


def hostile_inputs():
    for side in (10**6, 60_000):  # past the limit on pixels, and within it
        yield f"{side}.pgm", f"P5 {side} {side} 255\n\0".encode()
        header = f"{{'descr': '|u1', 'fortran_order': False, 'shape': ({side}, {side}), }}".ljust(117)
        yield f"{side}.npy", b"\x93NUMPY\1\0\x76\0" + header.encode() + b"\n\0"
        chunks = {b"IHDR": struct.pack(">IIB4x", side, side, 8), b"IDAT": zlib.compress(b"\0"), b"IEND": b""}
        yield f"{side}.png", b"\x89PNG\r\n\x1a\n" + b"".join(png_chunk(*item) for item in chunks.items())
        yield f"{side}.tif", tiff_header(side)
    for size in (24, 60):
        yield f"{size}.txt", " ".join(map(str, range(size))).encode()
    yield "wide.txt", "\n".join(" ".join(map(str, range(v, v + 18))) for v in range(200)).encode()
    yield "billions.sms", b"2000000000 2000000000 M\n0 0 0\n"
    yield "billions.mtx", b"%%MatrixMarket matrix coordinate integer general\n9 9 4000000000\n1 1 1\n"


@pytest.mark.parametrize(("name", "content"), [pytest.param(*item, id=item[0]) for item in hostile_inputs()])
def test_the_solver_refuses_a_hostile_input(tmp_path, name, content):
    (path := tmp_path / name).write_bytes(content)
    assert "out of memory" not in solver_refuses("solve", path, "-o", tmp_path / "out.hcert")
    assert list(tmp_path.iterdir()) == [path]
