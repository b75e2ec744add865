"""Optimising on a graph that is too wide for a diagram."""

from fractions import Fraction

import frontis
import networkx as nx
import pytest

SIDE = 20


def quarters(tolerance=0):
    problem = frontis.Problem(nx.grid_2d_graph(SIDE, SIDE)).constrain("partition", parts=4)
    return problem.constrain("balance", tolerance=tolerance)


def test_a_gap_is_an_answer_and_each_better_plan_is_heard():
    heard = []
    best = quarters().best(minimize="cut", gap=0.6, threads=1, on_solution=heard.append)
    assert (best.status, best.engine) == ("gap", "search")
    assert best.bound <= 2 * SIDE <= best.value and best.gap == 1 - Fraction(best.bound, best.value) <= 0.6
    values = [one.value for one in heard]
    assert values == sorted(set(values), reverse=True) and values[-1] == best.value
    assert all(quarters().violations(one.solution) == [] for one in heard)


def test_an_exception_in_the_listener_ends_the_run():
    def refuse(_):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        quarters().best(minimize="cut", on_solution=refuse)


def test_a_run_starts_from_the_plan_in_force():
    strips = {(row, column): row // 5 for row in range(SIDE) for column in range(SIDE)}
    with pytest.raises(frontis.LimitError) as stopped:
        quarters().best(minimize="cut", start=strips, time_limit=0)
    assert (stopped.value.best.value, stopped.value.best.engine) == (3 * SIDE, None)

    unbalanced = strips | {(5, 0): 0}
    assert quarters().best(minimize="cut", start=unbalanced, gap=0.8).status == "gap"
    with pytest.raises(frontis.InputError, match="not connected"):
        quarters().best(minimize="cut", start=strips | {(19, 19): 0})
    with pytest.raises(frontis.InputError, match="fraction"):
        quarters().best(minimize="cut", gap=5)


def test_info_says_what_to_expect():
    assert quarters().info()["count_outlook"]["exact"] == "unlikely"
