// Picking a ship, and the card that tells how it fared under each policy.

class ShipCard {
  constructor(view) {
    this.view = view;
    this.policies = view.chart.policies;
    this.replay = null;
    this.ships = [...view.ships.values()].sort((a, b) => a.number - b.number);
    byId("find").onsubmit = (event) => {
      event.preventDefault();
      this.find(byId("find-text").value.trim());
    };
    byId("extremes").hidden = this.policies.length < 2;
    byId("gains-most").onclick = () => this.pickExtreme(-1);
    byId("pays-most").onclick = () => this.pickExtreme(1);
    this.describe(null);
  }

  pick(number) {
    const ship = this.view.ships.get(number) ?? null;
    this.describe(ship);
    this.replay?.mark(number);
    return this.view.pick(ship);
  }

  // Whole names go before parts of names. Searching again goes on to the vessel's next call.
  find(text) {
    const wanted = text.toLowerCase();
    const names = (ship) => [ship.vessel.toLowerCase(), ship.call.toLowerCase()];
    const exact = this.ships.filter((ship) => names(ship).includes(wanted));
    const found = exact.length ? exact : this.ships.filter((ship) => names(ship).some((name) => name.includes(wanted)));
    this.pick(text ? found[(found.indexOf(this.view.picked) + 1) % found.length]?.number : null);
    if (!found.length) this.say(`No vessel or call in this chart matches “${text}”.`);
  }

  pickExtreme(sign) {
    const change = ({ stay: [baseline, ...others] }) => Math.max(...others.map((own) => sign * (own.waited - baseline.waited)));
    const most = this.ships.reduce((best, ship) => (change(ship) > change(best) ? ship : best));
    this.pick(change(most) > 0 ? most.number : null);
    if (change(most) <= 0) this.say(`No ship waits ${sign > 0 ? "longer" : "less"} than under ${this.policies[0]}.`);
  }

  say(text) {
    byId("ship").replaceChildren(element("p", {}, text));
  }

  describe(ship) {
    byId("ship").classList.toggle("picked", Boolean(ship));
    if (!ship) {
      const everywhere = this.policies.length > 1 ? " under every policy" : "";
      return this.say(`Pick a ship to mark it${everywhere}: click or tap a bar, or find it by name.`);
    }
    const facts = [ship.call, ship.class, `arrived ${this.moment(ship.arrival)}`].filter(Boolean).join(" · ");
    const clear = element("button", { onclick: () => this.pick(null) }, "Clear");
    byId("ship").replaceChildren(
      element("p", {}, element("b", {}, ship.vessel), ` · ${facts}`, clear),
      ...this.policies.map((policy, panel) => this.outcome(ship, policy, ship.stay[panel])),
    );
  }

  outcome(ship, policy, { waited, row, place, cranes, remarks, start, end }) {
    const wait = this.view.dated ? `${waited.toFixed(1)} h` : waited;
    const stay = `lay at ${this.view.placeName({ row, place })}${cranes ? ` with ${cranes}` : ""} from ${this.moment(start)} to ${this.moment(end)}`;
    const line = element("p", {}, element("b", {}, policy), `: waited ${wait}, and ${stay}.`);
    const held = remarks?.split("<br>").filter((remark) => remark.startsWith("Held ")) ?? [];
    line.append(...held.map((remark) => ` ${plain(remark)}.`));
    const jump = waited > 0 && this.replay?.jumpTo(policy, ship.number);
    if (jump) line.append(element("button", { className: "why", onclick: jump }, "Why did it wait?"));
    return line;
  }

  moment(time) {
    return this.view.dated ? momentInWords(time) : time;
  }
}
