"""The solvers, each called so that the checker can score its plan."""

OURS, BASELINE = "tourwright", "baseline"
VERSIONS = {OURS: "Tourwright", BASELINE: "Baseline"}
