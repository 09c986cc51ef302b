// One vehicle's tour as its driver needs it, on paper or on a phone.

import { html } from "../common/dom.js";
import { amount, count, text } from "../common/units.js";
import { addressOf, customerOf } from "../plan/names.js";
import * as wording from "../plan/wording.js";
import { coordinates } from "./navigation.js";

const PHONE_HEADER = /phone|mobile|^tel\b|telefon|t[ée]l[ée]/i;
const PHONE_NUMBER = /^\+?\(?\d[\d ()./-]{4,}\d$/;

/** `linkTo` makes a navigation link's address of "lat,lon". */
export function runSheet(tour, { units, title, linkTo }) {
  const { figures, stops } = tour;
  const facts = [
    units.span(stops[0].departure, stops.at(-1).departure),
    count(stops.filter(({ order }) => order).length, "stop"),
    figures.distance > 0 && units.distance(figures.distance),
    figures.out_of_service && "out of service",
  ];
  const heads = ["No.", "Time", `Stops of ${tour.name}`, "Notes", "Route"];
  return html(
    "article",
    { class: "run-sheet" },
    html(
      "header",
      {},
      html("h2", {}, tour.name),
      html("p", {}, html("b", {}, joined(facts))),
      html("p", { class: "muted" }, joined([title, units.calendar])),
      notes([figures.meta]),
    ),
    html(
      "table",
      {},
      // A printer repeats this row, so each page names its vehicle.
      html("thead", {}, html("tr", {}, heads.map((head) => html("th", { scope: "col" }, head)))),
      html("tbody", {}, stops.map((stop) => row(stop, units, linkTo))),
    ),
  );
}

function row(stop, units, linkTo) {
  const { entry } = stop;
  const place = coordinates(entry.location);
  const link = place && html(
    "a",
    { href: linkTo(place), target: "_blank", rel: "noreferrer", "aria-label": `Navigate to ${wording.stopName(stop)}` },
    "Navigate",
  );
  const [customer, address] = [customerOf(stop), addressOf(stop)];
  const isPause = stop.type === "break" || stop.type === "rest";
  const what = [
    html("b", {}, wording.stopType(stop), stop.order && ` ${stop.order.name}`),
    " ",
    joined(isPause ? [entry.id != null && text(entry.id), units.duration(stop.departure - stop.start)] : [customer, amount(stop.order?.source.amount)]),
  ];
  return html(
    "tr",
    { class: joined([stop.order ? "visit" : "", stop.done && "done"], " ") },
    html("td", { class: "turn" }, stop.order && html("span", {}, stop.done ? "✓" : stop.number)),
    html("td", { class: "when" }, times(stop, units)),
    html("td", { class: "what" }, html("p", {}, what), where(address, entry.location, place)),
    html("td", { class: "notes" }, loading(stop), notes([entry.meta, entry.order_meta], [customer, address]), cautions(stop, entry, units)),
    html("td", { class: "way" }, link),
  );
}

function times(stop, units) {
  const isEarly = units.time(stop.arrival) !== units.time(stop.start);
  return [
    html("b", {}, units.time(stop.start)),
    stop.order && stop.windows.length > 0 && html("small", {}, `Window ${wording.windows(stop, units)}`),
    isEarly && stop.entry.location && html("small", {}, `Arrive ${units.time(stop.arrival)}`),
    stop.done && html("small", {}, "Done"),
  ];
}

function where(address, location, place) {
  if (address || !location) return address && html("p", {}, address);
  const { x, y, node, index } = location;
  const position = place?.replace(",", ", ") ?? (x == null ? `Place ${text(node ?? index)}` : `${x}, ${y}`);
  return html("p", { class: "muted" }, position);
}

/** Orders with one stop go aboard where their trip begins, or come off where it ends. */
function loading({ type, tour, trip }) {
  const handled = (verb, wanted, onTrip) => {
    const stops = tour.stops.filter((stop) => stop.trip === onTrip && stop.type === wanted && stop.order.stops.length === 1);
    return stops.length > 0 && note(`${verb} ${count(stops.length, "order")}`, stops.map(({ order }) => order.name).join(", "));
  };
  return [
    (type === "reload" || type === "end") && handled("Unload", "pickup", type === "end" ? trip : trip - 1),
    (type === "reload" || type === "start") && handled("Load", "delivery", trip),
  ];
}

const note = (name, value) => html("p", {}, html("span", { class: "muted" }, `${name}: `), value);

/** All of the `metas` but what is `shown` already. */
function notes(metas, shown = []) {
  return metas
    .flatMap((meta) => Object.entries(meta ?? {}))
    .filter(([, value]) => value != null && value !== "" && !shown.includes(value))
    .map(([name, value]) => note(name, dialled(name, text(value))));
}

function dialled(name, value) {
  if (!PHONE_HEADER.test(name) || !PHONE_NUMBER.test(value)) return value;
  // In "+49 (0)30", the 0 is for callers at home.
  return html("a", { href: `tel:${value.replace(/^(\+\d+) ?\(0\)/, "$1").replace(/[^+\d]/g, "")}` }, value);
}

function cautions(stop, { location }, units) {
  const sentences = [
    location?.doubt && `Check the address. The link leads to ${location.precision === "street" ? "the street only" : location.matched}.`,
    stop.late > 0 && `Planned ${units.duration(stop.late)} after its window.`,
    ...stop.violations.map((violation) => wording.violation(violation, stop, units)),
  ];
  return sentences.filter(Boolean).map((sentence) => html("p", { class: "caution" }, sentence));
}

const joined = (parts, separator = " · ") => parts.filter(Boolean).join(separator);
