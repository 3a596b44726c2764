// Publishing the plan, looking back at published ones, exporting and printing.

import { editing } from "./call_forms.js";
import { when } from "./clock.js";
import { closeDialog, openDialog, openForm } from "./dialog.js";
import { button, html } from "./dom.js";
import { say, warn } from "./messages.js";
import { ask, save } from "./server.js";
import { conflictsShown, store, update } from "./store.js";
import { count, joined } from "./wording.js";

export const publish = editing(() => {
  const conflicts = conflictsShown();
  const unplaced = [...store.ships.values()].filter(({ placed }) => !placed).length;
  const open = [conflicts.length && count(conflicts.length, "conflict"), unplaced && `${count(unplaced, "ship")} without a place`].filter(Boolean);
  const note = `${open.length ? `⚠ This plan has ${open.join(" and ")}. ` : ""}A published plan is kept in the history, and offered as DCSA events.`;
  return openForm("Publish the plan", [{ name: "note", label: "Note (optional)", wide: true, maxlength: 500 }], "Publish", async (values) => {
    await save({ kind: "publish", note: values.note ?? "" });
    say("Saved: the plan is published.");
  }, note);
});

function link(ending, text, number) {
  const href = `/export/plan.${ending}${number === undefined ? "" : `?number=${number}`}`;
  return html("a", ending === "html" ? { href, target: "_blank" } : { href, download: "" }, text);
}

async function lookBack(number) {
  closeDialog();
  try {
    update({ edition: { number, plan: await ask(`/api/history/${number}`) } });
    say(`Published plan ${number} is shown.`);
  } catch (error) {
    warn(`Plan ${number} cannot be shown. ${error.message}`);
  }
}

export function showHistory() {
  const editions = store.board.history.toSorted((a, b) => b.number - a.number).map(({ number, time, calls, changes, note }) =>
    html("li", {},
      html("div", {}, html("b", {}, `Plan ${number}`), ` · ${when(time)}`, html("p", { class: "note" }, joined(count(calls, "call"), count(changes, "change"), note))),
      button("Show", () => lookBack(number), { "aria-label": `Show plan ${number}` }),
      link("csv", "CSV", number), link("html", "Print", number), link("json", "DCSA", number)));
  openDialog("Published plans", editions.length ? html("ul", { class: "editions" }, editions) : html("p", {}, "No plan has been published yet."));
}

export function showExports() {
  const number = store.edition?.number;
  const links = [["html", "Printable plan, with every call"], ["csv", "Table for a spreadsheet (CSV)"], ["json", "DCSA Port Call events (JSON)"]];
  openDialog(store.edition ? `Export published plan ${number}` : "Export the working plan", [
    html("ul", {}, links.map(([ending, text]) => html("li", {}, link(ending, text, number)))),
    store.plan === store.board.draft && html("p", { class: "warn" }, "These files leave out the draft until it is accepted."),
    button("Print the chart as shown", () => (closeDialog(), print())),
  ]);
}
