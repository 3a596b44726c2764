// How ships, places and figures are put in words.

import { period, when } from "./clock.js";

export const STATES = { alongside: "Alongside", waiting: "Arrived, waiting", expected: "Expected" };

export const nameOf = (call) => call.vessel || call.call;
export const hours = (value) => `${value.toFixed(1)}\u00a0h`;
export const count = (number, noun) => `${number}\u00a0${noun}${number === 1 ? "" : "s"}`;
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
// A file's or a field's name at the start keeps its spelling.
export const sentence = (text) => text.replace(/^[a-z](?![^\s:]*[._][^\s])/, (first) => first.toUpperCase()) + (/[.!?]$/.test(text) ? "" : ".");

export function stretch(berth, from, to) {
  return from === null || from === undefined ? berth : `${berth}, ${Math.round(from)}–${Math.round(to)}\u00a0m`;
}

export const sizeOf = (ship) => joined(ship.length_m && `${ship.length_m} m`, ship.draft_m && `draft ${ship.draft_m} m`);
export const placeOf = (ship) => stretch(ship.berth, ship.from_m, ship.from_m + ship.length_m);

export function summary(ship) {
  const lies = ship.placed ? `${placeOf(ship)}, ${period(ship.begins, ship.ends)}` : `not placed, ETA ${when(ship.arrival)}`;
  const notes = [STATES[ship.state], lies, ship.wait_h > 0 && `waits ${hours(ship.wait_h)}`, ship.locked && "locked"];
  return `${ship.name}: ${joined(...notes, ...ship.conflicts, ...ship.changes)}`;
}

export function cost({ wait_h: wait, wait_change_h: change }) {
  const total = Math.abs(change) < 0.05 ? "unchanged" : `${change > 0 ? "+" : "−"}${hours(Math.abs(change))}`;
  return joined(Number.isFinite(wait) && `Waits ${hours(wait)}`, Number.isFinite(change) && `total waiting ${total}`);
}
