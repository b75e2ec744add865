"""Maps in and out, judged by GDAL and GEOS."""

import json
import random
from pathlib import Path

import frontis
import geopandas
import networkx as nx
import pandas
import pyogrio
import pyproj
import pytest
import shapely

INSTANCES = Path(__file__).parents[2] / "instances"
LOCAL = "+proj=laea +lat_0=35 +lon_0=-79 +ellps=GRS80 +units=m"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def precincts():
    return geopandas.read_file(INSTANCES / "precincts.zip").set_index("GEOID", drop=False).rename_axis(None)


def graph_of(source, **reading):
    return frontis.Problem(source, **reading)._graph.networkx


@pytest.mark.parametrize("name", ["map.shp", "map.shp.zip", "map.gpkg", "map.geojson"])
@pytest.mark.parametrize("crs", ["EPSG:2264", "EPSG:4269", "EPSG:3857"])
def test_borders_are_those_of_shapely_in_any_format_and_system(precincts, tmp_path, name, crs):
    precincts.to_crs(crs).to_file(tmp_path / name)
    graph = graph_of(tmp_path / name, id="GEOID")
    shapes = precincts.to_crs(LOCAL).geometry
    shared = {(a, b): (shapes[a] & shapes[b]).length for a in shapes.index for b in shapes.index if a < b}
    found = {tuple(sorted(ends)): float(length) for *ends, length in graph.edges(data="shared_perim")}
    assert found == pytest.approx({pair: length for pair, length in shared.items() if length}, rel=1e-3)
    areas = {node: float(area) for node, area in graph.nodes(data="area")}
    assert areas == pytest.approx(shapes.area.to_dict(), rel=1e-3)


def test_borders_that_stray_within_the_tolerance_stay(precincts):
    dice = random.Random(1)

    def shaken(points):
        return [[x + dice.uniform(-0.1, 0.1), y + dice.uniform(-0.1, 0.1)] for x, y in points]

    rough = [
        shapely.Polygon(shaken(shape.segmentize(900).exterior.coords[:-1])) for shape in precincts.geometry
    ]
    assert graph_of(precincts.set_geometry(rough, crs=precincts.crs)).edges == graph_of(precincts).edges


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.geojson"])
@pytest.mark.parametrize(
    ("source", "crs"), [("in.shp", "EPSG:2264"), ("in.shp", LOCAL), ("in.geojson", 3857)]
)
def test_a_written_map_has_the_shapes_ids_and_attributes_of_the_input(precincts, tmp_path, name, source, crs):
    given = precincts.iloc[:12].assign(part="taken", ward="7", share=0.25).to_crs(crs)
    given.to_file(tmp_path / source)
    plan = frontis.Problem(tmp_path / source, id="GEOID", islands="join").constrain("partition", parts=2)
    plan = plan.best(minimize="cut").solution
    plan.write_map(tmp_path / name)
    written = pyogrio.read_dataframe(tmp_path / name, layer=0).to_crs(crs).set_index("id")
    assert written.geometry.hausdorff_distance(given.geometry, align=True).max() < 0.01
    assert (written["part"] - 1).to_dict() == plan.assignment
    kept = written.drop(columns="part").rename(columns={"input_part": "part"})
    for column in ["GEOID", "POP", "part", "ward", "share"]:
        assert kept[column].to_dict() == given[column].to_dict()


def test_a_system_that_was_given_as_a_proj_string_is_written_and_read_back(precincts, tmp_path):
    bare = precincts.to_crs(LOCAL).set_crs(None, allow_override=True)
    plan = frontis.Problem(bare, crs=LOCAL).constrain("partition", parts=1).best(minimize="cut").solution
    plan.write_map(tmp_path / "plan.gpkg", "vertices")
    written = geopandas.read_file(tmp_path / "plan.gpkg").to_crs(precincts.crs)
    assert written.total_bounds == pytest.approx(precincts.total_bounds, abs=10)
    home = precincts.iloc[[7]].representative_point().to_frame("geometry").assign(homes=1)
    homes = graph_of(tmp_path / "plan.gpkg", points=home).nodes(data="homes")
    assert [node for node, count in homes if count] == ["0008"]


def test_a_geodataframe_comes_back_with_its_parts_and_dissolved(precincts):
    frame = precincts.set_axis(range(140, 100, -1))
    best = frontis.Problem(frame).constrain("partition", parts=2).best(minimize="cut:shared_perim")
    plan = best.solution.to_geodataframe()
    pandas.testing.assert_frame_equal(plan.drop(columns="part"), frame)
    assert (plan["part"] - 1).to_dict() == best.solution.assignment
    districts, dissolved = best.solution.to_geodataframe("districts"), plan.dissolve("part")
    assert districts.crs == frame.crs
    assert list(districts.geom_type) == ["Polygon"] * 2
    assert districts.geometry.symmetric_difference(dissolved.geometry, align=False).area.max() < 100
    assert float(best.value) == pytest.approx(
        0.3048 * shapely.intersection_all(dissolved.geometry).length, 1e-3
    )
    with pytest.raises(frontis.InputError, match="not unique"):
        frontis.Problem(frame.set_axis([1] * 40))


def test_each_home_gets_its_shelter_and_its_distance_along_the_plan(tmp_path):
    homes = pandas.read_csv(INSTANCES / "homes.csv")
    shelters = pandas.read_csv(INSTANCES / "shelters.csv")
    places = geopandas.points_from_xy(shelters.pop("lon"), shelters.pop("lat"), crs=4326).to_crs(3067)
    points = [homes, geopandas.GeoDataFrame(shelters, geometry=places)]
    problem = frontis.Problem(INSTANCES / "helsinki.osm.pbf", network="drive", points=points)
    problem = problem.constrain("sspf", shelters="capacity", max_ratio=1.2)
    problem.report(tmp_path / "plan.gpkg", minimize="sum:length")
    names = [name for name, _ in pyogrio.list_layers(tmp_path / "plan.gpkg")]
    assert names == ["vertices", "edges", "districts", "points"]
    _, edges, districts, points = (
        pyogrio.read_dataframe(tmp_path / "plan.gpkg", layer=name) for name in names
    )
    assert edges.to_crs(3067).length.to_list() == pytest.approx(edges["length"].to_list(), rel=1e-3, abs=0.01)
    assert sorted(districts["root_name"]) == sorted(shelters["name"])
    assert points["people"].sum() == homes["people"].sum()
    forest = nx.from_pandas_edgelist(edges, "from", "to", "length")
    for point in points.itertuples():
        along = nx.shortest_path_length(forest, point.vertex, point.shelter, "length")
        assert point.distance == pytest.approx(along)


@pytest.mark.parametrize("code", [2263, 27700, 2100, 5514, 31256, 28992, 2056, 3035, 3857])
def test_degrees_meet_a_map_whose_prj_file_has_no_code(tmp_path, code):
    west, south, east, north = pyproj.CRS(code).area_of_use.bounds
    x, y = (west + east) / 2, (south + north) / 2 + 0.1
    street = geopandas.GeoSeries([shapely.LineString([(x, y), (x + 0.01, y)])], crs=4326)
    street.to_crs(code).to_file(tmp_path / "street.shp")
    problem = frontis.Problem(tmp_path / "street.shp", points=pandas.DataFrame({"lon": [x], "lat": [y]}))
    best = problem.constrain("path").best(minimize="sum:length")
    assert float(best.value) == pytest.approx(
        pyproj.Geod(ellps="WGS84").geometry_length(street[0]), rel=0.005
    )
    assert best.solution.to_geodataframe("points")["snap"][0] < 15


def test_what_a_run_assumes_is_a_warning(tmp_path):
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, 5, "weight")
    with pytest.warns(UserWarning, match="length=weight"):
        assert frontis.Problem(graph).constrain("sspf", shelters=0, max_distance=2).count() == 1
    links = [{"source": "NA", "target": "b"}] * 2
    nodes = [{"id": "NA", "code": "NA"}, {"id": "b"}]
    (tmp_path / "g.json").write_text(json.dumps({"nodes": nodes, "links": links}))
    with pytest.warns(UserWarning, match="parallel edges merged: 1"):
        assert graph_of(tmp_path / "g.json", simple=True).nodes["NA"] == {"code": "NA"}
    with pytest.raises(frontis.InputError, match="unknown field `simpel`"):
        frontis.Problem(tmp_path / "g.json", simpel=True)
