// The chart's window: zooming and scrolling. Only what is visible is drawn, so weeks of ships stay quick.

import { axisMarks, placeMarks } from "./axes.js";
import { DAY, HOUR, toMinute } from "./clock.js";
import { byId, refill } from "./dom.js";
import { LEFT, boxOf, clamp, laneOf, layOut, minuteAt, scale, x } from "./scale.js";
import { heldMarks, shipMarks } from "./ship_marks.js";
import { onChange, store } from "./store.js";

const PX_PER_HOUR = { least: 0.25, most: 120 };
const FIRST_SPAN = { least: 2 * DAY, most: 10 * DAY };
const TYPICAL_STAY_PX = 130;
const FURTHEST = 2 * 366 * DAY; // a mistyped year does not stretch the chart beyond this
const MARGIN_PX = 30;

const chart = byId("chart");
let first = 0; // the minute at which scrolling starts
let stretch = 1;
let opened = false;
let drawnHeld = null; // while the same ship is held, the rest of the drawing stays

const now = () => toMinute(store.plan.now);
const span = () => (scale.width - LEFT) / scale.perMinute;

function reach() {
  const times = [...store.ships.values()].flatMap((ship) => (ship.placed ? [ship.begins, ship.ends] : [ship.eta]));
  const ends = store.board.closures.map(({ end }) => toMinute(end));
  const within = (minute) => clamp(minute, now() - FURTHEST, now() + FURTHEST);
  return { from: within(Math.min(now(), ...times)), until: within(Math.max(now() + DAY, ...times)), closed: within(Math.max(now(), ...ends)) };
}

function draw() {
  scale.from = first + chart.scrollLeft / scale.perMinute;
  scale.scrolled = chart.scrollTop;
  drawnHeld = store.held;
  refill(byId("places"), placeMarks());
  refill(byId("ships"), shipMarks());
  refill(byId("held"), heldMarks());
  refill(byId("axes"), axisMarks());
}

function measure() {
  [scale.width, scale.height] = [Math.max(chart.clientWidth, 2 * LEFT), chart.clientHeight];
  const height = layOut(store.board.port.places, store.board.tide.length > 0, stretch);
  byId("extent").style.height = `${Math.max(height, scale.height)}px`;
  const size = { width: scale.width, height: scale.height, viewBox: `0 0 ${scale.width} ${scale.height}` };
  for (const [name, value] of Object.entries(size)) byId("drawing").setAttribute(name, value);
}

// Puts this minute at the left edge.
function show(minute) {
  measure();
  const { from, until, closed } = reach();
  first = Math.min(minute, from - DAY);
  const last = Math.max(minute + span(), Math.max(until, closed) + 7 * DAY);
  byId("extent").style.width = `${Math.ceil(LEFT + (last - first) * scale.perMinute)}px`;
  chart.scrollLeft = Math.round((minute - first) * scale.perMinute);
  first = minute - chart.scrollLeft / scale.perMinute; // scrolling is by whole pixels, and must not add up to a drift
  draw();
}

const setZoom = (perMinute) => (scale.perMinute = clamp(perMinute, PX_PER_HOUR.least / HOUR, PX_PER_HOUR.most / HOUR));

export function zoom(factor, aroundPx = LEFT + (scale.width - LEFT) / 10) {
  const minute = minuteAt(aroundPx);
  setZoom(scale.perMinute * factor);
  show(minute - (aroundPx - LEFT) / scale.perMinute);
}

export const showNow = () => show(now() - span() / 10);

export function showAll() {
  const { from, until } = reach();
  setZoom((scale.width - LEFT - 2 * MARGIN_PX) / (until - from));
  show(from - MARGIN_PX / scale.perMinute);
}

export function toggleTall() {
  stretch = 3 - stretch;
  byId("taller").setAttribute("aria-pressed", stretch > 1);
  show(scale.from);
}

export function scrollBy(right, down) {
  chart.scrollBy(right, down);
  draw();
}

// Scrolls no further than it takes to see a ship's start, and as much of the rest as fits; or its ETA, if it has no place.
export function reveal(ship) {
  const box = laneOf(ship.berth) && ship.begins ? boxOf(ship) : { x: x(ship.eta), y: scale.top, width: TYPICAL_STAY_PX, height: 0 };
  const beyond = (start, size, least, most) => Math.min(start - least, Math.max(0, start + size - most));
  chart.scrollTop += beyond(box.y, box.height, scale.top, scale.height);
  const alreadySeen = ship.state === "alongside" && box.x < LEFT && box.x + box.width > LEFT + MARGIN_PX;
  const right = alreadySeen ? 0 : beyond(box.x, box.width, LEFT + MARGIN_PX, scale.width - MARGIN_PX);
  show(clamp(scale.from + right / scale.perMinute, now() - FURTHEST, now() + FURTHEST));
}

// The first view is as wide as lets the usual stay carry its label.
function open() {
  measure();
  const stays = [...store.ships.keys()].map((call) => store.board.details[call].handling_hours * HOUR).sort((a, b) => a - b);
  const room = scale.width - LEFT;
  setZoom(room / clamp(((stays[stays.length >> 1] ?? DAY) * room) / TYPICAL_STAY_PX, FIRST_SPAN.least, FIRST_SPAN.most));
  opened = true;
  showNow();
}

export function startChart() {
  onChange((changes) => {
    if (!opened) open();
    else if ("edition" in changes) showNow();
    else if ("board" in changes) show(scale.from);
    else if (store.held && store.held === drawnHeld && !changes.lowWaters) refill(byId("held"), heldMarks());
    else draw();
  });
  chart.addEventListener("scroll", () => opened && draw());
  chart.addEventListener("wheel", (event) => {
    if (!opened) return;
    if (event.ctrlKey || event.metaKey) zoom(Math.exp(-clamp(event.deltaY, -50, 50) / 200), event.clientX - chart.getBoundingClientRect().left);
    else if (chart.scrollHeight <= chart.clientHeight) chart.scrollLeft += event.deltaY + event.deltaX;
    else return;
    event.preventDefault();
  }, { passive: false });
  new ResizeObserver(() => opened && show(scale.from)).observe(chart);
}
