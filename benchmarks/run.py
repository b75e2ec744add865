#!/usr/bin/env python3
"""Prints the tables of docs/benchmarks.md. Run `cargo build --release` first.

It needs GNU time, and for the comparisons `pip install graphillion highspy networkx`.
"""

import argparse
import importlib.util
import json
import math
import sys
import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from catalogue import catalogue, contest
from measure import (
    BUILD,
    ROOT,
    Measured,
    agreed,
    by_turns,
    command_for,
    frontis,
    generate,
    heading,
    measure,
    row,
)
from records import builds, cores, larger, strips, transit
from scale import disk, ranks

Arguments = argparse.Namespace


def graphillion(
    folder: Path, problem: str, task: dict[str, Any], patience: float, threads: int
) -> Measured | None:
    """Graphillion along our order. Its time leaves out starting Python, reading and ordering."""
    if importlib.util.find_spec("graphillion") is None:
        return None
    order = frontis(f"info {problem} --order").answer["order"]
    (folder / "task.json").write_text(json.dumps(task | {"order": order}))
    run = measure(
        [sys.executable, ROOT / "benchmarks/graphillion_run.py", folder / "task.json"], patience, threads
    )
    return replace(run, seconds=run.answer.get("seconds", run.seconds))


def ratios(ours: Measured, theirs: Measured | None) -> str:
    if theirs is None or ours.out is None:
        return ""
    over = "" if theirs.out is not None else "over "
    return f"{over}{theirs.seconds / ours.seconds:,.1f}, {over}{theirs.megabytes / ours.megabytes:,.1f}"


def evacuation(folder: Path, arguments: Arguments) -> None:
    streets = f"{ROOT}/instances/helsinki.graphml -c sspf shelters=capacity max-distance=1200 max-ratio=2"
    grid = f"{generate(folder, 'grid', '7')} -c sspf shelters=1,7,46 max-distance=7"
    cases = {
        "Helsinki": (streets, "-c capacity weight=people limit=capacity"),
        "7×7 grid, 3 shelters": (grid, "-c capacity max=18"),
    }
    heading("Graph", "Capacity", "Plans", "One thread", "All cores")
    for name, (forests, capacity) in cases.items():
        for method in ("none", "tally", "subtract"):
            problem = forests if method == "none" else f"{forests} {capacity} method={method}"
            runs = [frontis(f"count {problem}", arguments.patience, threads) for threads in (1, None)]
            row(name, method, agreed(runs, "count"), *runs)


def districts(folder: Path, arguments: Arguments) -> None:
    """The fewest cut edges, on maps that are too wide to count."""
    heading("Map", "Parts", "Bounds", "`optimize`")
    generated = [
        (generate(folder, "delaunay", size), "population", parts, "0.5%")
        for size, parts in (("300", 2), ("5000", 8))
    ]
    for path, weight, parts, bounds in [*arguments.map, *generated]:
        if bounds.endswith("%"):
            tolerance = float(bounds[:-1]) / 100
            rules = f"-c partition parts={parts} -c balance weight={weight} tolerance={tolerance:g}"
            problem = f"optimize {path} {rules} --minimize cut --time-limit {arguments.patience}"
            row(
                Path(path).stem,
                parts,
                bounds,
                standing(measure(command_for(problem, None), 2 * arguments.patience, may_stop=True)),
            )


def standing(run: Measured) -> str:
    """The time of a proof, or else the best value and the bound."""
    value, bound = run.answer.get("value"), run.answer.get("bound")
    if run.answer.get("status") == "optimal":
        return f"{value:,.10g} proven in {run}"
    best = "no plan" if value is None else f"{value:,.10g}"
    return best if bound is None else f"{best}, bound {bound:,.10g}"


def towns(folder: Path, arguments: Arguments) -> None:
    """Evacuation plans of least length, beside a plain HiGHS model."""
    heading("Town", "`auto`, all cores", "`cuts`", "Plain HiGHS model")
    limit, rules = (
        arguments.patience,
        "-c sspf shelters=capacity max-ratio=3 -c capacity weight=people limit=capacity factor=1.1",
    )
    for path in [*arguments.town, *(generate(folder, "town", size, "graphml") for size in ("2000", "20000"))]:
        problem = f"optimize {path} {rules} --minimize sum:length --time-limit {limit}"
        runs = [
            measure(command_for(f"{problem} --engine {one}", None), 2 * limit, may_stop=True)
            for one in ("auto", "cuts")
        ]
        plain = measure([sys.executable, ROOT / "benchmarks/highs_run.py", path, str(limit)], 3 * limit)
        runs.append(replace(plain, seconds=plain.answer.get("seconds", plain.seconds)))
        values, bounds = (
            [run.answer[key] for run in runs if run.answer.get(key)] for key in ("value", "bound")
        )
        if max(bounds, default=0) > min(values, default=math.inf) + 0.01:
            sys.exit(f"a plan beats a bound on {path}: {values} and {bounds}")
        row(path.stem, *map(standing, runs))


def part_bounds(text: str, total: int, parts: int) -> tuple[int, int]:
    """From `0.5%` around the mean, `5..7`, or `5..` with no upper bound."""
    if text.endswith("%"):
        mean, slack = Fraction(total, parts), Fraction(text[:-1]) / 100
        return math.ceil(mean * (1 - slack)), math.floor(mean * (1 + slack))
    least, most = text.split("..")
    return int(least), int(most or total)


def partitions(folder: Path, arguments: Arguments) -> None:
    cases = [
        (generate(folder, "grid", side), "", parts, bounds)
        for side, parts, bounds in (("6", 4, "3.."), ("6", 6, "5..7"), ("7", 7, "7..7"))
    ]
    cases += [(generate(folder, "delaunay", "30"), "population", 3, "1%")]
    cases += [(Path(path), weight, int(parts), bounds) for path, weight, parts, bounds in arguments.map]
    heading("Map", "Parts", "Bounds", "Plans", "Frontis", "Graphillion", "Ratios of time, memory")
    for path, weight, parts, bounds in cases:
        weights = {
            str(node["id"]): int(node[weight]) if weight else 1
            for node in json.loads(path.read_text())["nodes"]
        }
        least, most = part_bounds(bounds, sum(weights.values()), parts)
        key = f"weight={weight}" if weight else ""
        problem = (
            f"{path} -c partition parts={parts} -c lower-bound min={least} {key} -c capacity max={most} {key}"
        )
        ours = frontis(f"count {problem}", arguments.patience, arguments.threads)
        task = {"partitions": {"weight_list": weights, "num_comps": parts, "lower": least, "upper": most}}
        theirs = graphillion(folder, problem, task, arguments.patience, arguments.threads)
        plans = agreed([ours, theirs or ours], "count")
        row(path.stem, parts, bounds, plans, ours, theirs or "", ratios(ours, theirs))


def methods(folder: Path, arguments: Arguments) -> None:
    path = ROOT / "instances/districts.json"
    total = sum(node["population"] for node in json.loads(path.read_text())["nodes"])
    heading("Least part, of the mean", "Plans", "`tally`", "`tdd`")
    for percent in (98, 80, 50, 20, 5):
        problem = (
            f"count {path} -c partition parts=4 -c lower-bound weight=population min={total * percent // 400}"
        )
        runs = [frontis(f"{problem} method={method}", arguments.patience) for method in ("tally", "tdd")]
        row(f"{percent}%", agreed(runs, "count"), *runs)


def separators(folder: Path, arguments: Arguments) -> None:
    heading("Vertices", "`alpha`", "Optimum", "`zdd`", "`cuts`", "`compact`")
    for size, alpha in (("15", 0.4), ("60", 0.3), ("120", 0.25), ("200", 0.2)):
        graph = generate(folder, "transit", size)
        problem = f"optimize {graph} -c separator weight=length alpha={alpha} --minimize size"
        runs = [
            frontis(f"{problem} --engine {engine}", arguments.patience)
            for engine in ("zdd", "cuts", "compact")
        ]
        row(size, alpha, agreed(runs, "value"), *runs)


def corner_paths(folder: Path, side: int) -> str:
    return f"{generate(folder, 'grid', str(side))} -c path from=1 to={side * side}"


def tdzdd_grid(folder: Path, side: int) -> Path:
    """Line i lists the later neighbours of vertex i, which gives TdZdd its best order, row by row."""
    path, last = folder / f"grid-{side}.dat", side * side
    later = ([v + 1] * (v % side > 0) + [v + side] * (v + side <= last) for v in range(1, last + 1))
    path.write_text("".join(" ".join(map(str, neighbours)) + "\n" for neighbours in later))
    return path


def paths(folder: Path, arguments: Arguments) -> None:
    heading("Grid", "Threads", "`count`", "`build`", "`ddpaths -count`", "Graphillion")
    for side in (13, 14, 15):
        problem, verbs = corner_paths(folder, side), ("count", "build") if side < 15 else ("count",)
        commands: dict[tuple[str, int], list[str | Path]] = {}
        for threads in (1, 2):
            commands |= {(verb, threads): command_for(f"{verb} {problem}", threads) for verb in verbs}
            if arguments.ddpaths and side < 15:
                program = ["env", f"OMP_NUM_THREADS={threads}", arguments.ddpaths, *["-p"] * (threads > 1)]
                commands["ddpaths", threads] = [*program, "-count", tdzdd_grid(folder, side)]
        runs = by_turns(commands, 7, arguments.patience)
        for threads in (1, 2):
            task = {"ends": ["1", str(side**2)]}
            theirs = graphillion(folder, problem, task, arguments.patience, threads) if side < 14 else None
            agreed([*(runs[verb, threads] for verb in verbs), *filter(None, [theirs])], "count")
            cells = (runs.get((name, threads), "") for name in ("count", "build", "ddpaths"))
            row(f"{side}×{side}", threads, *cells, theirs or "")


def loading(folder: Path, arguments: Arguments) -> None:
    heading("`path` on the 13×13 grid", "One thread")
    library = next(path for path in BUILD.glob("libfrontis_path.*") if path.suffix in (".so", ".dylib"))
    linked = command_for(f"count {corner_paths(folder, 13)}", 1)
    commands = {"linked in": linked, "shared library": [*linked, "--plugin", library]}
    for name, run in by_turns(commands, 51, arguments.patience).items():
        row(name, run)


def crossover(folder: Path, arguments: Arguments) -> None:
    """A binary tree times a path of 3 has branchwidth 4 at most, but its pathwidth grows with the depth."""
    graphs = {f"{side}×{side} grid": generate(folder, "grid", str(side)) for side in (8, 10)}
    for depth in (3, 5, 6, 7, 8, 12):
        nodes = 2 ** (depth + 1) - 1
        edges = [(3 * node + i, 3 * node + i + 1) for node in range(nodes) for i in range(2)]
        edges += [(3 * ((node - 1) // 2) + i, 3 * node + i) for node in range(1, nodes) for i in range(3)]
        graphs[f"tree of depth {depth} × path of 3"] = path = folder / f"tree-{depth}.txt"
        path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    heading("Graph", "Cycles", "`zdd`", "`dnnf`", "`auto`")
    for name, path in graphs.items():
        engines = ("zdd", "dnnf", "auto")
        runs = [frontis(f"count {path} -c cycle --engine {one}", arguments.patience) for one in engines]
        row(name, agreed(runs, "count"), *runs)


def main() -> None:
    tables = {
        table.__name__: table
        for table in (
            evacuation,
            towns,
            districts,
            partitions,
            larger,
            builds,
            methods,
            separators,
            transit,
            paths,
            contest,
            catalogue,
            loading,
            strips,
            cores,
            crossover,
        )
    } | {"disk": disk, "ranks": ranks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(tables)}; default: all")
    parser.add_argument("--patience", type=float, default=60, help="seconds after which a run is stopped")
    parser.add_argument("--threads", type=int, default=2, help="for the table of partitions")
    parser.add_argument(
        "--map",
        nargs=4,
        action="append",
        default=[],
        metavar=("JSON", "WEIGHT", "PARTS", "BOUNDS"),
        help="one more map to partition; BOUNDS as in 0.5%%, 5..7 or 5..",
    )
    parser.add_argument(
        "--town",
        type=Path,
        action="append",
        default=[],
        metavar="GRAPHML",
        help="one more town, with `people` and `capacity` on its vertices and `length` on its edges",
    )
    parser.add_argument("--side", type=int, default=15, help="of the grid of paths, on disk and among ranks")
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2, 4, 8, 16], help="their numbers")
    parser.add_argument("--contest", type=Path, metavar="FOLDER", help="graphs of the path counting contest")
    parser.add_argument("--transit", type=Path, metavar="FOLDER", help="line graphs of transit networks")
    parser.add_argument("--ddpaths", type=Path, help="TdZdd's ddpaths program, to run beside the paths")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(tables):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.tables or tables:
            tables[name](Path(folder), arguments)


if __name__ == "__main__":
    main()
