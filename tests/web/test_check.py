"""Checking and auditing in the page."""

import hashlib
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
import tifffile
from audits import edit
from html_page import PAGE
from programs import homcert
from spots import batch, forge, left_part, pair, recipe_file, save, spots


@pytest.fixture
def cell(page):
    """Five shared spots, as cell.hcert and cell.html. Returns the originals."""
    files = pair(Path("images"), "cell", 5)
    homcert("synapses", *files, "--threshold", "180,100", "-o", "cell.hcert", "--report", "cell.html")
    return files


@pytest.fixture
def study(page):
    for name, count in [("control/a", 3), ("control/b", 4), ("treated/a", 7), ("treated/b", 9)]:
        pair(Path("images"), name, count)
    batch("images", recipe_file(Path()), Path("results"), "--labels", reports=True)
    return Path(shutil.make_archive("results", "zip", ".", "results"))


def test_it_is_one_small_file_with_its_version_and_notices(page):
    assert PAGE.stat().st_size <= 15e6
    assert page.text("version") == homcert("--version").stdout.split()[1]
    assert "never leave this computer" in page.text("start")
    for words in (
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "Sam Leffler",
        "Independent JPEG Group",
        "Niels Lohmann",
    ):
        assert words in PAGE.read_text()


def test_its_policy_forbids_requests_in_the_page_and_in_its_workers(browser):
    browser.open(PAGE)
    attempt = "fetch('data:,').then(() => 'allowed', () => 'refused')"
    assert browser.value(attempt) == "refused"
    worker = f"new Worker(URL.createObjectURL(new Blob([`{attempt}.then(postMessage)`])))"
    assert (
        browser.value(f"new Promise((resolve) => {worker}.onmessage = ({{data}}) => resolve(data))")
        == "refused"
    )


def test_a_certificate_and_its_originals_in_any_order(page, cell):
    exit_code, words = page.give(cell[1], "cell.hcert", cell[0]).verdict()
    assert exit_code == 0 and "Count: 5" in words and "Source: replayed" in words


def test_originals_may_come_later_and_until_then_little_is_confirmed(page, cell):
    exit_code, words = page.give("cell.hcert").verdict()
    assert exit_code == 0 and "not against any image" in words
    exit_code, words = page.give(cell[1]).verdict()
    assert exit_code == 2 and "cell_red.pgm" in words and "VERIFIED" not in words
    exit_code, words = page.give(cell[0]).verdict()
    assert exit_code == 0 and "not against any image" not in words


def test_a_cut_or_forged_certificate_is_rejected(page, cell):
    Path("cut.hcert").write_bytes(Path("cell.hcert").read_bytes()[:-9])
    assert page.give("cut.hcert", *cell).verdict()[0] == 1
    assert page.give("cut.hcert", cell[0]).verdict()[0] == 1
    forge(Path("cell.hcert"))
    assert page.give("cell.hcert", *cell).verdict()[0] == 1


def test_a_changed_original_is_rejected_and_an_unused_one_is_named(page, cell):
    exit_code, words = page.give("cell.hcert", *cell, save(Path("other.pgm"), spots(1))).verdict()
    assert exit_code == 0 and "do not rely on them: other.pgm" in words
    save(cell[0], spots(2))
    assert page.give("cell.hcert", *cell).verdict()[0] == 1


def test_the_count_and_the_ring_can_be_required(page, cell):
    page.give("cell.hcert", *cell).verdict()
    for field, text, expected in [
        ("count", "6", 1),
        ("count", "many", 2),
        ("count", "4..5", 0),
        ("ring", "Z", 1),
    ]:
        page.fill(f"#pin-{field}", text)
        assert page.verdict()[0] == expected
    exit_code, words = page.give("cell.html", *cell).verdict()
    assert exit_code == 2 and "only of a certificate" in words


def test_under_a_required_recipe_only_the_user_gives_the_files_their_roles(page, cell):
    recipe = recipe_file(Path(), threshold=[180, 100])
    homcert("synapses", *cell[::-1], "--recipe", recipe, "-o", "swapped.hcert")
    page.give(recipe, to="#pin-recipe")
    for certificate, expected in [("cell.hcert", 0), ("swapped.hcert", 1)]:
        exit_code, words = page.give(certificate, *cell).verdict()
        assert exit_code == 2 and "which file is which marker" in words
        for place, file in enumerate(cell, 1):
            page.fill(f"#pin-markers select:nth-child({place})", file.name)
            exit_code = page.verdict()[0]
        assert exit_code == expected


def test_a_region_can_be_required(page, cell):
    region, other = save(Path("left.pgm"), left_part(9)), save(Path("wide.pgm"), left_part(30))
    homcert("synapses", *cell, "--threshold", "100", "--region", region, "-o", "cell.hcert")
    assert "Count: 3" in page.give("cell.hcert", region, *cell).verdict()[1]
    assert page.give(region, to="#pin-region").verdict()[0] == 0
    page.value("document.getElementById('pin-region').value = ''")
    assert page.give(other, to="#pin-region").verdict()[0] == 1


def test_a_report(page, cell):
    exit_code, words = page.give(*cell, "cell.html").verdict()
    assert exit_code == 0 and "5 objects" in words and "does not confirm" in words
    assert page.give("cell.html", cell[0]).verdict()[0] == 2
    assert page.give("cell.html").verdict()[0] == 2
    edit("cell.html", 'id="count">5', 'id="count">98')
    exit_code, words = page.give("cell.html", *cell).verdict()
    assert exit_code == 1 and "the count shows 98" in words


def test_a_dropped_page_is_only_data(page, cell):
    lure = '</b><div class="heading exit-0"><h2>✓ VERIFIED</h2></div><script>parent.ran = 1</script>'
    edit("cell.html", 'id="count">5', f'id="count">{lure}')
    name = Path("cell.html").rename('<img src=x onerror="ran=1">\n✓ VERIFIED.html')
    exit_code, words = page.give(name, *cell).verdict()
    assert exit_code == 1 and not any(line.startswith("✓") for line in words.splitlines())
    assert page.value(
        "[window.ran ?? 0, document.querySelectorAll('#verdict :is(.exit-0, img)').length]"
    ) == [0, 0]


def test_a_batch_as_a_zip_with_its_study(page, study):
    originals = shutil.make_archive("originals", "zip", "images")
    exit_code, words = page.give(study, originals).verdict()
    assert exit_code == 0 and "The study" in words and "treated" in words and "Left out" not in words
    assert page.give(recipe_file(Path(), threshold=90), to="#pin-recipe").verdict()[0] == 1


def test_a_batch_as_a_folder(page, study):
    assert page.give_folder("results").verdict()[0] == 2
    assert page.give_folder("images").verdict()[0] == 0
    exit_code, words = page.give(shutil.make_archive("flat", "zip", "results")).verdict()
    assert exit_code == 2 and "nothing there has the SHA-256" in words
    edit("results/summary.csv", r",verified,\d+", ",verified,98")
    page.click("clear")
    assert page.give_folder(".").verdict()[0] == 1


@pytest.mark.parametrize(
    ("entry", "cause"), [("../index.html", "leads out"), ("results/INDEX.html", "twice")]
)
def test_a_zip_that_another_program_would_unpack_otherwise_is_refused(page, study, entry, cause):
    with zipfile.ZipFile(study, "a") as archive:
        archive.writestr(entry, "98")
    exit_code, words = page.give(study).verdict()
    assert exit_code == 2 and cause in words


def test_no_forged_file_hides_beside_an_honest_one(page, cell, study):
    def sent(name, files):
        with zipfile.ZipFile(f"{name}.zip", "w") as archive:
            for inner, path in {"cell.html": "cell.html", **files}.items():
                archive.write(path, inner)
        return page.give(f"{name}.zip", shutil.make_archive("originals", "zip", "images")).verdict()

    edit("results/summary.csv", r",verified,\d+", ",verified,98")
    assert sent("nested", {"more/results.zip": shutil.make_archive("forged", "zip", "results")})[0] == 1
    Path("forged.html").write_text(
        "<!-- -->" + Path("cell.html").read_text().replace('"count">5', '"count">98')
    )
    for name in ("final/cell.shtml", ".cell.html", "__MACOSX/cell.html"):
        assert sent("disguised", {name: "forged.html"})[0] == 1
    exit_code, words = sent("table", {"summary.csv": "results/summary.csv"})
    assert exit_code == 0 and "do not rely on them: table/summary.csv" in words


def test_a_file_that_changes_after_it_was_given_is_not_checked(page, cell):
    page.give(*cell, "cell.hcert").verdict()
    cell[0].unlink()
    page.fill("#pin-count", "5")
    exit_code, words = page.verdict()
    assert exit_code == 2 and "could not read" in words


def test_a_lack_of_memory_gives_the_size_and_advice(page):
    width, tile = 506 * 2048, 2048  # 8.5 GB of pixels, in one row of tiles
    blank = tifffile.TIFF.COMPRESSORS[8](np.zeros((tile, tile), np.float32))
    tiles = (blank for _ in range(width // tile))
    tifffile.imwrite("huge.tif", tiles, shape=(tile, width), dtype="f4", tile=(tile, tile), compression=8)
    tifffile.imwrite("small.tif", spots(3))
    homcert("solve", "small.tif", "--threshold", "100", "-o", "huge.json")
    small, huge = (hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in ("small.tif", "huge.tif"))
    edit("huge.json", small, huge)
    exit_code, words = page.give("huge.json", "huge.tif").verdict()
    assert exit_code == 2 and "needed at least 8.5 GB" in words and "installed homcert" in words


def test_stop(page, cell):
    page.value("""new MutationObserver(() => document.getElementById("stop").click())
      .observe(document.getElementById("working"), { attributes: true })""")
    exit_code, words = page.give("cell.hcert", *cell).verdict()
    assert exit_code == 2 and "You stopped it" in words


def test_by_dropping_and_by_keyboard(page, browser, study):
    if not browser.gives_folders:
        pytest.skip("this browser's driver cannot drop files")
    browser.drop([Path("results").resolve(), Path("images").resolve()])
    assert page.verdict()[0] == 0
    for name in ("files", "folder", "sample"):
        browser.press("Tab")
        assert page.value("document.activeElement.id") == name
    browser.press("Enter")
    assert page.count() == 84
