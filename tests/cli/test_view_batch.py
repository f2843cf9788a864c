"""`homcert view` on many images: stepping, hidden names, and the batch."""

import json
import re
import shlex
import shutil

import numpy as np
import pytest
import tifffile
from audits import audit
from programs import WINE
from spots import batch, contents, counts, left_part, pair, save, spots, summary
from views import View, needs_view, outline

pytestmark = needs_view

AWKWARD = "treated, 'secret'/secret &amp;" if WINE else 'treated, "secret"/secret <b>'
COUNTS = {"control/secret one": 2, "control/secret two": 3, AWKWARD: 6}


@pytest.fixture
def folder(tmp_path):
    for name, count in COUNTS.items():
        pair(tmp_path / "images", name, count)
    return tmp_path


def previews(view):
    return [view.act("preview", place) for place in range(len(view.ask("session")["images"]))]


def test_the_batch_counts_what_was_previewed_and_its_command_does_the_same(folder):
    output = folder / "homcert-results" / "batch"
    with View(folder, "images") as view:
        view.act("remember", settings={"threshold": [100, 100]})
        assert [preview["count"] for preview in previews(view)] == list(COUNTS.values())
        result = view.finish("batch")
        assert (result["verified"], result["progress"], result["share"]) == (3, "3 of 3 images", 1)
        assert counts(summary(output)) == COUNTS
        audit(output, "verified", folder / "images")
        assert view.send("GET", "/results/" + result["link"]).body == (output / "index.html").read_bytes()
        assert "would_replace" in view.finish("batch")
        shutil.rmtree(output)
        assert result["command"].startswith("homcert batch images ")
        view.shell(result["command"])
        assert counts(summary(output)) == COUNTS


@pytest.mark.parametrize("output", ["results", "images/results [1]"])
def test_drawn_regions_are_sources_of_the_batch(folder, output):
    with View(folder, "images", "--threshold", 100, "-o", output) as view:
        view.act("remember", 0, shapes=[outline(0, 0, 3, 4)])
        assert "only 1 of 3 images have a region" in view.finish("batch")["error"]
        assert not (folder / output).exists()
        view.act("remember", 1, shapes=[outline(0, 0, 3, 4), outline(6, 0, 30, 4)])
        view.act("remember", 2, shapes=[{"kind": "line", "points": [[0, 1], [10, 1]]}], settings={"width": 2})
        assert "only 1 of 3 images have a traced dendrite" in view.finish("batch")["error"]
        assert view.finish("batch", 2, shapes=[outline(0, 0, 12, 4)])["verified"] == 3
        rows = summary(folder / output / "batch")
        assert counts(rows) == dict(zip(COUNTS, [1, 2, 4], strict=True))
        assert [row["group"] for row in rows] == [name.split("/")[0] for name in COUNTS]
        audit(folder / output / "batch", "verified", folder)

        whole = view.finish("batch", settings={"in_region": False}, earlier="keep")
        assert counts(summary(folder / output / "batch-2")) == COUNTS and "left out" not in whole["summary"]
    with View(folder, f"{output}/batch.csv", "--threshold", 100) as view:
        assert [preview["count"] for preview in previews(view)] == [1, 2, 4]


def test_given_regions_and_a_manifests_thresholds_are_kept(tmp_path):
    pair(tmp_path, "a", 5), pair(tmp_path, "b", 5)
    save(tmp_path / "left.pgm", left_part(9))
    (tmp_path / "list.csv").write_text(
        "name,animal,red,green,region,threshold\n"
        "a,=m1,a_red.pgm,a_green.pgm,left.pgm,\n"
        "b,m2,b_red.pgm,b_green.pgm,left.pgm,100 151\n"
        "lost,m3,a_red.pgm,,left.pgm,\n"
    )
    with View(tmp_path, "list.csv", "--threshold", 100, "-o", ".") as view:
        assert [preview.get("count") for preview in previews(view)] == [3, 0, None]
        assert view.finish("batch")["verified"] == 2
        assert counts(summary(tmp_path / "batch")) == {"a": 3, "b": 0, "lost": None}
        view.finish("batch", settings={"in_region": False}, earlier="replace")
        assert counts(summary(tmp_path / "batch")) == {"a": 5, "b": 0, "lost": None}
        assert [row["animal"] for row in summary(tmp_path / "batch")] == ["'=m1", "m2", "m3"]
        assert '" =m1"' in (tmp_path / "batch.csv").read_text()


def test_each_images_thresholds_are_counted_saved_and_opened_again(folder):
    output = folder / "homcert-results"
    expected = dict(zip(COUNTS, [0, 3, 1], strict=True))  # green is 150, and at 5 all is one object
    with View(folder, "images", "--threshold", 100, "--blind") as view:
        assert "nothing to save" in view.act("save", what="thresholds")["error"]
        places = {preview["count"]: place for place, preview in enumerate(previews(view))}
        view.act("remember", places[2], settings={"each_image": True}, thresholds=[100, 150.5])
        view.act("remember", places[6], thresholds=[5, 5])
        answers = [
            view.act("save", what="thresholds"),
            view.finish("certify", places[6]),
            view.finish("batch"),
        ]
        assert answers[1]["count"] == 1 and counts(summary(output / "batch")) == expected
        assert "secret" not in json.dumps([*answers, view.ask("session")])
        audit(output / "batch", "verified", folder)
        manifest, recipe = folder / answers[0]["saved"], folder / answers[0]["recipe"]
        assert counts(batch(manifest, recipe, folder / "again")) == expected

        view.finish("batch", settings={"each_image": False}, earlier="replace")
        assert counts(summary(output / "batch")) == COUNTS
        before = contents(output)
        view.act("remember", places[3], thresholds=[201, 100])
        assert "error" in view.act("preview", settings={"min_size": 9, "max_size": 3})
        ending = view.end()
    assert before.items() < contents(output).items() and "secret" not in ending
    again = shlex.split(ending.splitlines()[-1])
    assert again[:3] == ["homcert", "view", "homcert-results/thresholds-2.csv"] and again[-1] == "--blind"
    with View(folder, *again[2:-1]) as view:
        assert [preview["count"] for preview in previews(view)] == [0, 0, 1]
        assert [image["group"] for image in view.ask("session")["images"]] == [
            n.split("/")[0] for n in COUNTS
        ]
        view.finish("batch", 0, thresholds=[], earlier="keep")
        assert list(counts(summary(output / "batch-2")).values()) == [2, 0, 1]


def test_thresholds_are_saved_while_only_some_regions_are_drawn(folder):
    with View(folder, "images", "--threshold", 100) as view:
        view.act("remember", 2, settings={"each_image": True}, thresholds=[100, 120])
        view.act("remember", 2, shapes=[{"kind": "rectangle", "points": [[0, 0], [12, 4]]}])
        saved = view.act("save", what="thresholds")
        assert "threshold" in view.act("preview", thresholds=["high"])["error"]
    with View(folder, saved["saved"], "--recipe", saved["recipe"]) as view:
        assert [preview["count"] for preview in previews(view)] == [2, 3, 4]


def test_thresholds_that_no_manifest_can_hold_are_printed(tmp_path):
    pair(tmp_path / "images", "a\x1b", 2)
    with View(tmp_path, "images") as view:
        assert "cannot spell" in view.act("save", thresholds=[77, 88], what="thresholds")["error"]
        assert "[77,88]" in view.end()


def test_the_pinned_recipe_that_the_view_started_from_is_not_replaced(folder):
    output = folder / "homcert-results"
    with View(folder, "images", "--threshold", 100) as view:
        view.finish("batch")
    before = contents(output)
    with View(folder, "images", "--recipe", output / "batch" / "pinned" / "recipe.json") as view:
        assert "pinned recipe" in view.finish("batch", settings={"threshold": 99}, earlier="replace")["error"]
        assert contents(output) == before
        assert view.finish("batch", earlier="keep")["verified"] == 3


def test_one_region_can_serve_all(folder):
    save(folder / "left.pgm", left_part(9))
    with View(folder, "images", "--threshold", 100, "--region", "left.pgm") as view:
        view.finish("batch")
    assert list(counts(summary(folder / "homcert-results" / "batch")).values()) == [2, 3, 3]


def test_the_series_of_one_file_are_stepped_through(tmp_path):
    with tifffile.TiffWriter(tmp_path / "slide.ome.tif") as writer:
        for count in (2, 7):
            writer.write(np.array([spots(count + 1), spots(count)]), metadata={"axes": "CYX"})
    with View(tmp_path, "slide.ome.tif", "--threshold", 100) as view:
        assert [preview["count"] for preview in previews(view)] == [2, 7]
        assert view.finish("certify", 1)["count"] == 7
        view.finish("batch")
    assert list(counts(summary(tmp_path / "homcert-results" / "batch")).values()) == [2, 7]


def test_a_folder_can_be_one_volume(tmp_path):
    for z, count in enumerate([3, 0, 4]):
        save(tmp_path / "slices" / f"z{z}.pgm", spots(count))
    with View(tmp_path, "slices/", "--slices", "--threshold", 100) as view:
        assert view.act("preview")["depth"] == 3
        assert view.finish("certify")["count"] == 7


def test_no_answer_holds_a_name_while_they_are_hidden(folder):
    (folder / "images" / "control" / "secret lone_red.pgm").write_bytes(b"")
    for marker in ("red", "green"):
        (folder / "images" / "control" / f"secret cut_{marker}.pgm").write_bytes(b"P5 9")
    (folder / "images" / "secret.txt").write_text("no image")
    with View(folder, "images", "--threshold", 100, "--blind") as view:
        answers = previews(view)
        place = [answer.get("count") for answer in answers].index(6)
        assert sum("error" in answer for answer in answers) == 2
        answers += [view.finish("certify", place) for _ in range(2)]
        answers += [view.act("save", place, marks=[[1 + 3 * i, 1] for i in range(6)], what="marks")]
        answers += [view.finish("fit", place), view.finish("batch"), view.ask("session")]
        assert [answers[5]["count"], answers[6], answers[-2]["verified"]] == [6, {"would_replace": []}, 3]
        for word in ("secret", "control", "treated", ".pgm"):
            assert word not in re.sub(r"data:image/[^\"]*", "", json.dumps(answers))
        assert view.send("GET", "/results/batch/index.html").status == 404

        view.ask("blind", blind=False)
        assert "secret" in view.ask("task")["summary"] + json.dumps(view.ask("session"))
        assert view.send("GET", "/results/batch/index.html").status == 200
        view.ask("blind", blind=True)
        view.act("remember", marks=[[1, 1]])
        assert "secret" not in view.end()


def test_hidden_images_are_shuffled(tmp_path):
    for count in range(12):
        pair(tmp_path / "images", f"cell {count}", count)
    orders = []
    with View(tmp_path, "images", "--threshold", 100) as view:
        named = view.ask("session")["images"][0]
        for blind in (True, False, True):
            view.ask("blind", blind=blind)
            orders.append([preview["count"] for preview in previews(view)])
        stale = view.ask("preview", image=named["id"], drawing=named["drawing"], settings={}, changed=0)
        assert "reload" in stale["error"]
    # Two fair shuffles agree once in 479 million times.
    assert orders[0] != orders[1] == list(range(12)) != orders[2] != orders[0]
    assert sorted(orders[0]) == sorted(orders[2]) == orders[1]
