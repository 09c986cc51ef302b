// Asks the service what a changed plan comes to. Before the day begins that is an evaluation.
// A live day cannot be evaluated, so it is solved with every sequence kept.

import { post } from "../common/api.js";
import { keyOf } from "../common/units.js";
import { evaluateChange } from "./evaluation.js";
import { bare, lockable, withParts } from "./problems.js";

/** A change that cannot be made, with the reason in a dispatcher's words. */
export class Refusal extends Error {}

/** The `live` that goes on from the plan on show. A report replaces what still holds of that vehicle's last. */
export function nextLive({ problem, solution, plan }, { now = plan.now, report } = {}) {
  const standing = [...plan.tours, ...plan.idle].map((vehicle) => {
    const { free_from, out_of_service, position } = vehicle.report ?? {};
    const holds = {
      ...(plan.units.read(free_from) > now && { free_from }),
      // Only a tour keeps these by itself.
      ...(!vehicle.figures && position && { position }),
      ...(!vehicle.figures && out_of_service && { out_of_service }),
      ...(keyOf(report?.vehicle) === vehicle.key && report),
    };
    return Object.keys(holds).length ? { vehicle: vehicle.source.id, ...holds } : [];
  });
  return { ...problem.live, now: plan.units.write(now), tours: solution.tours, reports: standing.flat() };
}

/** The version in which the day has come as far as `live` says. `vehicles` holds for this request alone. */
export async function bringUpToDate(problem, live, vehicles = problem.vehicles) {
  const options = { seed: 1, max_iterations: 1, geometry: problem.options?.geometry };
  const request = { ...bare(problem), vehicles, options, live: { ...live, keep: "sequence", change_cost: 0 } };
  return { problem: { ...bare(problem), live }, solution: await post("v1/solve", request) };
}

/**
 * The version in which the order with `orderKey` has left its tour, and `vehicle`, if given,
 * makes the stops `entries`.
 */
export async function rearrange(state, problem, orderKey, vehicle, entries) {
  if (problem.live) {
    const vehicles = vehicle && withParts(problem.vehicles, vehicle.key, { locked: lockable(entries, problem) });
    return bringUpToDate(problem, nextLive(state), vehicles);
  }
  const isOfOrder = ({ order }) => keyOf(order) === orderKey;
  const tours = state.solution.tours
    .filter((tour) => keyOf(tour.vehicle) !== vehicle?.key && tour.stops.some(isOfOrder))
    .map((tour) => changed(tour.vehicle, tour.stops.filter((stop) => !isOfOrder(stop))));
  if (vehicle) tours.push(changed(vehicle.source.id, entries));
  return { problem, solution: await evaluateChange(state, problem, tours) };
}

/** Breaks are left out, to be placed afresh, and so is a reload that no longer leads to a stop. */
function changed(vehicle, entries) {
  const visits = entries.filter(({ order, type }) => order != null || type === "reload");
  return { vehicle, stops: visits.filter(({ type }, k) => type !== "reload" || visits[k + 1]?.order != null) };
}

/** The service's quotes for an order of `problem` that is in none of the `tours`. */
export async function askQuotes(state, problem, order, { slots, tours = state.solution.tours }) {
  const live = { ...nextLive(state, { now: state.plan.now ?? state.plan.opens }), tours };
  const { quotes } = await post("v1/quotes", { ...bare(problem), live, quote: { order: order.id, slots } });
  return quotes;
}
