from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import frontis
import networkx as nx
import pytest


@pytest.fixture
def town():
    graph = nx.grid_2d_graph(3, 4)
    nx.set_edge_attributes(graph, 1, "length")
    for number, (row, column) in enumerate(graph):
        graph.nodes[row, column].update(people=number % 5 + 0.5, county="ab"[column // 2])
    return graph, frontis.Problem(graph).constrain("sspf", shelters=[(0, 0), (2, 3)])


def walk(graph, plan):
    forest = nx.Graph(plan.edges)
    forest.add_nodes_from(graph)
    ways = nx.multi_source_dijkstra_path_length(forest, {(0, 0), (2, 3)})
    return sum(Fraction(graph.nodes[node]["people"]) * way for node, way in ways.items())


def spread(plan):
    return abs(len(plan.parts[0]) - len(plan.parts[1]))


def test_a_histogram_counts_every_plan_and_places_one(town):
    graph, problem = town
    plans = list(problem.family())
    walks = sorted(walk(graph, plan) for plan in plans)
    histogram = problem.histogram("walk:people")
    assert dict(histogram) == Counter(walks) and list(histogram) == sorted(set(walks))
    assert (histogram.count(), histogram.mean()) == (len(walks), sum(walks) / len(walks))
    assert [histogram.quantile(share) for share in (0, 0.5, 1)] == [
        walks[place] for place in (0, (len(walks) - 1) // 2, -1)
    ]
    assert sum(count for _, _, count in histogram.bins(5)) == len(walks)
    value = problem.measure("walk:people", plans[7])
    assert value == walk(graph, plans[7])
    assert histogram.standing(value).lower == Fraction(walks.index(value), len(walks))
    within = problem.constrain("budget", measure="walk:people", max=value)
    assert within.count() == sum(one <= value for one in walks)
    with pytest.raises(frontis.InputError, match="no solution"):
        problem.measure("walk:people", [])
    with pytest.raises(frontis.InputError, match="no solution"):
        problem.constrain("budget", measure="size", max=0).histogram("size").mean()


def test_several_objectives(town):
    graph, problem = town
    pairs = {(walk(graph, plan), -spread(plan)) for plan in problem.family()}
    best = problem.best(minimize=["walk:people", "-spread"]).solution
    assert (walk(graph, best), -spread(best)) == min(pairs)
    unbeaten = [one for one in pairs if not any(a <= one[0] and b <= one[1] for a, b in pairs - {one})]
    front = problem.tradeoff(maximize=["-walk:people", "spread"])
    assert [(one.values[0], -one.values[1]) for one in front] == sorted(unbeaten) and len(front) > 1
    with pytest.raises(frontis.LimitError) as limit:
        problem.tradeoff(minimize=["walk", "spread"], time_limit=0)
    assert limit.value.partial == []
    with pytest.raises(frontis.InputError, match="empty"):
        problem.best(minimize=[])


def test_probabilities_keep_their_digits_at_both_ends():
    ring = frontis.Problem(nx.cycle_graph(4)).constrain("require", together=[0, 2])
    assert ring.probability(0.1) == frontis.Probability(Decimal("0.9639"), Decimal("0.0361"))
    assert ring.probability(1e-25).fails == Decimal("4e-50")
    assert float(ring.probability(Fraction(1, 2))) == 7 / 16


def test_a_report_marks_a_given_plan(town, tmp_path):
    _, problem = town
    plan = problem.best(maximize="splits:county").solution
    report = problem.report(tmp_path / "plan.html", plan=plan, of="splits:county", samples=0)
    assert (report.plans, report.count) == (1, problem.count())
    assert "this plan: 2" in report.path.read_text()


def test_measures_are_listed_apart_from_constraints():
    needs = {one.name: one.needs for one in frontis.measures()}
    assert (needs["walk"], needs["splits"], needs["cut"]) == ("sspf", None, None)
    assert "budget" in frontis.plugins() and "splits" not in frontis.plugins()


def test_the_example_in_the_manual():
    page = Path(__file__).parents[2].joinpath("docs", "measures.md").read_text(encoding="utf-8")
    exec(page.split("```python\n")[1].split("```")[0], {})
