"""How often the 95% interval of `count --estimate` holds the exact count, with the effort forced low.

python benchmarks/coverage.py [--seeds 200] [--frontis target/release/frontis]
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).parents[1]
SWEEPS = 40


def balanced(parts: int, tolerance: float) -> str:
    return f"-c partition parts={parts} -c balance weight=population tolerance={tolerance}"


def equal(parts: int, least: int) -> str:
    return f"-c partition parts={parts} -c lower-bound min={least}"


def shelters(most: int) -> str:
    return f"-c sspf shelters=1,25 max-distance=6 -c capacity max={most}"


# The graph, the constraints, and the width; without one, 500 draws by rejection.
PROBLEMS: list[tuple[str, str, int | None]] = [
    ("5x5", "-c path from=1 to=25", 2),
    ("6x6", "-c path from=1 to=36", 4),
    ("8x8", "-c path from=1 to=64", 16),
    ("6x6", "-c path from=1 to=36 max-edges=14", 6),
    ("6x6", "-c cycle", 4),
    ("5x5", "-c partition parts=1 form=forest", 2),
    ("6x6", "-c independent-set", 2),
    ("5x5", "-c dominating-set", 3),
    ("5x5", equal(5, 1), 6),
    ("5x5", equal(5, 3), 10),
    ("5x5", equal(5, 5), 16),
    ("6x6", equal(6, 6), 24),
    ("5x5", shelters(18), 4),
    ("5x5", shelters(13), 8),
    ("districts", balanced(2, 0.2), 8),
    ("districts", balanced(2, 0.01), 16),
    ("districts", balanced(3, 0.2), 16),
    ("districts", balanced(3, 0.02), 24),
    ("districts", balanced(4, 0.005), 24),
    ("5x5", equal(2, 5), None),
    ("5x5", equal(3, 8), None),
    ("5x5", shelters(13), None),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--frontis", default=str(ROOT / "target/release/frontis"))
    args = parser.parse_args()

    def run(*words: str) -> Any:
        return json.loads(subprocess.check_output([args.frontis, *words, "--json", "--threads", "1"]))

    print(
        "| Graph | Constraints | Width | Count | Held | With an estimate | Of those, held | High over low |"
    )
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, constraints, width in PROBLEMS:
            graph = ROOT / "instances/districts.json" if name == "districts" else Path(folder, f"{name}.json")
            if not graph.exists():
                subprocess.run(
                    [args.frontis, "generate", "grid", name, "-o", graph], check=True, capture_output=True
                )
            count = ["count", str(graph), *constraints.split()]
            truth = int(run(*count)["count"])
            how = f"--width {width} --draws {SWEEPS}" if width else "--method rejection --draws 500"
            found = [
                run(*count, "--estimate", *how.split(), "--seed", str(seed)) for seed in range(args.seeds)
            ]
            estimated = [one for one in found if one["estimate"] is not None]
            held = [
                sum(float(one["low"]) <= truth <= float(one["high"]) for one in some)
                for some in (found, estimated)
            ]
            ratios = [float(one["high"]) / float(one["low"]) for one in estimated]
            cells = [
                name,
                f"`{constraints.replace('-c ', '').replace('weight=population ', '')}`",
                width or "",
                truth,
            ]
            cells += [
                f"{held[0] / len(found):.1%}",
                len(estimated),
                held[1],
                f"{median(ratios):.2f}" if ratios else "",
            ]
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
