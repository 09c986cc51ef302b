// What a column can be read as, in a dispatcher's words. The service says which keys there are.

import { requestJson } from "../common/api.js";

const NAMES = {
  meta: "Note for the driver",
  lat: "Latitude",
  lon: "Longitude",
  coordinates: "Latitude and longitude",
  address: "Address or street",
  city: "Town",
  from: "Earliest time",
  to: "Latest time",
  windows: "Times, such as 9:00–12:00",
  service: "Time at stop",
  type: "Pickup or delivery",
  is_pickup: "Is a pickup",
  is_depot: "Is the depot",
  amount_type: "Unit of the amount",
  capacity_type: "Unit of the capacity",
  penalty: "Cost of leaving it out",
  vehicle_indices: "Vehicles, by their turn",
  count: "How many",
  returns: "Returns to its start",
  profile: "Kind of road use",
  max_stops: "Most stops",
  max_duration: "Longest tour",
  break: "Length of the break",
  break_from: "Break, earliest",
  break_to: "Break, latest",
};
const OF_SHEET = {
  orders: { id: "Order number", skills: "Skills needed" },
  vehicles: { id: "Name", from: "Shift starts", to: "Shift ends", windows: "Shift, such as 8:00–17:00", meta: "Note" },
};
const PREFIX = /^(pickup|start|end)_/;
const PLACE = /^(lat|lon|coordinates|address|house_number|postcode|city|state|country)$/;
const TIME = /^(from|to|windows|service)(_\d)?$/;

export const DURATION_UNITS = ["min", "s", "h"];
export const isDuration = (key) => /^(pickup_)?service$|^(break|max_duration)$/.test(key);
export const isAmount = (key) => /^(pickup_)?amount$|^capacity$/.test(key);

let known;

/** { orders, vehicles }: each sheet's keys. */
export async function readKeys() {
  const choices = (known ??= (await requestJson("openapi.json")).components.schemas.Column.properties.key.anyOf);
  const titled = (wanted) => choices.find(({ title }) => title === wanted).enum;
  return { orders: titled("OrderKey"), vehicles: titled("VehicleKey") };
}

export function nameOf(sheet, key) {
  const [, prefix] = key.match(PREFIX) ?? [];
  const [, plain, turn] = key.replace(PREFIX, "").match(/^(.*?)(?:_(\d))?$/);
  const name = OF_SHEET[sheet][plain] ?? NAMES[plain] ?? capitalised(plain.replaceAll("_", " "));
  return (prefix ? `${capitalised(prefix)}: ${name.toLowerCase()}` : name) + (turn ? `, window ${turn}` : "");
}

/** The service speaks of keys and of mapping headers to them; the page has names and lists. */
export function reworded(sentence, sheet = "orders") {
  return sentence
    .replace(/, as 'Header=\w+'/, "")
    .replace(/kept in `meta`/, "kept as a note")
    .replace(/ as `(date|timezone)`/, "")
    .replace(/\b([Mm])ap(?:ped)?\b(?=( it| one| one of them)? to )/g, (_, first) => (first === "M" ? "Set" : "set"))
    .replace(/`([a-z]\w*)`/g, (_, key) => `“${nameOf(sheet, key)}”`);
}

export function groupOf(sheet, key) {
  const [, prefix] = key.match(PREFIX) ?? [];
  if (prefix) return capitalised(prefix);
  if (sheet === "vehicles") return "Vehicle";
  return PLACE.test(key) ? "Where" : TIME.test(key) ? "When" : "Order";
}

const capitalised = (words) => words[0].toUpperCase() + words.slice(1);
