// @ts-check
// Stands in for the view's server. To stop a task its worker is ended, and the session is brought back in a new one:
// with the same seed, the same choices, and the results from before that task.
import { inFolder } from "./files.js";
import { Ended, Machine, troubleWords } from "./machine.js";

/** @typedef {import("./machine.js").Files} Files */

const top = "your-files";

/** @param {any} answer @param {import("./machine.js").Troubles} troubles */
function withTrouble(answer, troubles) {
  const words = troubleWords(troubles);
  if (words && answer.error) return { ...answer, error: words };
  if (words && answer.verified < answer.images) return { ...answer, summary: `${words}\n${answer.summary ?? ""}` };
  return answer;
}

export class Session {
  /** @param {Files} files @param {string[]} words for `homcert view` @param {string} output its folder */
  constructor(files, words, output) {
    this.files = inFolder(top, files);
    this.words = [...words, `--output=${output}`];
    this.output = output;
    this.seed = crypto.getRandomValues(new Uint32Array(1))[0];
    /** @type {{name: string, request: any}[]} */
    this.choices = [];
    /** @type {Files} */
    this.results = new Map();
    /** @type {any} */
    this.task = { state: "none" };
    /** @type {object | null} */
    this.lastChoices = null;
    this.isOver = false;
    /** @type {(news: import("./machine.js").News) => void} */
    this.onNews = () => {};
    this.onResults = () => {};
    this.machine = this.newMachine();
    this.ready = this.open();
  }

  newMachine() {
    const machine = new Machine(new Map([...this.files, ...this.results]), top);
    machine.onNews = (news) => this.hear(news);
    return machine;
  }

  async open() {
    const { machine } = this;
    // The zip files among them are unpacked by this.
    await machine.run("homcert", ["sort-files"], JSON.stringify({ folder: "." }));
    const run = await machine.request("openView", { words: this.words, input: JSON.stringify({ seed: this.seed }) });
    if (run.exit !== 0) throw new Error(troubleWords(run) || run.errors);
    for (const choice of [...this.choices]) await machine.request("askView", choice);
    machine.onCrash = (error) => this.restart({ state: "failed", error: error.message });
  }

  /** @param {object} ending of the task, if one is running */
  restart(ending) {
    this.machine.end();
    if (this.task.state === "running") this.task = { kind: this.task.kind, ...ending };
    this.machine = this.newMachine();
    this.ready = this.open();
    this.ready.catch(() => {}); // the next request hears of it
  }

  end() {
    this.isOver = true;
    this.machine.end();
  }

  /** @param {import("./machine.js").News} news */
  async hear(news) {
    const { task, reading, share, checking } = news;
    this.onNews(news);
    if (this.task.kind === "certify" && this.task.state === "running" && (reading || checking)) {
      this.task = { ...this.task, share: share ?? 0, progress: reading ? "Reading the image" : "Checking" };
    }
    if (!task) return;
    try {
      if (task.state !== "running") await this.keepResults();
      this.task = withTrouble(task, news);
    } catch {
      // It was stopped at the last moment.
    }
  }

  async keepResults() {
    this.results = await this.machine.filesUnder(`${top}/${this.output}`);
    this.onResults();
  }

  /** @param {string} path from the output folder */
  result(path) {
    return this.results.get(`${top}/${this.output}/${path}`);
  }

  /**
   * Each image's last is enough.
   * @param {string} name @param {any} request
   */
  note(name, request) {
    if (request.settings) this.lastChoices = request;
    if (name !== "remember" && name !== "blind") return;
    this.choices = this.choices.filter((choice) => name === "blind" || choice.request.image !== request.image);
    this.choices.push({ name, request });
  }

  /**
   * As the server answers.
   * @param {string} name @param {any} request @returns {Promise<any>}
   */
  async ask(name, request) {
    if (name === "task") return this.task;
    if (name === "stop") {
      if (this.task.state === "running") this.restart({ state: "stopped" });
      return {};
    }
    this.note(name, request);
    try {
      await this.ready;
      const reply = await this.machine.request("askView", { name, request });
      if (reply.answer.state === "running") this.task = reply.answer;
      if (name === "save") await this.keepResults();
      return withTrouble(reply.answer, reply);
    } catch (error) {
      if (error instanceof Ended && !this.isOver) return this.ask(name, request);
      return { error: /** @type {Error} */ (error).message };
    }
  }

  /**
   * With the settings, regions, marks and thresholds that are in no file yet.
   * @returns {Promise<Blob | undefined>}
   */
  async zip() {
    if (this.lastChoices) await this.ask("save", { ...this.lastChoices, what: "recipe" }); // unless they are half typed
    const rest = await this.ask("save-the-rest", {});
    if (rest.error) throw new Error(rest.error);
    await this.keepResults();
    if (this.results.size === 0) return undefined;
    const run = await this.machine.run("homcert", ["pack", this.output, "../results.zip"]);
    if (run.exit !== 0) throw new Error(troubleWords(run) || run.errors);
    return (await this.machine.filesUnder("results.zip")).get("results.zip");
  }
}
