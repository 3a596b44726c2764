// Taking in a newer export of the line-up, picked or dropped on the page.

import { editing } from "./call_forms.js";
import { openForm } from "./dialog.js";
import { byId } from "./dom.js";
import { say } from "./messages.js";
import { upload } from "./server.js";
import { store } from "./store.js";

const DATE_ORDERS = [["", "As the file shows"], ["day-first", "Day first"], ["month-first", "Month first"], ["year-first", "Year first"]];

async function takeIn(file, options = {}) {
  say(`Reading ${file.name}…`);
  await upload(file, Object.fromEntries(Object.entries(options).filter(([, value]) => value))).catch((error) => {
    say(`${file.name} was not imported.`);
    throw error;
  });
  say(`Saved: Import ${file.name}.${store.board.notes.length ? " See the notes beside the chart." : ""}`);
}

// A dropped file that was refused comes here with the reason, to be tried with other options.
function importForm(dropped, refusal) {
  const fields = [
    !dropped && { name: "file", label: "Line-up (CSV, Excel or DCSA events)", type: "file", required: true, wide: true },
    { name: "date_order", label: "Dates", options: DATE_ORDERS },
    { name: "sheet", label: "Sheet (optional)" },
  ];
  const note = "The file updates the board call by call. Undo takes it back.";
  openForm(`Import ${dropped?.name ?? "a newer export"}`, fields, "Import", ({ file = dropped, ...options }) => takeIn(file, options), note);
  byId("dialog").querySelector("[role=alert]").textContent = refusal ?? "";
}

export const pickFile = editing(() => importForm());
const takeDropped = editing((file) => takeIn(file).catch((error) => importForm(file, error.message)));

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
