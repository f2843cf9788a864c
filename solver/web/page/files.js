// @ts-check
// From a drop or a file dialog to files by their paths.

/** @typedef {Map<string, Blob>} Files */

/** @param {Iterable<File> | null} list @returns {[string, Blob][]} */
export const chosenFiles = (list) => [...(list ?? [])].map((file) => [file.webkitRelativePath || file.name, file]);

/** @param {FileSystemEntry} entry @returns {Promise<[string, Blob][]>} */
async function filesIn(entry) {
  if (entry.isFile) {
    const file = /** @type {FileSystemFileEntry} */ (entry);
    return [[entry.fullPath.slice(1), await new Promise((resolve, reject) => file.file(resolve, reject))]];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  // A long folder comes in parts.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const part = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (part.length === 0) return files.flat();
    files.push(...(await Promise.all(part.map(filesIn))));
  }
}

/** @param {any} handle @param {string} folder @returns {Promise<[string, Blob][]>} */
async function filesBehind(handle, folder) {
  const path = folder + handle.name;
  if (handle.kind === "file") return [[path, await handle.getFile()]];
  const files = [];
  for await (const inner of handle.values()) files.push(await filesBehind(inner, `${path}/`));
  return files.flat();
}

// In a page from disk, Chromium opens a dropped folder only by its handle. Other browsers have only entries.
/** @param {DataTransferItem & {getAsFileSystemHandle?: () => Promise<any>}} item */
function filesOf(item) {
  const entry = item.webkitGetAsEntry();
  if (entry?.isDirectory) {
    return item.getAsFileSystemHandle?.().then((handle) => filesBehind(handle, "")) ?? filesIn(entry);
  }
  const file = item.getAsFile();
  return chosenFiles(file ? [file] : []);
}

/** @param {DataTransfer} transfer */
export const droppedFiles = async (transfer) => (await Promise.all([...transfer.items].map(filesOf))).flat();

/**
 * A file that has changed since it was given can no longer be read.
 * @param {Blob} earlier @param {Blob | undefined} later
 */
async function isReplacedBy(earlier, later) {
  const pieceBytes = 4 << 20;
  /** @type {(blob: Blob, start: number) => Promise<Uint8Array>} */
  const piece = async (blob, start) => new Uint8Array(await blob.slice(start, start + pieceBytes).arrayBuffer());
  try {
    for (let start = 0; start === 0 || start < earlier.size; start += pieceBytes) {
      const bytes = await piece(earlier, start);
      const others = later?.size === earlier.size ? await piece(later, start).catch(() => null) : null;
      if (!others || bytes.some((byte, i) => byte !== others[i])) return false;
    }
  } catch {
    // Then there is nothing to keep.
  }
  return true;
}

/**
 * Groups often have files or folders of one name. So if a name is taken by something else, the whole drop goes in a
 * folder of its own.
 * @param {Files} files @param {[string, Blob][]} more
 */
export async function addFiles(files, more) {
  const topOf = (/** @type {string} */ path) => path.split("/")[0];
  const later = new Map(more);
  const tops = new Set([...later.keys()].map(topOf));
  const earlier = [...files].filter(([path]) => tops.has(topOf(path)));
  let isAgain = later.size === more.length;
  for (const [path, blob] of earlier) isAgain = isAgain && (await isReplacedBy(blob, later.get(path)));
  if (isAgain) for (const [path] of earlier) files.delete(path);

  const taken = new Set([...files.keys()].map(topOf));
  let number = isAgain || earlier.length === 0 ? 1 : 2;
  const placed = (/** @type {string} */ path) => (number === 1 ? path : `added-${number}/${path}`);
  for (const [path, blob] of more) {
    while (files.has(placed(path)) || (number > 1 && taken.has(`added-${number}`))) number++;
    files.set(placed(path), blob);
  }
}

/** @param {string} folder @param {Iterable<[string, Blob]>} files @returns {[string, Blob][]} */
export const inFolder = (folder, files) => [...files].map(([path, blob]) => [`${folder}/${path}`, blob]);
