// Times on the port's clock, as minutes. They are reckoned as if in UTC, so the browser's zone has no part in them.

export const HOUR = 60;
export const DAY = 24 * HOUR;
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const dateOf = (minute) => new Date(minute * 60000);

export const toMinute = (iso) => Date.parse(`${iso}Z`) / 60000;
export const toIso = (minute) => dateOf(minute).toISOString().slice(0, 16);
export const timeOfDay = (minute) => toIso(minute).slice(11);
export const dayOfMonth = (minute) => `${dateOf(minute).getUTCDate()} ${MONTHS[dateOf(minute).getUTCMonth()]}`;
export const day = (minute) => `${WEEKDAYS[dateOf(minute).getUTCDay()]} ${dayOfMonth(minute)}`;
export const moment = (minute) => `${day(minute)} ${timeOfDay(minute)}`;
export const when = (iso) => moment(toMinute(iso));

export function period(from, until) {
  const sameDay = Math.floor(from / DAY) === Math.floor(until / DAY);
  return `${moment(from)} – ${sameDay ? timeOfDay(until) : moment(until)}`;
}
