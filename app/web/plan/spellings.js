// A job's problem is stored as it was sent. The views read only its plain form: `lat` and `lon`,
// windows as lists of pairs, and times as numbers or ISO 8601 timestamps.

import { zoneOffsets } from "../common/units.js";

const DAY = 86_400_000; // in milliseconds
const NAMED_ZONE = /\s*\[!?([^\]=]+)\].*$| ([a-z]+\/[\w/+-]+)$/i;
const LOOSE_OFFSET = / ?(?:UTC|GMT| )([+-])(\d\d?):?(\d\d)?(?: \(?[A-Z]{3,5}\)?)?$/;
const OFFSET = /(Z|:\d\d(\.\d+)?[+-][\d:]+)$/;
const CLOCK_TIME = /^T?(\d\d?)(?=:| ?[AP])(?::(\d\d)(?::([\d.]+))?)?(?: ?([AP])\.?M\.?)? ?(Z|[+-][\d:]+)?$/;
const INTERNET_DATE = /\d [A-Z]{3} \d{4} /;

export function inPlainForm(problem) {
  const midnight = Date.parse(problem.date?.trim().replace(/^(\d{4})\D?(\d\d)\D?/, "$1-$2-"));
  const stop = (sent) =>
    sent && { ...sent, time_windows: plainWindows(sent.time_windows, midnight), location: plainLocation(sent.location) };
  return {
    ...problem,
    timezone: problem.timezone?.trim().replaceAll(" ", "_"),
    live: problem.live && {
      ...problem.live,
      now: plainTime(problem.live.now, midnight),
      reports: problem.live.reports?.map((report) => ({ ...report, free_from: plainTime(report.free_from, midnight) })),
    },
    orders: problem.orders.map((order) => ({
      ...order,
      pickup: stop(order.pickup),
      delivery: stop(order.delivery),
      available_from: plainTime(order.available_from, midnight),
    })),
    vehicles: problem.vehicles.map((vehicle) => ({
      ...vehicle,
      start: plainLocation(vehicle.start),
      end: plainLocation(vehicle.end),
      shift: plainWindows(vehicle.shift, midnight),
      breaks: vehicle.breaks?.map(stop),
      reloads: vehicle.reloads?.map(stop),
    })),
  };
}

function plainLocation(sent) {
  return sent && { ...sent, lat: sent.lat ?? sent.latitude, lon: sent.lon ?? sent.lng ?? sent.long ?? sent.longitude };
}

function plainWindows(sent, midnight) {
  const isList = Array.isArray(sent) && sent.every((window) => typeof window === "object");
  return (isList ? sent : [sent])
    .filter(Boolean)
    .map((window) => (Array.isArray(window) ? window : [window.from ?? window.start, window.to ?? window.end]))
    .filter((ends) => ends.some((end) => end != null))
    .map(([from, to]) => {
      const [opens, closes] = [plainTime(from, midnight), plainTime(to, midnight)];
      // Only a clock time moves with the day.
      return [opens, instant(closes) < instant(opens) ? plainTime(to, midnight + DAY) : closes];
    });
}

function plainTime(sent, midnight) {
  if (typeof sent !== "string" || !Number.isNaN(Number(sent))) return sent;
  const written = sent.trim().replace(/\s+/g, " ");
  if (INTERNET_DATE.test(written.toUpperCase())) return new Date(written).toISOString();
  const time = written
    .replace(NAMED_ZONE, "")
    .toUpperCase()
    .replace(LOOSE_OFFSET, (_, sign, hours, minutes = "00") => `${sign}${hours.padStart(2, "0")}:${minutes}`)
    .replace(/Z? ?(UTC|GMT)$/, "Z");
  const [, hours, minutes = 0, seconds = 0, half, offset = ""] = time.match(CLOCK_TIME) ?? [];
  if (hours) {
    const hour = half ? (hours % 12) + (half === "P" ? 12 : 0) : hours;
    return new Date(midnight + 1000 * (hour * 3600 + minutes * 60 + Number(seconds))).toISOString().replace("Z", offset);
  }
  const [, bracketed, zone = bracketed] = written.match(NAMED_ZONE) ?? [];
  if (!zone || OFFSET.test(time) || !instant(time)) return time;
  const [offsetAt, shown] = [zoneOffsets(zone), instant(time) / 1000];
  return new Date(1000 * (shown - offsetAt(shown - offsetAt(shown)))).toISOString();
}

/** In milliseconds. A timestamp without an offset is taken as UTC, and any other value is NaN. */
function instant(time) {
  return typeof time === "string" ? Date.parse(OFFSET.test(time) ? time : `${time}Z`) : NaN;
}
