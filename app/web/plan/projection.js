// From a location to a point [x, y] with y downwards, and back.

const MERCATOR_LIMIT = 85.05;

export function plane(location) {
  return location?.x == null ? null : [Number(location.x), -location.y];
}

/** Web Mercator, with the world as the unit square, which is how map tiles are cut. */
export function mercator(location) {
  if (location?.lat == null) return null;
  const latitude = (Math.min(Math.max(location.lat, -MERCATOR_LIMIT), MERCATOR_LIMIT) * Math.PI) / 180;
  return [location.lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan(latitude)) / (2 * Math.PI)];
}

/** The coordinates of a point, as a person would type them: latitude or x first. */
export function coordinatesOf([x, y], isGeographic) {
  const pair = isGeographic ? [(Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI, (x - 0.5) * 360] : [x, -y];
  return pair.map((value) => Number(value.toFixed(isGeographic ? 5 : 2))).join(", ");
}
