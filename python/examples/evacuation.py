"""Plans an evacuation of central Helsinki: every valid plan counted, and the one with the least street."""

from pathlib import Path

import frontis
import networkx as nx

INSTANCES = Path(__file__).parents[2] / "instances"


def main() -> None:
    streets = nx.read_graphml(INSTANCES / "helsinki.graphml")
    plans = (
        frontis.Problem(streets)
        .constrain("sspf", shelters="capacity", max_distance=1200, max_ratio=2)
        .constrain("capacity", weight="people", limit="capacity")
        .family()
    )
    best = plans.best(minimize="sum:length")
    assert best.solution is not None
    print(f"{plans.count():,} plans; the best uses {float(best.values[0]):,.0f} m of street")
    for part in best.solution.parts:
        shelter = next(node for node in part if streets.nodes[node].get("capacity"))
        people = sum(streets.nodes[node]["people"] for node in part)
        print(f"shelter {shelter}: {people} of {streets.nodes[shelter]['capacity']} places")
    always = sum(share == 1 for share in plans.marginals().values())
    print(f"{always} streets are in every plan")


if __name__ == "__main__":
    main()
