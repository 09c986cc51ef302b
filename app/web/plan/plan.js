// Joins a solution to its problem, in the one form that all views draw.
//
// tour:  { key, name, colour, source, figures, stops, trips, path }
// order: { key, name, source, stops, tour, unassigned, isSpare }
// stop:  { type, number, order, tour, trip, source, location, point, windows, arrival, start, departure, done, late, slack, load, violations }
//
// `source` is the part of the problem, times are numbers, and a point is [x, y] with y downwards.
// A rest has the type "rest". A spare order is an alternative that was not needed.

import { Units, text } from "../common/units.js";

// Red is kept for violations. Orange comes late, since unassigned orders are amber.
const PALETTE = ["#2f6fde", "#15936b", "#c24fa0", "#6f4bc9", "#d9730d", "#0e93ad", "#7d8f12", "#9c6b45"];
const GOLDEN_RATIO = 0.618;
const MERCATOR_LIMIT = 85.05;
const POSSIBLE_ALONE = ["no_room", "relation", "alternative", "not_loaded"];

// 7 and "7" are different ids with the same name.
export const keyOf = JSON.stringify;

const isSpare = ({ reason }) => reason === "alternative";

/** The unassigned orders that are missed. */
export const leftOut = ({ unassigned }) => unassigned.filter((entry) => !isSpare(entry));

export function buildPlan(problem, solution) {
  const units = new Units(problem, solution);
  const locationsWith = (orders) => [
    ...problem.vehicles.flatMap(({ start, end, breaks = [], reloads = [] }) => [
      start,
      end,
      ...[...breaks, ...reloads].map(({ location }) => location),
    ]),
    ...orders.flatMap(({ pickup, delivery }) => [pickup?.location, delivery?.location]),
  ];
  const locations = locationsWith(problem.orders);
  const geographic = locations.some((location) => location?.lat != null);
  const plan = { solution, units, geographic, project: geographic ? mercator : plane };
  plan.points = locations.map(plan.project).filter(Boolean);
  plan.orders = new Map(problem.orders.map((source) => [keyOf(source.id), buildOrder(source, plan)]));
  const ranks = new Map(problem.vehicles.map(({ id }, rank) => [keyOf(id), rank]));
  plan.tours = solution.tours.map((figures, position) => {
    // A live day keeps the past of vehicles and orders that the problem no longer has.
    const rank = ranks.get(keyOf(figures.vehicle)) ?? ranks.size + position;
    return buildTour(figures, problem.vehicles[rank] ?? { id: figures.vehicle }, colourOf(rank), plan);
  });
  for (const entry of solution.unassigned) {
    Object.assign(plan.orders.get(keyOf(entry.order)), { unassigned: entry, isSpare: isSpare(entry) });
  }
  // An order that no vehicle could serve may lie on another continent, and would shrink the tours to a dot.
  const possible = [...plan.orders.values()].filter(({ unassigned }) => !unassigned || POSSIBLE_ALONE.includes(unassigned.reason));
  const nearPoints = locationsWith(possible.map(({ source }) => source)).map(plan.project).filter(Boolean);
  plan.nearPoints = plan.tours.length && nearPoints.length ? nearPoints : plan.points;
  return plan;
}

function buildOrder(source, { units, project }) {
  const order = { key: keyOf(source.id), name: text(source.id), source };
  order.stops = ["pickup", "delivery"]
    .filter((type) => source[type])
    .map((type) => ({
      type,
      order,
      source: source[type],
      point: project(source[type].location),
      windows: readWindows(source[type].time_windows, units),
      violations: [],
    }));
  return order;
}

/** A breakdown adds a pickup where the vehicle stands. */
function visitOf({ order: id, type, location }, plan) {
  if (!plan.orders.has(keyOf(id))) plan.orders.set(keyOf(id), buildOrder({ id }, plan));
  const order = plan.orders.get(keyOf(id));
  let stop = order.stops.find((each) => each.type === type && !each.tour);
  if (!stop) {
    stop = { type, order, source: {}, windows: [] };
    order.stops.splice(type === "pickup" && order.stops.at(-1)?.type === "delivery" ? -1 : Infinity, 0, stop);
  }
  return Object.assign(stop, { point: plan.project(location) ?? stop.point });
}

function buildTour(figures, source, colour, plan) {
  const { units, project } = plan;
  const tour = { key: keyOf(source.id), name: text(source.id), source, colour, figures, trips: 1 };
  let visits = 0;
  tour.stops = figures.stops.map((entry) => {
    const stop = entry.order != null ? visitOf(entry, plan) : {
      type: entry.rest ? "rest" : entry.type,
      point: project(entry.location),
      windows: readWindows(windowsOf(entry, source, figures, units), units),
    };
    if (entry.type === "reload") tour.trips++;
    if (stop.order) stop.number = ++visits;
    if (stop.order && !(figures.out_of_service && stop.order.tour)) stop.order.tour = tour;
    const arrival = units.read(entry.arrival ?? entry.departure);
    return Object.assign(stop, {
      tour,
      location: entry.location,
      trip: tour.trips,
      arrival,
      start: units.read(entry.start) ?? arrival,
      departure: units.read(entry.departure) ?? arrival,
      done: entry.done,
      late: entry.late,
      slack: entry.slack,
      load: entry.load,
      violations: entry.violations,
    });
  });
  const streets = figures.geometry?.coordinates.map(([lon, lat]) => mercator({ lat, lon }));
  tour.path = streets ?? tour.stops.map(({ point }) => point).filter(Boolean);
  return tour;
}

/** Of a stop that belongs to no order. */
function windowsOf(entry, vehicle, figures, units) {
  if (entry.type === "reload") return vehicle.reloads?.[entry.reload]?.time_windows;
  if (entry.type !== "break") return vehicle.shift;
  return entry.rest ? [] : findBreak(vehicle, figures, entry, units)?.time_windows;
}

/** Breaks without ids are told apart by their turn in the tour among those that it has to take. */
function findBreak({ breaks = [] }, { stops }, entry, units) {
  const isAlike = ({ id }) => keyOf(id ?? null) === keyOf(entry.id ?? null);
  const taken = stops.filter((stop) => stop.type === "break" && !stop.rest && isAlike(stop));
  const [first, last] = [stops[0], stops.at(-1)];
  const [departure, finish] = [first.arrival ?? first.departure, last.departure ?? last.arrival].map((time) => units.read(time));
  const isSpanned = (windows) => windows.some(([from]) => departure < from) && windows.every(([, to]) => to < finish);
  const alike = breaks.filter(isAlike);
  const due = alike.filter(({ if_spanned, time_windows }) => !if_spanned || isSpanned(readWindows(time_windows, units)));
  return (alike.length === taken.length ? alike : due)[taken.indexOf(entry)];
}

/** Windows as [from, to] pairs of numbers, infinite where an end is open. */
function readWindows(windows = [], units) {
  return windows.map(([from, to]) => [units.read(from) ?? -Infinity, units.read(to) ?? Infinity]);
}

function colourOf(rank) {
  return PALETTE[rank] ?? `oklch(${rank % 2 ? 0.54 : 0.63} 0.14 ${60 + 280 * ((rank * GOLDEN_RATIO) % 1)})`;
}

function plane(location) {
  return location?.x == null ? null : [Number(location.x), -location.y];
}

/** Web Mercator, with the world as the unit square, which is how map tiles are cut. */
function mercator(location) {
  if (location?.lat == null) return null;
  const latitude = (Math.min(Math.max(location.lat, -MERCATOR_LIMIT), MERCATOR_LIMIT) * Math.PI) / 180;
  return [location.lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan(latitude)) / (2 * Math.PI)];
}
