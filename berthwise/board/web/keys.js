// The keyboard, and the list of its keys.

import { openDialog } from "./dialog.js";
import { byId, facts, html } from "./dom.js";
import { say } from "./messages.js";
import { letGo, putDown, whyFixed } from "./moving.js";
import { changeCranes, nudge } from "./nudging.js";
import { pick, pickNext } from "./picking.js";
import { actionsFor } from "./ship_card.js";
import { pickedShip, store, update } from "./store.js";
import { commands, settleDraft } from "./toolbar.js";

const HELP = [
  ["N, P", "Pick the next or the previous ship"],
  ["/", "Find a ship by name"],
  ["← →", "Move it by 15 minutes, or with Shift by 3 hours"],
  ["↑ ↓", "Move it by a berth or 10 m, or with Shift by 100 m"],
  ["[ ]", "Give it a crane less or more"],
  ["Enter, Escape", "Put it down, or put it back"],
  ["M", "Type its place, start and cranes"],
  ["E, L, U", "Edit its ETA and facts; lock or unlock it; unplace it"],
  ["B, S, Delete", "Mark it berthed; mark it sailed; cancel its call"],
  ["A, C, I", "Add a call; close a stretch; import an export"],
  ["R, Shift+P", "Replan; publish"],
  ["Shift+A, Shift+D", "Accept the draft; discard it"],
  ["H, X", "History of published plans, which Escape leaves; export and print"],
  ["Ctrl+Z, Ctrl+Y", "Undo; redo"],
  ["+ −, T, 0", "Zoom; go to the present; show all ships"],
];
const MOUSE = "With no ship picked, the arrows scroll. With the mouse, drag the background to scroll, Ctrl+wheel zooms, and a double click edits a ship.";
const COMMANDS = { a: "add", c: "close", i: "import", r: "replan", P: "publish", h: "history", x: "export" };
const DRAFT = { A: "accept", D: "discard" };
const VIEWS = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", t: "to-now", 0: "fit" };
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const showHelp = () => openDialog("Keys", [facts(HELP), html("p", { class: "note" }, MOUSE)]);

function moveFor(key, event, ship) {
  if (ARROWS[key]) return () => nudge(ship, ...ARROWS[key], event.shiftKey);
  return (key === "[" || key === "]") && (() => changeCranes(ship, key === "]" ? 1 : -1));
}

function whileHeld(key, event) {
  const { dropped, byKeys, ship } = store.held;
  if (dropped) return null;
  if (key === "Escape") return letGo;
  return byKeys && (key === "Enter" ? putDown : moveFor(key, event, ship));
}

function forPicked(key, event) {
  const ship = pickedShip();
  if (!ship) return null;
  if (key === "Escape") return () => pick(null);
  const move = event.target.closest("#chart, #unplaced") && moveFor(key, event, ship);
  if (move) return whyFixed(ship) ? () => say(whyFixed(ship)) : move;
  const action = !event.repeat && actionsFor(ship).find((own) => own.key === key);
  return action && (() => action.run(ship));
}

// What a key does at present, if anything.
function actionFor(event) {
  const key = /^[a-z]$/i.test(event.key) ? event.key[event.shiftKey ? "toUpperCase" : "toLowerCase"]() : event.key;
  const typedWithAltGr = event.getModifierState("AltGraph") || (event.altKey && "[]".includes(key));
  if ((event.ctrlKey || event.metaKey || event.altKey) && !typedWithAltGr) {
    return !event.altKey && !store.held && commands[{ z: "undo", Z: "redo", y: "redo" }[key]];
  }
  if (VIEWS[key]) return commands[VIEWS[key]];
  if (store.held) return whileHeld(key, event);
  if (key === "n" || key === "p") return () => (byId("chart").focus(), pickNext(key === "n" ? 1 : -1));
  if (key === "/") return () => (byId("find").focus(), byId("find").select());
  if (key === "?") return showHelp;
  if (DRAFT[key] && store.plan === store.board.draft && !event.repeat) return () => settleDraft(DRAFT[key]);
  if (key === "Escape" && store.edition && !pickedShip()) return () => update({ edition: null });
  return commands[COMMANDS[key]] ?? forPicked(key, event);
}

export function startKeys() {
  byId("help").addEventListener("click", showHelp);
  addEventListener("keydown", (event) => {
    if (!store.board || byId("dialog").open) return;
    if (event.target.matches("input, select")) return void (event.key === "Escape" && byId("chart").focus());
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  // A ship held by keys is put back when the planner turns to something else.
  byId("chart").addEventListener("blur", () => store.held?.byKeys && !store.held.dropped && document.hasFocus() && letGo());
}
