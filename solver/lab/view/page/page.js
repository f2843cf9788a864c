// What all parts of the page share: the choices, and a few tools.
import { ask } from "./server.js";

export const byId = (id) => document.getElementById(id);
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");

// Strings among the children stay text.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const failure = (text) => [element("b", {}, "Error: "), text];

export const page = {
  images: [],
  place: 0,
  blind: false,
  settings: {}, // a recipe's keys. A threshold of null is still to be guessed
  display: {}, // all else that a reload should keep
  changed: 0,
  synbot: {}, // the keys of that protocol
  files: [], // the channels, frames and slices of the present image
  preview: null, // the last answer, unless it failed
  get image() {
    return this.images[this.place];
  },
};

// "choices" follows each change of the settings, the image or its drawing, and "preview" each answer.
const events = new EventTarget();
export const on = (name, listener) => events.addEventListener(name, listener);
export const announce = (name) => events.dispatchEvent(new Event(name));

// Later than every earlier one, even if the clock is set back.
export function stamp() {
  page.changed = Math.max(page.changed + 1, Date.now());
  return page.changed;
}

export function choices() {
  const { threshold, ...settings } = page.settings;
  const guessed = (values) => values.map((value) => value ?? "otsu");
  if (threshold?.some((value) => value !== null)) settings.threshold = guessed(threshold);
  const drawing = { ...page.image.drawing, thresholds: guessed(page.image.drawing.thresholds) };
  return { image: page.image.id, drawing, settings, display: page.display, changed: page.changed };
}

// This does not wait behind a slow preview. A small request even outlives the page.
export function remember() {
  stamp();
  const request = choices();
  const outlives = JSON.stringify(request).length < 16000;
  return ask("remember", request, { keepalive: outlives }).then((answer) => answer.error && ask("remember", request));
}

export function choicesChanged() {
  remember();
  announce("choices");
}

let messageTimer;
export function tell(text) {
  byId("message").textContent = text;
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => (byId("message").textContent = ""), 10000);
}
