"""Builds and counts one family with Graphillion. Its argument is a JSON file that `catalogue.py` writes."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from graphillion import DiGraphSet, GraphSet, Universe, VertexSetSet
from graphillion.graphclass import GraphClass

task = json.loads(Path(sys.argv[1]).read_text())
edges = [(int(u), int(v)) for u, v in task["edges"]]
last = max(map(max, edges))
side = round(last**0.5)
corners = [1, side, last - side + 1, last]


def degrees(allowed: range, at_ends: range) -> GraphSet:
    bounds = {vertex: at_ends if vertex in (1, last) else allowed for vertex in range(1, last + 1)}
    return GraphSet.graphs(degree_constraints=bounds)


def paths_of_three_edges() -> GraphSet:
    return GraphSet.paths().graph_size(3)


def claws() -> GraphSet:
    return GraphSet.degree_distribution_graphs({0: GraphSet.DegreeDistribution_Any, 1: 3, 3: 1}, True)


FAMILIES: dict[str, Callable[[], Any]] = {
    "Steiner trees": lambda: GraphSet.steiner_trees(corners),
    "Forests": lambda: GraphSet.graphs(no_loop=True),
    "Degrees 0 or 2": lambda: degrees(range(0, 3, 2), range(0, 3, 2)),
    "Degrees up to 2, two ends": lambda: degrees(range(3), range(1, 2)),
    "Maximal matchings": lambda: GraphSet.matchings().maximal(),
    "Independent sets": lambda: VertexSetSet.independent_sets(edges),
    "Dominating sets": lambda: VertexSetSet.dominating_sets(edges),
    "Minimal dominating sets": lambda: VertexSetSet.dominating_sets(edges).minimal(),
    "Chordal subgraphs": GraphClass.chordal_graphs,
    "Cographs": lambda: GraphSet.forbidden_induced_subgraphs(paths_of_three_edges()),
    "Claw-free subgraphs": lambda: GraphSet.forbidden_induced_subgraphs(claws()),
    "Directed paths": lambda: DiGraphSet.directed_st_paths(1, last),
}

if task["family"].startswith("Directed"):
    DiGraphSet.set_universe(edges, traversal="as-is")
else:
    Universe.set_universe(edges, traversal="as-is")
started = time.perf_counter()
count = FAMILIES[task["family"]]().len()
print(json.dumps({"count": str(count), "seconds": time.perf_counter() - started}))
