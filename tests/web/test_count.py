"""Counting in the page. What it saves must pass an audit on this machine."""

import json
import os
import shutil
from pathlib import Path

import pytest
import tifffile
from audits import audit
from czi_writer import czi_file, czi_tile
from html_page import RESULT, VIEW, HtmlPage
from programs import ROOT
from spots import counts, recipe_file, save, spots, summary

SAMPLES = ROOT / "samples"
NEURON = json.loads((SAMPLES / "neuron" / "expected.json").read_text())


def saved(page):
    shutil.unpack_archive(page.save(), ".")
    return Path("homcert-results")


def test_the_sample_with_its_report(page):
    page.click("sample")
    assert page.count() == NEURON["count"]
    assert "VERIFIED" in page.task("certify")
    page.click("open-result", VIEW)
    page.until(f"{RESULT}.getElementById('zoom')?.innerText")  # its own script has run
    assert page.text("count", RESULT) == str(NEURON["count"])
    audit(saved(page) / "neuron.html", "verified", SAMPLES / "neuron")


def test_a_czi_and_its_results_dropped_again(page, browser):
    Path("cell.czi").write_bytes(czi_file([czi_tile(spots(7), 5, C=0), czi_tile(spots(4), 5, C=1)]))
    assert page.give("cell.czi").open_view() == 4
    page.task("certify")
    archive = page.save()
    shutil.unpack_archive(archive, ".")
    assert audit("homcert-results/cell.html", "verified", ".")["results"][0]["count"] == 4
    assert HtmlPage(browser).give(archive, "cell.czi").verdict()[0] == 0


def test_a_tiff_pair_with_a_tracing(page):
    files = [SAMPLES / "neuron" / name for name in ("red.tif", "green.tif", "dendrites.ndf", "recipe.json")]
    assert page.give(*files).open_view() == NEURON["count"]
    page.task("certify")
    [report] = saved(page).glob("*.html")
    assert audit(report, "verified", SAMPLES / "neuron")["results"][0]["count"] == NEURON["count"]


def test_a_region_that_is_drawn_is_saved_with_the_results(page, browser):
    if not browser.gives_folders:
        pytest.skip("this browser's driver has no mouse")
    tifffile.imwrite("cell.tif", spots(12).repeat(8, axis=0).repeat(8, axis=1))
    assert page.give("cell.tif").open_view() == 12
    page.value(f"{VIEW}.querySelector('[value=rectangle]').click()")
    x, y = (
        page.value(f"""((frame, box) => [frame.x + box.x + box.width / 2, frame.y + box.y + box.height / 2])(
      document.getElementById("view-frame").getBoundingClientRect(),
      {VIEW}.getElementById("view").getBoundingClientRect())""")
    )
    browser.mouse("mousePressed", x - 5, y - 40)
    browser.mouse("mouseMoved", x + 2000, y + 40)
    browser.mouse("mouseReleased", x + 2000, y + 40)
    page.until(f"{VIEW}.getElementById('count').innerText === '6'")
    page.task("certify")
    assert audit(saved(page) / "cell.html", "verified", ".")["results"][0]["count"] == 6


def test_a_batch_is_stopped_and_run_again_with_nothing_lost(page):
    shutil.copytree(SAMPLES / "study", "study")
    shutil.copy(SAMPLES / "neuron" / "neuron.json", "study")
    expected = json.loads(Path("study/expected.json").read_text())
    page.give_folder("study").open_view()
    page.fill("#names", "one, two", VIEW)
    page.click("save-recipe", VIEW)
    page.until(f"{VIEW}.getElementById('message').innerText.includes('recipe')")
    page.value(f"""new MutationObserver((_, observer) => {{
      observer.disconnect();
      {VIEW}.getElementById("stop").click();
    }}).observe({VIEW}.getElementById("task"), {{ attributes: true }})""")
    assert "stopped" in page.task("batch")
    page.click("close", VIEW)
    assert "18 of 18 images verified" in page.task("batch")

    page.click("open-result", VIEW)
    page.until(f"{RESULT}.querySelector('svg circle')")
    page.value(f"{RESULT}.querySelector('a[href^=reports]').click()")
    page.until(f"{RESULT}.getElementById('count')")
    results = saved(page)
    assert json.loads((results / "recipe.json").read_text())["names"] == ["one", "two"]
    assert counts(summary(results / "batch")) == expected
    audit(results / "batch", "verified", "study")


def test_marks_are_fitted_and_kept_while_the_names_are_hidden(page):
    Path("cells").mkdir()
    for name in ("a", "b"):
        tifffile.imwrite(f"cells/{name}.tif", spots(9).repeat(8, axis=0).repeat(8, axis=1))
    recipe_file(Path("cells"), threshold=250)
    assert page.give_folder("cells").open_view() == 0
    page.click("blind", VIEW)
    page.until(f"{VIEW}.getElementById('name')?.innerText === 'Image 1'")
    page.count()
    marks = [[24 * i + 8, 16] for i in range(9)]
    # Drawing is tested with the view itself. Here the marks go straight to its session.
    page.value(f"""(async (frame) => {{
      const {{ images, settings, changed }} = await frame.server.ask("session", "{{}}");
      const drawing = {{ ...images[0].drawing, marks: {marks}, edited: changed + 1 }};
      const request = {{ image: images[0].id, drawing, settings, changed: changed + 1 }};
      await frame.server.ask("remember", JSON.stringify(request));
      frame.contentWindow.dispatchEvent(new Event("focus"));
    }})(document.getElementById("view-frame"))""")
    page.until(f"{VIEW}.getElementById('mark-words').innerText.includes('9')")
    page.click("fit", VIEW)
    page.until(f"{VIEW}.getElementById('fit-scores')")
    assert page.count() == 9
    assert sorted(path.suffix for path in saved(page).iterdir()) == [".csv", ".json"]


def test_groups_whose_files_have_the_same_names_stay_apart(page):
    for group, numbers in [("control", [2, 3]), ("treated", [7, 8, 9]), ("control", [2, 3])]:
        files = [save(Path(group, f"{place}.pgm"), spots(count)) for place, count in enumerate(numbers)]
        for file in files:
            os.utime(file, (0, 0))
        page.give(*files).until(page.shows("open-view"))
    page.open_view()
    page.task("batch")
    rows = summary(saved(page) / "batch")
    assert sorted((row["group"], int(row["count"])) for row in rows) == [
        *[("", count) for count in (2, 3)],
        *[("added-2", count) for count in (7, 8, 9)],
    ]


def test_a_file_that_cannot_be_read_is_named(page):
    Path("cut.czi").write_bytes(czi_file([czi_tile(spots(7))])[:700])
    page.give("cut.czi").until(page.shows("open-view"))
    page.click("open-view")
    page.until(page.shows("count-problem"))
    assert "cut.czi" in page.text("count-problem")
