"""Ranks /vroom's answers against VROOM's, and names the requests lost."""

import argparse
import json
from pathlib import Path

from benchmarks.reporting.tables import table
from benchmarks.vroom.matches import MOST_ORDERS, play_all, summary


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.vroom", description=__doc__)
    parser.add_argument("--requests", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--most-orders", type=int, default=MOST_ORDERS, help="jobs and shipments")
    parser.add_argument("--losses", type=Path, metavar="FOLDER", help="save the requests we lose")
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed + given.requests)
    matches = play_all(seeds, given.most_orders)

    header, *lines = summary(matches)
    print(table(header, lines))
    for match in (match for match in matches if match.is_lost):
        ours = tuple(match.ours) if match.ours else "invalid"
        print(f"Seed {match.seed}: {ours}, VROOM {tuple(match.theirs)}")
        if given.losses:
            given.losses.mkdir(parents=True, exist_ok=True)
            (given.losses / f"{match.seed}.json").write_text(json.dumps(match.request))


if __name__ == "__main__":
    main()
