"""Loads an exactly uniform ensemble into GerryChain, and compares its cut edges with a ReCom chain's.

ReCom favours compact plans by design. An enacted plan can look extreme beside one and usual beside the other.
"""

import json
from functools import partial
from pathlib import Path
from statistics import quantiles
from typing import Any

import frontis
import gerrychain
import networkx as nx
from gerrychain.proposals import recom

INSTANCES = Path(__file__).parents[2] / "instances"
DISTRICTS, TOLERANCE, PLANS = 3, 0.05, 200


def describe(name: str, plans: list[gerrychain.Partition]) -> None:
    cuts = [len(plan["cut_edges"]) for plan in plans]
    print(f"{name:8} cut edges from {min(cuts)} to {max(cuts)}, quartiles {quantiles(cuts)}")


def main() -> None:
    counties = nx.adjacency_graph(json.loads((INSTANCES / "districts.json").read_text()))
    ensemble = (
        frontis.Problem(counties)
        .constrain("partition", parts=DISTRICTS)
        .constrain("balance", weight="population", tolerance=TOLERANCE)
        .ensemble(PLANS, measures=["cut"], seed=1)
    )
    updaters: dict[str, Any] = {
        "population": gerrychain.updaters.Tally("population"),
        "cut_edges": gerrychain.updaters.cut_edges,
    }
    uniform = [gerrychain.Partition(counties, assignment, updaters=updaters) for assignment in ensemble]
    assert [len(plan["cut_edges"]) for plan in uniform] == ensemble.measures["cut"]

    ideal = sum(uniform[0]["population"].values()) / DISTRICTS
    proposal = partial(recom, pop_col="population", pop_target=ideal, epsilon=TOLERANCE)
    chain = gerrychain.MarkovChain(proposal, initial_partition=uniform[0], total_steps=PLANS, rng=1)
    describe("uniform", uniform)
    describe("ReCom", list(chain))


if __name__ == "__main__":
    main()
