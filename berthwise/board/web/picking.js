// Picking a ship: by name, or the next in time.

import { reveal } from "./chart.js";
import { byId } from "./dom.js";
import { say } from "./messages.js";
import { pickedShip, store, update } from "./store.js";
import { summary } from "./wording.js";

export function pick(call, { scroll = true } = {}) {
  update({ picked: call });
  const ship = pickedShip();
  if (!ship) return;
  if (scroll && ship.placed) reveal(ship);
  say(summary(ship));
}

export function pickNext(step, ships = [...store.ships.values()]) {
  const index = ships.findIndex(({ call }) => call === store.picked);
  if (ships.length) pick(ships.at(index < 0 ? Math.min(step, 0) : (index + step) % ships.length).call);
}

export function find(text) {
  const matches = [...store.ships.values()].filter((ship) => `${ship.name}\n${ship.call}`.toLowerCase().includes(text.trim().toLowerCase()));
  if (!matches.length) return say(`No ship matches “${text}”.`);
  pickNext(1, matches);
  if (matches.length === 1) byId("chart").focus();
}
