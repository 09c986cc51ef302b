// Pins are the problem's own keys: an order's `vehicle`, and a vehicle's `locked`.

import { sameOrder, sameStop, sameVehicle } from "./acting.js";
import { visitsOf } from "./moves.js";
import { lockable, withParts } from "./problems.js";
import { Refusal } from "./requests.js";

/** Keeps an order on its vehicle, or frees it. */
export function toggleOrderPin({ problem, plan }, shown) {
  const { key, name, tour, pinnedTo, source } = sameOrder(plan, shown);
  if (source.aboard) throw new Refusal(`${name} is aboard ${pinnedTo}, and stays with it.`);
  const orders = withParts(problem.orders, key, { vehicle: pinnedTo ? undefined : tour.source.id });
  return { problem: { ...problem, orders }, label: pinnedTo ? `Unpinned ${name}` : `Pinned ${name} to ${tour.name}` };
}

/** Fixes a tour up to this stop, or frees it from this stop on. */
export function toggleStopPin(state, shown) {
  const stop = sameStop(state.plan, shown);
  const { tour, number, isPinned } = stop;
  const visits = visitsOf(tour).slice(0, visitsOf(tour).indexOf(stop) + (isPinned ? 0 : 1));
  return lock(state, tour, visits, isPinned ? `Unpinned ${tour.name} from stop ${number} on` : `Pinned ${tour.name} up to stop ${number}`);
}

export function toggleTourPin(state, shown) {
  const tour = sameVehicle(state.plan, shown);
  return lock(state, tour, tour.isPinned ? [] : visitsOf(tour), `${tour.isPinned ? "Unpinned" : "Pinned"} the tour of ${tour.name}`);
}

function lock({ problem }, tour, visits, label) {
  const locked = lockable(visits.map(({ entry }) => entry), problem);
  return { problem: { ...problem, vehicles: withParts(problem.vehicles, tour.key, { locked }) }, label };
}
