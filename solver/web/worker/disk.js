// @ts-check
// The files that all programs of one worker share. The user's stay on their disk, and are read in pieces.

/** @typedef {any} FileSystem Emscripten's */

const pieceBytes = 4 << 20;
const inputOutputError = 29; // EIO, as Emscripten numbers it

export class Disk {
  /**
   * @param {FileSystem} system
   * @param {Map<string, Blob>} files by their paths from the top
   * @param {(path: string, share: number) => void} onReading
   */
  constructor(system, files, onReading) {
    this.system = system;
    this.onReading = onReading;
    /** @type {WeakMap<object, Blob>} */
    this.blobs = new WeakMap();
    /** @type {{blob: Blob | null, start: number, bytes: Uint8Array}} */
    this.piece = { blob: null, start: 0, bytes: new Uint8Array() };
    /** The last that the browser would not read. */
    this.unreadable = "";
    system.mkdir("/disk");
    for (const [path, blob] of files) this.add(path, blob);
  }

  /** @param {string} path @param {Blob} blob */
  add(path, blob) {
    this.system.mkdirTree(`/disk/${path.slice(0, path.lastIndexOf("/"))}`);
    const node = this.system.create(`/disk/${path}`);
    node.usedBytes = blob.size;
    /** @type {(stream: object, heap: Int8Array, offset: number, length: number, position: number) => number} */
    const read = (stream, heap, offset, length, position) => {
      const end = Math.min(position + length, blob.size);
      for (let next = position; next < end; ) {
        const bytes = this.bytesFrom(path, blob, next).subarray(0, end - next);
        heap.set(bytes, offset + next - position);
        next += bytes.length;
      }
      return Math.max(0, end - position);
    };
    node.stream_ops = { llseek: node.stream_ops.llseek, read };
    this.blobs.set(node, blob);
  }

  /**
   * At least one byte.
   * @param {string} path @param {Blob} blob @param {number} position
   */
  bytesFrom(path, blob, position) {
    const { piece } = this;
    if (piece.blob === blob && piece.start <= position && position < piece.start + piece.bytes.length) {
      return piece.bytes.subarray(position - piece.start);
    }
    // Most reading is only a look at a file's start.
    const goesOn = piece.blob === blob && position === piece.start + piece.bytes.length;
    const size = goesOn ? pieceBytes : pieceBytes / 16;
    let bytes = new Uint8Array();
    try {
      bytes = new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(position, position + size)));
    } catch {
      // A browser refuses a file that has changed since it was chosen.
    }
    if (bytes.length === 0) {
      this.unreadable = path;
      throw new this.system.ErrnoError(inputOutputError);
    }
    if (blob.size > 8 * pieceBytes) this.onReading(path, position / blob.size);
    this.piece = { blob, start: position, bytes };
    return bytes;
  }

  /**
   * Each file at or under a path. Programs replace files and never change them, so a file's blob stays right.
   * @param {string} path
   * @returns {[string, Blob][]}
   */
  filesUnder(path) {
    const { exists, object: node } = this.system.analyzePath(`/disk/${path}`);
    if (!exists) return [];
    if (this.system.isDir(node.mode)) {
      return Object.keys(node.contents).flatMap((name) => this.filesUnder(`${path}/${name}`));
    }
    const blob = this.blobs.get(node) ?? new Blob([this.system.readFile(`/disk/${path}`)]);
    this.blobs.set(node, blob);
    return [[path, blob]];
  }
}
