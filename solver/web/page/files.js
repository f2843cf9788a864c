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

/** @param {Blob | undefined} one @param {Blob} other */
const isSameFile = (one, other) =>
  one instanceof File && other instanceof File && one.size === other.size && one.lastModified === other.lastModified;

/**
 * Another file of the same name goes in a folder of its own, since groups often have such.
 * @param {Files} files @param {[string, Blob][]} more @returns {Files}
 */
export function together(files, more) {
  const all = new Map(files);
  for (const [path, blob] of more) {
    let free = path;
    for (let number = 2; all.has(free) && !isSameFile(all.get(free), blob); number++) free = `added-${number}/${path}`;
    all.set(free, blob);
  }
  return all;
}

/** @param {string} folder @param {Iterable<[string, Blob]>} files @returns {[string, Blob][]} */
export const inFolder = (folder, files) => [...files].map(([path, blob]) => [`${folder}/${path}`, blob]);
