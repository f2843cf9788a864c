"""Damaged certificates, and the recorded faults of other proof checkers and of our libraries."""

import random
import shutil

import pytest
import zstandard
from programs import BIN, check, check_plain, heavy, peak_mebibytes, run
from reference import codec
from reference.conformance import FOLDER
from reference.edits import edited
from reference.false_cases import claiming, compact, explicit
from reference.homology import true_results
from reference.reducer import certify
from reference.subjects import matrices, true_certificates
from reference.verdicts import failed, results, verdicts_on

CHECKER = BIN / "homcert-check"
VALID = FOLDER / "valid" / "matrices-z-explicit.json"
TRUE = true_certificates()
CIRCLE = TRUE["matrices-z-explicit"]
# Their faults show only when the complex is built.
BAD_FACETS = ("empty-facet.hcert", "facet-of-60-vertices.json", "work.json")


def refused(tmp_path, files):
    """The verdicts on files that must not be verified, and must get a message."""
    found = verdicts_on(CHECKER, tmp_path, files)
    for file, verdict in zip(files, found, strict=True):
        assert verdict["verdict"] != "verified", file
        assert verdict["message"]
        assert not {"betti", "torsion", "count", "steps"} & verdict.keys()
    return found


@pytest.mark.parametrize("name", ["source-image", "simplicial-z2-explicit", "matrices-z-huge-explicit"])
def test_every_truncation(tmp_path, name):
    content = codec.payload(TRUE[name])
    files = [
        whole[:n] for whole in (codec.plain(TRUE[name]), codec.frame(content)) for n in range(len(whole))
    ]
    files += [codec.frame(content[:n]) for n in range(len(content))]
    assert {failed(verdict) for verdict in refused(tmp_path, files)} == {"format"}


def test_a_flipped_bit_never_changes_a_result(tmp_path):
    good = codec.compressed(CIRCLE)
    flips = [(n, 1 << bit) for n in range(len(good)) for bit in range(8)]
    files = [good[:n] + bytes([good[n] ^ bit]) + good[n + 1 :] for n, bit in flips]
    accepted = [v for v in verdicts_on(CHECKER, tmp_path, files) if v["verdict"] == "verified"]
    assert len(accepted) < len(files) // 50  # a frame has a few bits that zstd does not use
    assert all(results(verdict) == true_results(CIRCLE) for verdict in accepted)


def test_anything_after_the_end(tmp_path):
    skippable = b"\x50\x2a\x4d\x18\0\0\0\0"
    tails = [b"\0", b"x", b"}", b"\0 text", b"// note", codec.frame(b""), skippable]
    wholes = [codec.plain(CIRCLE), codec.compressed(CIRCLE)]
    files = [whole + tail for whole in wholes for tail in [*tails, *wholes]]
    refused(tmp_path, [*files, wholes[1] + b"\n", skippable + wholes[1]])


def places(node, path=""):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else []
    for key in keys:
        yield f"{path}{key}", node[key]
        yield from places(node[key], f"{path}{key}.")


@pytest.mark.parametrize("name", ["matrices-z-explicit", "cubical-blank", "source-facets"])
def test_a_wrong_type_or_an_unknown_key_at_every_place(tmp_path, name):
    document, files = TRUE[name], []
    for path, value in places(document):
        if path.startswith(("recipe.", "derived.")):
            continue
        others = [None, True, 0.5, 2.0**64, {"": 0} if path not in ("recipe", "derived") else 0]
        others += [float(value), value + 2**65] if isinstance(value, int) else []
        if isinstance(value, dict) and path not in ("recipe", "derived"):
            others.append({**value, "required": True})
        files += [codec.plain(edited(document, path, other)) for other in others]
    assert {failed(verdict) for verdict in refused(tmp_path, files)} == {"format"}


def test_a_repeated_key_in_every_object(tmp_path):
    text = codec.plain(TRUE["source-image"])
    starts = [n + 1 for n, byte in enumerate(text) if byte == ord("{")]
    files = [text[:n] + text[n : text.index(b":", n)] + b":0," + text[n:] for n in starts]
    assert len(files) >= 7
    assert all("twice" in verdict["message"] for verdict in refused(tmp_path, files))


def test_deep_nesting(tmp_path):
    deep = [b"[" * 10**6, b'{"a":' * 10**6, b"[" * 10**6 + b"]" * 10**6]
    files = [codec.plain(CIRCLE).replace(b'"ring"', b'"derived":{"a":%s},"ring"' % text) for text in deep]
    files += [codec.frame(codec.MAGIC + codec.varint(len(text)) + text) for text in deep]
    assert all("nesting" in verdict["message"] for verdict in refused(tmp_path, deep + files))


def test_a_frame_that_lies_about_its_size(tmp_path):
    good = zstandard.ZstdCompressor(write_checksum=True, write_content_size=False).compress(
        codec.payload(CIRCLE)
    )
    assert verdicts_on(CHECKER, tmp_path, [good])[0]["verdict"] == "verified"
    sized = [
        good[:4] + bytes([good[4] | 0xC0, good[5]]) + n.to_bytes(8, "little") + good[6:] for n in (1, 2**60)
    ]
    window_of_2_gib = good[:5] + bytes([21 << 3]) + good[6:]
    refused(tmp_path, [*sized, window_of_2_gib])


def test_an_empty_witness_skips_no_obligation(tmp_path):
    false_claim = edited(CIRCLE, "claim.betti", [0, 0])
    witnesses = [[], [explicit([0, 0])], [explicit([0, 0], f=[], g=[], h=[])], [explicit([])], [compact()]]
    witnesses += [[compact([])], [{**compact([]), "cells": [0, 0]}]]
    documents = [edited(false_claim, "steps", steps) for steps in witnesses]
    documents += [edited(CIRCLE, "claim", claim) for claim in ({}, {"betti": [], "torsion": []})]
    refused(tmp_path, [encode(d) for d in documents for encode in (codec.plain, codec.compressed)])


@pytest.mark.parametrize("threads", ["1", "3"])
def test_every_step_degree_and_cell_is_checked(tmp_path, threads):
    size = 20_000  # enough for the checker to use its threads
    same = [[[cell, cell, 1] for cell in range(size)]] * 2
    step = explicit([size] * 2, f=same, g=same)
    true = claiming([size] * 2, matrices([size] * 2, []), step, step)
    spots = [(0, 0, 0), (0, 1, size - 1), (1, 0, size - 1), (1, 1, size // 2)]
    documents = [edited(true, f"steps.{s}.g.{k}.{cell}.2", 0) for s, k, cell in spots]
    files = list(map(codec.compressed, [*documents, true]))
    *false, last = verdicts_on(CHECKER, tmp_path, files, "--threads", threads)
    assert [tuple(verdict["failed"][key] for key in ("step", "degree", "cell")) for verdict in false] == spots
    assert last["verdict"] == "verified"


@pytest.mark.parametrize("threads", ["1", "2"])
def test_reading_ahead_neither_hides_a_fault_nor_reports_a_later_one_first(tmp_path, threads):
    size = 4000  # a plain file of over 64 KiB, whose steps are read ahead
    same = [[[cell, cell, 1] for cell in range(size)]] * 2
    step = explicit([size] * 2, f=same, g=same)
    true = claiming([size] * 2, matrices([size] * 2, []), step, step)
    unreadable = edited(true, "steps.1.g.0.0.0", -1)
    documents = [
        true,
        unreadable,
        edited(unreadable, "steps.0.g.0.0.2", 0),
        edited(true, "claim.betti", None),
    ]
    found = verdicts_on(CHECKER, tmp_path, list(map(codec.plain, documents)), "--threads", threads)
    assert [verdict.get("failed", {}).get("check") for verdict in found] == [
        None,
        "format",
        "fg=id",
        "format",
    ]


@heavy
def test_a_rejection_stops_the_reading_of_the_next_step(tmp_path):
    false = claiming([1, 1], matrices([1, 1], []), compact([[0, 0]]))
    padding = random.Random(0).randbytes(1 << 17).hex()  # only a large file is read ahead
    false["sources"] = [{"name": padding, "sha256": "0" * 64, "role": "data"}]
    start = codec.payload(false).removesuffix(codec.record({"claim": false["claim"]}))
    pairs = 100_000_000  # which take 760 MiB
    huge = codec.record({"kind": "compact", "field": [None]}, codec.varint(pairs), bytes(2 * pairs))
    path = tmp_path / "huge.hcert"
    path.write_bytes(codec.frame(start + huge))
    assert check(path, "--threads", "2")["failed"]["check"] == "field"
    assert peak_mebibytes("homcert-check", path, "--threads", "2", exit_code=1) < 380


def test_no_number_is_narrowed(tmp_path):
    paths = [path for path, value in places(CIRCLE) if isinstance(value, int)]
    numbers = dict(places(CIRCLE))
    documents = [
        edited(CIRCLE, path, numbers[path] + 2**bits) for path in paths for bits in (8, 16, 31, 32, 63)
    ]
    refused(tmp_path, list(map(codec.plain, documents)))


@pytest.mark.parametrize(
    ("a", "b"), [(2**16, 2**16), (2**32, 2**32), (2**62, 4), (-(2**63), 2), (2**64, 2**64)]
)
def test_no_product_wraps_around_to_zero(tmp_path, a, b):
    subject = matrices([1, 2, 1], [[0, 0, str(a)]], [[0, 0, str(b)]])
    document = claiming([0, 0, 0], subject, ring="Z", torsion=[[str(abs(a))], [str(b)], []])
    assert failed(check_plain(tmp_path, document)) == "dd=0"


def test_entries_that_cancel_are_absent(tmp_path):
    # The flow of the pair leaves 6 - 2 * 3 in d', and the stored 5 is zero in Z5.
    subject = matrices([2, 2], [[0, 0, 1], [1, 0, 2], [0, 1, 3], [1, 1, 6]])
    assert check_plain(tmp_path, claiming([1, 1], subject, compact([[0, 0]]), ring="Z"))["betti"] == [1, 1]
    assert check_plain(tmp_path, claiming([1, 1], matrices([1, 1], [[0, 0, 5]]), ring="Z5"))["betti"] == [
        1,
        1,
    ]


def test_nothing_leaks_from_one_step_or_certificate_to_the_next(tmp_path):
    first = certify({"ring": "Z", "complex": CIRCLE["complex"]}, "compact")["steps"][0]
    again = edited(CIRCLE, "steps", [first, compact([[0, 0]])])  # that pair had a unit one step ago
    files = list(map(codec.plain, [CIRCLE, again, CIRCLE, edited(CIRCLE, "steps.0.h", [[]]), CIRCLE]))
    found = verdicts_on(CHECKER, tmp_path, files)
    assert list(map(failed, found)) == [None, "field", None, "gf+dh+hd=id", None]
    assert found[0] | {"certificate": ""} == found[4] | {"certificate": ""}


@pytest.mark.parametrize("command", ["convert", "solve"])
def test_the_solver_refuses_what_is_malformed_and_keeps_its_output(tmp_path, command):
    output = tmp_path / "kept.hcert"
    shutil.copy(VALID, output)
    files = [*FOLDER.glob("malformed/*"), *FOLDER.glob("unchecked/*")]
    for path in (path for path in sorted(files) if path.name not in BAD_FACETS):
        result = run("homcert", command, path, "-o", output)
        assert (result.returncode, result.stderr.count("\n")) == (2, 1), path.name
        assert path.name in result.stderr
    assert output.read_bytes() == VALID.read_bytes()
    assert list(tmp_path.iterdir()) == [output]


@pytest.mark.parametrize("command", ["solve", "convert --matrices"])
def test_the_solver_survives_every_forgery(tmp_path, command):
    for path in [*FOLDER.glob("forged/*"), *(path for name in BAD_FACETS for path in FOLDER.rglob(name))]:
        output = tmp_path / "out.hcert"
        result = run("homcert", *command.split(), path, "-o", output)
        assert result.returncode in (0, 1, 2), path.name
        if result.returncode == 0 and command == "solve":
            assert check(output)["verdict"] == "verified", path.name
