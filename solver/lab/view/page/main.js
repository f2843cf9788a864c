// Starts the page from what the server has kept, and steps through the images.
import { finishShape, sketch } from "./drawing.js";
import { nextUnset } from "./each_image.js";
import { announce, byId, choicesChanged, on, page, remember, sentence } from "./page.js";
import { refresh } from "./preview.js";
import { ask } from "./server.js";
import { makeSteps } from "./steps.js";
import { resumeTask } from "./tasks.js";
import "./thresholds.js";
import { chooseTool } from "./tools.js";

const displayControls = document.querySelectorAll("[data-display]");
const stateOf = (control) => ({ checkbox: "checked", range: "value" })[control.type] ?? "open";

function showImage() {
  const { name, group } = page.image;
  document.title = `homcert view: ${name}`;
  byId("name").textContent = name;
  byId("group").textContent = group && `in the group ${group}`;
  byId("image").selectedIndex = page.place;
  byId("place").textContent = `${page.place + 1} of ${page.images.length}`;
}

function goTo(place) {
  finishShape();
  page.place = (place + page.images.length) % page.images.length;
  page.preview = null;
  showImage();
  choicesChanged();
}

async function load() {
  const session = await ask("session");
  if (session.error) {
    byId("problem").hidden = false;
    byId("problem").textContent = sentence(session.error);
    return;
  }
  makeSteps(session.keys);
  const { images, place, blind, settings, display, synbot } = session;
  const changed = images.reduce((latest, image) => Math.max(latest, image.drawing.edited), session.changed);
  Object.assign(page, { images, place, blind, settings, display, synbot, changed, preview: null });
  for (const control of displayControls) control[stateOf(control)] = display[control.id] ?? control[stateOf(control)];
  byId("image").replaceChildren(...images.map(({ name }) => new Option(name)));
  byId("stepping").hidden = images.length === 1;
  byId("blinding").hidden = !session.is_batch && !blind;
  byId("blind").checked = blind;
  byId("batch").hidden = byId("each-image-row").hidden = !session.is_batch;
  byId("certify").classList.toggle("button", !session.is_batch);
  byId("certify").textContent = session.is_batch ? "Certify this image" : "Certify";
  byId("notes").textContent = session.notes.map(sentence).join(" ");
  showImage();
  chooseTool(sketch.tool);
  announce("choices");
  resumeTask(session.task);
}

// Another tab may have gone on meanwhile, and a change made here would undo its work. A file may be newer too.
async function comeBack() {
  if (!page.image || document.hidden) return;
  const session = await ask("session");
  if (session.error) return;
  if (session.blind && !page.blind) return location.reload();
  const differs = ({ id, drawing }, place) =>
    id !== page.images[place].id || drawing.edited > page.images[place].drawing.edited;
  if (session.changed > page.changed || session.images.some(differs)) await load();
  else refresh();
}

// The page starts afresh, so that nothing of the names stays in it. The picture goes first: it has a name already.
async function hideNames() {
  byId("stage").classList.add("empty");
  await ask("blind", { blind: true });
  location.reload();
}

async function setBlind(blind) {
  finishShape();
  await remember();
  if (blind) return hideNames();
  await ask("blind", { blind });
  await load();
}

for (const control of displayControls) {
  control.addEventListener(control.tagName === "DETAILS" ? "toggle" : "input", () => {
    if (!page.image) return;
    page.display[control.id] = control[stateOf(control)];
    remember();
  });
}
for (const id of ["show-filtered", "show-stain", "compare"]) byId(id).addEventListener("input", refresh);
byId("depth").addEventListener("input", () => {
  page.display.slice = byId("depth").valueAsNumber;
  choicesChanged();
});
byId("previous").addEventListener("click", () => goTo(page.place - 1));
byId("next").addEventListener("click", () => goTo(page.place + 1));
byId("image").addEventListener("change", () => goTo(byId("image").selectedIndex));
byId("blind").addEventListener("change", () => setBlind(byId("blind").checked));
byId("own-blind").addEventListener("click", () => setBlind(true));
on("thresholds accepted", () => {
  remember();
  goTo(nextUnset());
});
byId("unblind").addEventListener("click", () => setBlind(false));
window.addEventListener("focus", comeBack);
document.addEventListener("visibilitychange", comeBack);
window.addEventListener("pagehide", finishShape);
load();
