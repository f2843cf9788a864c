// @ts-check

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @param {string} id */
export const selectById = (id) => /** @type {HTMLSelectElement} */ (document.getElementById(id));
/** @param {string} id */
export const frameById = (id) => /** @type {HTMLIFrameElement} */ (document.getElementById(id));

/**
 * Strings among the children stay text.
 * @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement}
 */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/**
 * A stranger's name cannot break a line, or turn the text around it.
 * @param {string} name
 */
export const shown = (name) => name.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, "\ufffd");

/** @param {string[]} names */
export function someNames(names, most = 8) {
  return names.slice(0, most).map(shown).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** @param {number} bytes */
export function sizeText(bytes) {
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 1e6 ? `${Math.round(bytes / 1e6)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}

/** @param {Blob} blob @param {string} name */
export function download(blob, name) {
  const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}
