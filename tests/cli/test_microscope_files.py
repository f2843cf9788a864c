"""CZI, LIF and ND2 files through both programs: counts, replay and memory."""

import json

import numpy as np
import pytest
from czi_writer import czi_file, czi_tile
from lif_writer import lif_file, lif_image
from nd2_writer import nd2_file, nd2_time
from programs import DATA, certify, check, heavy, homcert, needs_data, peak_mebibytes, refusal
from scipy import ndimage

CASES = DATA / "native" / "cases.json"
FILMS = {
    "czi": lambda frames: czi_file([czi_tile(frame, T=t) for t, frame in enumerate(frames)]),
    "lif": lambda frames: lif_file([lif_image("film", frames, "TYX")]),
    "nd2": lambda frames: nd2_file(frames[..., None], [nd2_time(len(frames))]),
}


@needs_data
@pytest.mark.parametrize(
    "case", json.loads(CASES.read_text()) if CASES.exists() else [], ids=lambda case: case["files"][0]
)
def test_each_known_answer(tmp_path, case):
    files = [DATA / name for name in case["files"]]
    verdict = certify(tmp_path, *files, options=case["options"], command=case["command"])
    assert verdict["betti"] == case["betti"]
    assert verdict["derived"]["shape"] == case["shape"]
    assert verdict["derived"]["calibration"]["x"] == pytest.approx(case["pixel_size"], abs=1e-6)


@needs_data
@pytest.mark.parametrize("name", ["tiles_z.czi", "xz-example.lif", "cluster.nd2"])
def test_a_real_file_that_was_cut(tmp_path, name):
    whole = (DATA / "native" / name).read_bytes()
    for size in (20, 5000, len(whole) // 2, len(whole) * 9 // 10):
        (tmp_path / name).write_bytes(whole[:size])
        assert "cut short" in refusal("solve", tmp_path / name, "-o", tmp_path / "a.hcert")
        assert "cut short" in refusal("info", tmp_path / name)


@pytest.mark.parametrize("kind", FILMS)
def test_planes_that_are_not_counted_are_bound_too(tmp_path, kind):
    frames = np.random.default_rng(0).integers(0, 256, (24, 256, 256), "u1")  # large enough to stay on disk
    path = tmp_path / "film"
    path.write_bytes(FILMS[kind](frames))
    verdict = certify(tmp_path, path, options=["--frame=2", "--threshold=250"])
    assert verdict["count"] == ndimage.label(frames[1] >= 250, np.ones((3, 3)))[1]
    frames[20, 0, 0] ^= 1
    path.write_bytes(FILMS[kind](frames))
    assert check(tmp_path / "result.hcert", sources=[path])["verdict"] == "rejected"


@heavy
@pytest.mark.parametrize("kind", FILMS)
def test_memory_follows_the_planes_chosen(tmp_path, kind):
    path, certificate = tmp_path / "film", tmp_path / "a.hcert"
    peaks = []
    for count in (8, 256):  # 2 and 64 MiB
        frames = np.zeros((count, 512, 512), "u1")
        frames[-1, 5:50:9, 7] = 9
        path.write_bytes(FILMS[kind](frames))
        commands = [
            ("homcert", "solve", path, f"--frame={count}", "--threshold=1", "-o", certificate),
            ("homcert-check", certificate, "--source", path),
            ("homcert", "info", path, "--every-plane"),
        ]
        peaks.append([peak_mebibytes(*command) for command in commands])
        assert check(certificate)["count"] == 5
    assert max(np.subtract(peaks[1], peaks[0])) < 8, peaks
    assert "values 0 to 9" in homcert("info", path).stdout
    path.unlink()
