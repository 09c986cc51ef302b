// Works out a plan in which some tours have changed. Where no tour's figures depend on another's,
// only those tours are sent, which in a large fleet is several times quicker.

import { post } from "../common/api.js";
import { keyOf } from "../common/units.js";
import { bare, reducedTo, sequencesOf } from "./problems.js";

// Of the plan's orders. The changed tours are sent twice, so above this the whole is quicker.
const LARGEST_SHARE = 1 / 3;

/** The solution of `problem` in which `changed`, a list of { vehicle, stops }, replaces those vehicles' tours. */
export async function evaluateChange(state, problem, changed) {
  const keys = new Set(changed.map(({ vehicle }) => keyOf(vehicle)));
  const { replaced = [], kept = [] } = Object.groupBy(state.solution.tours, ({ vehicle }) => (keys.has(keyOf(vehicle)) ? "replaced" : "kept"));
  if (problem === state.problem && isSeparable(state, replaced, changed)) {
    const part = reducedTo(problem, ordersIn(replaced), keys);
    const before = await evaluate(part, replaced);
    // Nothing that was left out matters, if the rest gives the very tours on show.
    if (JSON.stringify(before.tours) === JSON.stringify(replaced)) return merged(state, kept, before, await evaluate(part, changed));
  }
  return evaluate(problem, [...kept, ...changed]);
}

const evaluate = (problem, tours) => post("v1/evaluate", { ...bare(problem), tours: sequencesOf(tours) });

const ordersIn = (tours) => new Set(tours.flatMap(({ stops }) => stops.filter(({ order }) => order != null).map(({ order }) => keyOf(order))));

function isSeparable({ plan: { problem, solution, units, orders } }, replaced, changed) {
  const isShared = problem.relations?.length || problem.balance || solution.objective === "makespan";
  // A table of travel times outweighs the orders, and a shift with no start takes it from all of them.
  const needsWhole = !solution.costs || ["matrix", "network"].includes(solution.travel_source);
  const hasOpenShift = units.calendar && problem.vehicles.some(({ shift }) => shift[0]?.[0] == null);
  const size = ordersIn(replaced).size;
  return !isShared && !needsWhole && !hasOpenShift && size === ordersIn(changed).size && size <= LARGEST_SHARE * orders.size;
}

function merged({ problem, solution }, kept, before, after) {
  const shifted = (key) =>
    Object.fromEntries(Object.entries(solution[key]).map(([part, sum]) => [part, tidy(sum - (before[key][part] ?? 0) + (after[key][part] ?? 0))]));
  const ranks = new Map(problem.vehicles.map(({ id }, rank) => [keyOf(id), rank]));
  const violations = shifted("violations");
  return {
    ...solution,
    cost: tidy(solution.cost - before.cost + after.cost),
    costs: shifted("costs"),
    violations,
    feasible: violations.total === 0,
    proven_optimal: false,
    tours: [...kept, ...after.tours].sort((a, b) => ranks.get(keyOf(a.vehicle)) - ranks.get(keyOf(b.vehicle))),
    search: null,
  };
}

/** As the service rounds. What rounding leaves of a part that is no longer paid may be below 0. */
const tidy = (value) => Math.max(Number(value.toFixed(6)), 0);
