// Moving the picked ship by keys, step by step.

import { reveal } from "./chart.js";
import { byId } from "./dom.js";
import { earliestStart, holdAt, lift } from "./moving.js";
import { clamp, laneOf, lengthOf, scale } from "./scale.js";
import { store } from "./store.js";

const STEP = { minutes: 15, metres: 10 };
const LONG_STEP = { minutes: 180, metres: 100 };

const lastMetre = (lane, ship) => Math.max(0, Math.floor(lane.place.length_m - lengthOf(ship)));

function hold(spot, cranes) {
  holdAt(spot, cranes);
  reveal({ ...store.held.ship, ...store.held.spot });
}

// Takes the ship up where it lies, or at its ETA in the first place if it has none.
function takeUp(ship) {
  if (store.held?.byKeys && !store.held.dropped) return true;
  if (!lift(ship)) return false;
  store.held.byKeys = true;
  byId("chart").focus();
  const lane = laneOf(ship.berth) ?? scale.lanes[0];
  const { berth, from_m, begins } = ship;
  hold(ship.placed ? { berth, from_m, begins } : { berth: lane.place.name, from_m: lane.quay ? 0 : null, begins: earliestStart(ship) });
  return true;
}

// Past the end of its quay, or from a berth, a ship goes to the next place.
function across(ship, spot, metres) {
  const lane = laneOf(spot.berth);
  const metre = lane.quay ? clamp(spot.from_m + metres, 0, lastMetre(lane, ship)) : spot.from_m;
  const next = scale.lanes[scale.lanes.indexOf(lane) + Math.sign(metres)];
  if (metre !== spot.from_m || !next) return { from_m: metre };
  return { berth: next.place.name, from_m: next.quay ? (metres > 0 ? 0 : lastMetre(next, ship)) : null };
}

export function nudge(ship, right, down, far) {
  const appears = !ship.placed && !store.held;
  if (!takeUp(ship) || appears) return;
  const { spot } = store.held;
  const step = far ? LONG_STEP : STEP;
  hold({ ...spot, begins: spot.begins + right * step.minutes, ...(down && across(ship, spot, down * step.metres)) });
}

export function changeCranes(ship, more) {
  if (!takeUp(ship)) return;
  const { spot, cranes, verdict } = store.held;
  const most = laneOf(spot.berth).place.cranes;
  if (most) hold(spot, clamp((cranes ?? verdict?.cranes ?? ship.cranes ?? 1) + more, 1, most));
}
