// @ts-check
// One run of a program: a fresh instance of its module, with a memory of its own. It shares only files with others.

/** @typedef {"homcert" | "homcert-check"} Name */
/** @typedef {Record<Name, WebAssembly.Module>} Modules */
/**
 * @typedef {object} Surroundings
 * @property {Modules} modules
 * @property {import("./disk.js").Disk} disk
 * @property {string} folder
 * @property {(bytes: number) => void} onLack of memory, with the size that it was to grow to
 * @property {() => void} onCheck
 */

/** @type {(modules: Modules, name: Name, onLack: (bytes: number) => void, more?: object) => any} */
export function instantiate(modules, name, onLack, more = {}) {
  /** @param {any} imports */
  const withImports = (imports) => {
    const grow = imports.env.emscripten_resize_heap;
    imports.env.emscripten_resize_heap = (/** @type {bigint} */ bytes) => {
      const grown = grow(bytes);
      if (!grown) onLack(Number(bytes));
      return grown;
    };
    return new WebAssembly.Instance(modules[name], imports);
  };
  const scope = /** @type {any} */ (self);
  return (name === "homcert" ? scope.startHomcert : scope.startChecker)({ instantiate: withImports, ...more });
}

export class Program {
  /** @param {Name} name @param {Surroundings} around */
  constructor(name, around) {
    /** @type {(words: string[], input: Uint8Array) => {exit: number, output: string}} */
    const runChecker = (words, input) => {
      around.onCheck();
      return new Program("homcert-check", around).run(words, input);
    };
    this.instance = instantiate(around.modules, name, around.onLack, { runChecker });
    this.input = new Uint8Array();
    this.output = this.errors = "";
    this.onOutput = () => {};

    const { FS, PROXYFS } = this.instance;
    FS.mkdir("/disk");
    FS.mount(PROXYFS, { fs: around.disk.system, root: "/disk" }, "/disk");
    FS.mkdirTree(`/disk/${around.folder}`);
    FS.chdir(`/disk/${around.folder}`);
    [{ read: this.read.bind(this) }, { write: this.writer("output") }, { write: this.writer("errors") }].forEach(
      (operations, descriptor) => Object.assign(FS.getStream(descriptor), { tty: null, stream_ops: operations }));
  }

  /** @param {object} stream @param {Int8Array} heap @param {number} offset @param {number} length */
  read(stream, heap, offset, length) {
    const bytes = this.input.subarray(0, length);
    heap.set(bytes, offset);
    this.input = this.input.subarray(bytes.length);
    return bytes.length;
  }

  /**
   * @param {"output" | "errors"} text
   * @returns {(stream: object, heap: Int8Array, offset: number, length: number) => number}
   */
  writer(text) {
    const decoder = new TextDecoder();
    return (stream, heap, offset, length) => {
      const bytes = heap.slice(offset, offset + length);
      this[text] += decoder.decode(bytes, { stream: true });
      if (bytes[length - 1] === "\n".charCodeAt(0)) this.onOutput();
      return length;
    };
  }

  /**
   * The exit code is 2 unless main() itself returns another.
   * @param {string[]} words @param {Uint8Array} input
   */
  run(words, input) {
    this.input = input;
    let exit = 2;
    try {
      const returned = this.instance.callMain([...words]);
      if (returned === 0 || returned === 1) exit = returned;
    } catch (error) {
      if (!this.output && !this.errors) this.errors = `the program ended without an answer: ${error}`;
    }
    return { exit, output: this.output, errors: this.errors };
  }
}
