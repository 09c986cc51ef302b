"""Travel along real streets, from a routing engine: OSRM or Valhalla."""
