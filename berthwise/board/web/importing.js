// Taking in a newer export of the line-up, picked or dropped on the page.

import { editing } from "./call_forms.js";
import { openDialog, openForm } from "./dialog.js";
import { byId, html } from "./dom.js";
import { say } from "./messages.js";
import { newsBetween } from "./news.js";
import { upload } from "./server.js";
import { store } from "./store.js";
import { count } from "./wording.js";

const DATE_ORDERS = [["", "As the file shows"], ["day-first", "Day first"], ["month-first", "Month first"], ["year-first", "Year first"]];

let lastOptions = {}; // tomorrow's export is likely to need the same

// From "a=b; c=d", or from flags as a refusal suggests them.
const settings = (text) => (text ?? "").split(/;|--(?:map|where)\b/).map((own) => own.trim().replace(/^(["'])(.*)\1$/, "$2"));

// Returns the board as it was.
async function takeIn(file, { map, where, ...others } = {}) {
  const before = store.board;
  const lists = Object.entries({ map, where }).flatMap(([name, text]) => settings(text).map((own) => [name, own]));
  say(`Reading ${file.name}…`);
  await upload(file, [...Object.entries(others), ...lists].filter(([, value]) => value)).catch((error) => {
    say(`${file.name} was not imported.`);
    throw error;
  });
  say(`Saved: Import ${file.name}.`);
  return before;
}

function showNews(before) {
  const news = newsBetween(before, store.board);
  openDialog(news.length ? `The import changed ${count(news.length, "call")}` : "The import changed no call", [
    html("ul", { class: "news" }, news.map(([name, words]) => html("li", {}, html("b", {}, name), `: ${words}`))),
    store.board.notes.map((note) => html("p", { class: note.startsWith("Warning") ? "warn" : "note" }, note)),
  ], { cautious: true });
}

// A dropped file that was refused comes here with the reason, to be tried with other options.
async function importForm(dropped, refusal) {
  const fields = [
    !dropped && { name: "file", label: "Line-up (CSV, Excel or DCSA events)", type: "file", required: true, wide: true },
    { name: "date_order", label: "Dates", options: DATE_ORDERS },
    { name: "sheet", label: "Sheet" },
    { name: "map", label: "Columns that are not recognised (--map)", placeholder: "vessel=Ship; arrival=Due", wide: true },
    { name: "where", label: "Only these rows (--where)", placeholder: "Terminal=North", wide: true },
  ].map((field) => field && { ...field, value: lastOptions[field.name] });
  const note = "The file updates the board call by call. Undo takes it back.";
  let before;
  const take = async ({ file = dropped, ...options }) => (before = await takeIn(file, (lastOptions = options)));
  const imported = openForm(`Import ${dropped?.name ?? "a newer export"}`, fields, "Import", take, note);
  byId("dialog").querySelector("[role=alert]").textContent = refusal ?? "";
  if (await imported) showNews(before);
}

export const pickFile = editing(() => importForm());
const takeDropped = editing((file) => takeIn(file).then(showNews, (error) => importForm(file, error.message)));

export function startImporting() {
  const carriesFiles = (event) => event.dataTransfer.types.includes("Files") && event.target.type !== "file";
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    byId("drop").hidden = byId("dialog").open;
  });
  addEventListener("dragleave", (event) => event.relatedTarget || (byId("drop").hidden = true));
  addEventListener("drop", (event) => {
    byId("drop").hidden = true;
    if (!carriesFiles(event)) return;
    event.preventDefault();
    const { files } = event.dataTransfer;
    if (byId("dialog").open || store.held) say("Finish what you are doing, then drop the file again.");
    else if (files.length !== 1) say("Drop one file at a time.");
    else takeDropped(files[0]);
  });
}
