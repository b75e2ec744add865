"""A minimum balanced separator of a transit network, by the diagram and by the MIP."""

import time
from pathlib import Path

import frontis

INSTANCES = Path(__file__).parents[2] / "instances"


def main() -> None:
    network = frontis.Problem(INSTANCES / "transit.graphml")
    separators = network.constrain("separator", weight="length", alpha=0.3)
    sizes = set()
    for engine in ("zdd", "cuts"):
        started = time.perf_counter()
        size = separators.best(minimize="size", engine=engine).value
        print(f"{engine:>4}: {size} vertices in {time.perf_counter() - started:.2f} s")
        sizes.add(size)
    if len(sizes) > 1:
        raise SystemExit("the engines differ")
    every_minimum = network.constrain("separator", weight="length", alpha=0.3, max_size=sizes.pop())
    print(f"They agree. Only the diagram can add that there are {every_minimum.count()} such separators.")


if __name__ == "__main__":
    main()
