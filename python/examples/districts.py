"""An exactly uniform sample of district plans, beside a GerryChain run on the same map.

ReCom favours compact plans by design, so its cuts are shorter. The exact sample shows by how much.
"""

import json
import random
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import frontis
import gerrychain
import networkx as nx
from gerrychain.proposals import recom

INSTANCES = Path(__file__).parents[2] / "instances"
DISTRICTS, TOLERANCE, DRAWS = 3, 0.05, 300


def chain_cuts(counties: Any, start: frontis.Solution) -> list[int]:
    ideal = sum(population for _, population in counties.nodes(data="population")) / DISTRICTS
    partition = gerrychain.Partition(
        counties,
        start.assignment,
        updaters={
            "population": gerrychain.updaters.Tally("population"),
            "cut_edges": gerrychain.updaters.cut_edges,
        },
    )
    proposal = partial(recom, pop_col="population", pop_target=ideal, epsilon=TOLERANCE)
    chain = gerrychain.MarkovChain(proposal, initial_partition=partition, total_steps=DRAWS, rng=1)
    return [len(state["cut_edges"]) for state in chain]


def main() -> None:
    random.seed(1)
    counties = nx.adjacency_graph(json.loads((INSTANCES / "districts.json").read_text()))
    plans = (
        frontis.Problem(counties)
        .constrain("partition", parts=DISTRICTS)
        .constrain("balance", weight="population", tolerance=TOLERANCE)
        .family()
    )
    sample = plans.sample(DRAWS)
    edges = counties.number_of_edges()
    print(f"{plans.count():,} plans; the most compact cuts {plans.best(minimize='cut').value} edges")
    print(f"mean cut over all plans:     {float(edges - sum(plans.marginals().values())):.2f}")
    print(f"mean cut, uniform sample:    {mean(edges - len(plan) for plan in sample):.2f}")
    print(f"mean cut, GerryChain ReCom:  {mean(chain_cuts(counties, sample[0])):.2f}")


if __name__ == "__main__":
    main()
