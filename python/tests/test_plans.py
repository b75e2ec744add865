import frontis
import networkx as nx
import pytest
from frontis import Problem

HALVES = Problem(nx.path_graph(4)).constrain("partition", parts=2)


def test_an_assignment_is_judged_as_it_is():
    assert HALVES.violations({0: "a", 1: "a", 2: "b", 3: "b"}) == []
    assert HALVES.violations({0: 0, 1: 1, 2: 1, 3: 0}) == ["part 0 is not connected: its 2 pieces hold 0, 3"]
    assert HALVES.violations({0: 0, 1: 0, 2: 1, 3: float("nan")}) == ["vertex 3 is in no part"]
    with pytest.raises(frontis.InputError, match="node 9"):
        HALVES.violations({9: 0})
    with pytest.raises(frontis.InputError, match=r"edge \(0, 2\)"):
        HALVES.violations([(0, 1), (0, 2)])
    family = HALVES.family()
    assert all(plan.assignment in family for plan in family)
    assert {0: 0, 1: 1, 2: 1, 3: 0} not in family


def test_a_view_of_edges_is_a_set_and_a_path_is_a_file(tmp_path):
    assert HALVES.violations(nx.Graph([(0, 1), (2, 3)]).edges) == []
    (tmp_path / "plan.csv").write_text("node,district\n0,1\n1,2\n2,1\n3,1\n")
    assert "part 1 is not connected" in HALVES.violations(tmp_path / "plan.csv")[0]


def test_a_gerrychain_partition_is_a_plan():
    gerrychain = pytest.importorskip("gerrychain")
    graph = gerrychain.Graph.from_networkx(nx.path_graph(4))
    assert HALVES.violations(gerrychain.Partition(graph, {0: 0, 1: 0, 2: 1, 3: 1})) == []
    assert HALVES.violations(gerrychain.Partition(graph, {0: 0, 1: 1, 2: 1, 3: 0}))
