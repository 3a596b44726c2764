// Why each ship stands where it does at an epoch. All is read off the plan; nothing is guessed of motives.

const NONE = -1;

// A disruption's row has its kind in `free`. The first kind is an outage.
function spellInWords({ free, berth, cranes }, { spells, berths }) {
  if (cranes) return `${cranesInWords(cranes)} ${free === 0 ? "out of use" : "slow"}`;
  return free === 0 && berths[berth].metres ? "Stretch out of use" : spells[free];
}

class Reasons {
  constructor(rows, chart, vessel) {
    Object.assign(this, { rows, vessel, kinds: chart.kinds, berths: chart.berths, spells: chart.spells });
    Object.assign(this, { approach: chart.approach, pools: chart.pools });
  }

  // The ship's state in a word or two, and the reason in a sentence.
  of(row) {
    const { MOORED, STARTING, ANNOUNCED, WAITING, APPROACHING } = this.kinds;
    if (row.kind === MOORED) return ["Moored", `At ${this.place(row)}, expected to leave ${this.when(row.end)}.`];
    if (row.kind === STARTING) {
      const after = row.eta < 0 ? `after ${duration(-row.eta)} at anchor` : "on arrival";
      return ["Berths now", `At ${this.place(row)} ${after}, for about ${this.stay(row)}.`];
    }
    if (row.kind === ANNOUNCED) return ["Announced", `Due ${this.when(row.eta)}. ${this.plan(row)}`];
    const waited = row.eta < 0 ? `It has waited ${duration(-row.eta)}.` : "It has just arrived.";
    if (row.kind === APPROACHING) {
      if (-row.eta < this.approach) return ["Approaching", `Its approach takes ${duration(this.approach)}. ${this.plan(row)} ${waited}`];
      return ["No water", `The tide does not let it through the channel to berth now. ${this.plan(row)} ${waited}`];
    }
    return [row.kind === WAITING ? "Waiting" : "Held back", `${this.cause(row)} ${this.plan(row)} ${waited}`];
  }

  cause(row) {
    if (row.free === NONE && this.berths.some(({ metres }) => metres)) return `${this.taken()}${this.stoppages()}.`;
    if (this.berths[row.free]?.metres) return this.causeAtQuay(row);
    if (row.free === NONE) return `No berth that it fits is free${this.stoppages()}.`;
    const free = this.berth(row.free).replace(/^berth/, "Berth");
    const planned = this.rows.filter((other) => other.berth === row.free && other.ship !== NONE);
    const next = planned.find(({ kind }) => kind === this.kinds.STARTING) ?? planned.sort((a, b) => a.start - b.start)[0];
    if (next?.kind === this.kinds.STARTING) {
      if (row.kind === this.kinds.WAITING) return `${free} goes to ${this.vessel(next)}, which was first in line.`;
      return `${free} goes to ${this.vessel(next)}, which came later and needs about ${this.stay(next)}.`;
    }
    if (next?.kind === this.kinds.ANNOUNCED) {
      const due = `which is due ${this.when(next.eta)} and needs about ${this.stay(next)}`;
      return `${free} is kept free for ${this.vessel(next)}, ${due}.`;
    }
    return `${free} is free, but is left empty for now.`;
  }

  // How much of the quays and their cranes is taken.
  taken() {
    const alongside = this.rows.filter(({ kind }) => kind === this.kinds.MOORED || kind === this.kinds.STARTING);
    const sum = (items, amount) => items.reduce((total, item) => total + (amount(item) ?? 0), 0).toLocaleString("en");
    const metres = `${sum(alongside, ({ from_m, to_m }) => to_m - from_m)} of ${sum(this.berths, ({ metres }) => metres)} m`;
    const cranes = [alongside, this.pools].map((items) => sum(items, ({ cranes }) => cranes)).join(" of ");
    return `Ships alongside take ${metres}${this.pools.length ? ` and ${cranes} cranes` : ""}`;
  }

  causeAtQuay(row) {
    const later = this.rows.filter(({ kind, berth, eta }) => kind === this.kinds.STARTING && berth === row.free && eta > row.eta);
    const room = `There is room for it at ${this.berth(row.free)}`;
    return later.length ? `${room}, where ${later.map(this.vessel).join(" and ")} came later and go${later.length > 1 ? "" : "es"} first.` : `${room}, but it is left free for now.`;
  }

  stoppages() {
    const current = this.rows.filter((row) => row.kind === this.kinds.DISRUPTION && row.start <= 0);
    const names = [...new Set(current.map((row) => spellInWords(row, this).toLowerCase()))];
    return names.length ? ` (now: ${names.join(", ")})` : "";
  }

  plan(row) {
    if (row.berth === NONE) return "This ship has no place in the plan yet.";
    const faster = row.free !== NONE && this.berths[row.berth].speed > this.berths[row.free].speed;
    const berth = (faster ? "the faster " : "") + this.place(row);
    if (row.start < 0) return `The last plan had it at ${berth} ${duration(-row.start)} ago.`;
    return `This ship is planned for ${berth} ${this.when(row.start)}, for about ${this.stay(row)}.`;
  }

  berth(row) {
    const { name, metres } = this.berths[row];
    if (metres) return /\bquay\b/i.test(name) ? name : `quay ${name}`;
    return /^berth/i.test(name) ? name : `berth ${name}`;
  }

  place({ berth, from_m, to_m, cranes }) {
    if (!this.berths[berth].metres) return this.berth(berth);
    return `${this.berth(berth)} (${from_m.toLocaleString("en")} to ${to_m.toLocaleString("en")}\u00a0m${cranes ? `, ${cranesInWords(cranes)}` : ""})`;
  }

  stay(row) {
    return duration(row.end - row.start);
  }

  when(minutes) {
    return minutes > 0 ? `in ${duration(minutes)}` : "now";
  }
}
