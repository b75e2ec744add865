"""Counts with Graphillion along a given edge order. Its argument is a JSON file that `run.py` writes."""

import json
import resource
import sys
import time
from pathlib import Path

from graphillion import GraphSet

MOST_BYTES = 12 << 30


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    task = json.loads(Path(sys.argv[1]).read_text())
    GraphSet.set_universe([tuple(edge) for edge in task["order"]], traversal="as-is")
    started = time.perf_counter()
    try:
        family = (
            GraphSet.paths(*task["ends"])
            if "ends" in task
            else GraphSet.balanced_partitions(**task["partitions"])
        )
    except MemoryError:
        sys.exit(3)
    print(json.dumps({"count": str(family.len()), "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
