// Changed copies of a problem, and tours as a request gives them.

import { keyOf } from "../common/units.js";

/** The problem, without what belonged to the request that it came in. */
export function bare({ initial_tours, webhook, live, ...problem }) {
  return problem;
}

/** `list`, with `parts` set in the order or vehicle that has this key. */
export const withParts = (list, key, parts) => list.map((item) => (keyOf(item.id) === key ? { ...item, ...parts } : item));

/** A solution's stop as a request names it. */
const named = ({ type, order, reload, rest }) => ({ type, order, reload, rest });

export const sequencesOf = (tours) => tours.map(({ vehicle, stops }) => ({ vehicle, stops: stops.map(named) }));

/** Those of a tour's `entries` that a vehicle's `locked` can name. */
export function lockable(entries, problem) {
  const orders = new Map(problem.orders.map((order) => [keyOf(order.id), order]));
  return entries.filter(({ type, order, reload }) => reload != null || orders.get(keyOf(order))?.[type]).map(named);
}

/** The problem with only the orders that have these keys, and the locks of only these vehicles. */
export function reducedTo(problem, orderKeys, vehicleKeys) {
  return {
    ...problem,
    relations: null,
    orders: problem.orders.filter(({ id }) => orderKeys.has(keyOf(id))),
    vehicles: problem.vehicles.map((each) => (vehicleKeys.has(keyOf(each.id)) ? each : { ...each, locked: null })),
  };
}
