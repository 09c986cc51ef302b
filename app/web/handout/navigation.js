// Links that lead a driver to a stop. They hold its coordinates, and nothing that a user wrote.

export const NAVIGATORS = {
  "Google Maps": (place) => `https://www.google.com/maps/dir/?api=1&destination=${place}`,
  "Apple Maps": (place) => `https://maps.apple.com/?daddr=${place}`,
  Waze: (place) => `https://waze.com/ul?ll=${place}&navigate=yes`,
};

/** "lat,lon" to a tenth of a metre, or null for a location that is not on the globe. */
export function coordinates(location) {
  return location?.lat == null ? null : [location.lat, location.lon].map((degrees) => Number(Number(degrees).toFixed(6))).join(",");
}
