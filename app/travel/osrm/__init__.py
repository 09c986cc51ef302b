"""Travel along real streets, from OSRM servers."""
