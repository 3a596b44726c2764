// Words and numbers for the page. Users' text only ever enters it as a text node.

const MINUTE_MS = 60000;
const HOUR_MS = 60 * MINUTE_MS;
const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Undoes the escaping that keeps Plotly from obeying a name.
function plain(escaped) {
  const characters = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&#37;": "%", "&#36;": "$" };
  return escaped.replace(/&(amp|lt|gt|#37|#36);/g, (entity) => characters[entity]);
}

// Dates are on the port's clock. Treating that as UTC keeps the reader's own time zone out of them.
function parseDate(text) {
  if (text.length === 16) return Date.parse(`${text.replace(" ", "T")}Z`);
  const [day, time = "00"] = text.split(/[T ]/);
  const [hours, minutes = 0, seconds = 0] = time.split(":").map(Number);
  return Date.parse(day) + hours * HOUR_MS + minutes * MINUTE_MS + seconds * 1000;
}

function dateText(ms) {
  return new Date(ms).toISOString().slice(0, -1);
}

function dayInWords(ms) {
  return new Date(ms).toUTCString().slice(5, 16).replace(/^0/, "");
}

function momentInWords(ms) {
  const text = new Date(ms).toUTCString();
  return `${text.slice(0, 3)} ${dayInWords(ms)}, ${text.slice(17, 22)}`;
}

function duration(minutes) {
  return minutes < 60 ? `${Math.round(minutes)}\u00a0min` : `${(minutes / 60).toFixed(1)}\u00a0h`;
}

function cranesInWords(cranes) {
  return `${cranes} crane${cranes === 1 ? "" : "s"}`;
}
