// The replay: a slider over the epochs of a span, the plan as it stood, and the reasons beneath it.

const STEP_MS = 900;
const MOST_LISTED = 60;

class Replay {
  constructor(figure, chart, onPick) {
    Object.assign(this, { chart, onPick, origin: parseDate(chart.origin), picked: null, timer: null });
    this.plot = figure.querySelector(".plot");
    this.menu = figure.querySelector("select.views");
  }

  start() {
    this.menu?.addEventListener("change", () => this.open(this.menu.selectedIndex));
    byId("span").onchange = () => this.step(this.spans[byId("span").selectedIndex][0]);
    byId("epoch").oninput = () => this.step(this.span[0] + byId("epoch").valueAsNumber);
    byId("back").onclick = () => this.step(this.epoch - 1);
    byId("forward").onclick = () => this.step(this.epoch + 1);
    byId("next-held").onclick = () => this.step(this.nextHeld(this.epoch + 1));
    byId("play").onclick = () => (this.timer ? this.pause() : this.play());
    this.plot.refit = () => this.show(this.epoch);
    return this.open(0);
  }

  // Shows a policy at an epoch, or else where it first holds a ship back in the chosen span.
  open(policy, epoch) {
    Object.assign(this, { view: this.chart.views[policy], own: this.chart.policies[policy] });
    if (this.menu) this.menu.selectedIndex = policy;
    const spans = new Map();
    this.own.epochs.forEach((minute, number) => {
      const key = Math.floor((minute - this.chart.focus) / this.chart.span);
      spans.set(key, [spans.get(key)?.[0] ?? number, number]);
    });
    this.spans = [...spans.values()];
    const label = (span) => [...new Set(span.map((number) => dayInWords(this.timeOf(number))))].join(" to ");
    byId("span").replaceChildren(...this.spans.map((span) => element("option", {}, label(span))));
    const [first, last] = [...spans].find(([key]) => key >= 0)?.[1] ?? this.spans.at(-1);
    const held = this.nextHeld(first);
    return this.step(epoch ?? (held !== null && held <= last ? held : first));
  }

  timeOf(epoch) {
    return this.origin + this.own.epochs[epoch] * MINUTE_MS;
  }

  epochOf(own, row) {
    return own.firsts.findIndex((first) => first > row) - 1;
  }

  nextHeld(epoch) {
    const row = this.own.rows.kind.indexOf(this.chart.kinds.HELD, this.own.firsts[epoch]);
    return row < 0 ? null : this.epochOf(this.own, row);
  }

  // An action that shows where a ship was first held back, or else first waited. Null if the page lacks it.
  jumpTo(name, ship) {
    const policy = this.chart.policies.findIndex((own) => own.name === name);
    const own = this.chart.policies[policy];
    const first = (kind) => own.rows.ship.findIndex((other, row) => other === ship && own.rows.kind[row] === kind);
    const { HELD, WAITING, APPROACHING } = this.chart.kinds;
    const row = own && [HELD, WAITING, APPROACHING].map(first).find((found) => found >= 0);
    if (row === undefined) return null;
    return () => {
      this.open(policy, this.epochOf(own, row));
      byId("span").scrollIntoView();
    };
  }

  mark(ship) {
    this.picked = ship;
    this.show(this.epoch);
  }

  play() {
    if (this.epoch === this.span[1]) this.show(this.span[0]);
    this.timer = setInterval(() => (this.epoch < this.span[1] ? this.show(this.epoch + 1) : this.pause()), STEP_MS);
    byId("play").textContent = "Pause";
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    byId("play").textContent = "Play";
  }

  step(epoch) {
    this.pause();
    return this.show(epoch);
  }

  show(epoch) {
    this.epoch = epoch;
    byId("span").selectedIndex = this.spans.findIndex(([, last]) => epoch <= last);
    this.span = this.spans[byId("span").selectedIndex];
    Object.assign(byId("epoch"), { max: this.span[1] - this.span[0], value: epoch - this.span[0] });
    byId("back").disabled = epoch === 0;
    byId("forward").disabled = epoch === this.own.epochs.length - 1;
    byId("next-held").disabled = this.nextHeld(epoch + 1) === null;
    const rows = [];
    for (let row = this.own.firsts[epoch]; row < this.own.firsts[epoch + 1]; row++) {
      rows.push(Object.fromEntries(Object.entries(this.own.rows).map(([name, column]) => [name, column[row]])));
    }
    this.describe(rows);
    this.list(rows);
    return this.drawPlan(rows.filter((row) => row.berth !== NONE && row.start !== null && row.end !== null));
  }

  describe(rows) {
    const { MOORED, STARTING, WAITING, HELD, ANNOUNCED, APPROACHING } = this.chart.kinds;
    const count = (...kinds) => rows.filter((row) => kinds.includes(row.kind)).length;
    const time = `${momentInWords(this.timeOf(this.epoch))} (day ${Math.floor(this.own.epochs[this.epoch] / 1440)})`;
    const ships = `${count(MOORED)} moored, ${count(STARTING)} berthing, ${count(WAITING, HELD, APPROACHING)} waiting, ${count(ANNOUNCED)} announced`;
    const plan = this.own.replanned[this.epoch] ? "New plan." : "The last plan stands.";
    byId("moment").replaceChildren(element("b", {}, time), `: ${ships}. ${plan}`);
    byId("epoch").setAttribute("aria-valuetext", time);
  }

  // The picked ship comes first, then those held back.
  list(rows) {
    const { MOORED, STARTING, WAITING, HELD, ANNOUNCED, APPROACHING } = this.chart.kinds;
    const rank = (row) => (row.ship === this.picked ? -1 : [HELD, STARTING, WAITING, APPROACHING, ANNOUNCED, MOORED].indexOf(row.kind));
    const ships = rows.filter((row) => row.ship !== NONE).sort((a, b) => rank(a) - rank(b) || a.eta - b.eta);
    const vessel = (row) => plain(this.own.vessels[row.ship]);
    const reasons = new Reasons(rows, this.chart, vessel);
    const lines = ships.slice(0, MOST_LISTED).map((row) => {
      const className = this.kindName(row) + (row.ship === this.picked ? " picked" : "");
      const name = element("th", { scope: "row" }, element("button", { onclick: () => this.onPick(row.ship) }, vessel(row)));
      return element("tr", { className }, name, ...reasons.of(row).map((text) => element("td", {}, text)));
    });
    const header = element("tr", {}, ...["Ship", "State", "Why, and what next"].map((text) => element("th", {}, text)));
    const more = ships.length > MOST_LISTED ? [element("p", { className: "note" }, `And ${ships.length - MOST_LISTED} more.`)] : [];
    byId("decisions").replaceChildren(element("table", {}, element("thead", {}, header), element("tbody", {}, ...lines)), ...more);
  }

  kindName(row) {
    return Object.keys(this.chart.kinds).find((name) => this.chart.kinds[name] === row.kind).toLowerCase();
  }

  drawPlan(rows) {
    const name = (row) => this.own.vessels[row.ship] ?? (row.free === NONE ? "kept free" : spellInWords(row, this.chart));
    const text = (row) => name(row) + (row.cranes && this.place(row).width >= 30 ? `<br>${cranesInWords(row.cranes)}` : "");
    const pools = [...this.chart.pools];
    const data = this.view.data.map((trace, kind) => {
      if (trace.meta?.part === "cranes") return { ...trace, ...this.cranesInUse(rows, pools.shift()) };
      if (trace.meta?.part === "tide") return { ...trace, ...this.tideAhead(rows) };
      // A disruption of some cranes takes no metres.
      const own = rows.filter((row) => row.kind === kind && !(row.ship === NONE && row.cranes));
      const customdata = own.map((row) => [row.start / 60, row.end / 60]);
      const bars = { base: customdata.map(([start]) => start), x: customdata.map(([start, end]) => end - start) };
      // A bar without a place keeps the legend the same from epoch to epoch.
      if (!own.length) return { ...trace, base: [0], x: [null], y: [null], width: 1, text: [""] };
      const places = own.map((row) => this.place(row));
      if (this.chart.scale) bars.width = places.map(({ width }) => width);
      return { ...trace, ...bars, y: places.map(({ y }) => y), text: own.map(text), customdata };
    });
    const layout = structuredClone(this.view.layout);
    layout.xaxis.range = layout.xaxis.range.map((hours) => hours * shareOfSpan(this.plot));
    // On a phone the legend takes a row for each entry.
    if (widthOf(this.plot) < 500) layout.height += 110;
    layout.shapes.push(...this.struckCranes(rows));
    const picked = rows.find((row) => row.ship === this.picked);
    if (picked) {
      const { y, width } = this.place(picked);
      const place = { x0: picked.start / 60, x1: picked.end / 60, y0: y - width / 2, y1: y + width / 2 };
      layout.shapes.push({ type: "rect", name: "picked", ...place, line: { color: "black", width: 2.5 } });
      layout.xaxis.range[1] = Math.max(layout.xaxis.range[1], 1.02 * place.x1);
    }
    return draw(this.plot, { data, layout });
  }

  // The middle and the width of a bar on the upright axis.
  place({ berth, kind, from_m, to_m }) {
    if (!this.chart.scale) return { y: berth, width: 0.88 };
    const { tops, heights, perMetre } = this.chart.scale;
    if (!this.chart.berths[berth].metres) {
      return { y: tops[berth] + heights[berth] / 2, width: heights[berth] * this.chart.widths[kind] };
    }
    const [top, bottom] = [(from_m ?? 0) * perMetre, Math.min((to_m ?? Infinity) * perMetre, heights[berth])];
    return { y: tops[berth] + (top + bottom) / 2, width: bottom - top };
  }

  cranesInUse(rows, pool) {
    const own = rows.filter((row) => row.ship !== NONE && pool.rows.includes(row.berth));
    const times = [...new Set(own.flatMap(({ start, end }) => [Math.max(0, start), Math.max(0, end)]))].sort((a, b) => a - b);
    const inUse = (time) => own.reduce((sum, { start, end, cranes }) => sum + (start <= time && time < end ? cranes : 0), 0);
    return times.length ? { x: times.map((time) => time / 60), y: times.map(inUse) } : { x: [0], y: [0] };
  }

  // A shape at the top of their strip for cranes that are out of use, or slow.
  struckCranes(rows) {
    const struck = rows.filter((row) => row.ship === NONE && row.cranes);
    return this.chart.pools.flatMap((pool, strip) =>
      struck.filter((row) => pool.rows.includes(row.berth)).map((row) => ({
        type: "rect",
        yref: `y${strip + 2}`,
        x0: row.start / 60,
        x1: row.end / 60,
        y0: pool.cranes - row.cranes,
        y1: pool.cranes,
        fillcolor: "rgba(184,67,10,0.25)",
        line: { width: 0 },
        label: { text: spellInWords(row, this.chart), font: { size: 10 } },
      })),
    );
  }

  tideAhead(rows) {
    const { first_h, step_h, heights_m } = this.chart.tide;
    const [behind, ahead] = this.view.layout.xaxis.range;
    const now = this.own.epochs[this.epoch] / 60;
    const step = (hours) => Math.max(0, Math.floor((now + hours - first_h) / step_h));
    const last = Math.max(ahead, ...rows.map(({ end }) => (1.02 * end) / 60));
    return { x0: first_h + step(behind) * step_h - now, y: heights_m.slice(step(behind), step(last) + 2) };
  }
}
