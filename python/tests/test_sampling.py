from decimal import Decimal

import frontis
import networkx as nx
import pytest

GRID = nx.grid_2d_graph(4, 4)
QUARTERS = frontis.Problem(GRID).constrain("partition", parts=4).constrain("lower-bound", min=3)


def test_samples_are_those_of_the_family_or_by_rejection_solutions_too():
    assert QUARTERS.sample(5, seed=3) == QUARTERS.family().sample(5, seed=3)
    drawn = QUARTERS.sample(40, seed=3, method="rejection", threads=1)
    assert drawn == QUARTERS.sample(40, seed=3, method="rejection", threads=3)
    assert len(drawn) == 40 and all(min(map(len, plan.parts)) >= 3 for plan in drawn)
    with pytest.raises(frontis.InputError, match="ensemble"):
        QUARTERS.sample(method="weighted")


def test_an_ensemble_is_a_table_of_the_same_samples():
    ensemble, plans = QUARTERS.ensemble(6, measures=["cut"], seed=1), QUARTERS.sample(6, seed=1)
    assert list(ensemble) == [{node: part + 1 for node, part in plan.assignment.items()} for plan in plans]
    assert (ensemble.count, ensemble.weights) == (QUARTERS.count(), None)
    array, frame = ensemble.to_numpy(), ensemble.to_pandas()
    assert array.shape == (6, 16) and list(array[-1]) == [ensemble[-1][node] for node in GRID]
    assert list(frame.columns) == ["cut", *GRID]
    assert list(frame["cut"]) == [GRID.number_of_edges() - len(plan) for plan in plans]


def test_weighted_samples_come_with_their_weights():
    ensemble = QUARTERS.ensemble(30, seed=1, method="weighted")
    assert ensemble.count is None and sum(ensemble.weights) == pytest.approx(1)
    assert ensemble.effective_size == pytest.approx(1 / sum(weight**2 for weight in ensemble.weights))


def test_a_stopped_run_keeps_its_samples():
    with pytest.raises(frontis.LimitError) as stopped:
        QUARTERS.ensemble(10**12, seed=1, method="rejection", time_limit=1)
    assert all(not QUARTERS.violations(plan) for plan in list(stopped.value.partial or [])[:3])


@pytest.mark.parametrize(("method", "interval"), [("rejection", "guaranteed"), ("weighted", "approximate")])
def test_estimates_hold_the_exact_answers(method, interval):
    asked = {"method": method, "seed": 1, "confidence": 0.9999}
    asked |= {"width": 20, "draws": 60} if method == "weighted" else {"draws": 20000}
    family, count = QUARTERS.family(), QUARTERS.estimate_count(**asked)
    assert count.interval == interval and count.low < family.count() < count.high < 3 * count.low
    shares = QUARTERS.estimate_marginals(**asked).shares
    assert all(shares[edge].low < share < shares[edge].high for edge, share in family.marginals().items())
    cuts = [GRID.number_of_edges() - len(plan) for plan in family]
    by_cut = QUARTERS.estimate_histogram("cut", **asked).shares
    assert by_cut and all(own.low < cuts.count(cut) / len(cuts) < own.high for cut, own in by_cut.items())
    connected = frontis.Problem(GRID).constrain("connected", terminals=list(GRID))
    chance = connected.estimate_probability(0.2, **asked)
    assert chance.low < connected.estimate_probability(0.2).estimate < chance.high


def test_the_exact_count_is_given_where_it_is_in_reach():
    found = QUARTERS.estimate_count()
    assert (found.interval, found.low, found.high) == ("exact", *[Decimal(QUARTERS.count())] * 2)
    with pytest.raises(frontis.InputError, match="confidence"):
        QUARTERS.estimate_count(confidence=95)
