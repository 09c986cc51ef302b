// The controls of the chosen order, its stops, or the chosen vehicle.

import { html } from "../common/dom.js";
import { act } from "../dispatch/acting.js";
import { markDone, markNotDone, reportBreakdown, reportLate } from "../dispatch/day.js";
import { isAboard, moveOrder, renumberStop, shiftStop } from "../dispatch/moves.js";
import { cancelOrder } from "../dispatch/orders.js";
import { toggleOrderPin, toggleStopPin, toggleTourPin } from "../dispatch/pins.js";
import { planWithAnotherVehicle } from "../dispatch/searches.js";
import { mayFitAnotherTime, mayFitAnotherVehicle } from "../plan/advice.js";

const USUAL_DELAY = 15;

export function orderControls(order, { tours, idle }, orderPanel) {
  if (order.stops.every(({ done }) => done)) return null;
  const fleet = [...tours, ...idle].filter(({ isOut }) => !isOut);
  const isFree = !isAboard(order) && fleet.length > 0;
  const choice = vehicleChoice("Move to", "to", fleet, fleet.find((vehicle) => vehicle !== order.tour));
  const model = mayFitAnotherVehicle(order) && vehicleChoice("Add one like", "like", [...tours, ...idle]);
  return html(
    "div",
    { class: "actions" },
    isFree && form(choice.field, "Move", () => act(moveOrder, order, choice.chosen())),
    model && form(model.field, "Add vehicle", () => act(planWithAnotherVehicle, model.chosen())),
    mayFitAnotherTime(order) && button("times", "Find a time that fits", () => orderPanel.quote(order)),
    (order.tour || order.pinnedTo) && isFree && button("pin", order.pinnedTo ? "Unpin from vehicle" : "Pin to vehicle", () => act(toggleOrderPin, order)),
    !isAboard(order) && button("cancel", "Cancel order", () => act(cancelOrder, order)),
  );
}

export function stopControls(stop, { now }) {
  const control = (key, label, action, ...values) => button(`${stop.type} ${key}`, label, () => act(action, stop, ...values));
  if (stop.done) {
    const isPresumed = !stop.entry.reported && !stop.tour.isOut;
    return isPresumed && html("div", { class: "actions" }, control("done", "Not done yet", markNotDone));
  }
  const last = stop.tour.stops.findLast(({ order }) => order).number;
  const turn = html("input", { type: "number", min: 1, max: last, value: stop.number, required: "", "data-key": `${stop.type} turn` });
  const awaitsPickup = stop.type === "delivery" && stop.order.stops.some((each) => each !== stop && !each.done);
  return html(
    "div",
    { class: "actions", role: "group", "aria-label": `The ${stop.type}` },
    !stop.isPinned && last > 1 && [
      control("earlier", "Earlier", shiftStop, -1),
      control("later", "Later", shiftStop, 1),
      form(html("label", {}, "Turn", turn), "Set", () => act(renumberStop, stop, turn.valueAsNumber), stop.type),
    ],
    control("pin", stop.isPinned ? "Unpin from here on" : "Pin tour up to here", toggleStopPin),
    now != null && !awaitsPickup && control("done", "Mark done", markDone),
  );
}

export function vehicleControls(vehicle, { now, units }) {
  if (vehicle.isOut) return null;
  const { name, size } = units.typedDuration;
  const delay = html("input", { type: "number", min: 1, step: "any", value: USUAL_DELAY, required: "", "data-key": "delay" });
  return html(
    "div",
    { class: "actions" },
    now != null && form(html("label", {}, "Late by", delay, name), "Report", () => act(reportLate, vehicle, delay.valueAsNumber * size)),
    now != null && button("breakdown", "Broken down", () => act(reportBreakdown, vehicle)),
    vehicle.figures && button("pin", vehicle.isPinned ? "Unpin tour" : "Pin tour", () => act(toggleTourPin, vehicle)),
  );
}

function vehicleChoice(label, key, vehicles, first = vehicles[0]) {
  const select = html("select", { "data-key": key }, vehicles.map(({ name }) => html("option", {}, name)));
  select.selectedIndex = vehicles.indexOf(first);
  return { field: html("label", { class: "wide" }, label, select), chosen: () => vehicles[select.selectedIndex] };
}

const button = (key, label, onclick) => html("button", { "data-key": key, onclick }, label);

function form(field, verb, submit, key = "") {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return html("form", { onsubmit }, field, html("button", { "data-key": `${key} ${verb}` }, verb));
}
