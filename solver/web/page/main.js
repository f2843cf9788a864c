// @ts-check
// The first page: takes files, has the programs sort and check them, and shows what they say.
import { offerCounts, openView } from "./counting.js";
import { byId, sizeText, someNames } from "./dom.js";
import { embedded } from "./embedded.js";
import { addFiles, chosenFiles, droppedFiles, inFolder } from "./files.js";
import { Ended, Machine, programs, troubleWords } from "./machine.js";
import { forgetMarkers, offerMarkers, readPins } from "./pins.js";
import * as progress from "./progress.js";
import { clearVerdict, failure, notesOn, outcomeOf, showUnchecked, showVerdict } from "./verdict.js";

export { Machine }; // so that tests can run the very programs of this file

/** @typedef {import("./machine.js").Files} Files */

const folder = "your-files";
const noOffer = { ways: [], regions: [], recipes: [] };
/** @type {Files} */
const files = new Map();
let hasResults = false;
let lastDrop = Promise.resolve();

/** @param {Machine} machine @param {object} request */
async function sortFiles(machine, request) {
  const run = await machine.run("homcert", ["sort-files"], JSON.stringify({ folder, ...request }));
  const trouble = troubleWords(run);
  if (run.exit !== 0 || trouble) throw new Error(trouble || run.errors);
  return JSON.parse(run.output);
}

/**
 * Takes the place of any work that is running. Nothing if it fails, or is stopped.
 * @template T @param {Iterable<[string, Blob]>} all @param {(machine: Machine) => Promise<T>} work
 */
async function onMachine(all, work) {
  const machine = new Machine(new Map(all), "");
  machine.onNews = progress.tell;
  clearVerdict();
  byId("hint").hidden = true;
  progress.begin(machine, "Looking at the files");
  try {
    const result = await work(machine);
    return progress.finish(machine) ? result : undefined;
  } catch (error) {
    const cause = error instanceof Ended ? "You stopped it." : /** @type {Error} */ (error).message;
    if (progress.finish(machine)) showUnchecked(cause);
    return undefined;
  } finally {
    machine.end();
  }
}

function listFiles() {
  const tops = new Set([...files.keys()].map((path) => path.replace(/\/.*/s, "/")));
  const bytes = [...files.values()].reduce((sum, file) => sum + file.size, 0);
  byId("given").hidden = files.size === 0;
  const amount = `${files.size} ${files.size === 1 ? "file" : "files"}, ${sizeText(bytes)}`;
  byId("given-names").textContent = `${someNames([...tops])} (${amount})`;
}

async function checkAll() {
  const { pins, files: required, problem } = readPins();
  listFiles();
  offerCounts(files, noOffer);
  if (files.size === 0) return;
  hasResults = true; // until they are sorted, so that a new result does not join a file that cannot be
  const found = await onMachine([...inFolder(folder, files), ...required], async (machine) => {
    if (problem) throw new Error(problem);
    const plan = await sortFiles(machine, { pins });
    const outcomes = plan.faults.map((/** @type {string} */ fault) => failure(fault, "A zip file"));
    hasResults = plan.checks.length + outcomes.length > 0;
    offerMarkers(plan.originals);
    for (const check of plan.checks) {
      progress.begin(machine, `Checking ${someNames([check.name || "the batch"])}`);
      outcomes.push(outcomeOf(check, await machine.run(check.program, check.arguments)));
    }
    return { plan, outcomes };
  });
  if (!found) return;
  offerCounts(files, found.plan);
  byId("hint").hidden = hasResults;
  if (hasResults) showVerdict(found.outcomes, notesOn(found.plan, "recipe" in pins));
}

function clear() {
  progress.abandon();
  files.clear();
  hasResults = false;
  byId("hint").hidden = true;
  forgetMarkers();
  offerMarkers([]);
  clearVerdict();
  checkAll();
}

/**
 * Originals join what is there. Another result starts afresh.
 * @param {[string, Blob][]} more
 */
async function take(more) {
  const sorted = hasResults && (await onMachine(inFolder(folder, more), (machine) => sortFiles(machine, {})));
  if (sorted?.has_results) {
    files.clear();
    forgetMarkers();
  }
  await addFiles(files, more);
  checkAll();
}

/** @param {[string, Blob][]} more */
function add(more) {
  if (more.length === 0) return;
  progress.abandon();
  clearVerdict();
  offerCounts(files, noOffer);
  lastDrop = lastDrop.then(() => take(more));
}

for (const input of [byId("files"), byId("folder")]) {
  input.addEventListener("change", () => {
    add(chosenFiles(input.files));
    input.value = ""; // so that the same file can be chosen again
  });
}
// A browser would open a file that is dropped anywhere else, and run its scripts.
window.addEventListener("dragover", (event) => event.preventDefault());
window.addEventListener("drop", (event) => {
  if (event.target instanceof Element && event.target.matches("#pins [type=file]")) return;
  event.preventDefault();
  if (!event.dataTransfer || byId("start").hidden) return;
  droppedFiles(event.dataTransfer)
    .then(add, (error) => showUnchecked(`The browser could not read what was dropped: ${error.message}`));
});
byId("clear").addEventListener("click", () => {
  clear();
  byId("files").focus();
});
byId("sample").addEventListener("click", async () => {
  clear();
  for (const name of ["neuron.tif", "neuron.json"]) files.set(name, await embedded(name));
  await checkAll();
  if (!byId("counting").hidden) await openView();
});
byId("pins").addEventListener("change", checkAll);
byId("pins").addEventListener("submit", (event) => event.preventDefault());
byId("pins").addEventListener("reset", () => {
  forgetMarkers();
  setTimeout(checkAll); // the fields are emptied after this event
});
offerMarkers([]);
programs.catch(() => (byId("too-old").hidden = false));
