"""The solvers, each called so that the checker can score its plan."""
