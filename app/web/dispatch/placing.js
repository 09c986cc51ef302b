// Chooses the turn of a stop for which the dispatcher has named only the vehicle.

import { keyOf } from "../common/units.js";
import { gap } from "../map/viewport.js";
import { askQuotes, withParts } from "./requests.js";

/** The tour's entries with the order at its cheapest place that breaks no rule, or null if it has none. */
export async function bestEntries(state, order, vehicle) {
  const { problem, solution } = state;
  const orders = withParts(problem.orders, order.key, { vehicle: vehicle.source.id });
  const tours = solution.tours
    .map((tour) => ({ ...tour, stops: tour.stops.filter((stop) => keyOf(stop.order) !== order.key) }))
    .filter(({ stops }) => stops.some((stop) => stop.order != null || stop.done));
  const part = problem.live ? { problem: { ...problem, orders }, tours } : alone(vehicle, order, { ...problem, orders }, tours);
  const [quote] = await askQuotes(state, part.problem, order.source, { tours: part.tours });
  return quote.tour?.stops ?? null;
}

/** Before the day begins the other tours play no part, and the answer comes sooner without them. */
function alone(vehicle, order, problem, tours) {
  const keys = new Set([order.key, ...vehicle.stops.map((stop) => stop.order?.key)]);
  return {
    problem: {
      ...problem,
      relations: null,
      orders: problem.orders.filter(({ id }) => keys.has(keyOf(id))),
      vehicles: problem.vehicles.map((each) => (keyOf(each.id) === vehicle.key ? each : { ...each, locked: null })),
    },
    tours: tours.filter((tour) => keyOf(tour.vehicle) === vehicle.key),
  };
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
