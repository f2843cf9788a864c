// @ts-check
// The worker's end of page/machine.js. It does one thing at a time, and is stopped by being ended.
import { Disk } from "./disk.js";
import { instantiate, Program } from "./program.js";

/** @type {import("./program.js").Surroundings} */
let around;
/** @type {Program} */
let view;
let needed = 0;

/** @param {string} text */
const encoded = (text) => new TextEncoder().encode(text);
const troubles = () => ({ needed, unreadable: around.disk.unreadable });

/** @type {Record<string, (message: any, reply: (value?: unknown) => void) => void>} */
const handlers = {
  start({ modules, files, folder }, reply) {
    const onLack = (/** @type {number} */ bytes) => (needed = Math.max(needed, bytes));
    // This instance never runs. It only lends its file system.
    const { FS } = instantiate(modules, "homcert-check", onLack);
    const disk = new Disk(FS, files, (reading, share) => postMessage({ event: { reading, share } }));
    around = { modules, disk, folder, onLack, onCheck: () => postMessage({ event: { checking: true } }) };
    reply();
  },

  run({ program, words, input }, reply) {
    reply({ ...new Program(program, around).run(words, encoded(input)), ...troubles() });
  },

  openView({ words, input }, reply) {
    view = new Program("homcert", around);
    reply({ ...view.run(["view", ...words], encoded(input)), ...troubles() });
  },

  // A task that the request starts goes on after the reply.
  askView({ name, request }, reply) {
    view.input = encoded(JSON.stringify({ name, request }));
    view.onOutput = () => {
      const line = JSON.parse(view.output);
      view.output = "";
      if ("answer" in line) reply({ answer: line.answer, ...troubles() });
      else postMessage({ event: { task: line.task, ...troubles() } });
    };
    view.instance._homcert_answer();
  },

  filesUnder({ path }, reply) {
    reply(new Map(around.disk.filesUnder(path)));
  },
};

onmessage = ({ data }) => {
  needed = 0;
  if (around) around.disk.unreadable = "";
  try {
    handlers[data.kind](data, (value) => postMessage({ value }));
  } catch (error) {
    postMessage({ crash: String(error), needed });
  }
};
