// @ts-check
// What the user requires of a result, beyond its being true.
import { byId, element, shown } from "./dom.js";
import { chosenFiles, inFolder } from "./files.js";

const mostMarkers = 5; // three, and the files of the dendrites and the nuclei
const markerSelects = () => [...byId("pin-markers").querySelectorAll("select")];
const chosenMarkers = () => markerSelects().map((select) => select.value).filter(Boolean);

/** As plan_checks() takes them, and the files that they name. These lie apart from all that came with the results. */
export function readPins() {
  /** @type {Record<string, string | string[]>} */
  const pins = {};
  /** @type {[string, Blob][]} */
  const files = [];
  for (const key of ["recipe", "region", "manifest"]) {
    const chosen = inFolder("required", chosenFiles(byId(`pin-${key}`).files));
    files.push(...chosen);
    if (chosen.length > 0) pins[key] = (chosen.find(([path]) => /\.json$/i.test(path)) ?? chosen[0])[0];
  }
  for (const key of ["ring", "count", "at", "project_every"]) {
    if (byId(`pin-${key}`).value.trim()) pins[key] = byId(`pin-${key}`).value.trim();
  }
  if (chosenMarkers().length > 0) pins.markers = chosenMarkers();
  byId("pins-set").textContent = Object.keys(pins).length > 0 ? `(${Object.keys(pins).length} set)` : "";
  const recipes = chosenFiles(byId("pin-recipe").files).filter(([name]) => /\.json$/i.test(name));
  return { pins, files, problem: recipes.length > 1 ? "Only one recipe can be required. Choose it again." : "" };
}

/**
 * Always one more than are chosen.
 * @param {string[]} originals
 */
export function offerMarkers(originals) {
  const chosen = chosenMarkers();
  const focused = markerSelects().findIndex((select) => select === document.activeElement);
  const folders = originals.flatMap((name) => (name.includes("/") ? name.slice(0, name.lastIndexOf("/")) : []));
  const names = [...new Set([...originals, ...folders, ...chosen])];
  byId("pin-markers").replaceChildren(...[...chosen, ""].slice(0, mostMarkers).map((choice, place) => {
    const options = ["", ...names].map((name) => new Option(name ? shown(name) : "none", name, false, name === choice));
    const select = element("select", "", ...options);
    select.setAttribute("aria-label", `File ${place + 1}`);
    return select;
  }));
  markerSelects()[focused]?.focus();
}

export const forgetMarkers = () => byId("pin-markers").replaceChildren();
