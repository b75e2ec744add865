"""The further verbs, each against its definition or the file that it writes."""

import json
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import frontis
import networkx as nx
import pytest
from frontis import Family, Problem

ROOT = Path(__file__).parents[2]
GRID = nx.grid_2d_graph(3, 3)
PATHS = Problem(GRID).constrain("path", from_=(0, 0), to=(2, 2))


def test_survive():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "c", 0.3), ("a", "b", 0.1), ("b", "c", 0.1)], "risk")
    ways = Problem(graph).constrain("path", from_="a", to="c")
    safest = ways.survive("risk")
    assert (len(safest.solution), safest.probability) == (2, Fraction(81, 100))
    assert ways.survive(Fraction(1, 3), [("c", "a")]).probability == Fraction(2, 3)
    assert ways.survive("risk", start=[("a", "c")]).solution == safest.solution
    assert ways.constrain("degree", max=0).survive(0.5) is None
    with pytest.raises(frontis.InputError, match="no solution"):
        ways.survive("risk", [("a", "b")])


def test_tighten_and_sweep():
    tightest = PATHS.tighten("max_edges")
    assert (tightest.status, tightest.value, len(tightest.solution)) == ("optimal", 4, 4)
    rows = PATHS.sweep({"max_edges": [3, 6], "to": [(2, 2), (0, 1)]}, maximize="size")
    for row in rows:
        ways = list(nx.all_simple_edge_paths(GRID, (0, 0), row.values["to"], row.values["max_edges"]))
        assert (row.count, row.value) == (len(ways), max(map(len, ways), default=None))
    assert len(rows) == 4
    for stopped in (
        lambda: PATHS.sweep({"max_edges": [4, 6]}, time_limit=0),
        lambda: PATHS.tighten("max_edges", time_limit=0),
    ):
        with pytest.raises(frontis.LimitError) as limit:
            stopped()
        assert limit.value.partial


def test_info_predicts():
    info = PATHS.info(order=True)
    assert (info["vertices"], info["edges"]) == (9, 12)
    assert info["predicted_states"] > 0
    assert sorted(info["order"]) == sorted(GRID.edges)
    assert PATHS.family().problem.info()["count"] == 12


def test_assignments():
    with pytest.warns(UserWarning, match="each edge counts 1"):
        shares = Problem(nx.path_graph(3)).constrain("sspf", shelters=[0, 2]).assignments()
    assert shares == {(0, 0): 1, (1, 0): Fraction(1, 2), (1, 2): Fraction(1, 2), (2, 2): 1}


def test_generate():
    assert nx.is_isomorphic(frontis.generate("grid", (3, 4)), nx.grid_2d_graph(3, 4))
    one, same, other = (frontis.generate("delaunay", 20, seed=seed) for seed in (1, 1, 2))
    assert nx.utils.graphs_equal(one, same)
    assert set(one.edges) != set(other.edges)
    with pytest.raises(frontis.InputError, match="grid"):
        frontis.generate("torus", 3)


def test_problem_files_and_saved_diagrams_are_problems(tmp_path):
    (tmp_path / "ring.txt").write_text("a b\nb c\nc d\nd a\n")
    (tmp_path / "p.toml").write_text('graph = "ring.txt"\n[[constraint]]\nplugin = "degree"\nmax = 1\n')
    matchings = Problem(tmp_path / "p.toml")
    assert matchings.count() == 7
    matchings.family().save(tmp_path / "saved")
    assert Problem(tmp_path / "saved").constrain("require", with_=[("a", "b")]).count() == 2
    (tmp_path / "p.toml").write_text('graph = "ring.txt"\n[[constraint]]\nplugin = "degree"\nmost = 1\n')
    with pytest.raises(frontis.InputError, match=r"p\.toml, line 2"):
        Problem(tmp_path / "p.toml")


@pytest.mark.parametrize("engine", ["auto", "cuts"])
def test_a_written_model_has_the_optimum(engine, tmp_path):
    highs = pytest.importorskip("highspy").Highs()
    PATHS.write_model(tmp_path / "longest.lp", maximize="size", engine=engine)
    highs.readModel(str(tmp_path / "longest.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(8)


def test_reports_and_exports(tmp_path):
    districts = Problem(ROOT / "instances/districts.json").constrain("partition", parts=2)
    page = districts.report(tmp_path / "r.html", minimize="cut", samples=2)
    assert (page.plans, page.count, page.failed) == (3, districts.count(), False)
    assert "<svg" in districts.report(tmp_path / "r.svg", minimize="cut")._repr_svg_()
    for name in ("r.csv", "r.geojson"):
        assert districts.violations(districts.report(tmp_path / name).path) == []
    family = PATHS.family()
    family.export(tmp_path / "paths.dot")
    family.export(tmp_path / "paths.graphillion")
    assert (tmp_path / "paths.dot").read_text().startswith("digraph")
    assert len(json.loads((tmp_path / "paths.graphillion.universe.json").read_text())) == 12
    assert Family.load(tmp_path / "paths.graphillion", GRID) == family


def test_plugins_are_listed_and_started(tmp_path):
    path = frontis.plugins()["path"]
    assert {"from", "to", "max-edges"} <= {key.name for key in path.keys}
    assert (path.universe, path.file) == ("edges", None)
    assert "tidy" in frontis.new_plugin(tmp_path / "tidy").name
    assert (tmp_path / "tidy/src/lib.rs").is_file()


def test_pictures_are_svg_whatever_the_nodes():
    graph = nx.relabel_nodes(nx.cycle_graph(3), {0: "<b>&", 1: (1, 2)})
    for problem in (Problem(graph).constrain("partition", parts=2), Problem(graph).constrain("vertex-cover")):
        family = problem.family()
        for shown in (family, family.complement(), next(iter(family)), family.best(minimize="size")):
            assert ElementTree.fromstring(shown._repr_svg_()).tag.endswith("svg")
        assert (family - family)._repr_svg_() is None
