"""The tables of Graphillion's catalogue and of the path counting contest."""

import argparse
import importlib.util
import json
import sys
from dataclasses import replace
from pathlib import Path

from measure import ROOT, agreed, by_turns, command_for, heading, row

# Each family's graph and constraints.
FAMILIES = {
    "Steiner trees": ("grid", 8, "-c connected terminals=1,8,57,64 -c acyclic"),
    "Forests": ("grid", 9, "-c acyclic"),
    "Degrees 0 or 2": ("grid", 14, "-c degree in=0,2"),
    "Degrees up to 2, two ends": ("grid", 10, "-c degree max=2 -c degree at=1,100 in=1"),
    "Maximal matchings": ("grid", 8, "-c degree max=1 -c maximal"),
    "Independent sets": ("grid", 14, "-c independent-set"),
    "Dominating sets": ("grid", 8, "-c dominating-set"),
    "Minimal dominating sets": ("grid", 6, "-c dominating-set -c minimal"),
    "Chordal subgraphs": ("clique", 8, "-c chordal"),
    "Cographs": ("clique", 8, "-c forbid pattern=path4 induced=true"),
    "Claw-free subgraphs": ("clique", 8, "-c forbid pattern=claw induced=true"),
    "Directed paths": ("two-way grid", 8, "--directed -c path from=1 to=64"),
}


def edges_of(kind: str, size: int) -> list[tuple[int, int]]:
    """In a good order for Graphillion: a grid row by row, a clique vertex by vertex."""
    if kind == "clique":
        return [(u, v) for v in range(1, size + 1) for u in range(1, v)]
    later = ((u, v) for u in range(1, size**2) for v in (u + 1, u + size))
    edges = [(u, v) for u, v in later if v <= size**2 and (v == u + size or u % size)]
    return edges if kind == "grid" else [arc for u, v in edges for arc in ((u, v), (v, u))]


def catalogue(folder: Path, arguments: argparse.Namespace) -> None:
    if importlib.util.find_spec("graphillion") is None:
        return
    heading("Family", "Graph", "Count", "Frontis", "Graphillion", "Ratio")
    graph, task = folder / "edges.txt", folder / "task.json"
    peer: list[str | Path] = [sys.executable, ROOT / "benchmarks/graphillion_family.py"]
    for family, (kind, size, constraints) in FAMILIES.items():
        edges = edges_of(kind, size)
        graph.write_text("".join(f"{u} {v}\n" for u, v in edges))
        task.write_text(json.dumps({"family": family, "edges": edges}))
        commands = [command_for(f"count {graph} {constraints}", None), [*peer, task]]
        ours, theirs = by_turns(dict(enumerate(commands)), 3, arguments.patience).values()
        theirs = replace(theirs, seconds=theirs.answer.get("seconds", theirs.seconds))
        # Graphillion is known to miscount some families, so a difference is shown and does not end the run.
        count = " against ".join(dict.fromkeys(agreed([run], "count") for run in (ours, theirs) if run.out))
        if ours.out and theirs.out and ours.answer["count"] != theirs.answer["count"]:
            count += " (differ)"
        ratio = f"{'' if theirs.out else 'over '}{theirs.seconds / ours.seconds:,.1f}" if ours.out else ""
        row(family, f"{kind} {size}", count, ours, theirs, ratio)


def contest(_: Path, arguments: argparse.Namespace) -> None:
    if arguments.contest is None:
        return
    paths = sorted(arguments.contest.rglob("*.col"))
    runs = by_turns(
        {path: command_for(f"count {path} -c path", None) for path in paths}, 1, arguments.patience
    )
    solved = [run.seconds for run in runs.values() if run.out]
    limits = (1, 5, 10, arguments.patience)
    heading("Graphs", *(f"Within {most:g} s" for most in limits))
    row(len(runs), *(sum(seconds <= most for seconds in solved) for most in limits))
    heading("Graph", "Paths", "`count`")
    for path, run in runs.items():
        if run.seconds > limits[1]:
            row(path.relative_to(arguments.contest), agreed([run], "count"), run)
