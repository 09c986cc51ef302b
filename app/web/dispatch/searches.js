// Searches on from the plan on show, as a new job.

import { keyOf, text } from "../common/units.js";
import { search } from "../jobs.js";
import { withOrder } from "./orders.js";
import { bare, sequencesOf } from "./problems.js";
import { nextLive } from "./requests.js";

/** `keep` is that of a live day. */
export function improve(state, keep) {
  return searchOn(state, state.problem, state.problem.live ? "Planned again" : "Improved the plan", keep);
}

export function planWithOrder(state, order) {
  return searchOn(state, withOrder(state.problem, order), `Planned again with ${text(order.id)}`);
}

export function planWithAnotherVehicle(state, like) {
  const { vehicles } = state.problem;
  const { locked, meta, ...source } = vehicles.find(({ id }) => keyOf(id) === like.key);
  const id = unusedId(vehicles, "extra");
  return searchOn(state, { ...state.problem, vehicles: [...vehicles, { ...source, id }] }, `Added ${id}, a vehicle like ${like.name}`);
}

export function unusedId(items, stem) {
  const taken = new Set(items.map(({ id }) => text(id)));
  let number = 1;
  while (taken.has(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}

export function searchOn(state, problem, label, keep = problem.live?.keep) {
  const start = problem.live ? { live: { ...nextLive(state), keep } } : { initial_tours: sequencesOf(state.solution.tours) };
  return search({ ...bare(problem), ...start }, label);
}
