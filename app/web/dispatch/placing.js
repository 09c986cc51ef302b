// Chooses the turn of a stop for which the dispatcher has named only the vehicle.

import { keyOf } from "../common/units.js";
import { gap } from "../map/viewport.js";
import { reducedTo, withParts } from "./problems.js";
import { askQuotes } from "./requests.js";

/** The tour's entries with the order at its cheapest place that breaks no rule, or null if it has none. */
export async function bestEntries(state, order, vehicle) {
  const { problem, solution, plan } = state;
  // The answer comes sooner without the other tours. After a breakdown they tell where its orders are.
  const needsAll = plan.tours.some(({ isOut }) => isOut);
  const orderKeys = new Set(needsAll ? plan.orders.keys() : [order.key, ...vehicle.stops.map((stop) => stop.order?.key)]);
  const vehicleKeys = new Set((needsAll ? plan.tours : [vehicle]).map(({ key }) => key));
  const bound = { ...problem, orders: withParts(problem.orders, order.key, { vehicle: vehicle.source.id }) };
  const tours = solution.tours
    .filter((tour) => vehicleKeys.has(keyOf(tour.vehicle)))
    .map((tour) => ({ ...tour, stops: tour.stops.filter((stop) => keyOf(stop.order) !== order.key) }))
    .filter(({ stops }) => stops.some((stop) => stop.order != null || stop.done));
  const [quote] = await askQuotes(state, reducedTo(bound, orderKeys, vehicleKeys), order.source, { tours });
  return quote.tour?.stops ?? null;
}

/** The index in `visits`, from `first` to `last`, where `stop` suits its windows best, and then adds the least way. */
export function likeliestIndex(stop, visits, first, last) {
  const [opens, closes] = [stop.windows[0]?.[0] ?? -Infinity, stop.windows.at(-1)?.[1] ?? Infinity];
  const way = (from, to) => (from?.point && to?.point ? gap(from.point, to.point) : 0);
  const candidates = Array.from({ length: last - first + 1 }, (_, k) => {
    const [previous, next] = [visits[first + k - 1], visits[first + k]];
    const tooLate = previous?.departure - closes || 0;
    const tooEarly = opens - (next?.start + (next?.slack ?? Infinity)) || 0;
    const detour = way(previous, stop) + way(stop, next) - way(previous, next);
    return { index: first + k, misfit: Math.max(tooLate, tooEarly, 0), detour };
  });
  return candidates.sort((a, b) => a.misfit - b.misfit || a.detour - b.detour)[0].index;
}
