"""The manual's page for users of Graphillion, and the questions of its tutorial, through both libraries."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
from frontis import Family, Problem, Solution
from graphillion import DiGraphSet, GraphClass, GraphSet, VertexSetSet, tutorial

PAGE = (Path(__file__).parents[2] / "docs/graphillion.md").read_text(encoding="utf-8")
THEIRS = (GraphSet, VertexSetSet, DiGraphSet)


def rows():
    """Each row's code on both sides, with nothing for Frontis where the row gives words."""
    for line in re.findall(r"^\| (`.*) \|$", PAGE, re.MULTILINE):
        left, right = line.split(" | ")
        theirs, ours = (re.findall("`(.*?)`", cell.replace("\\|", "|")) for cell in (left, right))
        yield theirs, theirs if right == "The same" else ours if right.startswith("`") else None


@pytest.fixture(scope="module")
def names():
    own = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], own)
    exec("\n".join(re.findall(r"^With `(.*?)`", PAGE, re.MULTILINE)), own)
    return own


def plain(answer, is_directed=False):
    def member(items):
        return frozenset(
            frozenset(one) if isinstance(one, tuple) and not is_directed else one for one in items
        )

    if isinstance(answer, Problem):
        answer = answer.family()
    if isinstance(answer, (Family, *THEIRS)):
        return set(map(member, answer))
    if isinstance(answer, list):
        assert all(isinstance(one, list | Solution) for one in answer)
        return list(map(member, answer))
    return answer if isinstance(answer, int) else round(float(answer), 12)


@pytest.mark.parametrize(
    ("theirs", "ours"), [pair for left, right in rows() if right for pair in zip(left, right, strict=True)]
)
def test_a_row_of_the_page(theirs, ours, names):
    is_directed, edges = "DiGraphSet" in theirs, list(names["g"].edges)
    others = names | {kind.__name__: kind for kind in (*THEIRS, GraphClass)}
    if is_directed:
        DiGraphSet.set_universe(list(names["g"].to_directed().edges))
    else:
        GraphSet.set_universe(edges)
        others |= {"f": GraphSet.paths(1, 7), "h": GraphSet([[(5, 7)], [(6, 7)]])}
        others["s"] = VertexSetSet.independent_sets(edges)
    expected = eval(theirs, others)
    expected = others["f"] if expected is None else expected
    assert plain(eval(ours, dict(names)), is_directed) == plain(expected, is_directed)


@pytest.mark.parametrize("kind", THEIRS)
def test_the_page_has_every_method(kind):
    covered = set(re.findall(r"\w+", " ".join(code for left, _ in rows() for code in left)))
    methods = {name for name in dir(kind) if not name.startswith("_") and callable(getattr(kind, name))}
    assert len(methods) > 50
    assert methods - covered == set()


def treasure_hunt(paths, start, key, treasure, goal):
    """All paths, and those that fetch the key before the treasure."""
    direct = paths(start, goal)
    return direct, direct.including(paths(start, key).excluding(treasure)).including(treasure)


def paths_in(edges):
    grid = Problem(nx.Graph(edges))
    return lambda start, end: grid.constrain("path", from_=start, to=end).family()


def test_the_tutorials_paths_are_as_many_as_it_prints():
    found = treasure_hunt(paths_in(tutorial.grid(8, 8)), 1, 64, 18, 81)
    assert list(map(len, found)) == [3266598486981642, 789438891932744]


def test_the_tutorials_paths_on_a_grid_that_graphillion_is_quick_on():
    edges = list(tutorial.grid(6, 6))
    GraphSet.set_universe(edges)
    their_paths, theirs = treasure_hunt(GraphSet.paths, 1, 36, 14, 49)
    paths, ours = treasure_hunt(paths_in(edges), 1, 36, 14, 49)
    assert (len(paths), len(ours)) == (len(their_paths), len(theirs))
    assert ours < paths
    assert next(ours.shuffled(seed=1)).edges in theirs
    assert next(theirs.rand_iter()) in ours
    assert len(next(ours.ranked(minimize="size"))) == len(next(theirs.min_iter()))


def test_the_tutorials_power_network():
    edges, generators = list(tutorial.grid(8, 8, 0.37)), [1, 9, 73, 81]
    GraphSet.set_universe(edges)
    their_forests, their_large = GraphSet.forests(roots=generators, is_spanning=True), GraphSet()
    for generator in generators:
        their_large |= GraphSet.trees(root=generator).larger(23)
    theirs = their_forests.excluding(their_large)

    grid = Problem(nx.Graph(edges))
    flows = grid.constrain("partition", roots=generators, form="forest")
    forests, large = flows.family(), Family.from_sets(grid, [])
    for generator in generators:
        large |= (
            grid.constrain("connected", terminals=generator).constrain("acyclic").family().of_size(min=24)
        )
    ours = forests.excluding(large)
    assert len(forests) == len(their_forests)
    assert len(ours) == len(theirs) > 0
    assert ours == flows.constrain("capacity", max=24).family() == Family.from_graphillion(theirs)

    closed = next(iter(forests - ours))
    scores = {edge: 1 if edge in closed else -1 for edge in edges}
    score = {frozenset(edge): value for edge, value in scores.items()}
    bests = next(ours.ranked(maximize=scores)), next(theirs.max_iter(scores))
    assert len({sum(score[frozenset(edge)] for edge in best) for best in bests}) == 1

    failures, their_failures = ours.hitting().minimal(), theirs.blocking().minimal()
    assert len(failures) == len(their_failures)
    assert plain(failures.of_size(max=4)) == plain(their_failures.smaller(5))
    for line in next(iter(failures)):
        ours = ours.excluding(line)
    assert not ours


def test_dumps_go_both_ways(tmp_path):
    grid = nx.grid_2d_graph(4, 4)
    cycles = Problem(grid).constrain("cycle").family()
    dump, universe = cycles.to_graphillion()
    GraphSet.set_universe(universe, traversal="as-is")
    assert GraphSet.loads(dump) == GraphSet.cycles()

    GraphSet.set_universe([(*edge, 0.5) for edge in grid.edges])
    theirs = GraphSet.cycles()
    assert Family.from_graphillion(theirs).best(minimize="sum:weight").value == 2
    assert Family.from_graphillion(theirs.dumps(), GraphSet.universe(), grid) == cycles
    assert Family.from_graphillion(theirs.to_vertexsetset()) == cycles.vertex_sets()
    (tmp_path / "c.graphillion").write_text(theirs.dumps())
    (tmp_path / "c.graphillion.universe.json").write_text(json.dumps(GraphSet.universe()))
    assert plain(Family.load(tmp_path / "c.graphillion", grid)) == plain(theirs)
    assert Family.load(tmp_path / "c.graphillion") == cycles

    DiGraphSet.set_universe(list(grid.to_directed().edges))
    arcs = Family.from_graphillion(DiGraphSet.directed_cycles())
    assert arcs == Problem(grid.to_directed(), directed=True).constrain("cycle").family()
    assert Family.from_graphillion(*arcs.to_graphillion()) == arcs
