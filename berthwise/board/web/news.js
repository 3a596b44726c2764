// What an import, a message or another tab has changed, call by call.

import { HOUR, toMinute, when } from "./clock.js";
import { hours, nameOf, placeOf } from "./wording.js";

const stateOf = (call) => (call.cancelled ? "cancelled" : call.sailed ? "sailed" : call.berthed ? "alongside" : "due");
const FACTS = {
  place: (call) => call.berth && placeOf(call),
  handling: (call) => hours(call.handling_hours),
  moves: (call) => call.moves,
  length: (call) => call.length_m && `${call.length_m} m`,
  draft: (call) => call.draft_m && `${call.draft_m} m`,
  lock: (call) => call.locked && "on",
};

function shift(name, old, time) {
  if (old === time) return null;
  if (!old || !time) return `${name} ${time ? when(time) : "none"}`;
  const minutes = toMinute(time) - toMinute(old);
  return `${name} ${hours(Math.abs(minutes) / HOUR)} ${minutes > 0 ? "later" : "earlier"}`;
}

function changesOf(old, call) {
  if (!call) return ["due", "alongside"].includes(stateOf(old)) ? ["no longer on the board"] : [];
  if (!old) return stateOf(call) === "sailed" ? [] : [`new, ETA ${when(call.arrival)}`];
  const changed = Object.entries(FACTS).filter(([, fact]) => fact(old) !== fact(call));
  return [
    stateOf(old) !== stateOf(call) && stateOf(call), shift("ETA", old.arrival, call.arrival), shift("start", old.start, call.start),
    ...changed.map(([name, fact]) => `${name} ${fact(call) || "none"} (was ${fact(old) || "none"})`),
  ].filter(Boolean);
}

// As [name, words], between two boards.
export function newsBetween(...boards) {
  const [before, after] = boards.map(({ details }) => new Map(Object.entries(details)));
  return [...new Map([...before, ...after])]
    .map(([key, call]) => [nameOf(call), changesOf(before.get(key), after.get(key)).join("; ")])
    .filter(([, words]) => words);
}
