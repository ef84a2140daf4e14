"""Times fff's answers in the current directory.

Usage: fff_peer.py LIMIT MODE QUERY..., where each query follows its mode, plain or regex.
LIMIT is the number of lines to ask for, or 0 for all.
Prints JSON: the seconds until its index was ready, then [seconds, lines] for each query.
"""

import json
import statistics
import sys
import time

import fff

RUNS = 5
UNLIMITED = 2**31 - 1


def search(finder: fff.FileFinder, limit: int, mode: str, query: str) -> tuple[float, int]:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        result = finder.grep(
            query,
            mode=mode,
            page_limit=limit or UNLIMITED,
            max_matches_per_file=UNLIMITED,
            max_file_size=UNLIMITED,
        )
        times.append(time.perf_counter() - start)
    return statistics.median(times), len(result)


def main() -> None:
    start = time.perf_counter()
    with fff.FileFinder(".") as finder:
        while not finder.scan_progress.is_warmup_complete:
            time.sleep(0.01)
        ready = time.perf_counter() - start
        limit, queries = int(sys.argv[1]), zip(sys.argv[2::2], sys.argv[3::2])
        print(json.dumps([ready, *(search(finder, limit, *query) for query in queries)]))


if __name__ == "__main__":
    main()
