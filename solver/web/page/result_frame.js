// @ts-check
// Shows the pages that this session has made, and follows their links to each other. No dropped page ever comes here.
import { byId, download, frameById } from "./dom.js";

/** @typedef {(path: string) => Blob | undefined} Results */

const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("result-dialog"));
const frame = frameById("result-frame");
/** @type {string[]} */
let trail = [];
/** @type {Results} */
let results = () => undefined;

/** @param {string} path */
async function open(path) {
  const file = results(path);
  if (!file) return;
  if (!path.endsWith(".html")) return download(file, path.slice(path.lastIndexOf("/") + 1));
  trail.push(path);
  byId("result-name").textContent = path;
  frame.srcdoc = await file.text();
  if (!dialog.open) dialog.showModal();
}

/** @param {MouseEvent} event */
function followLink(event) {
  const target = /** @type {Element} */ (event.target).closest("a")?.getAttribute("href");
  if (!target || /^(data|blob):/.test(target)) return;
  event.preventDefault();
  if (target.startsWith("#")) return frame.contentDocument?.getElementById(target.slice(1))?.scrollIntoView();
  const from = trail[trail.length - 1].split("/").map(encodeURIComponent).join("/");
  open(decodeURIComponent(new URL(target, `results:/${from}`).pathname.slice(1)));
}

/** @param {Results} all @param {string} path */
export function showResult(all, path) {
  results = all;
  trail = [];
  open(path);
}

frame.addEventListener("load", () => frame.contentDocument?.addEventListener("click", followLink));
byId("result-print").addEventListener("click", () => frame.contentWindow?.print());
byId("result-back").addEventListener("click", () => {
  const [before] = trail.splice(-2).slice(0, -1);
  if (before) open(before);
  else dialog.close();
});
