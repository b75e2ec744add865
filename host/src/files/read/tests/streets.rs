//! Lines, OpenStreetMap, directions, and the points that are added to a map.

use frontis_sdk::Result;

use super::{ReadOptions, Reading, assert_refused, binary, maps, read, read_with};

/// In UTM zone 31, whose meridian is 3° east, from a place on the equator.
pub fn lines(lines: &[&[[f64; 2]]]) -> String {
    let features = lines.iter().map(|line| {
        let line: Vec<_> = line.iter().map(|[x, y]| [500_000.0 + x, *y]).collect();
        format!(r#"{{"properties": {{}}, "geometry": {{"type": "LineString", "coordinates": {line:?}}}}}"#)
    });
    format!(r#"{{"crs": "EPSG:32631", "features": [{}]}}"#, features.collect::<Vec<_>>().join(",\n"))
}

/// Node 1 is a crossing. Ways lead from it to 3 through 2, and to 4, 5 and 6. Way 15 lies apart.
pub const OSM: &str = r#"<?xml version="1.0"?><osm version="0.6">
<node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/><node id="3" lat="0" lon="0.002"/>
<node id="4" lat="0.001" lon="0"/><node id="5" lat="-0.001" lon="0"/><node id="6" lat="0" lon="-0.001"/>
<node id="7" lat="1" lon="1"/><node id="8" lat="1" lon="1.001"/>
<way id="10"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="name" v="A &amp; B"/></way>
<way id="11"><nd ref="3"/><nd ref="2"/><tag k="highway" v="residential"/></way>
<way id="12"><nd ref="1"/><nd ref="4"/><tag k="highway" v="primary"/><tag k="oneway" v="-1"/></way>
<way id="13"><nd ref="1"/><nd ref="5"/><nd ref="99"/><tag k="highway" v="footway"/></way>
<way id="14"><nd ref="1"/><nd ref="6"/><tag k="highway" v="service"/><tag k="access" v="private"/><tag k="bicycle" v="yes"/></way>
<way id="15"><nd ref="7"/><nd ref="8"/><tag k="highway" v="path"/></way></osm>"#;

#[test]
fn lines_meet_at_shared_points_but_not_under_a_bridge() {
    let main: &[_] = &[[0.0, 0.0], [100.0, 0.0], [300.0, 0.0]];
    let (side, bridge) = (&[[100.1, 0.0], [100.0, 50.0]], &[[200.0, -10.0], [200.0, 10.0]]);
    let reading = read(lines(&[main, side, bridge])).unwrap();
    assert_eq!(reading.edges(), ["0-1", "1-2", "1-3", "4-5"]);
    assert_eq!(reading.on_edges("length"), ["100.000", "200.000", "50.000", "20.000"]);
    reading.assert_noted("in 2 components");
    let short = &[[50.0, 0.1], [50.0, 9.0]];
    assert_eq!(read(lines(&[main, short])).unwrap().edges().len(), 3);
    assert_eq!(read_with(lines(&[main, short]), r#"{"tolerance": 0.05}"#).unwrap().edges().len(), 2);
}

#[test]
fn each_network_takes_the_ways_that_are_open_to_it() {
    let edges = |options| read_with(OSM, options).unwrap().edges();
    assert_eq!(edges("{}"), ["1-3", "1-4", "1-5"]);
    assert_eq!(edges(r#"{"network": "bike"}"#), ["1-3", "4-1", "1-6"]);
    assert_eq!(edges(r#"{"network": "drive", "directed": true}"#), ["1-3", "4-1", "3-1"]);
    assert_eq!(edges(r#"{"clip": [-1, -1, 0.0015, 0.5]}"#), ["1-2", "1-4", "1-5"]);
    let walk = read(OSM).unwrap();
    assert_eq!(walk.on_edges("length"), ["222.639", "110.574", "110.574"]);
    assert_eq!(walk.on_edges("name")[0], "A & B");
    assert_eq!(walk.on_edges("geometry")[0], "LINESTRING (0 0, 0.001 0, 0.002 0)");
    walk.assert_noted("in 2 pieces");
    walk.assert_noted("nodes that the extract lacks: 1");

    let packed = read(binary::pbf()).unwrap();
    assert_eq!((packed.edges(), packed.on_edges("length")), (vec!["5-7".to_owned()], vec!["222.639"]));
}

#[test]
fn arcs_stay_and_other_edges_go_both_ways() {
    let arcs = |text| read_with(text, r#"{"directed": true, "simple": true}"#).unwrap();
    assert!(arcs("a b").graph.is_directed());
    assert_eq!(arcs("a b\nb a\na b\nb c\n").edges(), ["a-b", "b-a", "b-c"]);
    assert_eq!(arcs("p edge 3 2\ne 1 2\na 3 2 1\n").edges(), ["1-2", "3-2", "2-1"]);
    let marked = arcs("from,to,oneway,length\na,b,no,4\nb,c,yes,5\nc,d,no,6\nd,c,no,7\n");
    assert_eq!(marked.edges(), ["a-b", "b-c", "c-d", "d-c", "b-a"]);
    assert_eq!(marked.on_edges("length"), ["4", "5", "6", "7", "4"]);
}

fn with_points(map: &str, tables: &[&str]) -> Result<Reading> {
    let folder = tempfile::tempdir().unwrap();
    let points: Vec<_> =
        (0..tables.len()).map(|number| folder.path().join(format!("p{number}.csv"))).collect();
    points.iter().zip(tables).for_each(|(path, table)| std::fs::write(path, table).unwrap());
    ReadOptions { points, ..ReadOptions::default() }.read_bytes("g", map.into())
}

#[test]
fn points_add_their_numbers_exactly_whatever_their_system() {
    let street = lines(&[&[[0.0, 0.0], [1000.0, 0.0]]]);
    let homes = "lon;lat;people\n3,0001;0;0,1\n3;0,0001;0,2\n3,009;0,005;12345678901234567890\n";
    let reading = with_points(&street, &[homes, "name,x,y,capacity\nSchool,500990,5,40\n"]).unwrap();
    assert_eq!(reading.on_vertices("people"), ["0.3", "12345678901234567890"]);
    assert_eq!([reading.on_vertices("capacity"), reading.on_vertices("name")], [["0", "40"], ["", "School"]]);
    reading.assert_noted("from any street: line 4 (553 m)");
    reading.assert_noted("capacity; the longest snap is 11.2 m");

    assert_refused(
        with_points(&street, &["lon,lat\n0,3.001\n"]),
        "longitude and latitude seem to be swapped",
    );
    assert_refused(with_points(&street, &["lon,lat\n50,50\n"]), "is in EPSG:32631, and");
}

#[test]
fn a_point_goes_to_the_polygon_that_holds_it_not_to_the_nearest_middle() {
    let map = maps::map(&[[0, 0, 100, 10], [100, 0, 102, 10]], 0.0);
    assert_eq!(with_points(&map, &["x,y\n599,5\n598,1\n601,1\n"]).unwrap().on_vertices("p0"), ["2", "1"]);
}
