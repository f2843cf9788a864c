// @ts-check
// Draws the verdict. Its heading follows from exit codes alone, and all that came from a file is shown as text below it.
import { byId, element, shown, someNames } from "./dom.js";
import { troubleWords } from "./machine.js";

/** @typedef {{exit: number, code?: string, message?: string}} Obstacle */
/**
 * @typedef {{name: string, kind: "batch" | "report" | "certificate", program: string, arguments: string[],
 *   compared: boolean, obstacle?: Obstacle}} Check
 */
/** @typedef {{exit: number, title: string, causes: string[], text: string, compared: boolean}} Outcome */

/** @type {Record<string, string>} */
const obstacles = {
  no_sources: "The certificate names no original, so nothing ties it to your files. To check it by itself, clear the " +
    "files and give it alone.",
  recipe_needs_markers: "With a required recipe, you must say which file is which marker, since another order can " +
    "give another count. Choose them under “Require more”.",
  markers_need_recipe: "The order of the markers means something only with a recipe. Choose one under “Require " +
    "more”, or choose no markers.",
  region_needs_originals: "A region can be required only together with the originals. Add them.",
  pins_need_certificate: "Markers, a region, a ring, a count and a threshold can be required only of a certificate. " +
    "Clear them under “Require more”, or give the certificate by itself.",
  pins_need_batch: "A manifest and runs of slices can be required only of a batch. Clear them under “Require more”.",
};

const headings = [
  ["✓ VERIFIED", "The counts are proved from the originals. Read what follows."],
  ["✗ REJECTED", "Something is false, or is not what you required."],
  ["? UNCHECKED", "The check could not be finished, so do not rely on the result."],
];
const uncomparedHeading = ["✓ VERIFIED, but not against any image",
  "The claim holds for the mask or complex inside the certificate. It is not confirmed that this comes from any " +
  "particular image, or by the recipe that it names. Add the originals to confirm that."];

/** @param {Check} check @param {import("./machine.js").Run} run @returns {Outcome} */
export function outcomeOf(check, run) {
  const { obstacle, compared } = check;
  const title = `The ${check.kind} ${shown(check.name)}`;
  // What fails for lack of memory can look like damage.
  const trouble = run.exit === 0 ? "" : troubleWords(run);
  if (trouble) return { exit: 2, title, causes: [trouble], text: "", compared };
  if (obstacle && run.exit === 0) {
    const cause = obstacles[obstacle.code ?? ""] ?? obstacle.message;
    return { exit: obstacle.exit, title, causes: [cause], text: "", compared };
  }
  return { exit: run.exit, title, causes: [], text: run.output + run.errors, compared };
}

// The programs indent all but their verdict, which the page gives in its own heading.
/** @param {string} text */
function linesOf(text) {
  const lines = text.trimEnd().split("\n");
  return lines.slice(lines.length > 1 ? 1 : 0).map((line) => {
    const depth = Math.min(2, Math.floor(line.search(/\S|$/) / 2));
    return element("p", `depth-${depth}`, line.trim());
  });
}

/** @param {Outcome} outcome @param {boolean} isOneOfMany */
function outcomePart({ exit, title, causes, text, compared }, isOneOfMany) {
  const [word] = exit === 0 && !compared ? uncomparedHeading : headings[exit];
  return element("section", "outcome", element("h3", "", isOneOfMany ? `${word} · ` : "", element("bdi", "", title)),
    ...causes.map((cause) => element("p", "cause", cause)), ...(text ? [element("div", "lines", ...linesOf(text))] : []));
}

/** @param {string} cause @returns {Outcome} */
export const failure = (cause, title = "Nothing was checked") =>
  ({ exit: 2, title, causes: [cause], text: "", compared: false });

/** @param {{unused: string[], recipes: string[]}} plan @param {boolean} hasRecipe */
export function notesOn({ unused, recipes }, hasRecipe) {
  return [
    unused.length > 0 && `These files were not checked, so do not rely on them: ${someNames(unused, 200)}.`,
    recipes.length > 0 && !hasRecipe &&
      `${someNames(recipes)} came with the files, and was not required. To require a recipe, choose your own copy ` +
      "under “Require more”.",
  ].flatMap((note) => note || []);
}

export function clearVerdict() {
  delete byId("verdict").dataset.exit;
  byId("verdict").replaceChildren();
}

/**
 * The exit code is the highest, as the checker's is.
 * @param {Outcome[]} outcomes @param {string[]} notes
 */
export function showVerdict(outcomes, notes = []) {
  const exit = outcomes.length > 0 ? Math.max(...outcomes.map((outcome) => outcome.exit)) : 2;
  const isPartial = exit === 0 && outcomes.some((outcome) => !outcome.compared);
  const [heading, meaning] = isPartial ? uncomparedHeading : headings[exit];
  const worstFirst = [...outcomes].sort((one, other) => other.exit - one.exit);
  byId("verdict").replaceChildren(
    element("div", `heading exit-${isPartial ? "partial" : exit}`, element("h2", "", heading), element("p", "", meaning)),
    ...(exit === 0 ? notes : []).map((note) => element("p", "warning", note)),
    ...worstFirst.map((outcome) => outcomePart(outcome, outcomes.length > 1)));
  byId("verdict").dataset.exit = String(exit);
  byId("verdict").firstElementChild?.scrollIntoView({ block: "nearest" });
}

/** @param {string} cause */
export const showUnchecked = (cause) => showVerdict([failure(cause)]);
