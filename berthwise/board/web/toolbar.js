// The buttons above the chart, and the banner of a draft or a published plan.

import { addCall, closeStretch, editing } from "./call_forms.js";
import { showAll, showNow, toggleTall, zoom } from "./chart.js";
import { when } from "./clock.js";
import { button, byId, html, refill } from "./dom.js";
import { pickFile } from "./importing.js";
import { say } from "./messages.js";
import { letGo } from "./moving.js";
import { find } from "./picking.js";
import { publish, showExports, showHistory } from "./publishing.js";
import { edit } from "./server.js";
import { changesShown, onChange, store, update, whyReadOnly } from "./store.js";
import { count, hours, joined } from "./wording.js";

const ZOOM_STEP = 1.5;

const step = (kind, verb) => editing(() => (store.board[kind] ? edit(`${verb} “${store.board[kind]}”`, { kind }) : say(`There is nothing to ${kind}.`)));

function draftSummary() {
  const [changes, { plan, fcfs }] = [changesShown(), store.plan.waiting];
  const wait = plan?.calls ? ` Mean wait ${hours(plan.mean_wait_h)}${fcfs ? `, against ${hours(fcfs.mean_wait_h)} under FCFS afresh` : ""}.` : "";
  return `${changes.length ? count(changes.length, "change") : "No changes"}.${wait}`;
}

async function replan() {
  if (store.replanning || store.edition) return say(whyReadOnly());
  update({ replanning: true });
  say("Replanning…");
  const done = await edit("Replan", { kind: "replan", policy: byId("policy").value });
  update({ replanning: false });
  if (!done || store.plan !== store.board.draft) return;
  say(`Draft: ${draftSummary()}`);
  if (!document.activeElement.closest("dialog, input")) byId("accept")?.focus();
}

export const settleDraft = (kind) => edit(`${kind === "accept" ? "Accept" : "Discard"} the draft`, { kind });

// By the id of their button.
export const commands = {
  undo: step("undo", "Undo"),
  redo: step("redo", "Redo"),
  add: addCall,
  close: closeStretch,
  import: pickFile,
  replan,
  publish,
  history: showHistory,
  export: showExports,
  "zoom-in": () => zoom(ZOOM_STEP),
  "zoom-out": () => zoom(1 / ZOOM_STEP),
  "to-now": showNow,
  fit: showAll,
  taller: toggleTall,
};

function modeBanner() {
  const words = (title, text) => html("p", {}, html("b", {}, title), ` ${text}`);
  const { edition, board, replanning } = store;
  if (replanning) {
    return [words("Replanning…", "The first plan after installing compiles the planner, which can take a minute or two."), html("progress", { "aria-label": "Replanning" })];
  }
  if (edition) {
    return [words(`Published plan ${edition.number},`, `as it stood on ${when(edition.plan.now)}.`),
      button("Back to the working plan", () => update({ edition: null }), { class: "primary" })];
  }
  return board.draft && [
    words(`Draft by ${board.draft.policy}.`, draftSummary() + (changesShown().length ? " Changed ships are marked Δ, and their old places are dashed." : "")),
    button("Accept", () => settleDraft("accept"), { class: "primary", id: "accept", title: "Key: Shift+A" }),
    button("Discard", () => settleDraft("discard"), { title: "Key: Shift+D" }),
  ];
}

function drawToolbar() {
  const { port, now, history, unpublished, stored, clock_stopped: clockStopped } = store.board;
  document.title = `${port.name} · Berthwise board`;
  byId("port").textContent = port.name;
  byId("now").textContent = joined(`${when(now)}${port.timezone ? ` (${port.timezone})` : ""}`, clockStopped && "clock stopped");
  byId("unstored").hidden = stored;
  byId("changed-key").hidden = !changesShown().length;
  byId("likely-key").hidden = !store.plan.calls.some((call) => call.likely_from !== call.likely_until);
  const last = Math.max(0, ...history.map(({ number }) => number));
  byId("published").textContent = !last ? "● Not published yet" : unpublished ? `● Changed since plan ${last}` : `✓ Published as plan ${last}`;
  byId("published").className = unpublished ? "warn" : "";
  if (byId("policy").textContent !== port.policies.join("")) refill(byId("policy"), port.policies.map((name) => html("option", { selected: name === port.policy }, name)));
  // A button that is off stays focusable, and says why when it is pressed.
  const off = (id, is) => byId(id).setAttribute("aria-disabled", Boolean(is));
  for (const id of ["add", "close", "import", "publish"]) off(id, whyReadOnly());
  off("replan", store.replanning || store.edition);
  for (const id of ["undo", "redo"]) {
    off(id, whyReadOnly() || !store.board[id]);
    byId(id).title = store.board[id] ?? "";
  }
  const banner = modeBanner();
  refill(byId("mode"), banner);
  byId("mode").hidden = !banner;
}

export function startToolbar() {
  for (const [id, run] of Object.entries(commands)) {
    byId(id).addEventListener("click", () => {
      if (!store.board) return;
      if (byId(id).closest("header") && !store.held?.dropped) letGo();
      run();
    });
  }
  byId("find").addEventListener("keydown", (event) => event.key === "Enter" && store.board && find(event.target.value));
  onChange((changes) => ["board", "edition", "replanning"].some((key) => key in changes) && drawToolbar());
}
