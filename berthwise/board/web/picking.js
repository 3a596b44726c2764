// Picking a ship: by name, or the next in time. The tide strip then shows when it lacks water.

import { reveal } from "./chart.js";
import { toMinute } from "./clock.js";
import { byId } from "./dom.js";
import { say } from "./messages.js";
import { ask } from "./server.js";
import { onChange, pickedShip, store, update } from "./store.js";
import { summary } from "./wording.js";

export function pick(call, { scroll = true } = {}) {
  update({ picked: call });
  const ship = pickedShip();
  if (!ship) return;
  if (scroll) reveal(ship);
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

export function startPicking() {
  let asked = null;
  onChange(async () => {
    const ship = store.board.tide.length > 0 && !store.edition && pickedShip();
    const question = ship?.draft_m ? JSON.stringify([ship.call, ship.draft_m, ship.state, store.board.now]) : null;
    if (question === asked) return;
    [asked, store.lowWaters] = [question, []];
    const spans = question && (await ask(`/api/low-waters?${new URLSearchParams({ call: ship.call })}`).catch(() => null));
    if (spans?.length && question === asked) update({ lowWaters: spans.map((span) => span.map(toMinute)) });
  });
}
