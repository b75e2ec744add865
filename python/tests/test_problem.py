import itertools
import os
import signal
import threading
from fractions import Fraction
from pathlib import Path

import frontis
import networkx as nx
import pytest
from frontis import Family, Problem

ROOT = Path(__file__).parents[2]


def corner_paths(side, **keys):
    return Problem(nx.grid_2d_graph(side, side)).constrain(
        "path", from_=(0, 0), to=(side - 1, side - 1), **keys
    )


def as_sets(solutions):
    return {frozenset(map(frozenset, edges)) for edges in solutions}


def test_solutions_are_networkx_paths_in_the_users_nodes():
    expected = as_sets(nx.all_simple_edge_paths(nx.grid_2d_graph(4, 4), (0, 0), (3, 3)))
    family = corner_paths(4).family()
    assert as_sets(family) == expected
    assert family.count() == corner_paths(4).count() == len(expected)
    assert as_sets(family.sample(5, seed=1)) <= expected
    assert family.sample(5, seed=1) == family.sample(5, seed=1)


def test_counts_are_exact_integers():
    assert corner_paths(10).count() == 41044208702632496804


def test_nodes_that_print_alike_stay_apart():
    graph = nx.path_graph([1, "1", (1, 2), frozenset({"a,b"}), 2.5])
    [solution] = Problem(graph).constrain("path", from_="1", to=2.5).family()
    assert solution.edges == [("1", (1, 2)), ((1, 2), frozenset({"a,b"})), (frozenset({"a,b"}), 2.5)]
    assert Problem(graph).constrain("partition", parts=1).count() == 1


def test_parallel_edges_keep_their_keys():
    graph = nx.MultiGraph(
        [(0, 1, "old", {"length": 0.3}), (0, 1, "new", {"length": 0.1}), (1, 2, 0, {"length": 0.2})]
    )
    family = Problem(graph).constrain("path", from_=0, to=2).family()
    best = family.best(minimize="sum:length")
    assert (best.value, best.solution.edges) == (Fraction(3, 10), [(0, 1, "new"), (1, 2, 0)])
    assert [(1, 0, "old"), (1, 2)] in family
    with pytest.raises(frontis.InputError, match="parallel"):
        family.__contains__([(0, 1), (1, 2)])


def test_membership_marginals_and_narrowing():
    family = corner_paths(3).family()
    assert all(solution in family for solution in family)
    assert [((0, 0), (0, 1))] not in family
    assert [("no", "edge")] not in family
    for edge, share in family.marginals().items():
        holding = sum(edge in solution for solution in family)
        assert share == Fraction(holding, 12)
        assert family.constrain("require", with_=[edge]).count() == holding


def test_set_operations_agree_with_python_sets():
    short = corner_paths(4, max_edges=8).family()
    central = corner_paths(4).constrain("require", with_=[((1, 1), (1, 2))]).family()
    assert as_sets(short | central) == as_sets(short) | as_sets(central)
    assert as_sets(short & central) == as_sets(short) & as_sets(central)
    assert as_sets(short - central) == as_sets(short) - as_sets(central)
    assert not short - short


def test_two_graphs_are_in_use_at_once():
    small, large = corner_paths(3).family(), corner_paths(4).family()
    assert (small.count(), large.count()) == (12, 184)
    with pytest.raises(frontis.InputError, match="differ"):
        small | large


def test_save_and_load(tmp_path):
    family = corner_paths(3).family()
    family.save(tmp_path / "paths.frontis")
    assert as_sets(Family.load(tmp_path / "paths.frontis", nx.grid_2d_graph(3, 3))) == as_sets(family)
    assert "(0, 0)" in next(iter(Family.load(tmp_path / "paths.frontis"))).parts[0]


def test_a_file_and_a_picture():
    problem = Problem(ROOT / "instances/districts.json").constrain("partition", parts=2)
    family = problem.constrain("balance", weight="population", tolerance=0.05).family()
    [plan] = family.sample(seed=0)
    assert set(plan.assignment.values()) == {0, 1}
    assert "<svg" in plan._repr_svg_()
    assert "<svg" in family._repr_svg_()


def test_separators_are_sets_of_nodes_and_crosscheck():
    problem = Problem(nx.path_graph(7)).constrain("separator", max=3)
    assert problem.best(minimize="size").solution.vertices == [3]
    assert problem.violations([0])
    checked = problem.crosscheck(minimize="size")
    assert checked.agree
    assert {run.value for run in checked.runs} == {1}


def test_errors_carry_the_command_lines_messages():
    with pytest.raises(frontis.InputError, match="its keys are: from, to, max-edges"):
        Problem(nx.path_graph(3)).constrain("path", form=0).count()
    with pytest.raises(frontis.InputError, match="directed"):
        Problem(nx.DiGraph([(0, 1)]))
    with pytest.raises(frontis.LimitError, match="time limit") as stopped:
        corner_paths(5).best(minimize="size", time_limit=0)
    assert stopped.value.best.status == "limit"


def test_ctrl_c_interrupts_and_the_gil_is_free():
    # The timer is a Python thread, so it only fires if the run lets go of the GIL.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        corner_paths(22).count(time_limit=60)


def test_a_plugin_from_a_file():
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    libraries = [
        path for path in target.glob("release/deps/libmatching.*") if path.suffix in (".so", ".dylib")
    ]
    assert frontis.load_plugin(libraries[0]) == ["matching"]
    assert Problem(nx.complete_graph(5)).constrain("matching").count() == 26


class Matching(frontis.Constraint):
    def start(self):
        return frozenset()

    def step(self, matched, at, take):
        if take and (at.ends[0] == at.ends[1] or matched & set(at.ends)):
            return None
        return (matched | set(at.ends) if take else matched) - at.leaving

    def check(self, solution):
        ends = [end for edge in solution for end in edge[:2]]
        return len(ends) == len(set(ends))


class Independent(frontis.Constraint):
    universe = "vertices"

    def start(self):
        return frozenset()

    def step(self, chosen, at, take):
        if take and chosen & set(at.ends):
            return None
        return (chosen | {at.item} if take else chosen) - at.leaving


def test_python_constraints_combine_with_native_ones():
    graph = nx.grid_2d_graph(4, 4)
    assert Problem(graph).constrain(Matching()).constrain("degree", min=1).count() == 36
    graph = nx.petersen_graph()
    subsets = (nodes for size in range(11) for nodes in itertools.combinations(graph, size))
    expected = {nodes for nodes in subsets if not graph.subgraph(nodes).edges and 0 in nodes}
    family = Problem(graph).constrain(Independent()).constrain("require", with_=[0]).family()
    assert {tuple(solution) for solution in family} == expected


def test_verify_tells_a_sound_constraint_from_a_forgetful_one():
    class Forgetful(Matching):
        def step(self, matched, at, take):
            return super().step(matched - {at.ends[1]}, at, take)

    assert frontis.verify(Matching(), trials=20)
    assert frontis.verify("cycle", trials=10, hamiltonian=True)
    assert not frontis.verify(Forgetful())


def test_an_exception_in_a_step_names_the_constraint():
    class Broken(Matching):
        def step(self, matched, at, take):
            raise KeyError("lost")

    with pytest.raises(frontis.PluginError, match=r"Broken.*lost"):
        Problem(nx.path_graph(3)).constrain(Broken()).count()
