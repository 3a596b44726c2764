// Telling the planner: a line in the live region, or a banner that stays until it is dealt with.

import { button, byId, html, refill } from "./dom.js";

export function say(text) {
  byId("status").textContent = byId("status").title = text;
}

// Each trouble has its own line, so that a second one does not hide the first.
export function warn(text, retry) {
  const banner = byId("trouble");
  const dismiss = () => {
    line.remove();
    banner.hidden = !banner.children.length;
    byId("chart").focus();
  };
  const line = html("div", {}, html("p", {}, text), retry && button("Try again", () => (dismiss(), retry())), button("Dismiss", dismiss));
  refill(banner, [...banner.children].filter((other) => other.firstChild.textContent !== text).slice(-2), line);
  banner.hidden = false;
  say(text);
}
