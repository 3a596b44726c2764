// The berth chart. Plotly is given only the bars near the visible span, which keeps a year of calls quick.

const holdsShips = ({ meta }) => meta.part === "stay" || meta.part === "wait";

// The ways to label a ship's rectangle on a quay, as lines, from the fullest to the shortest.
function labels(vessel, cranes) {
  const names = [[vessel], vessel.split(" ")];
  if (!cranes) return names;
  const short = cranes.replace(/cranes?/, "cr.");
  const both = [cranes, short].flatMap((text) => [...names.map((lines) => [...lines, text]), [`${vessel} · ${text}`]]);
  return [...both, ...names.map((lines) => [...lines, ...short.split(" ")]), ...names];
}

class BerthView {
  constructor(plot, chart) {
    this.plot = plot;
    this.chart = chart;
    this.layout = chart.views[0].layout;
    delete this.layout.uniformtext;
    this.dated = this.layout.xaxis.type === "date";
    this.traces = chart.views[0].data.map((trace) => ({ trace, starts: (trace.base ?? trace.x ?? [trace.x0]).map(this.toNumber) }));
    this.ships = this.collectShips();
    this.picked = null;
    this.extent = [Infinity, -Infinity];
    for (const ship of this.ships.values()) {
      this.extent = [Math.min(this.extent[0], ship.arrival), Math.max(this.extent[1], ship.gone)];
    }
    this.span = this.layout.xaxis.range.map(this.toNumber);
  }

  toNumber = (place) => (this.dated ? parseDate(place) : place);
  toPlace = (number) => (this.dated ? dateText(number) : number);

  // Each ship by its number, with its stay and its wait under each policy.
  collectShips() {
    const ships = new Map();
    for (const { trace, starts } of this.traces.filter(({ trace }) => holdsShips(trace))) {
      trace.customdata.forEach(([number, vessel, call, arrival, waited, , place, cranes, , , remarks], bar) => {
        if (!ships.has(number)) {
          const facts = { vessel: plain(vessel), call: plain(call), arrival: this.toNumber(arrival) };
          ships.set(number, { number, ...facts, class: plain(trace.name), gone: -Infinity, stay: [], wait: [] });
        }
        const ship = ships.get(number);
        const [start, end, row] = [starts[bar], starts[bar] + trace.x[bar], trace.y[bar]];
        const width = trace.width[bar] ?? trace.width;
        ship[trace.meta.part][trace.meta.panel] = { start, end, row, width, place, cranes, remarks, waited, trace };
        ship.gone = Math.max(ship.gone, end);
      });
    }
    return ships;
  }

  placeName({ row, place }) {
    return plain(place ?? this.layout.yaxis2.ticktext[row]);
  }

  async start(onPick) {
    // On a touch screen a drag must scroll the page; the buttons zoom.
    if (matchMedia("(pointer: coarse)").matches) this.layout.dragmode = false;
    this.plot.refit = () => this.show(this.span);
    const middle = (this.span[0] + this.span[1]) / 2;
    await this.showAround(middle, this.width * shareOfSpan(this.plot));
    this.plot.on("plotly_relayout", (change) => {
      this.layout.dragmode = this.plot.layout.dragmode;
      const axis = Object.keys(change).find((key) => /^xaxis\d*\.range/.test(key))?.split(".")[0];
      if (axis || change.dragmode) this.show(axis ? this.plot.layout[axis].range.map(this.toNumber) : this.span);
    });
    this.plot.on("plotly_click", ({ points: [point] }) => {
      if (holdsShips(point.data)) onPick(point.customdata[0]);
    });
    const move = (shift, zoom) => () => this.showAround(this.span[0] + this.width * (0.5 + shift), this.width * zoom);
    byId("earlier").onclick = move(-0.75, 1);
    byId("later").onclick = move(0.75, 1);
    byId("zoom-in").onclick = move(0, 0.5);
    byId("zoom-out").onclick = move(0, 2);
    byId("whole").onclick = () => this.show(this.extent);
  }

  get width() {
    return this.span[1] - this.span[0];
  }

  showAround(middle, wanted) {
    const [first, last] = this.extent;
    const width = Math.max(Math.min(wanted, last - first), this.dated ? HOUR_MS : 1);
    const left = Math.max(first, Math.min(middle - width / 2, last - width));
    return this.show([left, left + width]);
  }

  // Marks a ship under every policy, and brings it into view unless it is there.
  pick(ship) {
    this.picked = ship;
    if (!ship || ship.stay.every(({ start, end }) => end > this.span[0] && start < this.span[1])) return this.show(this.span);
    return this.showAround((ship.arrival + ship.gone) / 2, Math.max(this.width, 1.2 * (ship.gone - ship.arrival)));
  }

  show(span) {
    this.span = span;
    // Only a drag that pans can bring bars from beyond the edges into view.
    const beyond = this.layout.dragmode === "pan" ? this.width : 0;
    const data = this.traces.map((source) => {
      const within = source.trace.type === "bar" ? this.barsWithin : this.lineWithin;
      return within.call(this, this.withOwnWindows(source), span[0] - beyond, span[1] + beyond);
    });
    for (const trace of data.filter(({ meta }) => meta.part === "stay")) this.name(trace);
    const layout = structuredClone(this.layout);
    const waits = data.filter(({ meta }) => meta.part === "wait");
    const deepest = waits.flatMap((trace) => trace.y).reduce((a, b) => Math.max(a, b), 3);
    for (const trace of waits) {
      layout[trace.xaxis.replace("x", "xaxis")].range = span.map(this.toPlace);
      layout[trace.yaxis.replace("y", "yaxis")].range = [0.5, deepest + 0.5];
    }
    layout.shapes.push(...this.outlines());
    return draw(this.plot, { data, layout }, ["zoom2d", "pan2d"]);
  }

  // Only bars long enough for their name get it, which spares Plotly the slow measuring of all the others.
  name(trace) {
    const pixels = (length) => (length / this.width) * (widthOf(this.plot) - this.layout.margin.l);
    const text = trace.customdata.map(({ 1: vessel, 7: cranes }, bar) => {
      const spare = (line) => pixels(trace.x[bar]) - 6.2 * plain(line).length;
      if (!Array.isArray(trace.width)) return spare(vessel) > 8 ? vessel : "";
      const fits = (lines) => trace.width[bar] >= 12.5 * lines.length && lines.every((line) => spare(line) > 0);
      return labels(vessel, cranes).find(fits)?.join("<br>") ?? "";
    });
    Object.assign(trace, { text, texttemplate: "", constraintext: "none", textposition: text.some(Boolean) ? "inside" : "none" });
  }

  // A picked ship's own windows take the place of those that most ships share.
  withOwnWindows(source) {
    const { meta, width } = source.trace;
    const own = this.chart.windows?.[meta.part]?.[this.picked?.number];
    if (!own) return source;
    const trace = { ...source.trace, ...own, y: own.x.map(() => width / 2), name: `${meta.name} of the picked ship` };
    return { trace, starts: own.base.map(this.toNumber) };
  }

  barsWithin({ trace, starts }, first, last) {
    const bars = [...starts.keys()].filter((bar) => starts[bar] < last && starts[bar] + trace.x[bar] > first);
    // Plotly would drop a trace without bars, and with it a legend entry or a whole panel.
    if (!bars.length && starts.length) bars.push(0);
    const columns = ["base", "x", "y", "width", "customdata"].filter((key) => Array.isArray(trace[key]));
    const cut = Object.fromEntries(columns.map((key) => [key, bars.map((bar) => trace[key][bar])]));
    if (!this.picked || !holdsShips(trace)) return { ...trace, ...cut };
    const bar = cut.customdata.findIndex(([number]) => number === this.picked.number);
    return { ...trace, ...cut, selectedpoints: bar < 0 ? [] : [bar], unselected: { marker: { opacity: 0.4 } } };
  }

  // A line has a time for each point, or like the tide, a first time and a step.
  lineWithin({ trace, starts }, first, last) {
    const before = (time) => (trace.x ? starts.findLastIndex((start) => start <= time) : Math.floor((time - starts[0]) / trace.dx));
    const [from, to] = [Math.max(0, Math.min(before(first), trace.y.length - 1)), Math.max(0, before(last)) + 2];
    const times = trace.x ? { x: trace.x.slice(from, to) } : { x0: this.toPlace(starts[0] + from * trace.dx) };
    return { ...trace, ...times, y: trace.y.slice(from, to) };
  }

  outlines() {
    const bars = this.picked ? [...this.picked.stay, ...this.picked.wait].filter(Boolean) : [];
    return bars.map(({ start, end, row, width, trace }) => ({
      type: "rect",
      name: `picked ${trace.meta.part}`,
      xref: trace.xaxis,
      yref: trace.yaxis,
      x0: this.toPlace(start),
      x1: this.toPlace(end),
      y0: row - width / 2,
      y1: row + width / 2,
      line: { color: "black", width: trace.meta.part === "stay" ? 2.5 : 1.5 },
    }));
  }
}
