"""dist/homcert.html beside the installed programs on one thread."""

import importlib
import itertools
import json
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from measure import BIN, CERTIFICATE, DATA, ROOT, WORK, launch, require_agreement, row, table, timed
from stacks import RECIPE, REPORT, THRESHOLDS, large, made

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


def drivers() -> tuple[Any, Any]:
    sys.path += [str(ROOT / "tests" / "cli"), str(ROOT / "tests" / "web")]
    return importlib.import_module("browsers"), importlib.import_module("html_page")


def browser_stack() -> None:
    browsers, pages = drivers()
    pages.PATIENCE = 900
    table("The stack in a browser", "", "preview, s", "count with its report, s", "audit, s")
    with made(large()["stack"]) as stack, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        recipe = stack.with_name("recipe.json")
        recipe.write_text(json.dumps({"channel": [1, 2], "gaussian": 1, "threshold": THRESHOLDS}))
        _, installed = launch(
            [BIN / "homcert", "synapses", stack, *RECIPE, "-o", CERTIFICATE, "--report", REPORT, "--json"]
        )
        started = browsers.Chromium(Path(folder))
        page, times = pages.HtmlPage(started), [time.perf_counter()]
        require_agreement(
            "the stack", [page.give(stack, recipe).open_view()], [json.loads(installed.stdout)["count"]]
        )
        times.append(time.perf_counter())
        require_agreement("the verified counts", [page.task("certify").count("VERIFIED")], [1])
        times.append(time.perf_counter())
        require_agreement(
            "the audit's exit code", [pages.HtmlPage(started).give(REPORT, stack).verdict()[0]], [0]
        )
        times.append(time.perf_counter())
        started.close()
        row("Chromium", *(end - start for start, end in itertools.pairwise(times)))


def browser() -> None:
    browsers, pages = drivers()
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
