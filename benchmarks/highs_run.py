"""Evacuation as a plain HiGHS model: the least total length of streets, on one thread.

Arguments: a GraphML town and a time limit in seconds. It prints JSON, whose `seconds` leave out starting
Python and reading the file.
"""

import json
import math
import sys
import time
from collections import defaultdict

import highspy
import networkx as nx

MAX_RATIO = 3
CAPACITY_PERCENT = 110


def write_model(town: nx.MultiGraph, model: highspy.Highs) -> None:
    shelters = {vertex: room for vertex, room in town.nodes(data="capacity") if room}
    ways = {one: nx.single_source_dijkstra_path_length(town, one, weight="length") for one in shelters}
    goes, loads = {}, defaultdict(list)
    for vertex, people in town.nodes(data="people", default=0):
        own = {shelter: way[vertex] for shelter, way in ways.items() if vertex in way}
        near = [shelter for shelter, way in own.items() if way <= MAX_RATIO * min(own.values())]
        for shelter in near:
            goes[vertex, shelter] = model.addBinary()
            loads[shelter].append(people * goes[vertex, shelter])
        model.addConstr(model.qsum(goes[vertex, shelter] for shelter in near) == 1)
    for (vertex, shelter), chosen in goes.items():
        if vertex == shelter:
            continue
        arcs = []
        for _, parent, length in town.edges(vertex, data="length"):
            if (parent, shelter) in goes and math.isclose(
                ways[shelter][parent] + length, ways[shelter][vertex]
            ):
                arcs.append(model.addBinary(obj=length))
                model.addConstr(arcs[-1] <= goes[parent, shelter])
        model.addConstr(model.qsum(arcs) == chosen)
    for shelter, room in shelters.items():
        model.addConstr(100 * model.qsum(loads[shelter]) <= CAPACITY_PERCENT * room)


def main() -> None:
    town, model = nx.MultiGraph(nx.read_graphml(sys.argv[1])), highspy.Highs()  # type: ignore[no-untyped-call]
    started = time.perf_counter()
    model.silent()
    write_model(town, model)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("time_limit", max(0.0, float(sys.argv[2]) - (time.perf_counter() - started)))
    model.run()
    info, is_proven = model.getInfo(), model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    value, bound = (
        round(one, 3) if math.isfinite(one) else None
        for one in (info.objective_function_value, info.mip_dual_bound)
    )
    status = "optimal" if is_proven else "limit"
    print(
        json.dumps(
            {"status": status, "value": value, "bound": bound, "seconds": time.perf_counter() - started}
        )
    )


if __name__ == "__main__":
    main()
