// The picked ship: its facts, and what can be done to it.

import { cancelCall, editCall, markBerthed, markSailed, toggleLock, typePlace, unplace } from "./call_forms.js";
import { moment, period, toMinute, when } from "./clock.js";
import { button, facts, html } from "./dom.js";
import { store, whyReadOnly } from "./store.js";
import { STATES, count, hours, joined, placeOf, sentence, sizeOf } from "./wording.js";

// What can be done to this ship, each with its key on the chart.
export function actionsFor(ship) {
  const alongside = ship.state === "alongside";
  const free = !alongside && !ship.locked;
  return [
    { key: "e", text: "Edit", run: editCall },
    !ship.locked && { key: "m", text: ship.placed ? "Move" : "Place", run: typePlace },
    (ship.locked || (ship.placed && !alongside)) && { key: "l", text: ship.locked ? "Unlock" : "Lock", run: toggleLock },
    !alongside && ship.placed && { key: "b", text: "Berthed", run: markBerthed },
    alongside && { key: "s", text: "Sailed", run: markSailed },
    free && ship.placed && { key: "u", text: "Unplace", run: unplace },
    !alongside && { key: "Delete", text: "Cancel call", run: cancelCall },
  ].filter(Boolean);
}

export function shipCard(ship) {
  const moves = !store.edition && store.board.details[ship.call]?.moves;
  const { before } = ship;
  const actions = whyReadOnly() ? [] : actionsFor(ship);
  return html("section", { id: "card", "aria-label": "Picked ship" },
    html("h2", {}, ship.name),
    html("p", { class: "note" }, joined(STATES[ship.state], ship.locked && "locked", ship.call !== ship.name && `call ${ship.call}`)),
    facts([
      ["Ship", joined(sizeOf(ship), moves && count(Math.round(moves), "move"))],
      [ship.state === "expected" ? "ETA" : "Arrived", moment(ship.eta)],
      ["Advised", ship.arrive_at !== ship.arrival && `arrive ${when(ship.arrive_at)}`],
      ["Tide", store.lowWaters.length > 0 && "Too low to berth where shaded red"],
      ["Place", ship.placed ? placeOf(ship) : "None yet"],
      ["Start", ship.placed && joined(moment(ship.begins), ship.wait_h !== null && `wait ${hours(ship.wait_h)}`)],
      ["Likely", ship.likely_from !== ship.likely_until && `to start ${period(toMinute(ship.likely_from), toMinute(ship.likely_until))} (8\u00a0in\u00a010)`],
      ["End", ship.placed && joined(moment(ship.ends), ship.cranes && count(ship.cranes, "crane"))],
      ["Was", before && `${placeOf(before)}, ${moment(before.begins)}`],
    ]),
    ship.conflicts.map((reason) => html("p", { class: "warn" }, `⚠ ${sentence(reason)}`)),
    ship.changes.map((reason) => html("p", {}, `Δ ${sentence(reason)}`)),
    html("div", { class: "group" }, actions.map(({ key, text, run }) =>
      button(text, () => run(ship), { "data-key": `action ${key}`, "aria-keyshortcuts": key, title: `Key: ${key.length > 1 ? key : key.toUpperCase()}` }))));
}
