"""How soon the page of `homcert view` follows a control, in Chromium."""

import importlib
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import DATA, ROOT, row, table

# From the control's event until the canvas has been drawn from the answer.
CHANGE = """new Promise(async (resolve) => {
  const [control, result, canvas] = ["%s", "result", "view"].map((id) => document.getElementById(id));
  const start = performance.now();
  control.value = "%s";
  control.dispatchEvent(new Event("input"));
  canvas.addEventListener("drawn", function whenDrawn() {
    if (result.ariaBusy === "true") return;
    canvas.removeEventListener("drawn", whenDrawn);
    resolve(performance.now() - start);
  });
})"""


def time_changes(browser: Any, control: str, values: list[float]) -> list[float]:
    times = [browser.value(CHANGE % (control, value)) for value in values]
    return [float(statistics.median(times)), float(max(times))]


def view() -> None:
    sys.path.append(str(ROOT / "tests" / "cli"))
    browsers, views = importlib.import_module("browser"), importlib.import_module("views")
    pair = [DATA / "synapses" / f"invivo_1-3_{marker}.tif" for marker in ("red", "green")]
    headings = ["threshold, median ms", "worst", "Gaussian, median ms", "worst"]
    table("The view of invivo_1-3, 1024 × 1024", "recipe", "window", *headings)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        browser = browsers.Browser(Path(folder) / "profile")
        for recipe in ([], ["--protocol", "synbot"]):
            for width, height, ratio in [(1366, 768, 1), (1920, 1080, 1), (1440, 900, 2)]:
                with views.View(folder, *pair, *recipe, "--threshold", "74,102") as served:
                    browser.resize(width, height, ratio)
                    browser.visit(served.address)
                    browser.until("document.getElementById('result').ariaBusy === 'false'")
                    thresholds = time_changes(browser, "slider-1", list(range(50, 110, 3)))
                    sigmas = time_changes(browser, "gaussian-1", [tenths / 10 for tenths in range(5, 15)])
                window = f"{width} × {height}" + (", at twice the density" if ratio == 2 else "")
                row(" ".join(recipe) or "thresholds only", window, *thresholds, *sigmas)
        browser.close()
