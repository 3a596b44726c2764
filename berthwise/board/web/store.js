// What the page shows: the server's board, and what this tab has picked, holds or looks back at.

import { moment, toMinute } from "./clock.js";
import { nameOf, placeOf } from "./wording.js";

export const store = {
  board: null,
  edition: null, // {number, plan} while a published plan is looked at
  plan: null, // the plan on the chart: that edition, or else the draft, or else the working plan
  ships: new Map(), // its calls in order of time, by call
  tide: [], // [minute, height]
  picked: null, // a call
  lowWaters: [], // [from, until] for each span in which the tide does not let it berth
  held: null, // the ship being moved; see moving.js
  replanning: false,
};

const listeners = [];
export const onChange = (listener) => listeners.push(listener);

const reasonsFor = (call, remarks) => remarks.filter((remark) => remark.call === call).map(({ reason }) => reason);

function shipOf(call, plan) {
  const placed = Boolean(call.start) && store.board.port.places.some(({ name }) => name === call.berth);
  const [eta, begins, ends] = [call.arrival, call.start, call.end].map(toMinute);
  const conflicts = reasonsFor(call.call, plan.conflicts);
  return { ...call, name: nameOf(call), placed, eta, begins, ends, conflicts, changes: [], before: null };
}

// Ships that overlap at a berth share its height, so that none hides another. They come in order of time.
function shareRows(ships) {
  let [together, rowEnds] = [[], []];
  for (const ship of ships) {
    if (rowEnds.every((ends) => ends <= ship.begins)) [together, rowEnds] = [[], []];
    const free = rowEnds.findIndex((ends) => ends <= ship.begins);
    ship.row = free < 0 ? rowEnds.length : free;
    rowEnds[ship.row] = ship.ends;
    together.push(ship);
    for (const own of together) own.rows = rowEnds.length;
  }
}

function shipsOf(plan) {
  const time = (ship) => (ship.placed ? ship.begins : ship.eta);
  const ships = new Map(plan.calls.map((call) => shipOf(call, plan)).sort((a, b) => time(a) - time(b)).map((ship) => [ship.call, ship]));
  for (const { name } of store.board.port.places.filter(({ kind }) => kind === "berth")) {
    shareRows([...ships.values()].filter((ship) => ship.placed && ship.berth === name));
  }
  if (plan === store.board.plan) return ships;
  for (const ship of ships.values()) ship.changes = reasonsFor(ship.call, plan.changes);
  for (const old of plan === store.board.draft ? store.board.plan.calls : []) {
    const ship = ships.get(old.call);
    if (ship && old.start && ["berth", "from_m", "start"].some((key) => old[key] !== ship[key])) ship.before = shipOf(old, plan);
    if (ship?.placed && !old.start && !ship.changes.length) ship.changes = [`gets a place at ${placeOf(ship)}, from ${moment(ship.begins)}`];
  }
  return ships;
}

let lastDraft = null;

// An accepted draft keeps its likely ranges and its comparison with FCFS, until a ship or a closure changes.
function workingPlan() {
  const { plan, draft, closures } = store.board;
  const facts = ({ calls }) => JSON.stringify([closures, calls.map((call) => ({ ...call, arrive_at: 0, likely_from: 0, likely_until: 0 }))]);
  if (draft) lastDraft = { ...draft, facts: facts(draft) };
  else if (lastDraft?.facts === facts(plan)) {
    plan.waiting = { fcfs: lastDraft.waiting.fcfs, ...plan.waiting };
    plan.calls = plan.calls.map((call, index) => ({ ...lastDraft.calls[index], arrive_at: call.arrive_at }));
  }
  return plan;
}

export function update(changes) {
  Object.assign(store, changes);
  if ("board" in changes || "edition" in changes) {
    const working = workingPlan();
    store.plan = store.edition?.plan ?? store.board.draft ?? working;
    store.ships = shipsOf(store.plan);
    store.tide = store.board.tide.map(([time, height]) => [toMinute(time), height]);
  }
  for (const listener of listeners) listener(changes);
}

// The plan's own changes, and then the ships that get their first place in a draft.
export function changesShown() {
  const listed = new Set(store.plan.changes.map(({ call }) => call));
  const others = [...store.ships.values()].filter(({ call }) => !listed.has(call));
  return [...store.plan.changes, ...others.flatMap(({ call, changes }) => changes.map((reason) => ({ call, reason })))];
}

// A conflict between two ships is listed once.
export function conflictsShown() {
  const listed = new Set();
  return store.plan.conflicts.filter(({ call, other }) => !listed.has(JSON.stringify([other, call])) && listed.add(JSON.stringify([call, other])));
}

export const pickedShip = () => store.ships.get(store.picked);

// Why nothing can be edited at present, or null.
export function whyReadOnly() {
  if (store.replanning) return "Wait for the draft.";
  if (store.edition) return "A published plan cannot be changed. Go back to the working plan first.";
  return store.board.draft ? "Accept or discard the draft first." : null;
}
