"""What the view's server refuses."""

import fcntl
import json
import os
import shutil
import socket
import time

import pytest
from programs import BIN
from spots import contents, pair
from views import View, needs_view

pytestmark = needs_view

MOST_BYTES = 1 << 20
REQUESTS = [("GET", "/", None), ("GET", "/main.js", None), ("GET", "/results/cell.html", None)]
REQUESTS += [("POST", "/api/session", b"{}")]


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guarded")
    with View(folder, *pair(folder, "cell", 3), "-o", "out") as started:
        started.finish("certify")
        (folder / "private.txt").write_text("private")
        (folder / "out" / "private.txt").write_text("private")
        yield started


def statuses(view, query="", **headers):
    return {view.send(method, path + query, body, **headers).status for method, path, body in REQUESTS}


def test_every_request_needs_the_token_or_its_cookie(view):
    wrong = view.token[:-1] + ("1" if view.token.endswith("0") else "0")
    assert statuses(view) == statuses(view, f"?token={view.token}", Cookie=None) == {200}
    assert statuses(view, Cookie=None) == {403}
    for token in ("", wrong, view.token[:-1], view.token + "0"):
        assert statuses(view, f"?token={token}", Cookie=None) == {403}
        assert statuses(view, Cookie=f"homcert-{view.port}={token}") == {403}
    assert statuses(view, Cookie=f"homcert-1={view.token}") == {403}


@pytest.mark.parametrize(
    "other", ["a=b c", "a=b,c", 'a={"x":1}', r'a="b\"c"', 'a="b', "nameless", "OURS=stale"]
)
def test_another_programs_cookie_neither_locks_out_nor_lets_in(view, other):
    name = f"homcert-{view.port}"
    other, ours = other.replace("OURS", name), f"{name}={view.token}"
    assert statuses(view, Cookie=f"{other}; {ours}") == statuses(view, Cookie=f"{ours}; {other}") == {200}
    for cookies in (other, f"{other}; x{ours}", f"{other} {ours}", f"{other}; {ours}x"):
        assert statuses(view, Cookie=cookies) == {403}


def test_the_cookie_and_the_policy_are_strict(view):
    reply = view.send("GET", f"/?token={view.token}", Cookie=None, Origin=None)
    assert (
        reply.getheader("Set-Cookie")
        == f"homcert-{view.port}={view.token}; Path=/; HttpOnly; SameSite=Strict"
    )
    policy = reply.getheader("Content-Security-Policy")
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy and len(view.token) == 32
    assert view.send("GET", "/?token=0", Cookie=None).getheader("Set-Cookie") is None


def test_another_host_is_refused(view):
    for host in (
        f"example.test:{view.port}",
        f"localhost.example.test:{view.port}",
        "127.0.0.1:1",
        "localhost",
    ):
        assert statuses(view, Host=host, Origin=f"http://{host}") == {403}
    assert statuses(view, Host=None) <= {400, 403}
    tunnel = f"localhost:{view.port}"
    assert statuses(view, Host=tunnel, Origin=f"http://{tunnel}") == {200}


def test_another_origin_is_refused(view):
    for origin in ("http://example.test", "null", "", "http://127.0.0.1:1", f"https://{view.host}"):
        assert statuses(view, Origin=origin) == {403}
    assert view.send("POST", "/api/session", b"{}", Origin=None).status == 403


def test_no_path_leads_to_another_file(view):
    private = view.folder / "private.txt"
    for path in [
        "/../private.txt",
        "/private.txt",
        "/cell_red.pgm",
        f"/{private}",
        f"/results/{private}",
        "/results/private.txt",
        "/results/../private.txt",
        "/results/%2e%2e%2fprivate.txt",
        "/results/cell.html/../private.txt",
        "/results/cell.html/../../private.txt",
        "/results/",
    ]:
        assert view.send("GET", path).status == 404, path


def test_no_setting_names_a_file(view):
    [image] = view.ask("session")["images"]
    request = {"image": image["id"], "drawing": image["drawing"], "changed": 0}
    answer = view.ask("preview", settings={"region": str(view.folder / "cell_red.pgm")}, **request)
    assert 'no setting "region"' in answer["error"]
    assert "reload" in view.ask("preview", settings={}, **request | {"image": image["id"] + 1})["error"]


def test_requests_are_limited_in_size(view):
    assert view.send("POST", "/api/session", b"{}".ljust(MOST_BYTES)).status == 200
    assert view.send("POST", "/api/session", Content_Length=MOST_BYTES + 1).status == 413
    assert view.send("POST", "/api/session", Transfer_Encoding="chunked").status == 411
    assert view.send("GET", "/", Padding="x" * (64 << 10)).status == 431
    assert "20,000 marks" in view.act("preview", marks=[[1, 1]] * 20_001)["error"]


def test_malformed_requests_get_an_error(view):
    for body in (b"", b"{", b"[" * 100_000, b'{"a": 1, "a": 2}'):
        assert view.send("POST", "/api/preview", body).status == 400
    for body in ([], 3, {"image": "0"}, {"image": 0, "changed": 1, "settings": {}, "drawing": []}):
        assert "error" in json.loads(view.send("POST", "/api/certify", json.dumps(body).encode()).body)
    for points in ([], [[1, 1]], [[1, 1], [1e300, 1]], [[1, 1], ["1", 1]]):
        assert "error" in view.act("preview", shapes=[{"kind": "line", "points": points}])
    assert view.send("DELETE", "/").status == 405
    assert view.act("preview")["count"] == 3


@pytest.mark.skipif(not os.path.exists("/proc/net/tcp"), reason="it reads Linux's table of sockets")
def test_it_listens_on_loopback_only(view):
    with open("/proc/net/tcp") as table:
        listening = [row[1] for row in map(str.split, table) if row[3] == "0A"]
    assert [place for place in listening if place.endswith(f":{view.port:04X}")] == [
        f"0100007F:{view.port:04X}"
    ]


def test_no_link_leads_a_write_or_a_read_out_of_the_output_folder(tmp_path):
    pair(tmp_path / "images", "cell", 3)
    outside, output = tmp_path / "outside", tmp_path / "out"
    outside.mkdir(), (output / "batch").mkdir(parents=True)
    (outside / "kept").write_text("kept")
    (output / "cell.html").symlink_to(outside / "kept")
    (output / "cell.marks.csv").symlink_to(outside / "new")
    (output / "batch" / "reports").symlink_to(outside)
    with View(tmp_path, "images", "-o", "out") as view:
        for task in ("certify", "batch"):
            assert "it is a link" in view.finish(task, earlier="replace")["error"]
        assert view.act("save", marks=[[1, 1]], what="marks")["saved"] == "out/cell-2.marks.csv"
        assert view.finish("batch", earlier="keep")["verified"] == 1
        (output / "batch-2" / "link").symlink_to(outside)
        for path in ("batch-2/link/kept", "batch-2/../../outside/kept"):
            assert view.send("GET", f"/results/{path}").status == 404
    assert {path.name: path.read_text() for path in outside.iterdir()} == {"kept": "kept"}


def test_stop_and_ctrl_c_end_a_batch(tmp_path):
    pair(tmp_path / "images", "cell", 3)
    (tmp_path / "out" / "batch").mkdir(parents=True)
    # A batch waits for as long as another has its folder.
    other = os.open(tmp_path / "out" / "batch", os.O_RDONLY)
    fcntl.flock(other, fcntl.LOCK_EX)
    with View(tmp_path, "images", "-o", "out") as view:
        assert view.act("batch", earlier="replace")["state"] == "running"
        assert "still running" in view.act("certify")["error"]
        view.ask("stop")
        assert view.wait()["state"] == "stopped"
        assert view.act("batch", earlier="replace")["state"] == "running"
        with socket.create_connection(("127.0.0.1", view.port)):
            view.end()
    os.close(other)
    assert not list((tmp_path / "out" / "batch").iterdir())


@pytest.mark.parametrize("task", ["certify", "batch"])
def test_a_stopped_task_replaces_nothing(tmp_path, monkeypatch, task):
    programs, hold, held = tmp_path / "bin", tmp_path / "hold", tmp_path / "held"
    programs.mkdir()
    for name in ("homcert", "homcert-view"):
        shutil.copy(BIN / name, programs)
    script = f'#!/bin/sh\n[ -e hold ] && touch held && exec sleep 600\nexec "{BIN}/homcert-check" "$@"\n'
    (programs / "homcert-check").write_text(script)
    (programs / "homcert-check").chmod(0o755)
    monkeypatch.setattr("views.BIN", programs)

    def results():
        return {name: data for name, data in contents(tmp_path / "out").items() if "unfinished" not in name}

    with View(tmp_path, *pair(tmp_path, "cell", 3), "--threshold", 100, "-o", "out") as view:
        assert view.finish(task)["state"] == "done"
        before = results()
        hold.touch()
        assert view.act(task, settings={"threshold": [90, 90]}, earlier="replace")["state"] == "running"
        while not held.exists() and view.ask("task")["state"] == "running":
            time.sleep(0.01)
        view.ask("stop")
        assert view.wait()["state"] == "stopped"
        assert results() == before
        hold.unlink()
        view.shell(view.finish(task, earlier="replace")["command"])
    assert results().keys() == before.keys() and results() != before


@pytest.mark.parametrize("name", ["cell.recipe.json", "cell.hcert", "cell.html"])
def test_replace_them_keeps_the_users_own_file(tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("mine")
    with View(tmp_path, *pair(tmp_path, "cell", 3), "-o", "out") as view:
        assert "--overwrite" in view.finish("certify", earlier="replace")["error"]
    assert contents(tmp_path / "out") == {name: b"mine"}
    with View(tmp_path, *pair(tmp_path, "cell", 3), "-o", "out", "--overwrite") as view:
        assert view.finish("certify", earlier="replace")["count"] == 3


@pytest.mark.parametrize("task", ["certify", "batch"])
def test_the_limits_reach_the_checker(tmp_path, task):
    with View(tmp_path, *pair(tmp_path, "cell", 3), "-o", "out", "--max-work", 1) as view:
        status = view.finish(task)
    assert "units of work" in status["error"] if task == "certify" else status["verified"] == 0


def test_the_view_may_replace_the_recipe_that_it_started_from(tmp_path):
    markers = pair(tmp_path, "cell", 3)
    for start in ([], ["--recipe", "out/cell.recipe.json"]):
        with View(tmp_path, *markers, *start, "-o", "out") as view:
            assert view.finish("certify", earlier="replace")["count"] == 3
