"""Write the GIS files in instances/: an extract of Helsinki with homes and shelters, and made-up precincts.

pip install pyrosm osmium
python scripts/derive_maps.py instances
"""

import random
import sys
from pathlib import Path

import geopandas
import osmium  # type: ignore[import-untyped, import-not-found, unused-ignore]
import pyrosm
import shapely

FINNISH_GRID = "EPSG:3067"
NORTH_CAROLINA_FEET = "EPSG:2264"
FOOTPRINT_PER_PERSON = 40  # square metres
# The tags that decide who may use a way, and its name.
KEYS = (
    *("highway", "name", "access", "foot", "bicycle", "vehicle", "motor"),
    *("oneway", "junction", "service", "area"),
)
# Each with its share of all places.
SHELTERS = [
    ("South-west", 24.9400, 60.1660, 0.30),
    ("South-east", 24.9495, 60.1670, 0.30),
    ("Centre", 24.9470, 60.1715, 0.22),
    ("North-east", 24.9505, 60.1765, 0.18),
]
SPARE_PLACES = 1.2


def write_streets(extract: str, output: Path) -> None:
    with osmium.BackReferenceWriter(output, ref_src=extract, overwrite=True) as writer:
        for way in osmium.FileProcessor(extract, osmium.osm.WAY):
            if isinstance(way, osmium.osm.Way) and "highway" in way.tags:
                tags = {
                    tag.k: tag.v
                    for tag in way.tags
                    if tag.k.startswith(KEYS) and not tag.k.startswith("name:")
                }
                writer.add_way(way.replace(tags=tags))


def write_points(extract: str, folder: Path) -> None:
    buildings = pyrosm.OSM(extract).get_buildings().to_crs(FINNISH_GRID)
    people = [round(area / FOOTPRINT_PER_PERSON) for area in buildings.area]
    homes = zip(buildings.centroid.to_crs("EPSG:4326"), people, strict=True)
    rows = sorted(f"{home.x:.6f},{home.y:.6f},{count}\n" for home, count in homes if count > 0)
    (folder / "homes.csv").write_text("lon,lat,people\n" + "".join(rows))
    places = SPARE_PLACES * sum(people)
    rows = [f"{name},{x},{y},{100 * round(places * share / 100)}\n" for name, x, y, share in SHELTERS]
    (folder / "shelters.csv").write_text("name,lon,lat,capacity\n" + "".join(rows))


def write_precincts(output: Path, count: int = 40) -> None:
    dice, town = random.Random(1), shapely.box(2_080_000, 720_000, 2_130_000, 760_000)
    west, south, east, north = town.bounds
    seeds = shapely.MultiPoint([(dice.uniform(west, east), dice.uniform(south, north)) for _ in range(count)])
    cells = [
        shapely.set_precision(cell & town, 0.01)
        for cell in shapely.voronoi_polygons(seeds, extend_to=town).geoms
    ]
    columns = {
        "GEOID": [f"{n:04}" for n in range(1, count + 1)],
        "POP": [dice.randint(800, 3000) for _ in cells],
    }
    zipped = output.with_suffix(".shp.zip")
    geopandas.GeoDataFrame(columns, geometry=cells, crs=NORTH_CAROLINA_FEET).to_file(zipped)
    zipped.replace(output)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    target, helsinki = Path(sys.argv[1]), pyrosm.get_data("helsinki_pbf")
    write_streets(helsinki, target / "helsinki.osm.pbf")
    write_points(helsinki, target)
    write_precincts(target / "precincts.zip")
