// Asks for previews and shows their figures. Only one request is out at a time, so answers come in order, and the
// changes that are made meanwhile cost one more request between them.
import { announce, byId, choices, counted, failure, on, page, sentence } from "./page.js";
import { decodePictures, picturesWanted, showPictures } from "./picture.js";
import { ask } from "./server.js";
import { warnings } from "./warnings.js";

let running = null;
let isStale = false;
let shownImage = null;

function showFigures(preview) {
  byId("count").textContent = preview?.count ?? "No";
  byId("noun").textContent = !preview ? "count" : preview.count === 1 ? "object" : "objects";
  byId("chance-line").hidden = preview?.chance === undefined;
  byId("chance").textContent = preview?.chance ?? "";
  byId("warnings").replaceChildren(...warnings(preview));
  byId("warning-count").hidden = !preview?.warnings.length;
  byId("warning-count").textContent = `${counted(preview?.warnings.length, "warning")} below`;
  const lines = [...(preview?.densities ?? [])];
  if (preview?.left_out) lines.push(`${preview.left_out} left out by size`);
  if (preview?.depth > 1) lines.push("Objects are counted in 3D, so one can appear in many slices");
  byId("densities").textContent = lines.map(sentence).join(" ");
}

async function previewOnce() {
  const image = page.image;
  const answer = await ask("preview", { ...choices(), ...picturesWanted() });
  const pictures = answer.error ? null : await decodePictures(answer).catch(() => null);
  if (image !== page.image) return;
  page.files = answer.files ?? [];
  page.preview = pictures ? { ...answer, isCurrent: !isStale } : null;
  if (pictures) shownImage = image;
  byId("stage").classList.toggle("failed", !pictures);
  byId("stage").classList.toggle("empty", shownImage !== image);
  document.body.classList.toggle("unseen", shownImage !== image);
  byId("problem").hidden = Boolean(pictures);
  if (!pictures) byId("problem").replaceChildren(...failure(answer.error ?? "the browser cannot show this picture"));
  showFigures(page.preview);
  announce("preview"); // first, since the viewer colours the controls that this makes
  if (pictures) showPictures(answer, pictures);
}

async function catchUp() {
  byId("result").ariaBusy = "true";
  try {
    while (isStale) {
      isStale = false;
      await previewOnce();
    }
  } finally {
    running = null;
    byId("result").ariaBusy = "false";
  }
}

export function refresh() {
  isStale = true;
  running ??= catchUp();
}

// Resolves once the page shows the present choices.
export const settled = () => running ?? Promise.resolve();

on("choices", refresh);
