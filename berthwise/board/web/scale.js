// Where a time and a place lie on the drawing, which covers only the visible part of the chart.

export const LEFT = 104;
const DATES = 38;
const TIDE = 34;
export const CRANES = 30;
const GAP = 10;
const BERTH_PX = { least: 34, most: 160 };
const METRES_AS_TALL_AS_A_BERTH = 240;
const UNKNOWN_LENGTH_M = 100;

export const scale = {
  width: 0,
  height: 0,
  top: DATES, // where the places begin, under the dates and the tide
  dates: DATES,
  from: 0, // the minute at the left edge
  perMinute: 0.2,
  scrolled: 0,
  lanes: [], // {place, quay, offset, height}
};

export const x = (minute) => LEFT + (minute - scale.from) * scale.perMinute;
export const minuteAt = (px) => scale.from + (px - LEFT) / scale.perMinute;
export const topOf = (lane) => scale.top + lane.offset - scale.scrolled;
export const y = (lane, metre) => topOf(lane) + (metre / lane.place.length_m) * lane.height;
export const metreAt = (lane, px) => ((px - topOf(lane)) / lane.height) * lane.place.length_m;
export const laneOf = (name) => scale.lanes.find(({ place }) => place.name === name);
export const laneAt = (px) => scale.lanes.findLast((lane) => topOf(lane) <= px) ?? scale.lanes[0];
export const lengthOf = (ship) => ship.length_m ?? UNKNOWN_LENGTH_M;
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

// Shares the height among the places, and returns the height of the whole chart.
export function layOut(places, hasTide, stretch) {
  scale.top = DATES + (hasTide ? TIDE : 0);
  const isQuay = (place) => place.kind === "quay";
  const share = (place) => (isQuay(place) ? place.length_m / METRES_AS_TALL_AS_A_BERTH : 1);
  const below = (place, index) => (isQuay(place) && place.cranes ? CRANES : 0) + (isQuay(place) || places[index + 1]?.kind === "quay" ? GAP : 0);
  const sum = (measure) => places.reduce((total, place, index) => total + measure(place, index), 0);
  const fitting = (scale.height - scale.top - sum(below) - 1) / sum(share);
  const unit = clamp(fitting, BERTH_PX.least, places.some(isQuay) ? Infinity : BERTH_PX.most) * stretch;
  let offset = 0;
  scale.lanes = places.map((place, index) => {
    const lane = { place, quay: isQuay(place), offset, height: share(place) * unit };
    offset += lane.height + below(place, index);
    return lane;
  });
  return Math.ceil(scale.top + offset);
}

// The rectangle of a ship that lies at `berth` and `from_m` from `begins` until `ends`. At a berth, it may have one `row` of several.
export function boxOf(ship) {
  const lane = laneOf(ship.berth);
  const along = { x: x(ship.begins), width: Math.max(3, (ship.ends - ship.begins) * scale.perMinute) };
  const height = (lane.height - 11) / (ship.rows ?? 1);
  if (!lane.quay) return { ...along, y: topOf(lane) + 3 + (ship.row ?? 0) * height, height };
  const top = y(lane, ship.from_m ?? 0);
  return { ...along, y: top, height: Math.max(3, y(lane, (ship.from_m ?? 0) + lengthOf(ship)) - top) };
}
