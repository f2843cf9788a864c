// @ts-check
// A worker that runs our programs on a set of files.
import { shown, sizeText } from "./dom.js";
import { embedded } from "./embedded.js";

/** @typedef {Map<string, Blob>} Files by path */
/** @typedef {{needed?: number, unreadable?: string}} Troubles The memory that was refused, and a file that was. */
/** @typedef {Troubles & {exit: number, output: string, errors: string}} Run */
/** @typedef {Troubles & {reading?: string, share?: number, checking?: boolean, task?: any}} News */

/** @param {string} name */
const compiled = async (name) => WebAssembly.compile(await (await embedded(`${name}.wasm`)).arrayBuffer());

async function load() {
  const [script, homcert, checker] =
    await Promise.all([embedded("worker.js"), compiled("homcert"), compiled("homcert-check")]);
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return { address, modules: { homcert, "homcert-check": checker } };
}

export const programs = load();

/**
 * Empty if there was none.
 * @param {Troubles} troubles
 */
export function troubleWords({ needed, unreadable }) {
  if (unreadable) {
    return `The browser could not read ${shown(unreadable)}. If it has changed or moved, clear the files and give ` +
      "it again.";
  }
  if (!needed) return "";
  const advice = needed > 2 ** 32 - 2 ** 16
    ? "and a page can have at most 4.3 GB. Use the installed homcert, which has no such limit"
    : "and the browser did not allow that. Close other tabs and programs and try again, or use the installed homcert";
  return `Memory ran out. The work needed at least ${sizeText(needed)}, ${advice}.`;
}

/** The machine was ended before it had answered. */
export class Ended extends Error {}

export class Machine {
  /** @param {Files} files @param {string} folder in which programs start */
  constructor(files, folder) {
    /** @type {(news: News) => void} */
    this.onNews = () => {};
    /** @type {(error: Error) => void} */
    this.onCrash = () => {};
    /** @type {{resolve: (value: any) => void, reject: (error: Error) => void}[]} */
    this.waiting = [];
    /** @type {Error | null} */
    this.ending = null;
    this.worker = programs.then(({ address }) => {
      const worker = new Worker(address);
      worker.onmessage = ({ data }) => this.receive(data);
      worker.onerror = worker.onmessageerror = () => this.receive({ crash: "the browser's worker failed" });
      return worker;
    });
    this.started = programs.then(({ modules }) => this.send({ kind: "start", modules, files, folder }));
    this.started.catch(() => {}); // each request hears of it
  }

  /** @param {Troubles & {event?: News, crash?: string, value?: unknown}} message */
  receive(message) {
    if (this.ending) return;
    if (message.event) return this.onNews(message.event);
    if (!message.crash) return this.waiting.shift()?.resolve(message.value);
    const error = new Error(troubleWords(message) || `The program ended without an answer: ${message.crash}`);
    this.end(error);
    this.onCrash(error);
  }

  /**
   * The worker answers in order.
   * @param {object} message @returns {Promise<any>}
   */
  async send(message) {
    const worker = await this.worker;
    if (this.ending) throw this.ending;
    worker.postMessage(message);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** @param {string} kind one of the handlers in worker/main.js @param {object} details */
  async request(kind, details) {
    await this.started;
    return this.send({ kind, ...details });
  }

  /** @param {string} program @param {string[]} words @returns {Promise<Run>} */
  run(program, words, input = "") {
    return this.request("run", { program, words, input });
  }

  /** @param {string} path @returns {Promise<Files>} */
  filesUnder(path) {
    return this.request("filesUnder", { path });
  }

  /** @param {Error} cause */
  end(cause = new Ended()) {
    this.ending ??= cause;
    this.worker.then((worker) => worker.terminate(), () => {});
    for (const { reject } of this.waiting.splice(0)) reject(cause);
  }
}
