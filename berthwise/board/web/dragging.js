// The mouse on the chart: dragging a ship from the chart or from the list of those not placed, and dragging the view.

import { editCall } from "./call_forms.js";
import { scrollBy } from "./chart.js";
import { HOUR } from "./clock.js";
import { byId } from "./dom.js";
import { earliestStart, holdAt, letGo, lift, putDown, stayOf } from "./moving.js";
import { pick } from "./picking.js";
import { LEFT, boxOf, clamp, laneAt, lengthOf, metreAt, minuteAt, scale } from "./scale.js";
import { store } from "./store.js";

const GRID = { minutes: 15, metres: 5 };
const DRAG_PX = 4; // a shorter way is a click
const PULL_PX = 5; // so near to an edge, a ship snaps to it
const DOUBLE_CLICK_MS = 400;
const EDGE_PX = 24; // so near to the chart's border, the chart scrolls

function pointOf(event) {
  const { left, top } = byId("drawing").getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

const isInside = (point) => point.x >= 0 && point.x <= scale.width && point.y >= 0 && point.y <= scale.height;

// The ship's own value goes before the edges, so that a move along one axis leaves the other alone.
function snapped(value, own, edges, pull, grid) {
  const near = edges.filter((edge) => Math.abs(edge - value) <= pull).sort((a, b) => Math.abs(a - value) - Math.abs(b - value));
  return own !== null && Math.abs(own - value) <= pull ? own : (near[0] ?? Math.round(value / grid) * grid);
}

// Snapping only suggests a place: whether the ship may lie there is for the server to say.
function spotAt(point, ship, grip) {
  const lane = laneAt(point.y);
  const { name, length_m: quayLength, clearance_m: clearance } = lane.place;
  const others = [...store.ships.values()].filter((other) => other.placed && other.berth === name && other.call !== ship.call);
  const changeover = Math.round(store.board.port.changeover_hours * HOUR);
  const times = [earliestStart(ship), ...others.map((other) => other.ends + changeover), ...store.lowWaters.flat()];
  const begins = snapped(minuteAt(point.x) - grip.minutes, ship.placed ? ship.begins : null, times, PULL_PX / scale.perMinute, GRID.minutes);
  if (!lane.quay) return { berth: name, from_m: null, begins };
  const length = lengthOf(ship);
  const beside = others.filter((other) => other.begins < begins + stayOf(ship) && other.ends > begins);
  const edges = beside.flatMap((other) => [Math.ceil(other.from_m + lengthOf(other) + clearance), Math.floor(other.from_m - length - clearance)]);
  const own = ship.berth === name ? ship.from_m : null;
  const metre = snapped(metreAt(lane, point.y) - grip.share * length, own, edges, (PULL_PX * quayLength) / lane.height, GRID.metres);
  return { berth: name, from_m: clamp(metre, 0, Math.max(0, Math.floor(quayLength - length))), begins };
}

// Follows the pointer from a press until `done`, which is told whether it was released or taken away.
function track(press, moved, done) {
  const stop = new AbortController();
  let dragging = false;
  const on = (type, listener) => addEventListener(type, (event) => event.pointerId === press.pointerId && listener(event), { signal: stop.signal });
  on("pointermove", (event) => {
    dragging ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= DRAG_PX;
    if (dragging) moved(event);
  });
  for (const type of ["pointerup", "pointercancel"]) on(type, () => (stop.abort(), done({ dragging, released: type === "pointerup" })));
}

let lastClick = {};

// The browser reports no double click on a mark that was drawn afresh in between.
function clickShip(ship, time) {
  const isDouble = lastClick.call === ship.call && time - lastClick.time < DOUBLE_CLICK_MS;
  lastClick = isDouble ? {} : { call: ship.call, time };
  if (isDouble) editCall(ship);
}

function dragShip(press, ship, grip) {
  let held, point, timer;
  let clearOfEdges = false; // a ship that comes in from the list crosses the border without scrolling the chart
  const holding = () => held && store.held === held;
  const place = () => holdAt(isInside(point) ? spotAt(point, ship, grip) : null);
  const creep = () => {
    if (!holding() || !isInside(point)) return;
    const push = (at, least, most) => (at > most - EDGE_PX ? 12 : at < least ? -12 : 0);
    const [right, down] = [push(point.x, LEFT, scale.width), push(point.y, scale.top, scale.height)];
    if (!right && !down) clearOfEdges = true;
    else if (clearOfEdges) scrollBy(right, down), place();
  };
  track(press, (event) => {
    point = pointOf(event);
    if (held === undefined) {
      held = lift(ship) && store.held;
      timer = setInterval(creep, 30);
      byId("chart").focus({ preventScroll: true });
    }
    if (holding()) place();
  }, ({ dragging, released }) => {
    clearInterval(timer);
    if (released && !dragging) clickShip(ship, press.timeStamp);
    if (holding()) (released ? putDown : letGo)();
  });
}

function dragView(press) {
  let last = press;
  track(press, (event) => {
    scrollBy(last.clientX - event.clientX, last.clientY - event.clientY);
    last = event;
  }, ({ dragging, released }) => released && !dragging && pick(null));
}

function pressChart(event) {
  if (event.button !== 0 || store.held?.dropped) return;
  // The mark under the pointer is about to be drawn afresh, so the browser is not left to move the focus.
  event.preventDefault();
  byId("chart").focus({ preventScroll: true, focusVisible: false });
  const ship = store.ships.get(event.target.closest("[data-call]")?.dataset.call);
  letGo();
  if (!ship) return dragView(event);
  byId("drawing").setPointerCapture(event.pointerId);
  const [point, box] = [pointOf(event), boxOf(ship)];
  pick(ship.call, { scroll: false });
  dragShip(event, ship, { minutes: minuteAt(point.x) - ship.begins, share: (point.y - box.y) / box.height });
}

export function startDragging() {
  byId("drawing").addEventListener("pointerdown", pressChart);
  byId("panel").addEventListener("pointerdown", (event) => {
    const ship = store.ships.get(event.target.closest("#unplaced [data-call]")?.dataset.call);
    if (ship && event.button === 0) dragShip(event, ship, { minutes: 0, share: 0.5 });
  });
}
