"""One adapter for each peer: `solve(problem, seconds, seed)` gives its `Routes`.

Each imports its peer, so each is imported only in the process that runs it.
"""

PEERS = {"vroom": "VROOM", "pyvrp": "PyVRP", "ortools": "OR-Tools", "commiv": "commiv"}
