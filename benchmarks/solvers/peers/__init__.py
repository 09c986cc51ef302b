"""One adapter for each peer: `solve(problem, seconds, seed)` gives its `Routes`.

One that must be tuned to the problem has `prepare` instead, which gives the search to be timed.
Each imports its peer, so each is imported only in the process that runs it.
"""

PEERS = {"vroom": "VROOM", "pyvrp": "PyVRP", "ortools": "OR-Tools", "commiv": "commiv"}
