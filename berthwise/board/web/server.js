// Talking to the server: edits one after another, each on the version that the planner saw, and following other tabs.

import { byId } from "./dom.js";
import { say, warn } from "./messages.js";
import { newsBetween } from "./news.js";
import { store, update, whyReadOnly } from "./store.js";
import { sentence } from "./wording.js";

const POLL_MS = 1000;
const PATIENCE_MS = 20000; // for questions only: an edit may have to wait for a compilation
const MOST_NEWS = 10;
const STALE = 409;
const NO_ANSWER = 0;

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function request(path, options) {
  let response, text;
  try {
    response = await fetch(path, { cache: "no-store", ...options });
    text = await response.text();
  } catch {
    byId("offline").hidden = false;
    throw new Refusal(NO_ANSWER, "The server does not answer.");
  }
  byId("offline").hidden = true;
  if (response.ok) return JSON.parse(text);
  const isJson = response.headers.get("content-type")?.includes("json");
  throw new Refusal(response.status, (isJson && JSON.parse(text).error) || `The server answered with error ${response.status}.`);
}

const posting = (body) => ({ method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) });

export const ask = (path, body) => request(path, { ...(body && posting(body)), signal: AbortSignal.timeout(PATIENCE_MS) });

let queue = Promise.resolve();
let unanswered = 0;

async function attempt(send, version) {
  try {
    update({ board: await send(version) });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === NO_ANSWER) {
      // Sent again on the same version, an edit that did get through is refused and not made twice.
      throw Object.assign(error, { version, message: "The server did not answer, so this may not be saved." });
    }
    if (error.status !== STALE) throw new Refusal(error.status, `Not saved. ${sentence(error.message)}`);
    await ask("/api/board").then((board) => update({ board }), () => {});
    throw new Refusal(STALE, "Not saved: the board was changed elsewhere first. Check it as it stands, then try again.");
  }
}

function inTurn(send, version) {
  unanswered += 1;
  const done = queue.then(() => attempt(send, version ?? store.board.version)).finally(() => (unanswered -= 1));
  queue = done.catch(() => {});
  return done;
}

// These two throw if the change is not acknowledged. An upload's options are [name, value].
export const save = (change, pinned) => inTurn((version) => request("/api/edit", posting({ ...change, version })), pinned);
export const upload = (file, options) =>
  inTurn((version) => request(`/api/upload?${new URLSearchParams([...options, ["version", version], ["name", file.name]])}`, { method: "POST", body: file }));

// Saves, and says how it went. `what` names the edit, as in "Lock Aurora".
export async function edit(what, change, pinned) {
  try {
    await save(change, pinned);
    say(`Saved: ${what}.`);
    return true;
  } catch (error) {
    // What these refer to by position may be something else on a newer board.
    const relative = ["undo", "redo", "reopen", "accept", "discard", "replan"].includes(change.kind);
    const again = (error.status === NO_ANSWER && change.kind !== "replan") || (error.status === STALE && !relative);
    const retry = () => (!relative && whyReadOnly() ? warn(`${what}. Not saved. ${whyReadOnly()}`, retry) : edit(what, change, error.version));
    warn(`${what}. ${error.message}`, again && retry);
    return false;
  }
}

// While a ship is held or a form is open the board stays as it was, so an edit that crosses another tab's is refused.
const occupied = () => unanswered > 0 || store.held || byId("dialog").open;

async function catchUp() {
  const known = store.board;
  const latest = known && (await ask("/api/version"));
  if (occupied() || (known && latest.version === known.version && latest.now === known.now)) return;
  const board = await ask("/api/board");
  if (occupied() || store.board !== known) return;
  update({ board });
  if (!known || board.version === known.version) return;
  const news = newsBetween(known, board).slice(0, MOST_NEWS).map(([name, words]) => `${name}: ${words}.`);
  say(["The board was changed elsewhere, and is up to date here.", ...news].join(" "));
}

export async function follow() {
  try {
    if (!unanswered) await catchUp();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status !== NO_ANSWER) warn(`The board cannot be read. ${sentence(error.message)}`);
  } finally {
    setTimeout(follow, POLL_MS);
  }
}
