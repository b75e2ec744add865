//! Shapefiles and their archives.

use super::binary::{dbf, shp, square, zip};
use super::{ReadOptions, assert_refused, read, read_with};

const FEET: &str = r#"PROJCS["Local",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-79.0],PARAMETER["Scale_Factor",1.0],PARAMETER["Latitude_Of_Origin",35.0],UNIT["Foot",0.3048]]"#;

/// A county with a hole and an islet, the town in that hole, a null shape, a deleted record, and an island.
fn shapes() -> Vec<u8> {
    let county = vec![square(400.0, 400.0, 100.0), square(2000.0, 0.0, 100.0), square(0.0, 0.0, 1000.0)];
    let others = [square(400.0, 400.0, 100.0), square(1000.0, 0.0, 100.0), square(0.0, 1100.0, 100.0)];
    let [town, deleted, island] = others.map(|ring| vec![ring]);
    shp(15, &[county, town, Vec::new(), deleted, island])
}

fn table(driver: u8) -> Vec<u8> {
    let records: [&[u8]; 5] =
        [b" 001\xe4 10.50", b" 002b     7", b" 003c     1", b"*004d     1", b" 005e *****"];
    dbf(driver, &[("GEOID", b'C', 3), ("NAME", b'C', 2), ("POP", b'N', 5)], &records)
}

/// The .shp, .dbf and .prj files.
pub fn shapefile() -> [Vec<u8>; 3] {
    [shapes(), table(0), FEET.into()]
}

pub fn zipped([shapes, table, system]: &[Vec<u8>; 3]) -> Vec<u8> {
    zip(&[("../up/a.shp", shapes), ("../up/A.DBF", table), ("../up/a.Prj", system)], None)
}

#[test]
fn a_shapefile_gives_borders_and_areas_in_metres() {
    let reading = read_with(zipped(&shapefile()), r#"{"id": "geoid"}"#).unwrap();
    assert_eq!(reading.ids(), ["001", "002", "005"]);
    assert_eq!(reading.edges(), ["001-002"]);
    assert_eq!(reading.on_edges("shared_perim"), ["121.920"]);
    assert_eq!(reading.on_vertices("area"), ["92903.040", "929.030", "929.030"]);
    assert_eq!(reading.on_vertices("POP"), ["10.5", "7", ""]);
    for words in ["without a shape are dropped: 003", "deleted are left out: 1", "no neighbour: 005"] {
        reading.assert_noted(words);
    }
    let joined = read_with(zipped(&shapefile()), r#"{"id": "GEOID", "islands": "join"}"#).unwrap();
    joined.assert_noted("005-001 (30.5 m)");
    assert_eq!(joined.on_edges("shared_perim"), ["121.920", "0"]);
}

#[test]
fn the_code_page_comes_from_its_file_or_else_from_the_header() {
    let name = |driver, page: &str| {
        let archive =
            zip(&[("a.shp", &shapes()), ("a.dbf", &table(driver)), ("a.cpg", page.as_bytes())], None);
        read(archive).unwrap().on_vertices("NAME")[0].to_owned()
    };
    assert_eq!([name(0, ""), name(0xc9, ""), name(1, ""), name(0xc9, "ISO-8859-7\n")], ["ä", "д", "Σ", "δ"]);
}

#[test]
fn loose_files_are_found_from_any_of_them_and_ferries_are_added() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    for (name, content) in
        [("Map.SHP", shapes()), ("map.dbf", table(0)), ("ferry.csv", b"from,to\n005,002\n".into())]
    {
        std::fs::write(path(name), content).unwrap();
    }
    let options =
        ReadOptions { id: Some("GEOID".into()), edges: Some(path("ferry.csv")), ..ReadOptions::default() };
    for name in ["Map.SHP", "map.dbf", ""] {
        assert_eq!(options.read(&path(name)).unwrap().edges(), ["001-002", "005-002"]);
    }
}

#[test]
fn one_of_several_layers_must_be_chosen() {
    let pair = shp(5, &[vec![square(0.0, 0.0, 1.0)], vec![square(1.0, 1.0, 1.0)]]);
    let archive = zip(&[("a.shp", &shapes()), ("b.shp", &pair)], None);
    assert_refused(read(&archive), "with --layer: a (polygons), b (polygons)");
    assert_eq!(read_with(&archive, r#"{"layer": "b"}"#).unwrap().edges(), [""; 0]);
    assert_eq!(read_with(&archive, r#"{"layer": "b", "adjacency": "queen"}"#).unwrap().edges(), ["0-1"]);
    assert_refused(
        read_with(&archive, r#"{"layer": "b", "network": "bike"}"#),
        "applies only to OpenStreetMap",
    );
}

#[test]
fn false_sizes_are_refused() {
    let whole = shapes();
    assert_refused(read(&whole[..300]), "cut short");
    assert_refused(read(&zipped(&shapefile())[..900]), "cut short");
    assert_refused(read(zip(&[("a.shp", &whole)], Some(900 << 20))), "times its packed size");
    // The record's length, its number of parts, and its number of points.
    for at in [104, 147, 151] {
        let mut damaged = whole.clone();
        damaged[at] = 0x7f;
        assert_refused(read(damaged), "record 1, at byte 100");
    }
}
