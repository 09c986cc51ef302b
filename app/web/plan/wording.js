// Says in a dispatcher's words what the solution says in codes.

import { amount, count, number } from "../common/units.js";

const STOPS = { start: "Start", pickup: "Pickup", delivery: "Delivery", break: "Break", rest: "Rest", reload: "Reload", end: "End" };

// A job is cancelled by Stop, which keeps its plan.
const JOB_STATES = { queued: "Waiting", running: "Searching", succeeded: "Finished", cancelled: "Stopped", failed: "Failed" };

const OBJECTIVES = {
  travel_time: "travel time",
  distance: "distance",
  duration: "time on duty",
  makespan: "makespan",
  cost: "money",
};

const REASONS = {
  skills: "No vehicle has the skills",
  capacity: "Too large to carry",
  time_window: "Cannot be reached in time",
  ride_time: "The ride would be too long",
  limit: "Beyond a vehicle's limits",
  unreachable: "No road leads there",
  no_room: "No room in any tour",
  too_costly: "Costs more than its penalty",
  relation: "Kept out by a related order",
  alternative: "Not needed",
  not_loaded: "No vehicle can still load it",
  address_not_found: "Address not found",
};

const LIMITS = {
  max_duration: "duration",
  max_travel_time: "driving",
  max_distance: "distance",
  max_stops: "stops",
  max_reloads: "reloads",
};

export const isLookingUp = (job) => job?.status === "running" && job.addresses?.done < job.addresses?.total;
export const jobState = (job) => (isLookingUp(job) ? "Looking up addresses" : JOB_STATES[job.status]);
export const stopType = ({ type }) => STOPS[type];
export const objective = (name) => OBJECTIVES[name];
export const costPart = (name) => OBJECTIVES[name] ?? name;
export const reason = (unassigned) => REASONS[unassigned.reason];

export function stopName(stop) {
  return `${stopType(stop)} of ${(stop.order ?? stop.tour).name}`;
}

export const stopInSentence = ({ type, order }) => `the ${type} of ${order.name}`;

export function change({ kind, from, to, by, order }, units) {
  if (kind === "moved") return `From ${from} to ${to}.`;
  if (kind === "added") return `Added to ${to}.`;
  if (kind === "removed") return order ? `No longer served by ${from}.` : `Cancelled, and taken off ${from}.`;
  return `${units.duration(Math.abs(by))} ${by > 0 ? "later" : "earlier"}, on ${to}.`;
}

export const lateness = ({ late }, units) => `Starts ${units.duration(late)} late, as its lateness allows.`;

/** How `late` these stops are, with or without leave, and their least `slack`. Each is "" if there is none. */
export function punctuality(stops, units) {
  const delays = stops.map(({ late, violations }) => (late ?? 0) + (violations.find(({ kind }) => kind === "time_window")?.excess ?? 0)).filter(Boolean);
  const least = stops.reduce((smallest, { slack }) => Math.min(smallest, slack ?? Infinity), Infinity);
  return {
    late: delays.length ? `${count(delays.length, "stop")}, ${units.duration(delays.reduce((a, b) => a + b))}` : "",
    slack: least < Infinity ? units.duration(Math.max(least, 0)) : "",
  };
}

export function violation({ kind, excess }, stop, units) {
  switch (kind) {
    case "time_window":
      return `Starts ${units.duration(excess)} too late.`;
    case "break":
      if (stop.type === "break") return `Starts ${units.duration(excess)} too late.`;
      return `Goes ${units.duration(excess)} too long without a rest.`;
    case "loading":
      return stop.type === "pickup" ? "Comes before the trip's deliveries are done." : "Is not the last that was loaded.";
    case "precedence":
      return "Comes out of turn.";
    case "eligibility":
      return `${stop.tour.name} may not serve it${stop.order.source.skills?.length ? `: it needs ${stop.order.source.skills.join(", ")}` : ""}.`;
    case "relation":
      return "Breaks a relation between orders.";
    case "capacity":
      return `Leaves ${number(excess)} over capacity, with ${amount(stop.load)} aboard.`;
    case "shift":
      return `Finishes ${units.duration(excess)} after the shift ends.`;
    case "ride_time":
      return `The ride is ${units.duration(excess)} too long.`;
    default:
      return overLimit(excess, stop.tour.source, units);
  }
}

/** The excess is a sum over the vehicle's limits, so it has a unit only if there is just one. */
function overLimit(excess, vehicle, units) {
  const limits = Object.keys(LIMITS).filter((limit) => vehicle[limit] != null);
  const sentence = `The tour is over its limit on ${limits.map((limit) => LIMITS[limit]).join(" or ")}`;
  if (limits.length > 1) return `${sentence}.`;
  const size = { max_stops: number(excess), max_reloads: number(excess), max_distance: units.distance(excess) }[limits[0]];
  return `${sentence} by ${size ?? units.duration(excess)}.`;
}

export function windows(stop, units) {
  const describe = ([from, to]) => {
    if (from === -Infinity) return `by ${units.time(to)}`;
    return to === Infinity ? `from ${units.time(from)}` : units.span(from, to);
  };
  return stop.windows.map(describe).join(", ") || "any time";
}
