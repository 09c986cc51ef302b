// The form for a new order, in the terms of the problem at hand.

import { html } from "../common/dom.js";
import { dimensions, text } from "../common/units.js";
import { unusedId } from "../dispatch/searches.js";
import { readPlace } from "../sheet/places.js";

const PAIR = /^(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)$/;
const TABLE_KEYS = { matrix: "index", network: "node" };

/** What was typed into `input` cannot be read. */
export class Mistyped extends Error {
  constructor(input, message) {
    super(message);
    this.input = input;
  }
}

/** { fields, read }. `read` gives the order, or throws Mistyped. `pick(input)` fills a place from the map. */
export function orderForm(plan, pick) {
  const { problem, units } = plan;
  const depots = depotsOf(problem);
  const input = (attributes) => html("input", { autocomplete: "off", ...attributes });
  const figure = (attributes) => input({ type: "number", min: 0, step: "any", ...attributes });
  const [id, customer] = [input({ value: unusedId(problem.orders, "new"), required: "" }), input({})];
  const [pickup, delivery] = [0, 1].map(() => input({ list: "depots", placeholder: placeHint(plan) }));
  const [from, to] = ["any time", "any time"].map((placeholder) => input({ placeholder }));
  const service = figure({ value: usualService(plan) });
  const amounts = dimensionsOf(problem).map((name) => [name, figure({})]);
  const skills = [...new Set(problem.vehicles.flatMap((vehicle) => vehicle.skills ?? []))].map((name) => [name, input({ type: "checkbox" })]);

  const canPick = plan.points.length > 0 && !TABLE_KEYS[plan.solution.travel_source];
  const placeField = (label, place) => {
    const picker = { type: "button", "aria-label": `Map: choose the place to ${label.toLowerCase()}`, onclick: () => pick(place) };
    return html("div", { class: "pair place" }, field(label, place), canPick && html("button", picker, "Map"));
  };
  const fields = [
    html("div", { class: "pair" }, field("Order", id), field("Customer", customer)),
    placeField("Pick up at", pickup),
    placeField("Deliver to", delivery),
    html("small", {}, "With no pickup, it is loaded where the vehicle starts or reloads."),
    html("datalist", { id: "depots" }, [...depots.keys()].map((value) => html("option", { value }))),
    html("div", { class: "pair" }, field("Not before", from), field("Not after", to)),
    html(
      "div",
      { class: "pair" },
      field(`Time at a stop${units.inSeconds ? " (min)" : ""}`, service),
      amounts.map(([name, size]) => field(name ? `Amount (${name})` : "Amount", size)),
    ),
    skills.length > 0 && html("fieldset", {}, html("legend", {}, "Needs"), skills.map(([name, box]) => html("label", {}, box, name))),
  ];

  const read = ({ orders }) => {
    const name = id.value.trim();
    if (orders.some((order) => text(order.id) === name)) throw new Mistyped(id, `There is an order ${name} already.`);
    const stops = Object.entries({ pickup, delivery })
      .filter(([, place]) => place.value.trim())
      .map(([type, place]) => [type, { location: readLocation(place, plan, depots), service: service.value * units.typedDuration.size }]);
    if (!stops.length) throw new Mistyped(delivery, "Say where to deliver it, or where to pick it up.");
    const [opens, closes] = [from, to].map((time) => readTime(time, units));
    if (closes != null && opens > closes) throw new Mistyped(to, "The window ends before it begins.");
    if ((opens ?? closes) != null) stops.at(-1)[1].time_windows = [[opens, closes].map((time) => (time == null ? null : units.write(time)))];
    const sizes = amounts.filter(([, size]) => size.value).map(([dimension, size]) => [dimension, size.valueAsNumber]);
    return {
      id: name,
      ...Object.fromEntries(stops),
      ...(sizes.length && { amount: sizes[0][0] ? Object.fromEntries(sizes) : sizes[0][1] }),
      skills: skills.filter(([, box]) => box.checked).map(([skill]) => skill),
      ...(customer.value.trim() && { meta: { customer: customer.value.trim() } }),
    };
  };
  return { fields, read };
}

const field = (label, input) => html("label", {}, html("span", {}, label), input);

function dimensionsOf({ vehicles, orders }) {
  const amounts = [...vehicles.map(({ capacity }) => capacity), ...orders.map(({ amount }) => amount)];
  const names = [...new Set(amounts.flatMap(dimensions).map(([name]) => name))];
  return names.some(Boolean) ? names.filter(Boolean) : names;
}

/** The median of the plan's stops. */
function usualService({ tours, units }) {
  const times = tours.flatMap(({ stops }) => stops.filter(({ order }) => order).map(({ start, departure }) => departure - start));
  return Math.round((times.sort((a, b) => a - b)[times.length >> 1] ?? 0) / units.typedDuration.size);
}

/** Each different start, by a name that can be typed as a place. */
function depotsOf({ vehicles }) {
  const first = new Map(vehicles.filter(({ start }) => start).toReversed().map((vehicle) => [JSON.stringify(vehicle.start), vehicle]));
  return new Map([...first.values()].map(({ id, start }) => [`Start of ${text(id)}`, start]));
}

function placeHint({ solution, geographic }) {
  const key = TABLE_KEYS[solution.travel_source];
  return key ? `Its ${key} in the ${solution.travel_source}` : geographic ? "Address, or latitude, longitude" : "x, y";
}

function readLocation(input, plan, depots) {
  const typed = input.value.trim();
  if (depots.has(typed)) return depots.get(typed);
  const key = TABLE_KEYS[plan.solution.travel_source];
  if (key) return { [key]: typed };
  if (plan.geographic) return readPlace(typed);
  const [x, y] = typed.match(PAIR)?.slice(1).map(Number) ?? [];
  if (x == null) throw new Mistyped(input, `“${typed}” is not a place. Write x and y, like 12, 30.`);
  return { x, y };
}

function readTime(input, units) {
  if (!input.value.trim()) return null;
  const time = units.parseTime(input.value);
  if (Number.isNaN(time)) throw new Mistyped(input, `“${input.value}” is not a time.${units.inSeconds ? " Write it like 14:30." : ""}`);
  return time;
}
