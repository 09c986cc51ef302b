// Reads a problem's times, and writes figures in the units that the problem implies.

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
// Numbers in this range, the years 2001 to 2286, are taken for epoch seconds.
const [EARLIEST_EPOCH, LATEST_EPOCH] = [1e9, 1e10];
const CLOCK_STEPS = [1, 5, 15, 30].flatMap((n) => [n, n * MINUTE]).concat([1, 2, 3, 6, 12].map((n) => n * HOUR));
const TIMESTAMP = /(\d{4})-?(\d\d)-?(\d\d)[T ](\d\d):?(\d\d)?:?(\d\d(?:\.\d+)?)?/i;
const OFFSET = /(?:Z|([+-])(\d\d):?(\d\d)?)$/i;
const TYPED_CLOCK = /^(\d\d?)(?:[:.h ]?(\d\d))? ?(?:([ap])\.?m\.?)? ?(?:([+−-]\d+) ?d)?$/i;

const FIGURE = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});
const IN_FULL = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const MONEY = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const DATE = new Intl.DateTimeFormat("en-GB", { dateStyle: "full", timeZone: "UTC" });

export const number = (value) => FIGURE.format(value);
export const seconds = (value) => `${value < 1 ? value.toPrecision(2) : value.toFixed(1)} s`;
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** An id or a value of meta, as the user wrote it. */
export const text = (value) => (typeof value === "string" ? value : JSON.stringify(value));

// 7 and "7" are different ids with the same name.
export const keyOf = JSON.stringify;

/** A plain or named amount, as [dimension, number] pairs. A plain one's dimension is "". */
export function dimensions(amount) {
  if (amount == null) return [];
  const pairs = typeof amount === "object" ? Object.entries(amount) : [["", amount]];
  return pairs.filter(([, value]) => value != null).map(([name, value]) => [name, Number(value)]);
}

export const amount = (value) =>
  dimensions(value).map(([name, size]) => `${number(size)} ${name}`.trim()).join(", ");

export class Units {
  /** The first day and the time zone, where times have them. */
  calendar = "";
  #offsetAt;
  #firstDay = 0;
  #isStamped;
  #objective;

  constructor(problem, solution) {
    const sample = solution.tours[0]?.stops[0].departure ?? problem.live?.now ?? firstBound(problem) ?? 0;
    const stamped = isTimestamp(sample);
    const dated = stamped || (sample >= EARLIEST_EPOCH && sample < LATEST_EPOCH);
    const offset = stamped ? offsetOf(sample) : 0;
    this.#isStamped = stamped;
    this.#objective = solution.objective;
    this.inMetres = !["euclidean", "matrix", "network"].includes(solution.travel_source);
    this.inSeconds = dated || this.inMetres;
    this.#offsetAt = dated && problem.timezone ? zoneOffsets(problem.timezone) : () => offset;
    if (!dated) return;
    this.#firstDay = Math.floor(this.#wallClock(this.read(sample)) / DAY);
    const zone = problem.timezone ?? `UTC${offset ? sample.match(OFFSET)[0] : ""}`;
    this.calendar = `${DATE.format(this.#firstDay * DAY * 1000)} · ${zone}`;
  }

  /** A time of the problem or the solution as a number: epoch seconds, if it is a timestamp. */
  read(time) {
    if (!isTimestamp(time)) return time == null ? null : Number(time);
    const [stamp, year, month, day, hours, minutes = 0, second = 0] = time.replace(",", ".").match(TIMESTAMP) ?? [];
    if (!stamp) return null;
    const written = Date.UTC(year, month - 1, day, hours, minutes) / 1000 + Number(second);
    if (OFFSET.test(time.trim())) return written - offsetOf(time.trim());
    return this.#fromWallClock(written);
  }

  /** The reverse of `read`. */
  write(time) {
    if (!this.#isStamped) return time;
    const offset = this.#offsetAt(time);
    const zone = (offset < 0 ? "-" : "+") + new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16);
    return new Date(Math.round((time + offset) * 1000)).toISOString().replace("Z", zone);
  }

  /** The reverse of `time`, which also takes 930, 9.30 and 2 pm. NaN for anything else. */
  parseTime(typed) {
    if (!this.inSeconds) return typed.trim() ? Number(typed.replace(/,(?=\d{3}\b)/g, "")) : NaN;
    const [, hours, minutes = 0, half, days = "0"] = typed.trim().match(TYPED_CLOCK) ?? [];
    if (!hours || hours > (half ? 12 : 24) || minutes > 59) return NaN;
    const hour = half ? (hours % 12) + (half.toLowerCase() === "p" ? 12 : 0) : hours;
    return this.#fromWallClock((this.#firstDay + Number(days.replace("−", "-"))) * DAY + hour * HOUR + minutes * MINUTE);
  }

  /** The unit in which a person types a duration: its name, if it has one, and its size. */
  get typedDuration() {
    return this.inSeconds ? { name: "min", size: MINUTE } : { name: "", size: 1 };
  }

  time(value, { withSeconds = false } = {}) {
    if (!this.inSeconds) return IN_FULL.format(value);
    const wall = this.#wallClock(Math.round(value));
    const day = Math.floor(wall / DAY);
    const clock = new Date((wall - day * DAY) * 1000).toISOString().slice(11, withSeconds ? 19 : 16);
    const later = day - this.#firstDay;
    return later ? `${clock} ${later > 0 ? "+" : "−"}${Math.abs(later)}d` : clock;
  }

  span(from, to) {
    return [...new Set([this.time(from), this.time(to)])].join("–");
  }

  duration(value) {
    if (!this.inSeconds) return number(value);
    if (value < MINUTE) return `${number(value < 1 ? value : Math.round(value))} s`;
    const minutes = Math.round(value / MINUTE);
    const parts = [[Math.floor(minutes / 60), "h"], [minutes % 60, "min"]];
    return parts.filter(([size]) => size).map((part) => part.join(" ")).join(" ");
  }

  distance(value) {
    if (!this.inMetres) return number(value);
    return value < 1000 ? `${Math.round(value)} m` : `${number(Math.round(value / 100) / 10)} km`;
  }

  /** Every price is in the unit of the objective. */
  cost(value) {
    if (this.#objective === "cost") return MONEY.format(value);
    return this.#objective === "distance" ? this.distance(value) : this.duration(value);
  }

  costChange(value) {
    return (value < 0 ? "−" : "+") + this.cost(Math.abs(value));
  }

  /** Round times between two times, with their labels: about `most` at most, but no fewer than `fewest`. */
  ticks(from, to, most, fewest = 0) {
    const least = (to - from) / Math.max(most, 1);
    const clockStep = Math.min(...CLOCK_STEPS.filter((step) => step >= least), DAY * Math.ceil(least / DAY));
    const step = this.inSeconds ? clockStep : roundStep(least);
    const offset = this.#offsetAt(from);
    const first = Math.ceil((from + offset) / step) * step - offset;
    const length = Math.floor((to - first) / step) + 1;
    if (length < fewest && step > 1) return this.ticks(from, to, most + 1, fewest);
    return Array.from({ length }, (_, k) => {
      const time = first + k * step;
      return { time, label: this.time(time, { withSeconds: step < MINUTE }) };
    });
  }

  #fromWallClock(wall) {
    return wall - this.#offsetAt(wall - this.#offsetAt(wall));
  }

  #wallClock(time) {
    return time + this.#offsetAt(time);
  }
}

const isTimestamp = (time) => typeof time === "string" && Number.isNaN(Number(time));

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function firstBound({ orders, vehicles }) {
  const stops = orders.flatMap((order) => [order.pickup, order.delivery]);
  const windows = [...stops.flatMap((stop) => stop?.time_windows ?? []), ...vehicles.flatMap(({ shift }) => shift)];
  return windows.flat().find((bound) => bound != null);
}

function offsetOf(stamp) {
  const [, sign, hours, minutes = 0] = stamp.match(OFFSET) ?? [];
  return sign ? (sign === "-" ? -1 : 1) * (hours * HOUR + minutes * MINUTE) : 0;
}

/** A function from a time to the zone's offset then. Intl is slow, so it is asked once a quarter hour. */
export function zoneOffsets(timeZone) {
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const known = new Map();
  return (time) => {
    const quarter = Math.floor(time / (15 * MINUTE));
    if (!known.has(quarter)) known.set(quarter, offsetOf(format.format(Math.min(Math.max(time, -LATEST_EPOCH), LATEST_EPOCH) * 1000)));
    return known.get(quarter);
  };
}
