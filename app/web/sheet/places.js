// Places as people type them, and the addresses that the dispatcher has corrected.

import { recall, remember } from "../common/remembered.js";

const DEGREES = String.raw`([+-]?\d{1,3}(?:\.\d+)?)`;
const COORDINATES = new RegExp(String.raw`^\(?${DEGREES}\s*[,;\s]\s*${DEGREES}\)?$`);
const WITH_DECIMAL_COMMAS = /^([+-]?\d{1,3}),(\d+)\s*[,;]?\s+([+-]?\d{1,3}),(\d+)$/;
const MOST_CORRECTIONS = 2000;

export const PLACE_HINT = "An address, or coordinates such as 52.52, 13.405";

/** { lat, lon } or { address }. */
export function readPlace(typed) {
  const [, lat, lon] = typed.trim().replace(WITH_DECIMAL_COMMAS, "$1.$2 $3.$4").match(COORDINATES) ?? [];
  return lat ? { lat: Number(lat), lon: Number(lon) } : { address: typed.trim() };
}

/** A map from an address as a sheet has it to its location. */
export function recallCorrections() {
  return new Map(Object.entries(recall("addresses") ?? {}));
}

export function rememberCorrections(corrections) {
  // A correction may itself have been corrected.
  const earlier = [...recallCorrections()].map(([address, location]) => [address, corrected(location, corrections)]);
  remember("addresses", Object.fromEntries([...earlier, ...corrections].slice(-MOST_CORRECTIONS)));
}

export function forgetCorrections(addresses) {
  remember("addresses", Object.fromEntries([...recallCorrections()].filter(([address]) => !addresses.includes(address))));
}

/** The addresses in a problem that are to be looked up. */
export function bareAddresses(problem) {
  const found = new Set();
  withLocations(problem, (location) => isBare(location) && found.add(location.address));
  return [...found];
}

export const withCorrections = (problem, corrections) => withLocations(problem, (location) => corrected(location, corrections));

const corrected = (location, corrections) => (isBare(location) && corrections.get(location.address)) || location;

const isBare = (location) => location?.address != null && (location.lat ?? location.latitude ?? location.x ?? location.index ?? location.node) == null;

/** A copy of the problem in which `change` has replaced each location. */
function withLocations(problem, change) {
  const stop = (given) => given && { ...given, location: change(given.location) };
  return {
    ...problem,
    orders: problem.orders.map((order) => ({ ...order, pickup: stop(order.pickup), delivery: stop(order.delivery) })),
    vehicles: problem.vehicles.map((vehicle) => ({
      ...vehicle,
      start: change(vehicle.start),
      end: change(vehicle.end),
      breaks: vehicle.breaks?.map(stop),
      reloads: vehicle.reloads?.map(stop),
    })),
  };
}
