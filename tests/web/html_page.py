"""dist/homcert.html, as its user works it."""

import base64
import json
import shutil
import time
from pathlib import Path

from programs import ROOT

PAGE = ROOT / "dist" / "homcert.html"
PATIENCE = 180  # seconds
VIEW = "document.getElementById('view-frame').contentDocument"
RESULT = "document.getElementById('result-frame').contentDocument"

# Runs each command as a fresh program, and gives the results with the files under `out`.
RUN = """(async ([files, commands, start]) => {
  const blob = (text) => new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const given = new Map(files.map(([name, text]) => [`here/${name}`, blob(text)]));
  const machine = new homcert.Machine(given, `here/${start}`);
  const runs = [], written = {};
  for (const [program, ...words] of commands) runs.push(await machine.run(program, words));
  for (const [path, file] of await machine.filesUnder("here/out")) {
    const reader = new FileReader();
    await new Promise((resolve) => Object.assign(reader, { onload: resolve }).readAsDataURL(file));
    written[path.slice("here/".length)] = reader.result.split(",")[1] ?? "";
  }
  machine.end();
  return [runs, written];
})(%s)"""


class HtmlPage:
    def __init__(self, browser):
        self.browser, self.value = browser, browser.value
        browser.open(PAGE)

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not self.value(f"Boolean({condition})"):
            assert time.monotonic() < deadline, condition
            time.sleep(0.02)

    def click(self, name, within="document"):
        self.value(f"{within}.getElementById({name!r}).click()")

    def text(self, name, within="document"):
        return self.value(f"{within}.getElementById({name!r}).innerText")

    def fill(self, name, text, within="document"):
        self.value(f"""((field) => {{
          field.value = {json.dumps(text)};
          for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, {{ bubbles: true }}));
        }})({within}.querySelector({name!r}))""")

    def give(self, *paths, to="#files"):
        self.value("delete document.getElementById('verdict').dataset.exit")
        self.browser.choose(to, [Path(path).resolve() for path in paths])
        return self

    def give_folder(self, folder):
        if self.browser.gives_folders:
            return self.give(folder, to="#folder")
        return self.give(
            shutil.make_archive(
                Path(self.browser.downloads.parent) / Path(folder).resolve().name, "zip", folder
            )
        )

    def verdict(self):
        """The exit code and the words."""
        self.until("document.getElementById('verdict').dataset.exit")
        return int(self.value("document.getElementById('verdict').dataset.exit")), self.text("verdict")

    def open_view(self):
        self.until("!document.getElementById('counting').hidden")
        self.click("open-view")
        return self.count()

    def count(self):
        self.until(f"{VIEW}.getElementById('result')?.ariaBusy === 'false' || {self.shows('count-problem')}")
        assert not self.value(self.shows("count-problem")), self.text("count-problem")
        return int(self.text("count", VIEW))

    def shows(self, name, within="document"):
        return f"{within}.getElementById({name!r})?.checkVisibility()"

    def task(self, button):
        self.click(button, VIEW)
        self.until(self.shows("close", VIEW))
        return self.text("outcome", VIEW)

    def save(self):
        """The zip file, once the browser has written it."""
        self.click("save")
        deadline = time.monotonic() + PATIENCE
        while True:
            new = [path for path in self.browser.downloads.glob("*.zip") if path.stat().st_size]
            if new and not list(self.browser.downloads.glob("*.part")):
                return Path(shutil.move(new[0], "."))
            assert time.monotonic() < deadline, self.text("saved-words")
            time.sleep(0.05)

    def run(self, folder, commands, start="."):
        """Runs the page's programs on a copy of the folder. Returns their results, and what is in out/."""
        paths = [path for path in Path(folder).rglob("*") if path.is_file()]
        files = [
            (str(path.relative_to(folder)), base64.b64encode(path.read_bytes()).decode()) for path in paths
        ]
        runs, written = self.value(
            RUN % json.dumps([files, [list(map(str, words)) for words in commands], start])
        )
        return runs, {name: base64.b64decode(text) for name, text in written.items()}
