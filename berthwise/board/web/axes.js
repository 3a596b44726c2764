// All of the chart that is not a ship: dates, tide, places, closed stretches, cranes in use and the present moment.

import { DAY, HOUR, day, dayOfMonth, period, timeOfDay, toMinute } from "./clock.js";
import { svg } from "./dom.js";
import { fitted, wrapped } from "./lettering.js";
import { CRANES, LEFT, minuteAt, scale, topOf, x, y } from "./scale.js";
import { store } from "./store.js";
import { joined } from "./wording.js";

const MONDAY = 4 * DAY; // minutes count from a Thursday

const line = (x1, y1, x2, y2, style) => svg("line", { x1, y1, x2, y2, class: style });
const text = (left, base, words, style) => svg("text", { x: left, y: base, class: style }, words);
const band = (top, height, style, left = 0, right = scale.width) =>
  svg("rect", { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, height), class: style });

function multiples(step, from, until) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.max(0, Math.floor(until / step) - first + 1) }, (_, index) => (first + index) * step);
}

function ticks() {
  const until = minuteAt(scale.width);
  const hourStep = [1, 2, 3, 6, 12].find((step) => step * HOUR * scale.perMinute >= 44);
  const dayStep = [1, 2, 7, 14].find((step) => step * DAY * scale.perMinute >= 46) ?? 28;
  return {
    hours: hourStep ? multiples(hourStep * HOUR, scale.from, until) : [],
    days: multiples(dayStep * DAY, scale.from - dayStep * DAY - MONDAY, until - MONDAY).map((minute) => minute + MONDAY),
    dayWidth: dayStep * DAY * scale.perMinute,
  };
}

function metres(lane) {
  const step = [50, 100, 200, 500, 1000].find((own) => (own / lane.place.length_m) * lane.height >= 26) ?? 5000;
  return lane.quay ? multiples(step, step, lane.place.length_m - step / 4) : [];
}

// The cranes that work at a quay, as [from, until, number].
function cranesInUse(name) {
  const ships = [...store.ships.values()].filter((ship) => ship.placed && ship.berth === name && ship.cranes);
  const steps = ships.flatMap((ship) => [[ship.begins, ship.cranes], [ship.ends, -ship.cranes]]).sort((a, b) => a[0] - b[0]);
  let working = 0;
  return steps.slice(0, -1).map(([minute, change], index) => [minute, steps[index + 1][0], (working += change)]);
}

function craneStrip(lane) {
  const limit = lane.place.cranes;
  const base = topOf(lane) + lane.height + CRANES;
  const heightOf = (number) => Math.min(CRANES - 1, (number / limit) * (CRANES - 6));
  const visible = cranesInUse(lane.place.name).filter(([from, until, number]) => number && until > from && x(until) > LEFT && x(from) < scale.width);
  const bars = visible.map(([from, until, number]) => {
    const [left, right, over] = [Math.max(LEFT, x(from)), Math.min(scale.width, x(until)), number > limit];
    return [
      band(base - heightOf(number), heightOf(number), over ? "cranes over" : "cranes", left, right),
      right - left > 15 && text((left + right) / 2, base - 3, over ? `${number}!` : number, over ? "middle strong halo" : "middle"),
    ];
  });
  return [bars, line(LEFT, base - heightOf(limit), scale.width, base - heightOf(limit), "limit")];
}

function closureMark(closure) {
  const lane = scale.lanes.find(({ place }) => place.name === closure.berth);
  const [from, until] = [toMinute(closure.start), toMinute(closure.end)];
  const [left, right] = [Math.max(LEFT - 1, x(from)), Math.min(scale.width + 1, x(until))];
  if (!lane || right <= left) return null;
  const edge = (metre, whole) => (lane.quay && metre !== null ? y(lane, Math.max(0, Math.min(metre, lane.place.length_m))) : whole);
  const [top, bottom] = [edge(closure.from_m, topOf(lane)), edge(closure.to_m, topOf(lane) + lane.height)];
  return svg("g", {}, svg("title", {}, joined("Closed", closure.reason, period(from, until))), band(top, bottom - top, "closure", left, right),
    ["Closed", closure.reason].slice(0, Math.floor((bottom - top) / 14)).map((words, index) =>
      text(left + 5, top + 13 * (index + 1), fitted(words, right - left - 8), "halo")));
}

function lowWaters(top, bottom, style) {
  const visible = store.lowWaters.filter(([from, until]) => x(until) > LEFT && x(from) < scale.width);
  return visible.map(([from, until]) => band(top, bottom - top, style, Math.max(LEFT, x(from)), x(until)));
}

// What lies under the ships.
export function placeMarks() {
  const { hours, days } = ticks();
  const lanes = scale.lanes.map((lane) => {
    const [top, bottom] = [topOf(lane), topOf(lane) + lane.height];
    if (top > scale.height || bottom + CRANES < 0) return null;
    return [
      band(top, lane.height, "lane", LEFT, scale.width + 1),
      metres(lane).map((metre) => line(LEFT, y(lane, metre), scale.width, y(lane, metre), "grid")),
      hours.map((minute) => line(x(minute), top + 1, x(minute), bottom - 1, "grid")),
      days.map((minute) => line(x(minute), top, x(minute), bottom, "midnight")),
      lane.quay && lane.place.cranes ? craneStrip(lane) : null,
    ];
  });
  const now = x(toMinute(store.plan.now));
  const past = [band(0, scale.height, "past", LEFT, Math.min(scale.width, now)), line(now, 0, now, scale.height, "present")];
  return [band(0, scale.height, "between"), lanes, past, store.edition ? null : store.board.closures.map(closureMark),
    store.held && lowWaters(scale.top, scale.height, "low-water across")];
}

// Words that read upwards, in the middle of what is visible between two heights.
function upright(left, top, bottom, words, style) {
  const [from, until] = [Math.max(top, scale.top), Math.min(bottom, scale.height)];
  const attributes = { transform: `translate(${left} ${(from + until) / 2}) rotate(-90)`, class: `middle ${style}` };
  return svg("text", attributes, fitted(words, until - from, style === "strong"));
}

function laneLabels(lane) {
  const { name, length_m: length, cranes, depths } = lane.place;
  const top = topOf(lane);
  const deep = depths.map(([, depth]) => depth).filter(Number.isFinite);
  const [least, most] = [Math.min(...deep), Math.max(...deep)];
  const depth = deep.length > 0 && (least === most ? `${least} m` : `${least}–${most} m`);
  const title = svg("title", {}, joined(name, length && `${length} m long`, depth && `${depth} deep`));
  const area = band(top, lane.height, "paper", 0, LEFT - 1);
  area.append(title);
  if (!lane.quay) {
    const named = wrapped(name, LEFT - 16, 2);
    const sizes = lane.height >= 60 ? [length && `${length} m long`, depth && `${depth} deep`] : [joined(length && `${length} m`, depth)];
    const lines = [...named, ...sizes.filter(Boolean).map((words) => fitted(words, LEFT - 10))].slice(0, Math.floor(lane.height / 14));
    return [area, line(0, top, LEFT, top, "midnight"), lines.map((words, index) => text(14, top + 15 + 13 * index, words, index < named.length ? "strong" : "faint"))];
  }
  const stretches = depths.map(([to, own], index) => {
    const [from, until] = [y(lane, depths[index - 1]?.[0] ?? 0), y(lane, Math.min(to, length))];
    return [line(48, from + 2, 48, until - 2, "midnight"), upright(43, from, until, `${own} m${until - from > 70 ? " deep" : ""}`, "faint")];
  });
  return [area, line(0, top, LEFT, top, "midnight"), upright(24, top, top + lane.height, name, "strong"), stretches,
    text(LEFT - 6, top + 11, "0 m", "faint end"), metres(lane).map((metre) => text(LEFT - 6, y(lane, metre) + 4, `${metre} m`, "faint end")),
    cranes ? text(LEFT - 6, top + lane.height + 20, `Cranes, of ${cranes}`, "faint end") : null];
}

function tideStrip() {
  const { tide } = store;
  if (!tide.length) return [];
  const [low, high] = tide.reduce(([least, most], [, height]) => [Math.min(least, height), Math.max(most, height)], [Infinity, -Infinity]);
  const level = (height) => scale.top - 4 - ((height - low) / (high - low || 1)) * (scale.top - scale.dates - 8);
  const all = tide.map(([minute, height]) => [x(minute), level(height)]);
  const points = all.filter((_, index) => (all[index + 1] ?? all[index])[0] >= LEFT && (all[index - 1] ?? all[index])[0] <= scale.width);
  const curve = points.length > 1 && svg("path", { class: "tide", d: `M${points[0][0]} ${scale.top}L${points.join("L")}V${scale.top}` });
  return [curve, [text(14, scale.top - 13, "Tide", "strong"),
    text(LEFT - 6, scale.dates + 11, `${high.toFixed(1)} m`, "faint end"), text(LEFT - 6, scale.top - 4, `${low.toFixed(1)} m`, "faint end")]];
}

// What lies over the ships, along the top and the left edge.
export function axisMarks() {
  const { hours, days, dayWidth } = ticks();
  const [curve, tideLabels] = tideStrip();
  const now = x(toMinute(store.plan.now));
  const dates = days.map((minute) => {
    const left = Math.max(LEFT, x(minute));
    const fits = x(minute) + dayWidth - left >= Math.min(dayWidth - 1, 76);
    return [line(x(minute), 2, x(minute), 20, "midnight"), fits && text(left + 4, 15, (dayWidth > 78 ? day : dayOfMonth)(minute), "strong")];
  });
  const times = hours.filter((minute) => Math.abs(x(minute) - now) > 30 && x(minute) > LEFT + 14 && x(minute) < scale.width - 14);
  return [
    band(0, scale.height, "paper", 0, LEFT), scale.lanes.map(laneLabels), band(0, scale.top, "paper"), curve, lowWaters(scale.dates, scale.top, "low-water"), dates,
    times.map((minute) => text(x(minute), 32, timeOfDay(minute), "faint middle")), band(0, scale.top, "paper", 0, LEFT), tideLabels,
    line(0, scale.top, scale.width, scale.top, "midnight"),
    now >= LEFT && [line(now, scale.dates - 2, now, scale.top, "present"), line(now, scale.top, now, scale.height, "present over"),
       text(now, 32, store.edition ? "Then" : "Now", "now middle")],
  ];
}
