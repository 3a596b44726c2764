// The ships on the chart: hull, label, ETA and wait, likely start, the place before a draft, and the ship that is held.

import { DAY, moment, timeOfDay, toMinute } from "./clock.js";
import { classes, svg } from "./dom.js";
import { fitted, widthOf, wrapped } from "./lettering.js";
import { LEFT, boxOf, laneOf, scale, x } from "./scale.js";
import { pickedShip, store, whyReadOnly } from "./store.js";
import { count, hours, nameOf, sizeOf, summary } from "./wording.js";

const LINE = 13;
const DETAIL_PX_PER_DAY = 48; // further out, only the picked ship shows its ETA and likely start
const grown = (box, by) => ({ x: box.x - by, y: box.y - by, width: box.width + 2 * by, height: box.height + 2 * by });

function label(ship, box, sign = "") {
  const left = Math.max(box.x, LEFT) + 4;
  const width = box.x + box.width - left - 2;
  const room = Math.max(Math.floor((box.height - 4) / LINE), box.height > 11 ? 1 : 0);
  if (width < 16 || room < 1) return null;
  const name = wrapped(sign + ship.name, width - (ship.locked ? 11 : 0), room);
  const fitting = (...choices) => choices.find((words) => widthOf(words) <= width);
  const [from, until] = [timeOfDay(ship.begins), timeOfDay(ship.ends)];
  const days = Math.floor(ship.ends / DAY) - Math.floor(ship.begins / DAY);
  const more = [
    fitting(`${from}–${until}${days ? ` +${days}d` : ""}`, `from ${from}`, from),
    ship.state !== "alongside" && ship.wait_h >= 0.05 && fitting(`waits ${hours(ship.wait_h)}`, `+${hours(ship.wait_h)}`),
    ship.state === "waiting" && fitting("arrived"),
    ship.cranes && fitting(count(ship.cranes, "crane"), `${ship.cranes} cr.`),
    box.height > 80 && fitting(sizeOf(ship), ship.length_m ? `${ship.length_m} m` : ""),
  ];
  return [...name, ...more.filter(Boolean)].slice(0, room).map((words, index) =>
    svg("text", { x: left, y: box.y + Math.min(LINE, box.height - 3) + index * LINE, class: index < name.length && "strong" }, words));
}

function hull(ship) {
  const box = boxOf(ship);
  const [conflict, changed] = [ship.conflicts.length > 0, ship.changes.length > 0 || Boolean(ship.before)];
  const fixed = ship.locked || whyReadOnly();
  const style = classes({ ship: true, [ship.state]: true, conflict, changed, fixed, locked: ship.locked, lifted: store.held?.ship.call === ship.call });
  const padlock = `M${box.x + box.width - 11} ${box.y + 8}h7v5h-7zm1.5 0v-2a2 2 0 0 1 4 0v2v-2a2 2 0 0 0 -4 0z`;
  return svg("g", { class: style, "data-call": ship.call }, svg("title", {}, summary(ship)),
    svg("rect", { ...box, rx: 2, class: "hull" }), conflict && svg("rect", { ...box, class: "hatch" }),
    label(ship, box, (conflict ? "⚠\u00a0" : "") + (changed ? "Δ\u00a0" : "")),
    ship.locked && box.width > 13 && svg("path", { class: "padlock", d: padlock }));
}

// On a berth the wait runs under the ships; on a quay it leads to the foot of its ship.
function wait(ship, named) {
  if (ship.state === "alongside") return null;
  const box = boxOf(ship);
  const [left, level] = [x(ship.eta), box.y + box.height + (laneOf(ship.berth).quay ? -3 : 5)];
  return [
    svg("line", { x1: Math.max(0, left), x2: box.x, y1: level, y2: level, class: "wait" }),
    svg("path", { d: `M${left - 4} ${level}l4 -4l4 4l-4 4z`, class: "eta" }),
    named && svg("text", { x: left - 7, y: level + 4, class: "end halo" }, `ETA ${timeOfDay(ship.eta)}`),
  ];
}

function likely(ship, picked = false) {
  if (!ship.likely_from || ship.likely_from === ship.likely_until) return null;
  const box = boxOf(ship);
  const [from, until] = [ship.likely_from, ship.likely_until].map((time) => x(toMinute(time)));
  const level = box.y + box.height - (laneOf(ship.berth).quay ? -2 : 1);
  return [
    picked && svg("rect", { x: from, y: box.y, width: until - from, height: box.height, class: "likely-band" }),
    svg("path", { d: `M${from} ${level - 3}v6m0 -3H${until}m0 -3v6`, class: "likely" }),
  ];
}

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

// The old place is named only where no ship covers the words.
function ghost(ship, picked, covers = []) {
  if (!ship.before?.placed) return null;
  const [old, box] = [boxOf(ship.before), boxOf(ship)];
  return [
    svg("rect", { ...old, rx: 2, class: classes({ ghost: true, picked }) }),
    picked && svg("line", { x1: old.x, y1: old.y + old.height / 2, x2: box.x, y2: box.y + box.height / 2, class: "shift" }),
    !picked && old.height > 16 && !covers.some((cover) => overlap(cover, { ...old, height: 16 })) &&
      svg("text", { x: old.x + 4, y: old.y + 12, class: "faint" }, fitted(`was ${ship.name}`, old.width - 6)),
  ];
}

function sailed(call) {
  const ship = { ...call, begins: toMinute(call.start), ends: toMinute(call.end) };
  const lane = laneOf(ship.berth);
  if (!lane || (lane.quay && ship.from_m === null) || !ship.begins || !(x(ship.ends) > LEFT)) return null;
  const box = boxOf(ship);
  const left = Math.max(box.x, LEFT) + 4;
  return svg("g", { class: "sailed" }, svg("title", {}, `${nameOf(ship)}: sailed ${moment(ship.ends)}`), svg("rect", { ...box, rx: 2 }),
    box.height > LINE && svg("text", { x: left, y: box.y + LINE }, fitted(nameOf(ship), box.x + box.width - left - 2)));
}

// A ship without a place has only its ETA to show.
function due(ship) {
  const left = x(ship.eta);
  return [
    svg("line", { x1: left, x2: left, y1: scale.top, y2: scale.height, class: "wait" }),
    svg("text", { x: left + 5, y: scale.height - 20, class: "strong halo" }, `${ship.name}, ETA ${timeOfDay(ship.eta)}`),
  ];
}

function hint(ships) {
  const words = ships.length ? "No ship has a place yet. Replan, or drag them here from the list." : "There are no calls. Add one, or drop a line-up here.";
  return svg("text", { x: (LEFT + scale.width) / 2, y: scale.top + 70, class: "hint middle halo" }, words);
}

export function shipMarks() {
  const ships = [...store.ships.values()];
  const shows = (from, until) => x(until) >= LEFT && x(from) <= scale.width;
  const near = ships.filter((ship) => ship.placed && shows(Math.min(ship.eta, ship.begins), ship.ends));
  const moved = ships.filter((ship) => ship.placed && ship.before && shows(ship.before.begins, ship.before.ends));
  const detailed = scale.perMinute * DAY >= DETAIL_PX_PER_DAY ? near : [];
  const hiddenByHull = (ship) => x(ship.eta) > x(ship.begins) - 5; // other waits pass under the ships in between
  const picked = pickedShip();
  // Long stays go first, so that a short one that overlaps them can still be reached.
  const hulls = near.filter((ship) => shows(ship.begins, ship.ends)).sort((a, b) => b.ends - b.begins - (a.ends - a.begins));
  const covers = hulls.map(boxOf);
  return [
    !store.edition && Object.values(store.board.details).filter((call) => call.sailed).map(sailed),
    !whyReadOnly() && !store.held && !ships.some((ship) => ship.placed) && hint(ships), picked && !picked.placed && due(picked),
    moved.map((ship) => ghost(ship, false, covers)), detailed.map((ship) => !hiddenByHull(ship) && wait(ship, false)), hulls.map(hull),
    detailed.map((ship) => [hiddenByHull(ship) && wait(ship, false), likely(ship)]),
    picked?.placed && !store.held && [ghost(picked, true), likely(picked, true), svg("rect", { ...grown(boxOf(picked), 3), rx: 3, class: "ring" }), wait(picked, true)],
  ];
}

export function heldMarks() {
  const { held } = store;
  if (!held?.spot) return null;
  const ship = { ...held.ship, ...held.spot, locked: false, wait_h: held.verdict?.wait_h, cranes: held.verdict?.cranes };
  const blockers = (held.verdict?.others ?? []).map((call) => store.ships.get(call)).filter((other) => other?.placed);
  const style = held.verdict && (held.verdict.allowed ? "allowed" : "forbidden");
  return [
    blockers.map((other) => svg("rect", { ...boxOf(other), class: "blocker" })),
    svg("g", {}, svg("rect", { ...boxOf(ship), rx: 2, class: style, id: "held-ship" }), label(ship, boxOf(ship))), wait(ship, true),
  ];
}
