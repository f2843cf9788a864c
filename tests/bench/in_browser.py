"""dist/homcert.html beside the installed programs on one thread."""

import importlib
import json
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from measure import BIN, DATA, ROOT, WORK, launch, require_agreement, row, table, timed

PAIR = [DATA / "synapses" / f"invivo_1-3_{marker}.tif" for marker in ("red", "green")]
CULTURES = {"protocol": "synbot", "threshold": [125, 60], "punctum_min_size": 10}


def audit_seconds(page: Any, report: Path) -> float:
    start = time.perf_counter()
    exit_code, _ = page.give(report, *PAIR).verdict()
    require_agreement("the audit's exit code", [exit_code], [0])
    return time.perf_counter() - start


def batch_seconds(page: Any, recipe: Path) -> float:
    page.give_folder(DATA / "cultures").until(page.shows("open-view"))
    page.give(recipe).until(page.shows("count-recipe"))
    page.open_view()
    start = time.perf_counter()
    outcome = page.task("batch")
    seconds = time.perf_counter() - start
    require_agreement("the verified cultures", [int(outcome.split()[0])], [42])
    return seconds


def browser() -> None:
    sys.path += [str(ROOT / "tests" / "cli"), str(ROOT / "tests" / "web")]
    browsers, pages = importlib.import_module("browsers"), importlib.import_module("html_page")
    report, recipe, results = WORK / "pair.html", WORK / "cultures.json", WORK / "cultures"
    recipe.write_text(json.dumps(CULTURES))
    flags = ["--protocol", "synbot", "--threshold", "74,102", "-o", str(WORK / "pair.hcert")]
    launch([BIN / "homcert", "synapses", *PAIR, *flags, "--report", report])
    [audit] = timed([BIN / "homcert", "audit", report, "--sources", DATA / "synapses", "--threads", "1"])
    shutil.rmtree(results, ignore_errors=True)
    batch, _ = launch(
        [BIN / "homcert", "batch", DATA / "cultures", "--recipe", recipe, "-o", results, "--threads", "1"]
    )

    table("The browser", "", "audit of a pair, s", "42 cultures, s", "cultures / installed")
    row("installed, one thread", audit.seconds, batch, "")
    for name in ("Chromium", "Firefox"):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            started = getattr(browsers, name)(Path(folder))
            audited = statistics.median(audit_seconds(pages.HtmlPage(started), report) for _ in range(3))
            counted = batch_seconds(pages.HtmlPage(started), recipe)
            started.close()
        row(name, audited, counted, counted / batch)
