//! The formats of neighbouring tools, and the dialects of our own.

use super::{assert_refused, join, read, read_with};

pub const METIS: &str = "% weighted\n4 2 011 2\n5 1 2 7\n% between\n6 2 1 7 3 9\n7 3 2 9\n8 4\n";
pub const GAL: &str = "0 4 towns CODE\n01 1\n02\n02 2\n01 03\n04 0\n\n03 1\n02\n";
pub const GWT: &str = "0 3 towns CODE\na b 0.5\nb a 0.5\nb c 2\nc b 2\n";
pub const GML: &str = "Creator \"x\"\ngraph\n[ directed 1 # arcs\nnode [ id 0 label \"T&#246;&#246;l&#246;\" people 5 ]\n\
    node [ id 1 label \"b [1]\" graphics [ x 1.5 y 2 ] ]\nedge [ source 0 target 1 length 3 ] edge [ source 1 target 0 length 3 ] ]";

#[test]
fn metis_has_weights_comments_and_lone_vertices() {
    let reading = read(METIS).unwrap();
    assert_eq!(reading.edges(), ["1-2", "2-3"]);
    assert_eq!(reading.on_edges("weight"), ["7", "9"]);
    assert_eq!(
        [reading.on_vertices("weight"), reading.on_vertices("weight2")],
        [["5", "6", "7", "8"], ["1", "2", "3", "4"]]
    );
    assert_eq!(read("3 1\n\n3\n2\n").unwrap().edges(), ["2-3"]);

    let (ring, as_metis) = ("5 5\n2 5\n1 3\n2 4\n3 5\n4 1\n", r#"{"read-as": "metis"}"#);
    assert_refused(read(ring), "--read-as edges or metis");
    assert_eq!(read_with(ring, as_metis).unwrap().edges(), ["1-2", "1-5", "2-3", "3-4", "4-5"]);
    assert_refused(read_with("3 1\n2\n3\n\n", as_metis), "vertex 1 lists 2, but 2 does not list 1");
    assert_refused(read_with("99999999999 1\n2\n1\n", as_metis), "but 2 lines list");
}

#[test]
fn spatial_weights_give_each_edge_once() {
    let reading = join(GAL, "CODE,w\n01,1\n02,2\n03,3\n04,4\n").unwrap();
    assert_eq!(reading.edges(), ["01-02", "02-03"]);
    assert_eq!(reading.on_vertices("w"), ["1", "2", "4", "3"]);
    assert_eq!(read(GWT).unwrap().on_edges("weight"), ["0.5", "2"]);
    read("2\na 1\nb\nb 0\n").unwrap().assert_noted("only one of their ends");
    assert_refused(
        read_with(&GAL[..GAL.len() - 3], r#"{"read-as": "gal"}"#),
        "has 1 neighbours, but 0 are listed",
    );
}

#[test]
fn gml_names_vertices_by_their_labels() {
    let reading = read(GML).unwrap();
    assert_eq!(reading.edges(), ["Töölö-b [1]"]);
    assert_eq!([reading.on_vertices("people"), reading.on_vertices("x")], [["5", ""], ["", "1.5"]]);
    assert_refused(read(&GML[..GML.len() - 1]), "cut short");
}

#[test]
fn links_may_be_positions() {
    let links = r#""links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]"#;
    let edges = |nodes: &str| read(format!("{{\"nodes\": [{nodes}], {links}}}")).unwrap().edges();
    assert_eq!(edges(r#"{"name": "p"}, {"name": "q"}, {"name": "r"}"#), ["p-q", "q-r"]);
    assert_eq!(edges(r#"{"id": 1}, {"id": 2}, {"id": 3}"#), ["1-2", "2-3"]);
    assert_eq!(edges(r#"{"id": 2}, {"id": 0}, {"id": 1}"#), ["0-1", "1-2"]);
}

#[test]
fn nested_graphs_give_their_vertices_with_all_their_values() {
    let reading = read(
        r#"<graphml><key id="w" for="node"><default>1</default></key><graph>
        <node id="box" yfiles.foldertype="folder"/>
        <node id="g"><graph><node id="a"/></graph><data key="w">7</data></node>
        <edge source="g" target="a"><graph><node id="c"/><edge source="c" target="a"><data key="k">2</data></edge></graph>
        <data key="k">3</data></edge></graph></graphml>"#,
    )
    .unwrap();
    assert_eq!(reading.ids(), ["g", "a", "c"]);
    assert_eq!(reading.on_vertices("w"), ["7", "1", "1"]);
    assert_eq!(reading.on_edges("k"), ["3", "2"]);
}

#[test]
fn a_dimacs_vertex_without_a_line_weighs_one() {
    assert_eq!(read("p edge 3 1\nn 2 5\ne 1 2\n").unwrap().on_vertices("weight"), ["1", "5", "1"]);
}
