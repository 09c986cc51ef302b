// The facts about the chosen order or vehicle.

import { byId, fill, html } from "../common/dom.js";
import { amount, number, text } from "../common/units.js";
import * as wording from "../plan/wording.js";

export function showDetails({ units }, { order, tour }, select) {
  const chosen = order ?? tour;
  if (!chosen) {
    fill(byId("details"), html("p", { class: "muted" }, "Choose a stop or a vehicle to see its details."));
    return;
  }
  const onclick = () => {
    byId("inspector").focus(); // This button is about to go.
    select(null);
  };
  const close = { "aria-label": "Clear the selection", "data-key": "close", onclick };
  fill(
    byId("details"),
    html("header", {}, html("h3", {}, `${order ? "Order" : "Vehicle"} ${chosen.name}`), html("button", close, "×")),
    order ? describeOrder(order, units) : describeTour(tour, units),
  );
}

function describeOrder({ source, tour, unassigned, isSpare, stops }, units) {
  return [
    unassigned && html("p", { class: isSpare ? "finding" : "finding warn" }, `${wording.reason(unassigned)}. ${unassigned.detail}`),
    facts(source, {
      Vehicle: tour?.name,
      Trip: tour?.trips > 1 && `${[...new Set(stops.map(({ trip }) => trip))].join(" to ")} of ${tour.trips}`,
      "Available from": source.available_from != null && units.time(units.read(source.available_from)),
      Amount: amount(source.amount),
      Skills: source.skills?.join(", "),
      Priority: source.priority,
      Penalty: source.penalty,
    }),
    ...stops.flatMap((stop) => describeStop(stop, units)),
  ];
}

function describeStop(stop, units) {
  const style = { "--colour": stop.tour?.colour ?? (stop.order.isSpare ? "var(--muted)" : "var(--warn)") };
  const visit = stop.tour && {
    Done: stop.done && "yes",
    Work: units.span(stop.start, stop.departure),
    Waiting: stop.start > stop.arrival && units.duration(stop.start - stop.arrival),
    Late: stop.late && units.duration(stop.late),
    Slack: stop.slack != null && units.duration(stop.slack),
    "Load after": amount(stop.load),
  };
  return [
    html("h4", { style }, html("i", { class: `pin ${stop.type}` }, stop.number), wording.stopType(stop)),
    facts(stop.source, { Window: wording.windows(stop, units), ...visit }),
    ...stop.violations.map((violation) => html("p", { class: "finding bad" }, wording.violation(violation, stop, units))),
  ];
}

function describeTour({ source, figures, stops, trips }, units) {
  const spans = (wanted) =>
    stops.filter(({ type }) => type === wanted).map(({ start, departure }) => units.span(start, departure)).join("\n");
  return facts(source, {
    State: figures.out_of_service && "out of service",
    Tour: units.span(stops[0].arrival, stops.at(-1).departure),
    Stops: number(stops.filter(({ order }) => order).length),
    Trips: trips > 1 && number(trips),
    Reloads: spans("reload"),
    Breaks: spans("break"),
    Rests: spans("rest"),
    Distance: figures.distance && units.distance(figures.distance),
    Driving: units.duration(figures.travel_time),
    Waiting: units.duration(figures.waiting),
    Cost: figures.cost && number(figures.cost),
    Capacity: amount(source.capacity),
    Skills: source.skills?.join(", "),
  });
}

/** A list of the facts that have a value, followed by the source's meta. */
function facts({ meta }, values) {
  const rows = [...Object.entries(values).filter(([, value]) => value), ...Object.entries(meta ?? {})];
  return html("dl", {}, rows.map(([name, value]) => [html("dt", {}, name), html("dd", {}, text(value))]));
}
