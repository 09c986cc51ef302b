// Joins a solution to its problem, in the one form that all views draw.
//
// plan:  { problem, solution, units, orders, tours, idle, changes, now, opens, closes, points }
// tour:  { key, name, colour, source, figures, stops, trips, path, report, isOut, isPinned }
// order: { key, name, source, stops, tour, unassigned, isSpare, pinnedTo, change }
// stop:  { type, number, order, tour, trip, source, entry, location, point, windows, arrival, start,
//          departure, done, late, slack, load, violations, isPinned }
//
// `source` is the part of the problem, and `figures` and `entry` are parts of the solution. Times are
// numbers, and a point is [x, y] with y downwards. An `idle` vehicle is a tour with no stops or figures.
// A rest has the type "rest". A spare order is an alternative that was not needed. `now` is null unless
// the day is live, and `changes` unless there are tours to compare with.

import { Units, keyOf, text } from "../common/units.js";
import { findChanges } from "./changes.js";
import { mercator, plane } from "./projection.js";
import { inPlainForm } from "./spellings.js";

// Red is kept for violations. Orange comes late, since unassigned orders are amber.
const PALETTE = ["#2f6fde", "#15936b", "#c24fa0", "#6f4bc9", "#d9730d", "#0e93ad", "#7d8f12", "#9c6b45"];
const GOLDEN_RATIO = 0.618;
const POSSIBLE_ALONE = ["no_room", "relation", "alternative", "not_loaded"];

const plainForms = new WeakMap();

const isSpare = ({ reason }) => reason === "alternative";

/** The unassigned orders that are missed. */
export const leftOut = ({ unassigned }) => unassigned.filter((entry) => !isSpare(entry));

export function buildPlan(sent, solution, earlierTours = sent.live?.tours) {
  if (!plainForms.has(sent)) plainForms.set(sent, inPlainForm(sent));
  const problem = plainForms.get(sent);
  const units = new Units(problem, solution);
  const locations = locationsOf(problem.vehicles, problem.orders);
  const geographic = units.inMetres || locations.some((location) => location?.lat != null);
  const plan = { problem, solution, units, geographic, project: geographic ? mercator : plane, now: units.read(problem.live?.now) };
  plan.orders = new Map(problem.orders.map((source) => [keyOf(source.id), buildOrder(source, plan)]));
  addFleet(plan);
  for (const entry of solution.unassigned) {
    const { stops } = Object.assign(plan.orders.get(keyOf(entry.order)), { unassigned: entry, isSpare: isSpare(entry) });
    for (const stop of stops.filter(({ type, tour }) => entry[type] && !tour)) {
      Object.assign(stop, { location: entry[stop.type], point: plan.project(entry[stop.type]) });
    }
  }
  addPoints(plan);
  addHours(plan);
  plan.changes = earlierTours?.length ? findChanges(plan, earlierTours) : null;
  for (const change of plan.changes ?? []) if (change.order) change.order.change = change;
  return plan;
}

function locationsOf(vehicles, orders = []) {
  return [
    ...vehicles.flatMap(({ start, end, breaks = [], reloads = [] }) => [start, end, ...[...breaks, ...reloads].map(({ location }) => location)]),
    ...orders.flatMap(({ pickup, delivery }) => [pickup?.location, delivery?.location]),
  ];
}

function addFleet(plan) {
  const { vehicles, live } = plan.problem;
  const reports = new Map(live?.reports?.map((report) => [text(report.vehicle), report]));
  const vehicleOf = (source, rank) => {
    const report = reports.get(text(source.id));
    return { key: keyOf(source.id), name: text(source.id), source, colour: colourOf(rank), stops: [], report, isOut: report?.out_of_service };
  };
  const unused = new Map(vehicles.map(vehicleOf).map((vehicle) => [vehicle.key, vehicle]));
  plan.tours = plan.solution.tours.map((figures, position) => {
    // A live day keeps the past of vehicles and orders that the problem no longer has.
    const vehicle = unused.get(keyOf(figures.vehicle)) ?? vehicleOf({ id: figures.vehicle }, vehicles.length + position);
    unused.delete(vehicle.key);
    return buildTour(figures, vehicle, plan);
  });
  plan.idle = [...unused.values()];
}

function addPoints(plan) {
  const pointsWith = (orders) =>
    [
      ...locationsOf(plan.problem.vehicles).map(plan.project),
      ...[...plan.tours, ...orders].flatMap(({ stops }) => stops.map(({ point }) => point)),
    ].filter(Boolean);
  const others = [...plan.orders.values()].filter(({ tour }) => !tour);
  plan.points = pointsWith(others);
  // An order that no vehicle could serve may lie on another continent, and would shrink the tours to a dot.
  const nearPoints = pointsWith(others.filter(({ unassigned }) => POSSIBLE_ALONE.includes(unassigned?.reason)));
  plan.nearPoints = plan.tours.length && nearPoints.length ? nearPoints : plan.points;
}

/** The day `opens` with the first shift or tour, and `closes` with the last. */
function addHours(plan) {
  const shifts = plan.problem.vehicles.flatMap(({ shift }) => readWindows(shift, plan.units).flat());
  const times = [...shifts, ...plan.tours.flatMap(({ stops }) => [stops[0].arrival, stops.at(-1).departure])].filter(Number.isFinite);
  if (!times.length) times.push(plan.units.parseTime("0"));
  [plan.opens, plan.closes] = [Math.min(...times), Math.max(...times)];
}

function buildOrder(source, { units, project }) {
  const order = { key: keyOf(source.id), name: text(source.id), source, pinnedTo: source.vehicle != null && text(source.vehicle) };
  order.stops = ["pickup", "delivery"]
    .filter((type) => source[type])
    .map((type) => ({
      type,
      order,
      source: source[type],
      entry: { type, order: source.id },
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

function buildTour(figures, vehicle, plan) {
  const { units, project } = plan;
  const { source } = vehicle;
  const tour = { ...vehicle, figures, trips: 1, isOut: figures.out_of_service };
  const spelled = ({ type, order }) => `${type.trim().toLowerCase()} ${text(order)}`;
  const locked = new Set(source.locked?.map(spelled));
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
      entry,
      isPinned: Boolean(stop.order) && locked.has(spelled(entry)),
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
  tour.isPinned = tour.stops.every(({ order, isPinned }) => isPinned || !order);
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
