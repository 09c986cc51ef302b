// What the rows of the timeline say and hold.

import { html } from "../common/dom.js";
import { count } from "../common/units.js";
import { whoAndWhere } from "../plan/names.js";
import * as wording from "../plan/wording.js";
import { stopLane, tourLane } from "./lanes.js";

/** The row without its contents, which `draw` gives. */
export function vehicleRow(tour, isOpen, { tour: chosenTour, order }, x, units) {
  const broken = tour.figures?.violations.total;
  const note = broken ? count(broken, "violation") : describeTour(tour, units);
  const attributes = { class: tour.figures ? "vehicle" : "vehicle idle", "data-key": `vehicle ${tour.key}` };
  const draw = () => [
    html(
      "span",
      { class: "label" },
      html("b", { class: tour.isPinned ? "pinned" : "" }, tour.name),
      html("small", { class: broken || tour.isOut ? "broken" : "" }, note),
    ),
    ...(tour.figures ? [tourLane(tour, chosenTour === tour ? order : null, x)] : []),
  ];
  return { row: row(`${tour.name}: ${note}`, tour.figures ? { ...attributes, "aria-expanded": isOpen } : attributes), draw };
}

function describeTour({ figures, stops, trips, isOut }, units) {
  if (isOut) return "Broken down";
  if (!figures) return "Not in use";
  const facts = [count(stops.filter(({ order }) => order).length, "stop"), trips > 1 && count(trips, "trip"), units.duration(figures.duration)];
  return facts.filter(Boolean).join(" · ");
}

export function stopRow(tour, k, selection, x, units) {
  const stop = tour.stops[k];
  const { order } = stop;
  const time = units.time(stop.start);
  const isPinned = !stop.done && (stop.isPinned || order?.pinnedTo);
  const who = order && whoAndWhere(stop);
  const notes = [
    isPinned && (stop.isPinned ? "Pinned to its turn." : "Pinned to its vehicle."),
    stop.late && wording.lateness(stop, units),
    ...stop.violations.map((violation) => wording.violation(violation, stop, units)),
    order?.change && wording.change(order.change, units),
  ].filter(Boolean);
  const states = { stop: true, broken: stop.violations.length, late: stop.late, done: stop.done, changed: order?.change && !stop.done };
  const attributes = {
    class: Object.keys(states).filter((state) => states[state]).join(" "),
    "aria-current": Boolean(order) && order === selection.order,
    "data-key": `${stop.type} ${order?.key ?? `${k} ${tour.key}`}`,
    "data-heir": `vehicle ${tour.key}`,
  };
  const name = order?.name ?? (stop.type === "reload" ? `Reload for trip ${stop.trip}` : wording.stopType(stop));
  const label = html(
    "span",
    { class: "label" },
    html("i", { class: order && !stop.done ? "grip" : "gap" }),
    html("i", { class: `pin ${stop.type}` }, stop.number),
    order && spoken(`${wording.stopType(stop)} of`),
    html("span", { class: isPinned ? "name pinned" : "name" }, name),
    !order && spoken(`of ${tour.name}`),
    who && html("em", {}, who),
    spoken(stop.done ? "done at" : "at"),
    html("small", {}, stop.done ? `✓ ${time}` : time),
    notes.length > 0 && spoken(notes.join(" ")),
  );
  return row([wording.stopName(stop), who, ...notes].filter(Boolean).join("\n"), attributes, [label, stopLane(stop, tour.stops[k - 1], x)]);
}

const spoken = (words) => html("span", { class: "spoken" }, words);

function row(title, attributes, children) {
  return html("button", { ...attributes, tabindex: -1, title }, children);
}
