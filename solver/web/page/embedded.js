// @ts-check
// What the build has packed into this file.

/** @param {string} name @returns {Promise<Blob>} */
export function embedded(name) {
  const letters = atob(document.querySelector(`script[data-embedded="${name}"]`)?.textContent ?? "");
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  const gunzip = new /** @type {any} */ (window).DecompressionStream("gzip");
  return new Response(new Blob([bytes]).stream().pipeThrough(gunzip)).blob();
}
