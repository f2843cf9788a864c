// @ts-check
// The one piece of work that the first page waits for, and its Stop button.
import { byId, shown } from "./dom.js";

/** @type {{end: () => void} | null} */
let current = null;
let stage = "";
let checks = 0;

/** @param {string} words @param {number} [share] */
function show(words, share) {
  byId("progress-words").textContent = words;
  if (share === undefined) byId("progress").removeAttribute("value");
  else byId("progress").setAttribute("value", String(share));
}

/**
 * Ends the work before it.
 * @param {{end: () => void}} work @param {string} words
 */
export function begin(work, words) {
  const earlier = current;
  current = work;
  if (earlier !== work) earlier?.end();
  byId("working").hidden = false;
  show((stage = words));
  checks = 0;
}

/** @param {import("./machine.js").News} news */
export function tell({ reading, share, checking }) {
  if (reading) show(`${stage}: reading ${shown(reading.slice(reading.lastIndexOf("/") + 1))}`, share);
  if (checking) show(`${stage}: certificate ${++checks}`);
}

/**
 * False if other work has taken its place.
 * @param {object} work
 */
export function finish(work) {
  if (current !== work) return false;
  current = null;
  byId("working").hidden = true;
  return true;
}

/** Ends the work, and lets it say nothing more. */
export function abandon() {
  const work = current;
  if (work && finish(work)) work.end();
}

byId("stop").addEventListener("click", () => {
  current?.end();
  byId("files").focus();
});
