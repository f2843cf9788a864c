"""The build of the proofs fails when a theorem is not closed."""

import shutil
import subprocess

import pytest
from programs import ROOT

PROOFS = ROOT / "certificates-spec" / "proofs"


@pytest.mark.parametrize(
    "gap",
    [
        "Lemma gap : False. Admitted.",
        "Axiom gap : False.",
        "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Definition gap := loop 0.",
    ],
)
def test_a_gap_under_a_theorem_fails_the_build(tmp_path, gap):
    sources = tmp_path / "proofs"
    shutil.copytree(PROOFS, sources, ignore=shutil.ignore_patterns("*.v"))
    (sources / "theorems" / "Trial.v").write_text(
        f"Theorem honest : 1 = 1. Proof. reflexivity. Qed.\n{gap}\n"
        "Theorem forged : 0 = 1. Proof. destruct gap. Qed.\n"
    )
    result = subprocess.run([sources / "build.sh", tmp_path / "build"], capture_output=True, text=True)
    assert result.returncode == 1
    assert "closed: Trial.honest" in result.stdout
    assert "NOT CLOSED: Trial.forged" in result.stderr
    assert not (tmp_path / "build" / "bin" / "homcert-proved-check").exists()
