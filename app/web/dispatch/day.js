// What happens during the day: time passes, stops are done, and vehicles run late or break down.

import { whereabouts } from "../plan/whereabouts.js";
import * as wording from "../plan/wording.js";
import { sameStop, sameVehicle } from "./acting.js";
import { Refusal, bringUpToDate, nextLive } from "./requests.js";

/** The first call begins the day. */
export function setTime(state, now) {
  const { tours, units } = state.plan;
  const begun = tours.flatMap(({ stops }) => stops.filter(({ done, type }) => done && type !== "end"));
  const latest = begun.reduce((time, { start }) => Math.max(time, start), -Infinity);
  if (now < latest) throw new Refusal(`A stop was done at ${units.time(latest)} already. Use Undo to go back before that.`);
  return update(state, { now }, `Set the time to ${units.time(now)}`);
}

export function markDone(state, shown) {
  const stop = sameStop(state.plan, shown);
  if (stop.done) return null;
  const departure = state.plan.units.write(state.plan.now);
  const done = [...doneStops(stop.tour.stops), { type: stop.type, order: stop.entry.order, departure }];
  return report(state, stop.tour, { done }, `Marked ${wording.stopInSentence(stop)} done`);
}

/** Takes back a stop that only the clock has made done, with those after it. */
export function markNotDone(state, shown) {
  const stop = sameStop(state.plan, shown);
  const done = doneStops(stop.tour.stops.slice(0, stop.tour.stops.indexOf(stop)));
  return report(state, stop.tour, { done }, `Marked ${wording.stopInSentence(stop)} not done`);
}

export function reportLate(state, shown, delay) {
  const { now, units } = state.plan;
  const vehicle = sameVehicle(state.plan, shown);
  const { position, leaves } = whereabouts(vehicle, state.plan);
  const free_from = units.write(Math.max((position ? Math.max(now, leaves) : leaves) + delay, now));
  return report(state, vehicle, { position, free_from }, `Reported ${vehicle.name} ${units.duration(delay)} late`);
}

export function reportBreakdown(state, shown) {
  const vehicle = sameVehicle(state.plan, shown);
  const { position } = whereabouts(vehicle, state.plan);
  return report(state, vehicle, { position, out_of_service: true }, `Reported ${vehicle.name} broken down`);
}

const doneStops = (stops) => stops.filter(({ done, order }) => done && order).map(({ type, entry }) => ({ type, order: entry.order }));

const report = (state, { source }, news, label) => update(state, { report: { vehicle: source.id, ...news } }, label);

async function update(state, news, label) {
  return { ...(await bringUpToDate(state.problem, nextLive(state, news))), label };
}
