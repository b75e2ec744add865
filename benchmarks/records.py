"""The tables of the largest runs, of the second core, and of what a tenfold input costs."""

import argparse
from pathlib import Path

from measure import ROOT, agreed, by_turns, command_for, frontis, generate, heading, row


def weighed(weight: str, bounds: str) -> str:
    """The constraint for bounds such as `0.5%` or `5..`."""
    key = f"weight={weight}" if weight else ""
    if bounds.endswith("%"):
        return f"-c balance {key} tolerance={float(bounds[:-1]) / 100:g}"
    least, most = bounds.split("..")
    return f"-c lower-bound {key} min={least}" + (f" -c capacity {key} max={most}" if most else "")


def larger(folder: Path, arguments: argparse.Namespace) -> None:
    """Counts of partitions that are beyond any peer."""
    grids = [(generate(folder, "grid", str(side)), "", side, f"{side}..") for side in (8, 9)]
    heading("Map", "Parts", "Bounds", "Plans", "`count`")
    for path, weight, parts, bounds in [*arguments.map, *grids]:
        problem = f"count {path} -c partition parts={parts} {weighed(weight, bounds)}"
        run = by_turns({"only": command_for(problem, None)}, 1, arguments.patience)["only"]
        row(Path(path).stem, parts, bounds, run.answer.get("count", "?"), run)


def builds(folder: Path, arguments: argparse.Namespace) -> None:
    """The reduced diagram of all partitions, without weights."""
    heading("Map", "Parts", "Plans", "Nodes", "`build`")
    for path, _, parts, _ in [*arguments.map, (generate(folder, "grid", "8"), "", 4, "")]:
        run = frontis(f"build {path} -c partition parts={parts} -o {folder / 'plans'}", arguments.patience)
        row(Path(path).stem, parts, agreed([run], "count"), f"{run.answer.get('nodes', 0):,}", run)


def transit(_: Path, arguments: argparse.Namespace) -> None:
    if arguments.transit is None:
        return
    rules = "-c separator weight=length max=99.9999 --minimize size"
    paths = sorted(arguments.transit.rglob("*_lg_*.graphml"))
    runs = by_turns(
        {path.stem: command_for(f"optimize {path} {rules}", None) for path in paths}, 1, arguments.patience
    )
    slowest = max(runs, key=lambda name: runs[name].seconds)
    proven = [run.seconds for run in runs.values() if run.answer.get("status") == "optimal"]
    heading("Graphs", "Proven", "Within 1 s", "Within 2 s", "The slowest")
    within = (sum(seconds <= most for seconds in proven) for most in (1, 2))
    row(len(runs), len(proven), *within, f"`{slowest}`: {runs[slowest]}")


def cores(folder: Path, arguments: argparse.Namespace) -> None:
    def grid(side: int) -> Path:
        return generate(folder, "grid", str(side))

    counties, weights = ROOT / "instances/districts.json", "-c lower-bound weight=population min=43000"
    thirds = f"{grid(7)} -c partition parts=3 -c lower-bound min=14"
    cases = {
        "Steps": f"count {grid(14)} -c path from=1 to=196",
        "Steps, kept and reduced": f"build {grid(14)} -c path from=1 to=196",
        "Guesses resolved": f"build {grid(8)} -c partition parts=4",
        "Tallies": f"count {grid(8)} -c partition parts=8 -c lower-bound min=8",
        "Set operations": f"count {counties} -c partition parts=4 {weights} method=tdd",
        "`dnnf`": f"count {grid(12)} -c cycle --engine dnnf",
        "Draws": f"count {thirds} --estimate --method rejection --draws 100000",
    }
    heading("Work", "One thread", "Two threads", "Gain")
    for name, problem in cases.items():
        runs = by_turns({count: command_for(problem, count) for count in (1, 2)}, 3, arguments.patience)
        row(name, *runs.values(), f"{runs[1].seconds / runs[2].seconds:.2f}")


def strips(folder: Path, arguments: argparse.Namespace) -> None:
    """Each verb on the paths along a strip, and on one that is ten times as long."""
    verbs = [
        "info",
        "count",
        "optimize --minimize size",
        "sample --seed 1",
        "list --limit 10",
        f"build -o {folder / 'paths'}",
        "probability --failure 0.5",
        f"report --minimize size --samples 0 -o {folder / 'paths.html'}",
    ]
    lengths = (5000, 50000)
    problems = [
        f"{generate(folder, 'grid', f'{length}x4')} -c path from=1 to={4 * length}" for length in lengths
    ]
    heading("Verb", *(f"{4 * length:,} vertices" for length in lengths), "Ratio")
    for verb in verbs:
        name, *rest = verb.split()
        commands = {one: command_for(" ".join([name, one, *rest]), None) for one in problems}
        short, long = by_turns(commands, 1, arguments.patience).values()
        row(f"`{name}`", short, long, f"{long.seconds / short.seconds:.0f}")
