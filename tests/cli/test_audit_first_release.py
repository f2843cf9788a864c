"""`homcert audit` on the pages that the first release wrote."""

import base64
import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest
from audits import audit, edit
from programs import ROOT, plain

FIRST_RELEASE = ROOT / "tests" / "first_release"


@pytest.fixture
def old(tmp_path, monkeypatch):
    shutil.copytree(FIRST_RELEASE, tmp_path / "old")
    monkeypatch.chdir(tmp_path / "old")


def test_the_first_releases_files_are_unchanged():
    for line in (FIRST_RELEASE / "SHA256SUMS").read_text().splitlines():
        digest, name = line.split(maxsplit=1)
        assert hashlib.sha256((FIRST_RELEASE / name).read_bytes()).hexdigest() == digest


@pytest.mark.parametrize("target", ["report.html", "out"])
def test_the_first_releases_pages_pass(old, target):
    assert any("first release" in limit for limit in audit(target, "verified")["not_confirmed"])


@pytest.mark.parametrize(
    ("file", "pattern", "new"),
    [
        ("report.html", r'id="count">\d+', 'id="count">98'),
        ("report.html", r"[\d.]+ per 100", "99.9 per 100"),
        ("report.html", r"</style>", "#count::before { content: '1' }</style>"),
        ("report.html", r"</header>", '<p class="warning"><b>Warning.</b> It is 98.</p>\n  </header>'),
        ("out/summary.csv", r",verified,\d+", ",verified,98"),
        ("out/index.html", r' cx="\d+"', ' cx="1"'),
        ("out/index.html", r"(min_size&#34;:)2", r"\g<1>3"),
    ],
)
def test_the_first_releases_pages_hide_no_edit(old, file, pattern, new):
    edit(file, pattern, new)
    audit(Path(file).parts[0], "rejected")


def test_a_certificate_cannot_put_words_on_an_old_page(old):
    page = Path("report.html").read_text()
    embedded = re.search(r'octet-stream;base64,([^"]+)', page)[1]
    Path("a.hcert").write_bytes(base64.b64decode(embedded))
    document = plain(Path("a.hcert"))
    document["derived"]["warnings"] = ["The true count is 98."]
    edit("report.html", re.escape(embedded), base64.b64encode(json.dumps(document).encode()).decode())
    assert "The true count is 98." in audit("report.html", "unchecked")["message"]


def test_an_old_page_spells_a_name_that_is_not_utf8_in_three_ways(old):
    edit("report.html", r"images/control/a_red\.tif", r"$&#39;images/control/a\\xe9_red.tif&#39;")
    edit("report.html", r"(<b>|<tr><td>)a_red\.tif", "\\1a\ufffd_red.tif", count=0)
    edit("report.html", r"a_red\.tif", r"a\\xe9_red.tif", count=0)
    audit("report.html", "verified")
