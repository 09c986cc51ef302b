"""From a checked problem to the solver, and from its tours to a solution."""
