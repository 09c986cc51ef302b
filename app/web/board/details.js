// The facts about the chosen order or vehicle, with what can be done to it.

import { byId, fill, html } from "../common/dom.js";
import { amount, number, text } from "../common/units.js";
import { orderControls, stopControls, vehicleControls } from "../controls/actions.js";
import { advice } from "../plan/advice.js";
import { addressOf, customerOf, otherMeta } from "../plan/names.js";
import * as wording from "../plan/wording.js";

export function showDetails(plan, { order, tour }, select, orderPanel) {
  const chosen = order ?? tour;
  if (!chosen) return fill(byId("details"));
  const close = { class: "close", "aria-label": "Clear the selection", "data-key": "close", onclick: () => select(null) };
  fill(
    byId("details"),
    html("header", {}, html("h3", {}, `${order ? "Order" : "Vehicle"} ${chosen.name}`), html("button", close, "×")),
    order ? describeOrder(order, plan, orderPanel) : [vehicleControls(tour, plan), describeVehicle(tour, plan.units)],
  );
}

function describeOrder(order, plan, orderPanel) {
  const { source, tour, unassigned, isSpare, stops, change } = order;
  const { units } = plan;
  const cause = unassigned && html("span", {}, `${wording.reason(unassigned)}. ${unassigned.detail}`);
  return [
    unassigned && html("p", { class: isSpare ? "finding" : "finding warn" }, cause, !isSpare && html("b", {}, advice(order))),
    change && html("p", { class: "finding changed" }, wording.change(change, units)),
    facts(otherMeta(source, stops), {
      Vehicle: tour?.name,
      Trip: tour?.trips > 1 && `${[...new Set(stops.map(({ trip }) => trip))].join(" to ")} of ${tour.trips}`,
      "Available from": source.available_from != null && units.time(units.read(source.available_from)),
      Amount: amount(source.amount),
      Skills: source.skills?.join(", "),
      Priority: source.priority,
      Penalty: source.penalty && units.cost(Number(source.penalty)),
    }),
    orderControls(order, plan, orderPanel),
    ...stops.flatMap((stop) => describeStop(stop, plan)),
  ];
}

function describeStop(stop, plan) {
  const { units } = plan;
  const style = { "--colour": stop.tour?.colour ?? (stop.order.isSpare ? "var(--muted)" : "var(--warn)") };
  const place = { Customer: customerOf(stop), Address: addressOf(stop), "Found as": stop.location?.matched };
  const visit = stop.tour && {
    Done: stop.done && (stop.entry.reported ? "yes" : "yes, by the clock"),
    Work: units.span(stop.start, stop.departure),
    Waiting: stop.start > stop.arrival && units.duration(stop.start - stop.arrival),
    Late: stop.late && units.duration(stop.late),
    Slack: stop.slack != null && units.duration(stop.slack),
    "Load after": amount(stop.load),
  };
  return [
    html("h4", { style }, html("i", { class: `pin ${stop.type}` }, stop.number), wording.stopType(stop)),
    stop.tour && stopControls(stop, plan),
    facts(otherMeta(stop.source, [stop]), { ...place, Window: wording.windows(stop, units), ...visit }),
    stop.tour && stop.location?.doubt && html("p", { class: "finding warn" }, stop.location.doubt),
    ...stop.violations.map((violation) => html("p", { class: "finding bad" }, wording.violation(violation, stop, units))),
  ];
}

function describeVehicle({ source, figures, stops, trips, isOut }, units) {
  const spans = (wanted) =>
    stops.filter(({ type }) => type === wanted).map(({ start, departure }) => units.span(start, departure)).join("\n");
  const { late, slack } = wording.punctuality(stops, units);
  const tour = figures && {
    Tour: units.span(stops[0].arrival, stops.at(-1).departure),
    Stops: number(stops.filter(({ order }) => order).length),
    Trips: trips > 1 && number(trips),
    Reloads: spans("reload"),
    Breaks: spans("break"),
    Rests: spans("rest"),
    Distance: figures.distance && units.distance(figures.distance),
    Driving: units.duration(figures.travel_time),
    Waiting: units.duration(figures.waiting),
    Late: late,
    "Least slack": slack,
    Cost: figures.cost && units.cost(figures.cost),
  };
  return facts(Object.entries(source.meta ?? {}), {
    State: isOut ? "broken down" : !figures && "not in use",
    ...tour,
    Capacity: amount(source.capacity),
    Skills: source.skills?.join(", "),
  });
}

/** A list of the facts that have a value, followed by the entries of a meta. */
function facts(meta, values) {
  const rows = [...Object.entries(values).filter(([, value]) => value), ...meta];
  return html("dl", {}, rows.map(([name, value]) => [html("dt", {}, name), html("dd", {}, text(value))]));
}
