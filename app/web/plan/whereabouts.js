// Where a vehicle is on a live day.

/**
 * Where the plan has a vehicle now. It `leaves` or has left its last place, at `point`, at that time.
 * On the road it has a `position` on the straight line to the next, unless travel comes from a table.
 */
export function whereabouts({ stops, figures, source }, { now, units, project, solution }) {
  const standing = (figures?.positions ?? []).map((each) => ({ ...each, arrival: units.read(each.arrival), departure: units.read(each.departure) }));
  const places = [...stops.filter(({ location }) => location), ...standing].sort((a, b) => a.arrival - b.arrival);
  if (!places.length) return { leaves: Math.max(now, units.read(source.shift[0]?.[0]) ?? now) };
  const reached = Math.max(places.findLastIndex(({ arrival }) => arrival <= now), 0);
  const [last, next] = [places[reached], places[reached + 1]];
  // A break has no place of its own, but holds the vehicle as a stop does.
  const busyUntil = Math.max(last.departure, stops.findLast(({ done }) => done)?.departure ?? -Infinity);
  const atLast = { leaves: next ? busyUntil : Math.max(busyUntil, now), point: project(last.location) };
  if (!next || now <= last.departure || ["matrix", "network"].includes(solution.travel_source)) return atLast;
  const share = (now - last.departure) / (next.arrival - last.departure);
  const between = (axis) => [axis, last.location[axis] + share * (next.location[axis] - last.location[axis])];
  const position = Object.fromEntries((last.location.lat == null ? ["x", "y"] : ["lat", "lon"]).map(between));
  return { ...atLast, position, point: project(position) };
}
