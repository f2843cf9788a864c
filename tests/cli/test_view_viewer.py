"""The view shares its viewer with the report. Reports that hold an earlier one must still pass an audit."""

import shutil
from pathlib import Path

from audits import audit, edit, said
from programs import ROOT

# It was written before the viewer served the view too, and is never written again.
REPORT = Path(__file__).with_name("earlier_viewer.html")
IMAGES = ROOT / "tests" / "first_release" / "images"


def test_a_report_with_an_earlier_viewer_passes():
    assert "readPage" not in REPORT.read_text()
    audit(REPORT, "verified", IMAGES)


def test_a_changed_earlier_viewer_does_not(tmp_path):
    report = shutil.copy(REPORT, tmp_path)
    edit(report, r"\[255, 225, 25\]", "[0, 0, 0]")
    assert "the script" in said(audit(report, "rejected", IMAGES))
