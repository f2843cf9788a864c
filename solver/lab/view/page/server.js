// @ts-check
// The way to the session. Within homcert.html there is no server, and the page around this one stands in for it.

/**
 * @type {{ask: (name: string, body: string) => Promise<any>, showResult: (path: string) => void, save: () => void}
 *   | undefined}
 */
export const outerPage = /** @type {any} */ (window.frameElement)?.server;

/**
 * A failure is an answer with an `error`.
 * @param {string} name @returns {Promise<any>}
 */
export async function ask(name, request = {}, options = {}) {
  const body = JSON.stringify(request);
  if (outerPage) return outerPage.ask(name, body);
  try {
    const reply = await fetch(`/api/${name}`, { method: "POST", body, ...options });
    return reply.ok ? await reply.json() : { error: (await reply.text()).trim() };
  } catch {
    return { error: "the view does not answer. If it was ended, start it again in the terminal" };
  }
}

if (outerPage) {
  // A browser would open a dropped file in place of this page, and the work in it would be lost.
  for (const kind of ["dragover", "drop"]) window.addEventListener(kind, (event) => event.preventDefault());
}
