"""Directed graphs, against networkx."""

import pickle

import frontis
import networkx as nx
import pytest
from frontis import Family, Problem


@pytest.mark.parametrize("seed", range(4))
def test_paths_and_cycles_follow_the_arcs(seed):
    graph = nx.gnp_random_graph(7, 0.45, seed=seed, directed=True)
    problem = Problem(graph, directed=True)
    paths = {frozenset(path) for path in nx.all_simple_edge_paths(graph, 0, 6, cutoff=4)}
    short = problem.constrain("path", from_=0, to=6, max_edges=4)
    assert {frozenset(path) for path in short.family()} == paths
    assert short.count() == len(paths)
    assert problem.constrain("cycle").count() == len(list(nx.simple_cycles(graph)))


def test_each_arc_has_its_own_attributes_and_name(tmp_path):
    graph = nx.DiGraph([("a", "b", {"length": 1}), ("b", "a", {"length": 5})])
    there, back = (Problem(graph, directed=True).constrain("path", from_=end) for end in "ab")
    assert [one.best(minimize="sum:length").value for one in (there, back)] == [1, 5]
    family = there.family()
    family.save(tmp_path / "arcs.frontis")
    copies = [Family.load(tmp_path / "arcs.frontis", own) for own in (None, graph)]
    for one in (family, *copies, pickle.loads(pickle.dumps(family))):
        assert [("a", "b")] in one
        assert [("b", "a")] not in one
        assert one.constrain("degree", at="b", arcs="out", min=1).count() == 0


def test_an_edge_becomes_an_arc_each_way():
    assert Problem(nx.cycle_graph(3), directed=True).constrain("cycle").count() == 5
    assert Problem(nx.cycle_graph(3), directed=False).constrain("cycle").count() == 1


def test_a_constraint_must_declare_that_it_takes_arcs():
    class Rising(frontis.Constraint):
        def start(self):
            return ()

        def step(self, state, at, take):
            return None if take and at.ends[0] > at.ends[1] else state

    problem = Problem(nx.DiGraph([(1, 2), (2, 1), (2, 3)]), directed=True)
    with pytest.raises(frontis.InputError, match="Rising does not take directed graphs"):
        problem.constrain(Rising()).count()
    Rising.arcs = True
    assert problem.constrain(Rising()).count() == 4
