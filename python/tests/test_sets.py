"""Families as sets, in the user's own nodes. The Rust tests hold each operation against its definition."""

import copy
import itertools
import pickle
from fractions import Fraction

import frontis
import networkx as nx
import pytest
from frontis import Family, Problem

GRID = nx.grid_2d_graph(4, 4)
PATHS = Problem(GRID).constrain("path", from_=(0, 0), to=(3, 3)).family()
EDGE = ((1, 1), (1, 2))


def test_equal_families_are_equal():
    listed = Family.from_sets(nx.Graph(list(GRID.edges)[::-1]), [*PATHS, *PATHS])
    assert listed == PATHS
    assert len({listed, PATHS, PATHS.of_size(6), PATHS.complement()}) == 3
    assert PATHS.of_size(6) < listed <= PATHS
    assert set(PATHS) != PATHS
    assert Family.from_sets(GRID, [[]]) != Family.from_sets(GRID, [[]], "vertices")
    with pytest.raises(TypeError, match="not with list"):
        PATHS | []
    with pytest.raises(OverflowError, match="count"):
        len(Family.all_sets(nx.path_graph(64)))


def test_nodes_that_are_tuples_are_told_from_edges():
    assert set(PATHS.including((1, 1))) == {path for path in PATHS if any((1, 1) in edge for edge in path)}
    assert set(PATHS.excluding(EDGE[::-1])) == {path for path in PATHS if EDGE not in path}
    assert PATHS.including((EDGE,)) == PATHS.including(edge for edge in [EDGE]) == PATHS.including(EDGE)
    assert list(PATHS.including(one := next(iter(PATHS)))) == [one]
    for unknown in ((9, 9), ((0, 0), (3, 3)), "ab", [EDGE, 7]):
        with pytest.raises(frontis.InputError, match="lacks"):
            PATHS.excluding(unknown)


def test_parallel_edges_are_named_by_their_keys():
    family = Family.all_sets(nx.MultiGraph([(0, 1, "old", {}), (0, 1, "new", {})]))
    assert [one.edges for one in family.excluding((0, 1, "old")).including(0)] == [[(0, 1, "new")]]
    with pytest.raises(frontis.InputError, match="parallel"):
        family.including((0, 1))


def test_costs_are_exact():
    graph = nx.path_graph(4)
    costs = {(0, 1): 0.1, (2, 1): 0.2, (2, 3): Fraction(-1, 3)}
    family = Family.all_sets(graph)
    assert [one.edges for one in family.of_cost(costs, min=0.3, max=float("inf"))] == [[(0, 1), (1, 2)]]
    assert len(family.of_cost(costs, max=Fraction(-1, 3))) == 1
    assert len(family.of_cost(costs, max=10**60)) == 8
    assert next(family.ranked(maximize={(0, 1): 1}, default=-1)).edges == [(0, 1)]
    assert family.of_cost("cut", min=0.5, max=1) == family.of_size(2)
    wrong = [({(0, 1): 1}, r"\(1, 2\) has no cost"), (costs | {(1, 0): 2}, "two costs")]
    wrong += [(costs | {(0, 1): float("nan")}, "finite"), (costs | {(0, 1): 1e300}, "too large")]
    for given, says in wrong:
        with pytest.raises(frontis.InputError, match=says):
            family.of_cost(given, max=1)


def test_listings_give_each_member_once_and_are_lazy():
    sizes = [len(path) for path in PATHS.ranked(maximize="size")]
    assert sizes == sorted(map(len, PATHS), reverse=True)
    shuffled = list(PATHS.shuffled(seed=3))
    assert shuffled == list(PATHS.shuffled(seed=3)) != list(PATHS.shuffled(seed=4))
    assert (len(shuffled), set(shuffled)) == (184, set(PATHS))
    huge = Family.all_sets(nx.path_graph(100))
    assert [len(one) for one in itertools.islice(huge.ranked(minimize="size"), 101)] == [0, *[1] * 99, 2]
    assert len(set(itertools.islice(huge.shuffled(), 50))) == 50


def test_pickles_keep_nodes_attributes_and_constraints():
    for again in (pickle.loads(pickle.dumps(PATHS)), copy.deepcopy(PATHS)):
        assert again == PATHS
        assert set(again) == set(PATHS)
        assert again.problem.violations([])[0].startswith("path")
    best = PATHS.best(minimize="size")
    again = pickle.loads(pickle.dumps(best))
    assert (again, again.solution.parts) == (best, best.solution.parts)


def test_a_long_loop_of_operations():
    family = Family.from_sets(GRID, [])
    for path in PATHS:
        family |= Family.from_sets(family, [path])
    assert family == PATHS
    assert family.constrain("degree", at=[(1, 1)], max=0).family() == PATHS.excluding((1, 1))


@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: PATHS.join(PATHS, **limit),
        lambda **limit: PATHS.issubset(PATHS, **limit),
        lambda **limit: PATHS.including(EDGE, **limit),
        lambda **limit: PATHS.of_size(6, **limit),
        lambda **limit: next(PATHS.shuffled(**limit)),
        lambda **limit: next(PATHS.ranked(minimize="size", **limit)),
        PATHS.hitting,
        PATHS.to_graphillion,
    ],
)
def test_operations_take_limits(call):
    with pytest.raises(frontis.LimitError, match="time limit"):
        call(time_limit=0)
