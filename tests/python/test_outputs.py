"""The package keeps the user's files, and passes the checker's limits on."""

import os
import shutil

import numpy as np
import pytest
from known import grey

import homcert

pytestmark = pytest.mark.filterwarnings("ignore::homcert.CountWarning")
RED, GREEN = grey((40, 50), 1), grey((40, 50), 2)


@pytest.fixture(autouse=True)
def images(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("images")
    for name in "ab":
        np.save(f"images/{name}.npy", RED)


@pytest.mark.parametrize("write", [homcert.Result.save, homcert.report])
def test_only_the_same_kind_of_file_is_replaced(write):
    result = homcert.homology("images/a.npy", threshold=50)
    os.link("images/a.npy", "link")
    with pytest.raises(homcert.InputError, match="also an input"):
        write(result, "link", overwrite=True)
    with pytest.raises(homcert.InputError, match="b.npy.*`overwrite`"):
        write(result, "images/b.npy")
    assert all(np.array_equal(np.load(f"images/{name}.npy"), RED) for name in "ab")
    write(result, "images/b.npy", overwrite=True)
    write(result, "images/b.npy")


def test_a_batch_never_gives_earlier_rows_as_new(tmp_path):
    (tmp_path / "list.csv").write_text("image\nimages/a.npy\nimages/b.npy\n")
    homcert.batch("list.csv", "out", threshold=50)
    os.remove("images/b.npy")
    with pytest.warns(homcert.CountWarning, match="set aside in out/set-aside/1"):
        assert [row["verdict"] for row in homcert.batch("list.csv", "out", threshold=50).rows] == [
            "verified",
            "failed",
        ]
    shutil.rmtree("images")
    with pytest.raises(homcert.InputError, match="left as they were"):
        homcert.batch("list.csv", "out", threshold=50)


@pytest.mark.parametrize(
    "call",
    [
        lambda **limits: homcert.homology(RED, threshold=50, **limits),
        lambda **limits: homcert.synapses(RED, GREEN, threshold=50, **limits),
        lambda **limits: homcert.barcode(RED, **limits),
        lambda **limits: homcert.tune(RED, points=np.argwhere(RED > 55)[:20], threshold=55, **limits),
        lambda **limits: homcert.report(homcert.homology(RED), "r.html", **limits),
    ],
)
def test_each_function_passes_the_limits_on(call):
    call(max_work=10**9, timeout=600, max_memory=1000)
    for limit, cause in [
        ({"max_work": 1}, "`max_work`"),
        ({"timeout": 1e-6}, "`timeout`"),
        ({"max_memory": 0.01}, "memory"),
    ]:
        with pytest.raises(homcert.Unchecked, match=cause):
            call(**limit)


def test_a_batch_passes_the_limits_on():
    rows = homcert.batch("images", "out", max_work=1, timeout=600, max_memory=1000).rows
    assert [row["verdict"] for row in rows] == ["unchecked"] * 2
