// The side of the chart: waiting figures, the picked ship, and lists of what needs the planner.

import { reopen, restore } from "./call_forms.js";
import { moment, period, toMinute, when } from "./clock.js";
import { button, byId, html, refill } from "./dom.js";
import { pick } from "./picking.js";
import { shipCard } from "./ship_card.js";
import { changesShown, conflictsShown, onChange, pickedShip, store, whyReadOnly } from "./store.js";
import { hours, joined, nameOf, sentence, sizeOf, stretch } from "./wording.js";

const WARNING = /^Warning: /;

function figures() {
  const { plan, board } = store;
  const isDraft = plan === board.draft;
  const rows = [
    [isDraft ? "Draft" : "This plan", plan.waiting.plan],
    ["FCFS afresh", plan.waiting.fcfs],
    isDraft && ["Working plan", board.plan.waiting.plan],
    isDraft && ["Draft, same ships", plan.waiting.plan_same_ships],
  ].filter(Boolean).filter(([, waiting], index) => waiting && (waiting.calls || !index));
  const cells = ({ calls, mean_wait_h: mean, max_wait_h: most }) => [calls, ...[mean, most].map((wait) => (calls ? hours(wait) : "–"))];
  return html("section", { id: "figures" }, html("table", { title: "Of the ships that have a place and have not berthed. FCFS afresh is first come, first served, whatever ships were told." },
    html("thead", {}, html("tr", {}, html("th", {}, html("h2", {}, "Waiting")), ["Ships", "Mean", "Longest"].map((name) => html("th", {}, name)))),
    html("tbody", {}, rows.map(([name, waiting]) => html("tr", {}, html("th", { scope: "row" }, name), cells(waiting).map((cell) => html("td", {}, cell)))))));
}

function list(id, title, items, note) {
  return items.length > 0 && html("section", { id }, html("h2", {}, `${title} (${items.length})`),
    note && html("p", { class: "note" }, note), html("ul", {}, items.map((item) => html("li", {}, item))));
}

const unfolded = new Set();

// A list that the planner opens, and that then stays open.
function foldedList(id, title, items) {
  const toggle = ({ target }) => unfolded[target.open ? "add" : "delete"](id);
  return items.length > 0 && html("section", { id }, html("details", { open: unfolded.has(id), toggle },
    html("summary", { "data-key": id }, html("h2", {}, `${title} (${items.length})`)), html("ul", {}, items.map((item) => html("li", {}, item)))));
}

function row(kind, call, text) {
  const attributes = { class: "row", "data-call": call, "data-key": `${kind} ${call} ${text}`, "aria-current": String(call === store.picked) };
  return html("button", { ...attributes, click: () => pick(call) }, html("b", {}, store.ships.get(call)?.name ?? store.board.details[call]?.vessel ?? call), html("span", {}, text));
}

function unplacedRow(ship) {
  return row("unplaced", ship.call, joined(`${ship.state === "expected" ? "ETA" : "Arrived"} ${moment(ship.eta)}`, ship.length_m ? `${ship.length_m} m` : sizeOf(ship)));
}

function closureRow(closure, index) {
  const { berth, from_m: from, to_m: to, start, end, reason } = closure;
  const where = stretch(berth, to === null ? from : (from ?? 0), to ?? store.board.port.places.find(({ name }) => name === berth)?.length_m);
  return [
    html("b", {}, reason || "Closed"),
    !whyReadOnly() && button("Reopen", () => reopen(index), { "data-key": `reopen ${where} ${start}`, "aria-label": `Reopen ${where}` }),
    [where, period(toMinute(start), toMinute(end))].map((text) => html("p", {}, text)),
  ];
}

function pastRow(call) {
  const name = nameOf(call);
  return [
    html("b", {}, name),
    !whyReadOnly() && button("Restore", () => restore(call.call, name), { "data-key": `restore ${call.call}`, "aria-label": `Restore ${name}` }),
    html("p", {}, call.sailed ? `Sailed ${call.end ? when(call.end) : ""}` : `Cancelled, ETA ${when(call.arrival)}`),
  ];
}

function drawPanel() {
  const { plan, board, edition } = store;
  const ship = pickedShip();
  const remarks = (kind, own) => own.map(({ call, reason }) => row(kind, call, sentence(reason)));
  const unplaced = [...store.ships.values()].filter(({ placed }) => !placed);
  const past = Object.values(board.details).filter((call) => call.sailed || call.cancelled).sort((a, b) => (b.end ?? b.arrival).localeCompare(a.end ?? a.arrival));
  const notes = [...new Set([...(edition ? [] : board.notes), ...plan.warnings])];
  const isWarning = (note) => WARNING.test(note) || (board.stored && plan.warnings.includes(note));
  const hint = whyReadOnly() ? "Pick a ship to see its plan." : "Pick a ship to see and edit it. Drag it to move it.";
  refill(byId("picked"), ship ? shipCard(ship) : plan.calls.length > 0 && html("section", { class: "note" }, hint));
  refill(byId("lists"),
    figures(),
    list("conflicts", "⚠ Conflicts", remarks("conflict", conflictsShown())),
    list("changes", "Δ Changes", remarks("change", changesShown())),
    list("unplaced", "Not placed", unplaced.map(unplacedRow), !whyReadOnly() && "Drag a ship onto the chart, or replan."),
    !edition && list("closures", "Closed", board.closures.map(closureRow)),
    list("warnings", "Warnings", notes.filter(isWarning).map((note) => note.replace(WARNING, ""))),
    foldedList("notes", "Notes", notes.filter((note) => !isWarning(note))),
    !edition && foldedList("past", "Sailed or cancelled", past.map(pastRow)));
}

export function startPanel() {
  onChange((changes) => Object.keys(changes).some((key) => key !== "held") && drawPanel());
}
