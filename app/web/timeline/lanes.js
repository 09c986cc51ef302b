// The drawings inside the timeline's rows. Each is 100 by 100 units, stretched to its row.

import { svg } from "../common/dom.js";
import { dimensions } from "../common/units.js";

/** `x` maps a time to 0..100. `order` is the chosen order, if this tour serves it. */
export function tourLane(tour, order, x) {
  const chosen = order?.stops ?? [];
  const [top, bottom] = [14, 48];
  return lane(
    bars("window", chosen.flatMap(({ windows }) => windows), x, 4, 58),
    ...activities(tour.stops, null, x, top, bottom),
    bars("chosen", chosen.map(({ start, departure }) => [start, departure]), x, top - 4, bottom + 4),
    ...load(tour, x),
  );
}

export function stopLane(stop, previous, x) {
  const slack = stop.slack > 0 ? [[stop.departure, stop.departure + stop.slack]] : [];
  return lane(bars("window", stop.windows, x, 14, 86), bars("slack", slack, x, 50, 50), ...activities([stop], previous, x, 28, 72));
}

function lane(...shapes) {
  return svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true }, shapes);
}

function activities(stops, before, x, top, bottom) {
  const [middle, height] = [(top + bottom) / 2, bottom - top];
  const drives = stops.map(({ arrival }, k) => [(stops[k - 1] ?? before)?.departure ?? arrival, arrival]);
  const lasting = (spans) => spans.filter(([from, to]) => to > from);
  const isPause = ({ type }) => type === "break" || type === "rest";
  const work = (accepts) => stops.filter(accepts).map(({ start, departure }) => [start, departure]);
  return [
    bars("driving", lasting(drives), x, middle - height / 4, middle + height / 4),
    bars("waiting", lasting(stops.map(({ arrival, start }) => [arrival, start])), x, middle, middle),
    bars("work", work((stop) => !isPause(stop) && stop.type !== "reload"), x, top, bottom),
    bars("rest", work(isPause), x, top, bottom),
    bars("reload", work(({ type }) => type === "reload"), x, top, bottom),
    bars("late", work(({ late }) => late), x, top, bottom),
    bars("violated", work(({ violations }) => violations.length), x, top, bottom),
  ];
}

function bars(kind, spans, x, top, bottom) {
  if (!spans.length) return null;
  const d = spans.map(([from, to]) => `M${x(from)} ${top}H${x(to)}V${bottom}H${x(from)}z`).join("");
  return svg("path", { class: kind, d });
}

/** The load over time, as a share of capacity in whichever dimension is fullest. */
function load({ source, stops }, x) {
  const [top, bottom] = [60, 94];
  const capacity = new Map(dimensions(source.capacity).filter(([, size]) => size > 0));
  const share = ([name, size]) => (capacity.size ? size / (capacity.get(name) ?? Infinity) : size);
  const shares = stops.map((stop) => Math.max(0, ...dimensions(stop.load).map(share)));
  const peak = Math.max(capacity.size ? 1 : 0, ...shares);
  if (!peak) return [];
  const y = (value) => bottom - ((bottom - top) * value) / peak;
  const [from, to] = [x(stops[0].arrival), x(stops.at(-1).departure)];
  const outline = (least) => {
    const steps = stops.map((stop, k) => `H${x(stop.start)}V${y(Math.max(shares[k], least))}`);
    return `M${from} ${y(least)}${steps.join("")}H${to}V${y(least)}z`;
  };
  const area = svg("path", { class: "load", d: outline(0) });
  if (!capacity.size) return [area];
  return [area, svg("path", { class: "overload", d: outline(1) }), svg("path", { class: "capacity", d: `M${from} ${y(1)}H${to}` })];
}
