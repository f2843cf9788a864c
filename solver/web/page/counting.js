// @ts-check
// Offers the ways to count the files, and holds the view's own page while that is open.
import { byId, download, frameById, selectById, shown } from "./dom.js";
import { embedded } from "./embedded.js";
import { Ended } from "./machine.js";
import * as progress from "./progress.js";
import { showResult } from "./result_frame.js";
import { Session } from "./session.js";

/** @typedef {{kind: string, inputs: string[]}} Way */
/** @typedef {{ways: Way[], regions: string[], recipes: string[]}} Offer */

/** @type {Record<string, (inputs: string[]) => string>} */
const wayWords = {
  image: ([name]) => `one image, ${name}`,
  markers: (names) => `one image, with a file for each marker: ${names.join(", ")}`,
  manifest: ([name]) => `a batch, as ${name} lists it`,
  batch: () => "a batch of images",
  slices: () => "the slices of one volume",
};

/** @type {{files: import("./machine.js").Files, offer: Offer}} */
let offered;
/** @type {Session | null} */
let session = null;
let isUnsaved = false;
let savedAt = 0;
let lastSettings = "";

const chosenWay = () => offered.offer.ways[selectById("way").selectedIndex];

function offerRegions() {
  const { kind } = chosenWay();
  const { regions } = offered.offer;
  const options = regions.map((name) => new Option(shown(name), `--region=${name}`));
  if (kind === "batch") options.unshift(new Option("each image's own, found by its name", "--own-regions"));
  // Beside one image a lone region is surely meant. In a batch it may be only one image's, and a recipe may name it.
  const forBatch = kind === "batch" && !byId("count-recipe").value ? "--own-regions" : "";
  const likely = kind !== "batch" && regions.length === 1 ? `--region=${regions[0]}` : forBatch;
  selectById("count-region").replaceChildren(new Option("none, or the recipe's", ""), ...options);
  selectById("count-region").value = regions.length > 0 && kind !== "manifest" ? likely : "";
  byId("count-region-row").hidden = regions.length === 0;
  byId("pattern-row").hidden = kind !== "batch";
  byId("reference-row").hidden = kind !== "batch" && kind !== "manifest";
}

/** @param {import("./machine.js").Files} files @param {Offer} offer */
export function offerCounts(files, offer) {
  offered = { files, offer };
  byId("counting").hidden = offer.ways.length === 0;
  byId("count-problem").hidden = true;
  if (offer.ways.length === 0) return;
  selectById("way").replaceChildren(...offer.ways.map(({ kind, inputs }) => new Option(shown(wayWords[kind](inputs)))));
  const recipes = offer.recipes.map((name) => new Option(shown(name), `--recipe=${name}`));
  selectById("count-recipe").replaceChildren(new Option("none", ""), ...recipes);
  selectById("count-recipe").selectedIndex = recipes.length === 1 ? 1 : 0;
  byId("count-recipe-row").hidden = recipes.length === 0;
  offerRegions();
}

function viewWords() {
  /** @param {string} name */
  const typed = (name) => {
    const text = byId(`${name}-row`).hidden ? "" : byId(name).value.trim();
    return text && `--${name}=${text}`;
  };
  const flags = [byId("count-recipe").value, byId("count-region").value, typed("pattern"), typed("reference")];
  return [...chosenWay().inputs, ...flags.filter(Boolean)];
}

// Apart from all that was dropped, so that no dropped page can pass for a result.
function freeOutput() {
  const taken = [...offered.files.keys()].map((path) => path.split("/")[0].replace(/\.zip$/i, ""));
  let name = "homcert-results";
  for (let number = 2; taken.includes(name); number++) name = `homcert-results-${number}`;
  return name;
}

/** @param {boolean} unsaved @param {string} [words] */
function setUnsaved(unsaved, words = "Your work is only in this page until you save it.") {
  isUnsaved = unsaved;
  byId("saved-words").textContent = words;
}

async function save() {
  if (!session) return;
  try {
    const zip = await session.zip();
    if (!zip) return setUnsaved(false, "There is nothing to save yet. Certify an image, or run the batch.");
    download(zip, `${session.output}.zip`);
    savedAt = Date.now();
    setUnsaved(false, `Saved ${session.output}.zip among your downloads. Unpack it beside what you dropped.`);
  } catch (error) {
    setUnsaved(true, `Nothing was saved: ${/** @type {Error} */ (error).message}`);
  }
}

/**
 * What the view's server.js finds on its frame.
 * @param {Session} open
 */
const serverFor = (open) => ({
  /** @param {string} name @param {string} body */
  ask(name, body) {
    const request = JSON.parse(body);
    if (name === "remember") {
      const settings = JSON.stringify(request.settings);
      if (request.drawing.edited > savedAt || settings !== (lastSettings || settings)) setUnsaved(true);
      lastSettings = settings;
    }
    return open.ask(name, request);
  },
  showResult: (/** @type {string} */ path) => showResult((name) => open.result(name), path),
  save,
});

/** @param {boolean} isOpen */
function showView(isOpen) {
  byId("start").hidden = isOpen;
  byId("view").hidden = !isOpen;
  (isOpen ? frameById("view-frame") : byId("open-view")).focus();
}

export async function openView() {
  const opening = new Session(offered.files, viewWords(), freeOutput());
  byId("count-problem").hidden = true;
  progress.begin(opening, "Opening the images");
  opening.onNews = progress.tell;
  try {
    const [page] = await Promise.all([embedded("view.html"), opening.ready]);
    if (!progress.finish(opening)) return;
    session = Object.assign(opening, { onNews() {}, onResults: () => setUnsaved(true) });
    setUnsaved(false, "");
    savedAt = 0;
    lastSettings = "";
    Object.assign(frameById("view-frame"), { server: serverFor(opening), srcdoc: await page.text() });
    showView(true);
  } catch (error) {
    opening.end();
    if (!progress.finish(opening) || error instanceof Ended) return;
    byId("count-problem").textContent = /** @type {Error} */ (error).message;
    byId("count-problem").hidden = false;
  }
}

byId("way").addEventListener("change", offerRegions);
byId("open-view").addEventListener("click", openView);
byId("save").addEventListener("click", save);
byId("close-view").addEventListener("click", () => {
  if (isUnsaved && !confirm("Your work is not saved. Close the view, and lose it?")) return;
  session?.end();
  session = null;
  frameById("view-frame").srcdoc = "";
  setUnsaved(false);
  showView(false);
});
window.addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
