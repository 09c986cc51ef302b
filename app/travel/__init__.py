"""From locations to matrices: straight lines, given matrices, networks and streets."""
