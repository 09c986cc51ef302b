// How a plan differs from the tours before it.

import { keyOf, text } from "../common/units.js";

const MINUTE = 60;
const ROUNDING = 1e-3;

/**
 * A list of { kind, name, order, from, to, by }. `kind` is "moved", "added", "removed" or "retimed".
 * `from` and `to` name vehicles, and `by` is how much later the order's last stop starts.
 * An order that the problem no longer has is only a `name`.
 */
export function findChanges({ orders, solution, units }, earlierTours) {
  const [earlier, later] = [earlierTours, solution.tours].map(lastStops);
  const least = units.inSeconds ? MINUTE : ROUNDING;
  return [...new Set([...later.keys(), ...earlier.keys()])].flatMap((key) => {
    const [old, fresh] = [earlier.get(key), later.get(key)];
    const change = { name: text((old ?? fresh).stop.order), order: orders.get(key), from: old?.vehicle, to: fresh?.vehicle };
    if (!old || !fresh) return { ...change, kind: fresh ? "added" : "removed" };
    if (old.vehicle !== fresh.vehicle) return { ...change, kind: "moved" };
    const by = fresh.stop.done ? 0 : units.read(fresh.stop.start) - units.read(old.stop.start);
    return Math.abs(by) >= least ? { ...change, kind: "retimed", by } : [];
  });
}

/** By order. What a broken-down vehicle has aboard is no longer its to finish. */
function lastStops(tours) {
  const found = new Map();
  for (const { vehicle, stops, aboard = [], out_of_service } of tours) {
    const stranded = new Set(out_of_service ? aboard.map(({ order }) => keyOf(order)) : []);
    for (const stop of stops) {
      const key = stop.order != null && keyOf(stop.order);
      if (key && !stranded.has(key)) found.set(key, { vehicle: text(vehicle), stop });
    }
  }
  return found;
}
