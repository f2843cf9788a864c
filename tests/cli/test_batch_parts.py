"""`--part` and `--join`, with which a cluster works on one batch."""

import subprocess
from pathlib import Path

import pytest
from audits import audit, edit
from programs import BIN, homcert, refusal, run
from spots import contents, counts, forge, left_part, pair, recipe_file, save, spots, summary

COUNTS = {f"cell {n}": n + 1 for n in range(7)}
BATCH = ["batch", "study.csv", "--recipe", "recipe.json", "--objects"]


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = ["name,group,red,green,region"]
    for name, count in COUNTS.items():
        red, green = pair(Path("images"), name, count)
        region = save(Path(f"images/{name}_region.pgm"), left_part(30 + count % 5))
        lines.append(f"{name},{'control' if count < 4 else 'treated'},{red},{green},{region}")
    Path("study.csv").write_text("\n".join(lines))
    recipe_file(tmp_path, region=True)


def run_parts(count, numbers=None, flags=()):
    commands = [
        [*BATCH, "-o", "out", *flags, "--part", f"{n}/{count}"] for n in numbers or range(1, count + 1)
    ]
    parts = [subprocess.Popen([BIN / "homcert", *command], stdout=subprocess.DEVNULL) for command in commands]
    return [part.wait() for part in parts]


def join_and_compare():
    """Returns the tally. The result must be that of one run into an empty folder."""
    joined, local = run("homcert", *BATCH, "-o", "out", "--join"), run("homcert", *BATCH, "-o", "one")
    assert joined.returncode == local.returncode
    assert contents(Path("out")) == contents(Path("one"))
    return joined.stdout.splitlines()[0]


@pytest.mark.parametrize("count", [1, 3, 9])
def test_parts_that_run_at_once_give_the_batch_of_one_run(count):
    assert run_parts(count) == [0] * count
    assert not Path("out/summary.csv").exists()
    assert "7 solved, 0 reused" in join_and_compare()  # a row that is checked again counts as reused
    assert counts(summary(Path("out"))) == COUNTS
    audit("out", "verified")


def test_the_join_does_the_rows_of_a_part_that_is_missing():
    run_parts(3, [1, 3])
    join_and_compare()
    assert counts(summary(Path("out"))) == COUNTS


def test_a_run_without_join_takes_no_receipt():
    run_parts(2)
    assert "0 solved, 7 reused" in homcert(*BATCH, "-o", "out").stdout


def in_work(pattern):
    return next(Path("out/.homcert-unfinished").glob(pattern))


@pytest.mark.parametrize(
    "change",
    [
        lambda: save(Path("images/cell 4_green.pgm"), spots(2, 150)),
        lambda: save(Path("images/cell 4_region.pgm"), left_part(6)),
        lambda: Path("images/cell 4_red.pgm").unlink(),
        lambda: recipe_file(Path(), region=True, threshold=180),
        lambda: forge(in_work("certificates/cell_4*")),
        lambda: edit(in_work("reports/cell_4*"), "</h1>", "!</h1>"),
        lambda: in_work("objects/cell_4*").unlink(),
        lambda: edit(in_work("receipts/cell_4*"), "verified\n\n5\n", "verified\n\n6\n"),
        lambda: in_work("receipts/cell_4*").write_text(""),
    ],
)
def test_a_receipt_does_not_outlive_a_change(change):
    run_parts(2)
    change()
    join_and_compare()


def test_earlier_results_stay_whole_until_the_join():
    homcert(*BATCH, "-o", "out")
    before = contents(Path("out"))
    save(Path("images/cell 4_green.pgm"), spots(2, 150))
    assert run_parts(2) == [0, 0]
    assert {name: data for name, data in contents(Path("out")).items() if name[0] != "."} == before
    assert "1 solved, 6 reused" in join_and_compare()


def test_a_row_that_fails_fails_only_its_own_part():
    Path("images/cell 6_red.pgm").write_text("damaged")
    assert run_parts(2) == [0, 1]
    assert "1 failed" in join_and_compare()


@pytest.mark.parametrize("part", ["0/2", "3/2", "1", "1/", "a/b", "-1/2", "1/2/3"])
def test_what_is_no_part(part):
    assert "--part takes" in refusal(*BATCH, "-o", "out", f"--part={part}")
    assert not Path("out").exists()
