// What a planner does to a call or a stretch, other than dragging a ship or moving it by keys.

import { reveal } from "./chart.js";
import { DAY, toIso, toMinute } from "./clock.js";
import { openForm } from "./dialog.js";
import { say } from "./messages.js";
import { earliestStart, holdAt, lift, putDown } from "./moving.js";
import { pick } from "./picking.js";
import { laneOf } from "./scale.js";
import { edit, save } from "./server.js";
import { store, whyReadOnly } from "./store.js";

const TIME = "datetime-local";
const CLOCK = "Times are on the port's clock.";

// The action, which says why not while the board cannot be edited.
export const editing = (action) => (...given) => (whyReadOnly() ? say(whyReadOnly()) : action(...given));

const hasQuay = () => store.board.port.places.some(({ kind }) => kind === "quay");
const placeField = () => ({ name: "berth", label: "Berth or quay", options: store.board.port.places.map(({ name }) => [name, name]) });

async function saved(what, change) {
  await save(change);
  say(`Saved: ${what}.`);
}

function factFields(call) {
  const { places } = store.board.port;
  const hasCranes = places.some(({ cranes }) => cranes);
  const fields = [
    { name: "vessel", label: "Vessel", required: !call.call, maxlength: 500 },
    { name: "arrival", label: "ETA, or true arrival", type: TIME, required: true, autofocus: Boolean(call.call) },
    { name: "handling_hours", label: "Handling (hours)", type: "number", min: 0.01, required: true },
    { name: "length_m", label: "Length (m)", type: "number", min: 1, required: !call.call && places.every(({ kind }) => kind === "quay") },
    { name: "draft_m", label: "Draft (m)", type: "number", min: 0.1 },
    { name: "weight", label: "Weight of its waiting (priority)", type: "number", min: 0.001 },
    hasCranes && { name: "moves", label: "Moves (they decide the stay)", type: "number", min: 0 },
    hasCranes && { name: "most_cranes", label: "Most cranes", type: "number", min: 1, step: 1 },
    { name: "latest_departure", label: "Latest departure", type: TIME },
    call.berthed && { name: "end", label: "Expected to sail", type: TIME },
    !call.call && { name: "call", label: "Call number", maxlength: 500 },
  ];
  return fields.filter(Boolean).map((field) => ({ ...field, value: call[field.name] }));
}

export const editCall = editing((ship) =>
  openForm(`Edit ${ship.name}`, factFields(store.board.details[ship.call]), "Save", async (_, fields) => {
    if (fields.vessel === null) fields.vessel = "";
    if (Object.keys(fields).length) await saved(`Edit ${ship.name}`, { kind: "update", call: ship.call, fields });
  }, CLOCK));

export const addCall = editing(() =>
  openForm("Add a call", factFields({ arrival: toIso(toMinute(store.board.now) + DAY) }), "Add", async (values) => {
    const known = store.board.details;
    await save({ kind: "add", fields: Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null)) });
    pick(Object.keys(store.board.details).find((call) => !Object.hasOwn(known, call)));
    say(`Saved: Add ${values.vessel}. Drag it onto the chart, or replan.`);
  }, `The fields in bold are needed. ${CLOCK}`));

// A typed place is judged, and may be overruled, as one that was dragged to.
export const typePlace = editing(async (ship) => {
  const { places } = store.board.port;
  const fields = [
    { ...placeField(), value: ship.berth },
    { name: "start", label: "Start", type: TIME, value: toIso(ship.begins || earliestStart(ship)), required: true },
    hasQuay() && { name: "from_m", label: "From metre", type: "number", min: 0, value: ship.from_m },
    places.some(({ cranes }) => cranes) && { name: "cranes", label: "Cranes", type: "number", min: 1, step: 1, value: ship.cranes },
  ];
  const verb = ship.placed ? "Move" : "Place";
  let typed;
  const take = (values) => {
    if (laneOf(values.berth).quay && values.from_m === null) throw new Error("At a quay, give the metre from which the ship lies.");
    typed = values;
  };
  if (!(await openForm(`${verb} ${ship.name}`, fields, verb, take, CLOCK)) || !lift(ship)) return;
  const { quay } = laneOf(typed.berth);
  store.held.typed = true;
  holdAt({ berth: typed.berth, from_m: quay ? typed.from_m : null, begins: toMinute(typed.start) }, (quay && typed.cranes) || null);
  reveal({ ...ship, ...store.held.spot });
  await putDown();
});

const mark = (kind, label) => editing((ship) => {
  const what = `Mark ${ship.name} ${kind}`;
  const field = { name: "time", label, type: TIME, value: store.board.now, required: true };
  return openForm(what, [field], `Mark ${kind}`, ({ time }) => saved(what, { kind, call: ship.call, time }), CLOCK);
});

export const markBerthed = mark("berthed", "Berthed at");
export const markSailed = mark("sailed", "Sailed at");
export const toggleLock = editing(({ call, name, locked }) => edit(`${locked ? "Unlock" : "Lock"} ${name}`, { kind: "lock", call, locked: !locked }));
export const unplace = editing(({ call, name }) => edit(`Take ${name} off the chart`, { kind: "unplace", call }));
export const cancelCall = editing(({ call, name }) => edit(`Cancel the call of ${name}`, { kind: "cancel", call }));
export const restore = editing((call, name) => edit(`Restore the call of ${name}`, { kind: "restore", call }));
export const reopen = editing((index) => edit(`Reopen ${store.board.closures[index].berth}`, { kind: "reopen", index }));

export const closeStretch = editing(() => {
  const { now } = store.board;
  const fields = [
    placeField(),
    { name: "reason", label: "Reason", maxlength: 500 },
    { name: "start", label: "Closed from", type: TIME, value: now, required: true },
    { name: "end", label: "Closed until", type: TIME, value: toIso(toMinute(now) + DAY / 2), required: true },
    hasQuay() && { name: "from_m", label: "From metre", type: "number", min: 0 },
    hasQuay() && { name: "to_m", label: "To metre", type: "number", min: 0 },
  ];
  const close = (closure) => saved(`Close ${closure.berth}`, { kind: "close", closure: { ...closure, reason: closure.reason ?? "" } });
  return openForm("Close a stretch", fields, "Close it", close, `${hasQuay() ? "Without metres, the whole place is closed. " : ""}${CLOCK}`);
});
