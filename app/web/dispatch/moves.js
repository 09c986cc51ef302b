// Moves a stop to another turn or vehicle.

import { keyOf } from "../common/units.js";
import * as wording from "../plan/wording.js";
import { sameOrder, sameStop, sameVehicle } from "./acting.js";
import { bestEntries, likeliestIndex } from "./placing.js";
import { Refusal, rearrange } from "./requests.js";

/** A tour's pickups, deliveries and reloads. */
export const visitsOf = ({ stops }) => stops.filter(({ order, type }) => order || type === "reload");

const isFixed = ({ done, isPinned }) => done || isPinned;
const firstFree = (visits) => visits.findLastIndex(isFixed) + 1;

/** The place just before or after any stop of a tour, with the `index` that `moveStop` takes. */
export function placeBeside(stop, isAfter) {
  const { tour } = stop;
  const ahead = visitsOf({ stops: tour.stops.slice(0, tour.stops.indexOf(stop) + isAfter) });
  const last = ahead.at(-1);
  return { vehicle: tour, index: ahead.length, words: `To ${tour.name}, ${last ? `after ${last.order?.name ?? "the reload"}` : "first"}` };
}

/** `steps` is -1 for one turn earlier, and 1 for one later. */
export function shiftStop(state, shown, steps) {
  const stop = sameStop(state.plan, shown);
  const visits = visitsOf(stop.tour);
  const index = visits.indexOf(stop) + steps;
  if (!visits[index]) throw new Refusal(`${wording.stopName(stop)} is the ${steps < 0 ? "first" : "last"} stop already.`);
  return moveStop(state, stop, stop.tour, steps < 0 ? index : index + 1);
}

/** Gives a stop this number in its own tour. */
export function renumberStop(state, shown, number) {
  const stop = sameStop(state.plan, shown);
  const visits = visitsOf(stop.tour);
  const index = visits.findIndex((each) => each.number === number);
  return moveStop(state, stop, stop.tour, number > stop.number ? index + 1 : index);
}

/** Puts a stop ahead of the one at `index` of the vehicle's visits. In another tour, its order's other stop follows. */
export function moveStop(state, shown, shownVehicle, index) {
  const [stop, vehicle] = [sameStop(state.plan, shown), sameVehicle(state.plan, shownVehicle)];
  const { order } = stop;
  const visits = visitsOf(vehicle);
  if (visits.includes(stop) && [0, 1].includes(index - visits.indexOf(stop))) return null;
  checkMove(vehicle === stop.tour ? [stop] : stopsToServe(order), vehicle);
  if (index < firstFree(visits)) throw new Refusal("Nothing can go ahead of a stop that is pinned or done.");
  const moved = [...visits.slice(0, index), { ...stop, departure: NaN, start: NaN }, ...visits.slice(index)].filter((each) => each !== stop);
  const at = moved.findIndex((each) => each.entry === stop.entry);
  const partner = stopsToServe(order).find((each) => each !== stop);
  if (partner && !moved.includes(partner)) {
    const range = partner.type === "pickup" ? [firstFree(visits), at] : [at + 1, moved.length];
    moved.splice(likeliestIndex(partner, moved, ...range), 0, partner);
  } else if (partner && moved.indexOf(partner) < at !== (partner.type === "pickup")) {
    throw new Refusal(`The pickup of ${order.name} has to come before its delivery.`);
  }
  return apply(state, stop, vehicle, moved.map(({ entry }) => entry));
}

/** Puts an order at its best place in a vehicle's tour. Where every place breaks a rule, it takes a likely one. */
export async function moveOrder(state, shown, shownVehicle) {
  const [order, vehicle] = [sameOrder(state.plan, shown), sameVehicle(state.plan, shownVehicle)];
  const stops = stopsToServe(order);
  checkMove(stops, vehicle);
  const entries = isAboard(order) ? null : await bestEntries(state, order, vehicle);
  if (entries) return apply(state, stops[0], vehicle, entries);
  const visits = visitsOf(vehicle).filter((each) => !stops.includes(each));
  let first = firstFree(visits);
  for (const stop of stops) {
    first = likeliestIndex(stop, visits, first, visits.length) + 1;
    visits.splice(first - 1, 0, { ...stop, departure: NaN, start: NaN });
  }
  return apply(state, stops[0], vehicle, visits.map(({ entry }) => entry));
}

const stopsToServe = ({ stops }) => stops.filter(({ done }) => !done);

export const isAboard = ({ source, key, tour }) =>
  Boolean(source.aboard || (!tour?.isOut && tour?.figures.aboard?.some(({ order }) => keyOf(order) === key)));

function checkMove(stops, vehicle) {
  if (!stops.length || stops[0].done) throw new Refusal("A stop that is done cannot be moved.");
  const { order } = stops[0];
  if (vehicle.isOut) throw new Refusal(`${vehicle.name} has broken down.`);
  if (stops.some(({ isPinned }) => isPinned)) throw new Refusal(`${order.name} is pinned in the tour of ${order.tour.name}. Unpin it first.`);
  if (vehicle === order.tour) return;
  if (isAboard(order)) throw new Refusal(`${order.name} is aboard ${order.tour.name}, and stays with it.`);
  if (order.pinnedTo && order.pinnedTo !== vehicle.name) throw new Refusal(`${order.name} is pinned to ${order.pinnedTo}. Unpin it first.`);
}

async function apply(state, { order, type }, vehicle, entries) {
  const version = await rearrange(state, state.problem, order.key, vehicle, entries);
  const { tours, unassigned } = version.solution;
  const visits = tours.find((tour) => keyOf(tour.vehicle) === vehicle.key)?.stops.filter((stop) => stop.order != null) ?? [];
  const number = visits.findIndex((stop) => keyOf(stop.order) === order.key && stop.type === type) + 1;
  // On a live day the service has the last word.
  if (!number) {
    const cause = unassigned.find((entry) => keyOf(entry.order) === order.key)?.detail ?? "";
    throw new Refusal(`${vehicle.name} cannot take ${order.name} any more. ${cause}`);
  }
  return { ...version, label: `Moved ${order.name} to stop ${number} of ${vehicle.name}` };
}
