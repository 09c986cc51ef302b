"""The solvers, each called so that the checker can score its plan."""

from benchmarks.solvers.peers import PEERS

OURS, BASELINE = "tourwright", "baseline"
VERSIONS = {OURS: "Tourwright", BASELINE: "Baseline"}
SOLVERS = VERSIONS | PEERS
