// Holding a ship over a place, by mouse or by keys: the server's verdict while it is held, and putting it down.

import { HOUR, moment, period, toIso, toMinute } from "./clock.js";
import { openDialog } from "./dialog.js";
import { byId, html, refill } from "./dom.js";
import { say } from "./messages.js";
import { clamp } from "./scale.js";
import { ask, edit } from "./server.js";
import { onChange, store, update, whyReadOnly } from "./store.js";
import { cost, count, joined, placeOf, sentence } from "./wording.js";

// store.held is {ship, spot, cranes, verdict, judged, failure, byKeys, typed, dropped}. `spot` is
// {berth, from_m, begins, ends}, or null off the chart. `judged` is the question that `verdict` answers.

const FADE_MS = 120; // the last verdict stays so long while the next is awaited, so that it does not flicker

const question = ({ ship, spot, cranes }) => ({ call: ship.call, berth: spot.berth, from_m: spot.from_m, start: toIso(spot.begins), cranes });
const isJudged = (held) => held.judged === JSON.stringify(question(held));
const whereAndWhen = ({ ship, spot }) => [placeOf({ ...ship, ...spot }), period(spot.begins, spot.ends)];

export const stayOf = (ship) => (ship.placed ? ship.ends - ship.begins : Math.round(store.board.details[ship.call].handling_hours * HOUR));
export const earliestStart = (ship) => Math.max(toMinute(store.board.now), ship.eta + Math.round(store.board.port.approach_hours * HOUR));

export function whyFixed(ship) {
  return whyReadOnly() ?? (ship.locked ? `${ship.name} is locked. Unlock it to move it.` : null);
}

export function lift(ship) {
  const why = store.held ? "The last move is still being saved." : whyFixed(ship);
  if (why) say(why);
  else update({ picked: ship.call, held: { ship, spot: null, verdict: null } });
  return !why;
}

function verdictLines(held) {
  const { verdict, failure } = held;
  if (!verdict) return [failure ? "No verdict" : "Checking…", ...whereAndWhen(held), failure];
  const figures = joined(cost(verdict), verdict.cranes && count(verdict.cranes, "crane"));
  return [verdict.allowed ? "✓ May lie here" : "✕ May not lie here", ...verdict.reasons.map(sentence), figures, ...whereAndWhen(held)];
}

function forgetVerdict(held) {
  held.fading = null;
  if (store.held !== held || (held.spot && isJudged(held))) return;
  update({ held: Object.assign(held, { verdict: null, failure: null, judged: null }) });
}

// One question is out at a time, and an answer about a place that the ship has left is dropped.
async function judge(held) {
  while (store.held === held && held.spot && !isJudged(held)) {
    const asked = question(held);
    const answer = await ask("/api/judge", asked).then((verdict) => ({ verdict, failure: null }), (error) => ({ verdict: null, failure: error.message }));
    if (store.held !== held || !held.spot || JSON.stringify(asked) !== JSON.stringify(question(held))) continue;
    clearTimeout(held.fading);
    Object.assign(held, answer, { judged: JSON.stringify(asked), fading: null });
    if (answer.verdict?.end) held.spot.ends = toMinute(answer.verdict.end);
    update({ held });
    say(`${held.ship.name}: ${joined(...verdictLines(held)).replaceAll(". ·", " ·")}`);
  }
  held.judging = null;
}

// `spot` is {berth, from_m, begins}, or null. A ship alongside keeps its start, unless another is typed.
export function holdAt(spot, cranes = store.held.cranes) {
  const { held } = store;
  const before = held.spot && JSON.stringify(question(held));
  const stay = held.spot ? held.spot.ends - held.spot.begins : stayOf(held.ship);
  held.cranes = spot && held.spot && spot.berth !== held.spot.berth ? undefined : cranes;
  const begins = held.ship.state === "alongside" && !held.typed ? held.ship.begins || toMinute(store.board.now) : spot?.begins;
  held.spot = spot && { ...spot, begins, ends: begins + stay, row: 0, rows: 1 };
  if (before === (held.spot && JSON.stringify(question(held)))) return;
  held.fading ??= setTimeout(forgetVerdict, FADE_MS, held);
  update({ held });
  if (spot && !isJudged(held)) held.judging ??= judge(held);
}

export function letGo() {
  if (!store.held) return;
  say(`${store.held.ship.name} stays as it was.`);
  update({ held: null });
}

function overrules(held) {
  const reasons = html("ul", { class: "warn" }, held.verdict.reasons.map((reason) => html("li", {}, sentence(reason))));
  const body = [html("p", {}, whereAndWhen(held).join(", ")), reasons, html("p", { class: "note" }, "If you place it anyway, it is listed as a conflict.")];
  return openDialog(`${held.ship.name} may not lie here`, body, { confirm: "Place anyway", cancel: "Put it back", cautious: true });
}

export async function putDown() {
  const { held } = store;
  if (!held || held.dropped) return;
  const { ship, spot, cranes } = held;
  const unmoved = spot && ship.placed && ["berth", "from_m", "begins"].every((key) => spot[key] === ship[key]);
  if (!spot || (unmoved && (cranes ?? ship.cranes) === ship.cranes)) return letGo();
  held.dropped = true;
  await held.judging;
  update({ held });
  if (held.verdict && !held.verdict.allowed && !(await overrules(held))) return letGo();
  await edit(`Move ${ship.name} to ${placeOf({ ...ship, ...spot })}, ${moment(spot.begins)}`, { kind: "place", ...question(held) });
  update({ held: null });
}

// The verdict stands under the held ship, or over it where there is no room.
function showVerdict() {
  const { held } = store;
  const [tip, mark] = [byId("verdict"), byId("held-ship")];
  tip.hidden = !mark || Boolean(held.dropped);
  if (tip.hidden) return;
  const [headline, ...rest] = verdictLines(held).filter(Boolean);
  tip.className = held.verdict ? (held.verdict.allowed ? "allowed" : "forbidden") : "";
  refill(tip, html("b", {}, headline), rest.map((line) => html("p", {}, line)), html("p", { class: "note" }, held.byKeys ? "Enter places it, Escape cancels" : "Escape cancels"));
  const box = mark.getBoundingClientRect();
  const below = box.bottom + 10 + tip.offsetHeight < innerHeight - 30;
  tip.style.left = `${clamp(box.left, 8, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${Math.max(8, below ? box.bottom + 10 : box.top - tip.offsetHeight - 10)}px`;
}

export function startMoving() {
  onChange(showVerdict);
  byId("chart").addEventListener("scroll", showVerdict);
}
