// Making elements. Children that are strings become text nodes, so no ship's name is ever read as markup.

export const byId = (id) => document.getElementById(id);

const present = (value) => value !== null && value !== undefined && value !== false;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (present(value)) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(present));
  return element;
}

// An attribute whose value is a function is a listener for the event of that name.
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("drawing").namespaceURI, tag), attributes, children);

export const button = (text, click, attributes = {}) => html("button", { type: "button", "data-key": text, click, ...attributes }, text);
export const facts = (pairs) =>
  html("dl", {}, pairs.filter(([, value]) => value).map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));

// Replaces the content. The focus passes to the element with the same `data-key`, or else to the chart.
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...children.flat(Infinity).filter(present));
  if (!focused) return;
  const twin = [...parent.querySelectorAll("[data-key]")].find((element) => element.dataset.key === focused.dataset.key);
  (twin ?? byId("chart")).focus({ preventScroll: true });
}

export const classes = (names) => Object.keys(names).filter((name) => names[name]).join(" ");
