import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "cli"))


@pytest.fixture(scope="session", params=["Chromium", "Firefox"])
def browser(request, tmp_path_factory):
    import browsers

    started = getattr(browsers, request.param)(tmp_path_factory.mktemp(request.param))
    yield started
    started.close()


@pytest.fixture
def page(browser, tmp_path, monkeypatch):
    """Freshly opened from disk. It must make no request, and break no rule of its policy."""
    from html_page import HtmlPage

    monkeypatch.chdir(tmp_path)
    yield HtmlPage(browser)
    assert browser.complaints() == []
