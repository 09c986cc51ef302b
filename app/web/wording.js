// Says in a dispatcher's words what the solution says in codes.

import { amount, number } from "./units.js";

const STOPS = { start: "Start", pickup: "Pickup", delivery: "Delivery", break: "Break", end: "End" };

const OBJECTIVES = {
  travel_time: "travel time",
  distance: "distance",
  duration: "time on duty",
  makespan: "makespan",
};

const REASONS = {
  skills: "No vehicle has the skills",
  capacity: "Too large to carry",
  time_window: "Cannot be reached in time",
  ride_time: "The ride would be too long",
  limit: "Beyond a vehicle's limits",
  unreachable: "No road leads there",
  no_room: "No room in any tour",
};

export const stopType = ({ type }) => STOPS[type];
export const objective = (name) => OBJECTIVES[name];
export const reason = (unassigned) => REASONS[unassigned.reason];

export function stopName(stop) {
  return `${stopType(stop)} of ${(stop.order ?? stop.tour).name}`;
}

export function violation({ kind, excess }, stop, units) {
  switch (kind) {
    case "time_window":
    case "break":
      return `Starts ${units.duration(excess)} too late.`;
    case "capacity":
      return `Leaves ${number(excess)} over capacity, with ${amount(stop.load)} aboard.`;
    case "shift":
      return `Finishes ${units.duration(excess)} after the shift ends.`;
    case "ride_time":
      return `The ride is ${units.duration(excess)} too long.`;
    default:
      return `The tour is ${number(excess)} over its vehicle's limits.`;
  }
}

export function windows(stop, units) {
  const describe = ([from, to]) => {
    if (from === -Infinity) return `by ${units.time(to)}`;
    return to === Infinity ? `from ${units.time(from)}` : `${units.time(from)}–${units.time(to)}`;
  };
  return stop.windows.map(describe).join(", ") || "any time";
}
