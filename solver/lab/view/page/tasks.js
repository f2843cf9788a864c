// Fit, Certify and Run the batch. The server does the work, so it goes on across a reload.
import { finishShape } from "./drawing.js";
import { usesOwn } from "./each_image.js";
import { fitResult } from "./fit_result.js";
import { byId, choices, choicesChanged, counted, element, failure, on, page, remember, tell } from "./page.js";
import { refresh, settled } from "./preview.js";
import { ask, outerPage } from "./server.js";
import { warning, warnings } from "./warnings.js";

const dialog = byId("task");
const titles = { fit: "Fitting a recipe", certify: "Certifying", batch: "Running the batch" };
const fileItems = (files) => files.map((file) => element("li", {}, element("code", {}, file)));
let last = { state: "none" };
let isStarting = false;
let isFollowing = false;

// All the choices that a count, or a batch, depends on.
function subject(kind = "certify") {
  const ownPart = (image) => (image.drawing.shapes.length > 0 || usesOwn(image) ? image.drawing.edited : 0);
  const images = kind === "batch" ? page.images.map(ownPart).sort() : [page.image.id, ownPart(page.image)];
  return JSON.stringify([images, Object.entries(choices().settings).sort()]);
}

function isAboutThePage(task) {
  if (page.display.certified !== subject(task.kind)) return false;
  return task.kind === "batch" || (page.preview?.count === task.count && page.preview.fingerprint === task.fingerprint);
}

// Blue is only for the checker's verdict on the very count that is shown.
function showBadge() {
  const isVerified = last.kind === "certify" && last.verdict === "verified" && isAboutThePage(last);
  byId("badge").className = `badge ${isVerified ? "verified" : "partial"}`;
  byId("badge").textContent = isVerified ? "✓ Verified from the source files" : "Preview, not yet verified";
  byId("last-result").hidden = last.state !== "done" || last.kind === "fit";
  byId("undo-fit").hidden = !page.display.beforeFit;
  byId("use-fit").hidden = !page.display.unusedFit;
}

function certifyWords(task) {
  const words = [element("p", { className: "badge verified" }, `✓ ${task.verdict.toUpperCase()}`),
    element("p", {}, `homcert-check ${task.checker} has repeated every step from the source files, and confirms `,
      element("b", { id: "verified-count" }, String(task.count)), task.count === 1 ? " object." : " objects.")];
  if (page.display.certified === subject() && page.preview && page.preview.count !== task.count) {
    words.push(warning(`The preview had ${page.preview.count}. Was a file changed meanwhile?`));
  }
  if (task.files) words.push(element("ul", {}, ...fileItems(task.files)));
  if (task.region) {
    words.push(element("p", {}, "Your region is ", element("code", {}, task.region),
      ". It is now one of the sources, so keep it with the images."));
  }
  return words;
}

function batchWords(task) {
  const failed = task.images - task.verified;
  return [element("p", { className: `badge ${failed > 0 ? "partial" : "verified"}` },
    `${task.verified} of ${counted(task.images, "image")} verified${failed > 0 ? `, ${failed} failed` : ""}`),
  ...(task.summary ? [element("pre", {}, task.summary)] : [])];
}

function outcomeWords(task) {
  if (task.state === "stopped") return [element("p", {}, "It was stopped.")];
  if (task.error) return [element("p", { className: "warning" }, ...failure(task.error))];
  if (task.state !== "done") return [];
  const words = task.kind === "certify" ? certifyWords(task) : batchWords(task);
  if (page.blind) words.push(element("p", {}, "The results are made. They hold names, so they are not shown yet."));
  return words;
}

function showTask(task) {
  const isRunning = task.state === "running";
  const isDone = task.state === "done";
  byId("task-title").textContent = isDone ? "The checker's verdict" : titles[task.kind];
  byId("running").hidden = byId("stop").hidden = !isRunning;
  byId("close").hidden = isRunning;
  if (task.share > 0) byId("progress").value = task.share;
  else byId("progress").removeAttribute("value");
  byId("progress-words").textContent = task.progress ?? "";
  byId("outcome").replaceChildren(...outcomeWords(task));
  byId("command-part").hidden = !task.command;
  byId("command").textContent = task.command ?? "";
  byId("folder").textContent = outerPage ? "the folder of your files" : (task.folder ?? "");
  byId("save-results").hidden = !outerPage || !isDone;
  byId("copy").textContent = "Copy";
  byId("unblind").hidden = !page.blind || isRunning;
  byId("open-result").hidden = !task.link;
  byId("open-result").textContent = task.kind === "batch" ? "Open the summary" : "Open the report";
  byId("open-result").href = `/results/${(task.link ?? "").split("/").map(encodeURIComponent).join("/")}`;
  if (!dialog.open) dialog.showModal();
  if (!isRunning) byId(task.link ? "open-result" : "close").focus();
}

function showLastResult() {
  showTask(last);
  if (isAboutThePage(last)) return;
  const again = last.kind === "batch" ? "run the batch again" : "certify again";
  byId("task-title").textContent = "An earlier verdict";
  byId("outcome").querySelector(".badge").className = "badge partial";
  byId("outcome").prepend(warning(`The page has changed since. For a verdict on what it shows now, ${again}.`));
}

const settingsText = () => JSON.stringify(Object.entries(page.settings).sort());

function useFit(settings) {
  if (page.images.some(usesOwn)) tell("The images' own thresholds are switched off, and not lost.");
  page.display.beforeFit = page.settings;
  page.settings = settings;
  page.display.fitted = settingsText();
  delete page.display.unusedFit;
}

function takeFit(task) {
  dialog.close();
  if (task.kept === "current") page.display.unusedFit = task.fitted_settings;
  else useFit(task.settings);
  byId("compare").checked = page.display.compare = true;
  byId("fit-result").replaceChildren(...fitResult(task), ...warnings(task));
  byId("fit-part").open = true;
  choicesChanged();
  settled().then(() => byId("fit-result").scrollIntoView({ block: "nearest" })); // the preview adds a line above it
}

async function follow(task) {
  const { kind } = task;
  isFollowing = true;
  for (let pause = 30; task.state === "running"; pause = Math.min(2 * pause, 300)) {
    last = task;
    showTask(task);
    await new Promise((resolve) => setTimeout(resolve, pause));
    task = await ask("task");
  }
  isFollowing = false;
  last = { kind, ...task };
  page.display.awaits = false;
  if (kind === "fit" && task.state === "done") takeFit(task);
  else showTask(last);
  remember();
  showBadge();
  if (kind === "certify") refresh(); // a file may have changed since the preview
}

function askAboutEarlier(files) {
  const question = byId("question");
  byId("earlier-files").replaceChildren(...fileItems(files));
  question.returnValue = "";
  question.showModal();
  return new Promise((resolve) => (question.onclose = () => resolve(question.returnValue)));
}

// Left so, each image would get its own.
function awaitsGuess() {
  return (page.settings.threshold ?? [null]).includes(null) && page.images.some((image) => !usesOwn(image));
}

async function begin(kind) {
  finishShape();
  await settled(); // so that guessed thresholds are numbers
  if (kind === "batch" && awaitsGuess()) {
    return showTask({ kind, error: "the thresholds are not set yet. Go to an image where you can set them" });
  }
  const request = { ...choices(), keep_filters: byId("keep-filters").checked };
  request.was_fitted = page.display.fitted === settingsText();
  const about = subject(kind);
  let task = await ask(kind, request);
  if (task.would_replace) {
    const earlier = await askAboutEarlier(task.would_replace);
    if (!earlier) return;
    task = await ask(kind, { ...request, earlier });
  }
  if (!task.state) return showTask({ kind, error: task.error });
  Object.assign(page.display, { awaits: true, certified: kind === "fit" ? "" : about });
  remember();
  follow(task);
}

async function save(what) {
  finishShape();
  await settled();
  const answer = await ask("save", { ...choices(), what });
  if (answer.error) tell(`Error: ${answer.error}`);
  else if (outerPage) tell(`Added ${answer.saved ?? "it"} to the results. To keep them, choose Save the results.`);
  else if (answer.recipe) tell(`Saved as ${answer.saved}. Give it to batch or view, with --recipe ${answer.recipe}`);
  else tell(answer.saved ? `Saved as ${answer.saved}` : "Saved in the output folder.");
}

// After a reload, a change in another tab, or when the names are hidden or shown.
export function resumeTask(task) {
  if (isFollowing) return;
  last = task;
  byId("outcome").replaceChildren();
  byId("earlier-files").replaceChildren();
  byId("command").textContent = byId("folder").textContent = byId("message").textContent = "";
  byId("open-result").removeAttribute("href");
  if (task.state === "running" || (page.display.awaits && task.state !== "none")) follow(task);
  else if (dialog.open && task.state !== "none" && task.kind !== "fit") showTask(task);
  else dialog.close();
}

for (const kind of Object.keys(titles)) {
  byId(kind).addEventListener("click", () => {
    if (last.state === "running") return showTask(last);
    if (isStarting) return;
    isStarting = true;
    begin(kind).finally(() => (isStarting = false));
  });
}
for (const what of ["region", "marks", "recipe", "thresholds"]) {
  byId(`save-${what}`).addEventListener("click", () => save(what));
}
byId("use-fit").addEventListener("click", () => {
  useFit(page.display.unusedFit);
  byId("fit-result").replaceChildren();
  choicesChanged();
  byId("undo-fit").focus();
});
byId("undo-fit").addEventListener("click", () => {
  page.settings = page.display.beforeFit;
  delete page.display.beforeFit;
  byId("fit-result").replaceChildren();
  choicesChanged();
  byId("fit").focus();
});
byId("open-result").addEventListener("click", (event) => {
  if (!outerPage) return;
  event.preventDefault();
  outerPage.showResult(last.link);
});
byId("save-results").addEventListener("click", () => outerPage.save());
byId("last-result").addEventListener("click", showLastResult);
byId("stop").addEventListener("click", () => ask("stop"));
byId("close").addEventListener("click", () => dialog.close());
on("choices", showBadge);
on("preview", showBadge);
