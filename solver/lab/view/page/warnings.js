// A warning is the command line's own, and so names flags. Here each leads to the control that stands for it.
import { byId, element } from "./page.js";

const controls = {
  "--channel": "channel-1",
  "--project max": "project",
  "--threshold": "threshold-1",
  "--rolling-ball": "rolling_ball-1",
  "--gaussian": "gaussian-1",
  "--protocol synbot": "synbot",
  "--keep-edges": "exclude-edges",
  "--min-size": "min-size",
  "--invert": "invert",
  "--pixel-size": "pixel-width",
  "--region-planes own": "own-planes",
  "--region": "in-region",
  "homcert tune": "fit",
};
const anyFlag = new RegExp(`(${Object.keys(controls).join("|")})`);

function link(flag) {
  const onclick = (event) => {
    event.preventDefault();
    const control = byId(controls[flag]);
    control?.closest("details")?.setAttribute("open", "");
    control?.focus();
  };
  return element("a", { href: `#${controls[flag]}`, onclick }, flag);
}

export function warning(text) {
  const parts = text.split(anyFlag).map((part, i) => (i % 2 === 1 ? link(part) : part));
  return element("p", { className: "warning" }, element("b", {}, "Warning. "), ...parts);
}
