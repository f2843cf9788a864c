"""What one system makes is what the other makes, and passes the other's audit."""

import shutil
from pathlib import Path

import exchange
import pytest
import there
from programs import ROOT, homcert
from spots import contents
from tiff_writer import jbig_diagonal


def test_the_frozen_pages_of_every_release_pass():
    for folder, targets in exchange.frozen_pages():
        assert targets
        for target in targets:
            there.homcert("audit", target, "--sources", "images", cwd=folder)


def test_jbig_is_refused_by_name(tmp_path):
    result = there.run("homcert", "solve", jbig_diagonal(tmp_path / "a.tif"), "-o", "a.hcert")
    assert result.returncode == 2 and "JBIG" in result.stderr


def names_in_any_script():
    sample = ROOT / "samples/neuron"
    for name in ("神经 cell.tif", "study/контроль/神经 cell.tif", "study/l'été $x/🙂.tif"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(sample / "neuron.tif", name)
    recipe = f"--recipe={shutil.copy(sample / 'neuron.json', 'recette à moi.json')}"
    return [
        exchange.counted("神经", "synapses", "神经 cell.tif", recipe),
        ["batch", "study", recipe, "--labels", "-o", "out/batch"],
    ]


def made_by(solver, auditor, jobs):
    Path("out").mkdir()
    for job in jobs:
        solver(*job)
    for target in [*Path("out").glob("*.html"), *Path("out").glob("batch")]:
        auditor("audit", target, "--sources", ".")
    files = contents(Path("out"))
    shutil.rmtree("out")
    return files


@pytest.mark.parametrize("work", [*exchange.ALL, names_in_any_script])
def test_both_write_the_same_files_and_audit_the_others(work):
    jobs = work()
    ours, theirs = made_by(homcert, there.homcert, jobs), made_by(there.homcert, homcert, jobs)
    assert ours.keys() == theirs.keys() and len(ours) >= 2 * len(jobs)
    assert [name for name in ours if ours[name] != theirs[name]] == []
