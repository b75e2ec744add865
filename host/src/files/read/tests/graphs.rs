use std::io::Write;

use frontis_sdk::Universe;

use super::{assert_refused, join, read};

pub const NETWORKX: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml><key id="d0" for="node" attr.name="people"><default>5</default></key>
<key id="d1" for="edge" attr.name="length" attr.type="long"/><key id="d2" for="edge" attr.name="length"/>
<graph edgedefault="undirected">
<edge source="007" target="a&amp;b"><data key="d1">1</data></edge>
<node id="a&amp;b"><data key="d0"> 0.10 </data></node>
<node id="007"/>
<edge source="007" target="a&amp;b"><data key="d2"><![CDATA[2]]>&#46;5</data></edge>
<edge source="007" target="007"><data key="d2">x</data></edge>
</graph></graphml>"#;

pub const YED: &str = r#"<graphml xmlns:y="y"><key for="node" id="d6" yfiles.type="nodegraphics"/>
<graph edgedefault="directed"><node id="n0" yfiles.foldertype="group"><graph edgedefault="directed">
<node id="n0::n0"><data key="d6"><y:ShapeNode><y:Geometry x="10" y="20" width="30" height="10"/>
<y:NodeLabel>Town hall<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node>
<node id="n1"><data key="d6"><y:ShapeNode><y:NodeLabel>Park</y:NodeLabel></y:ShapeNode></data></node>
<edge source="n1" target="n0::n0"/></graph></graphml>"#;

pub const ADJACENCY: &str = r#"{"directed": false, "graph": [],
"nodes": [{"id": 1, "pop": 12345678901234567890.10}, {"id": [0, 1], "pop": NaN}, {"id": "NaN", "pop": 3}],
"adjacency": [[{"id": [0,1], "w": 2}, {"id": 1}], [{"id": 1, "w": 2}, {"id": "NaN"}], [{"id": [0, 1]}]]}"#;

pub const NODE_LINK: &str = r#"{"directed": true, "nodes": [{"id": "a"}, {"id": "b\u00e4"}],
"links": [{"source": "a", "target": "bä", "length": 1}, {"source": "bä", "target": "a", "length": 1}]}"#;

pub const DIMACS: &str = "c a comment\np edge 4 2\ne 1 2\ne 3 2\nl 5\nt 1 3\n";

/// A directed graph on `a` and `b`, from arcs with a length and a `oneway` mark.
fn streets(arcs: &[(&str, &str, &str)]) -> String {
    let arcs = arcs.iter().map(|(ends, length, one_way)| {
        let (u, v) = ends.split_at(1);
        let data = format!(r#"<data key="length">{length}</data><data key="oneway">{one_way}</data>"#);
        format!(r#"<edge source="{u}" target="{v}">{data}</edge>"#)
    });
    let arcs: String = arcs.collect();
    format!(r#"<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/>{arcs}</graph></graphml>"#)
}

#[test]
fn graphml_keeps_order_text_loops_and_parallel_edges() {
    let reading = read(NETWORKX).unwrap();
    assert_eq!(reading.ids(), ["a&b", "007"]);
    assert_eq!(reading.edges(), ["007-a&b", "007-a&b", "007-007"]);
    assert_eq!(reading.on_vertices("people"), ["0.10", "5"]);
    assert_eq!(reading.on_edges("length"), ["1", "2.5", "x"]);
    assert_refused(reading.graph.amounts(Universe::Edges, "length"), "g, line 9: edge 007-007");
}

#[test]
fn opposite_arcs_merge_by_the_stated_rule() {
    let lengths = |arcs: &[_]| read(streets(arcs)).unwrap().on_edges("length").join(" ");
    let no = "False";
    assert_eq!(lengths(&[("ab", "5", no), ("ba", "5.0", no)]), "5");
    assert_eq!(lengths(&[("ab", "5", no), ("ba", "7", no)]), "7");
    assert_eq!(
        lengths(&[("ab", "3", no), ("ab", "9", no), ("ba", "9.000000000001", no)]),
        "3 9.000000000001"
    );
    assert_eq!(lengths(&[("ab", "5", "True"), ("ba", "7", "True")]), "5 7");
    assert_eq!(lengths(&[("aa", "4", no), ("aa", "4", no), ("ab", "1", no)]), "4 1");
    read(streets(&[("ab", "5", no), ("ba", "7", no)])).unwrap().assert_noted("a-b (5 and 7)");
}

#[test]
fn a_faulty_length_does_not_vanish_in_a_merge() {
    for faulty in ["-5", "far"] {
        for [there, back] in [["5", faulty], [faulty, "5"]] {
            let graph = read(streets(&[("ab", there, ""), ("ba", back, "")])).unwrap().graph;
            assert_refused(graph.weights(Universe::Edges, Some("length")), faulty);
        }
    }
}

#[test]
fn yed_gives_labels_and_positions_and_loses_its_groups() {
    let reading = join(YED, "id,people\nPark,1\nTown hall,2\n").unwrap();
    assert_eq!(reading.edges(), ["n1-n0::n0"]);
    assert_eq!(reading.on_vertices("people"), ["2", "1"]);
    assert_eq!([reading.on_vertices("x")[0], reading.on_vertices("y")[0]], ["25", "-25"]);
    reading.assert_noted("groups are flattened");
}

#[test]
fn networkx_json_is_read_in_both_forms() {
    let reading = read(ADJACENCY).unwrap();
    assert_eq!(reading.edges(), ["1-[0,1]", "1-1", "[0,1]-NaN"]);
    assert_eq!(reading.on_vertices("pop"), ["12345678901234567890.10", "", "3"]);
    assert_eq!(reading.notes, ["g: ids that look like empty cells are vertices all the same: \"NaN\""]);
    assert_eq!(read(NODE_LINK).unwrap().edges(), ["a-bä"]);
}

#[test]
fn dimacs_keeps_lone_vertices_and_the_competitions_lines() {
    let reading = read(DIMACS).unwrap();
    assert_eq!(reading.edges(), ["1-2", "3-2"]);
    assert_eq!(
        ["from", "to", "max-edges"].map(|name| reading.graph.property(name).unwrap()),
        ["1", "3", "5"]
    );
    reading.assert_noted("outside the largest lie: 4");
    assert_eq!(read("p tw 3 2\n1 2\nc x\n2 3\n").unwrap().edges(), ["1-2", "2-3"]);
    assert_eq!(read("p sp 2 2\na 1 2 7\na 2 1 7\n").unwrap().on_edges("length"), ["7"]);
}

#[test]
fn edge_lists_may_name_their_vertices_like_keywords() {
    assert_eq!(read("c p # why\np e\n% note\ne c\n").unwrap().edges(), ["c-p", "p-e", "e-c"]);
    assert_eq!(read("1 2 # from to\n2 3 # to from\n").unwrap().edges(), ["1-2", "2-3"]);
    assert_eq!(read("s u\nu v\nv t\n").unwrap().edges(), ["s-u", "u-v", "v-t"]);
    assert_eq!(read("u v 2\nv w 3\n").unwrap().edges(), ["u-v", "v-w"]);
    assert_eq!(read("0,0 0,1\n0,1 1,1\n").unwrap().edges(), ["0,0-0,1", "0,1-1,1"]);
    assert_eq!(
        read("1 2 {'weight': 0.10, 'open': True}\n2 3 {}\n").unwrap().on_edges("weight"),
        ["0.10", ""]
    );
    read("1 2\n2 1\n2 3\n3 2\n").unwrap().assert_noted("both directions");
}

#[test]
fn gzip_is_unpacked_and_refused_when_cut_short() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(DIMACS.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    assert_eq!(read(&packed).unwrap().edges(), ["1-2", "3-2"]);
    assert_refused(read(&packed[..packed.len() - 4]), "gzip");
}

#[test]
fn faults_are_refused_with_their_place() {
    let laughs = r#"<!DOCTYPE g [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]>
        <graphml><graph><node id="1"><data key="k">&b;</data></node></graph></graphml>"#;
    let cases = [
        ("", "empty"),
        ("1 2\n3\n", "line 2: expected"),
        ("1 2 3\n2 3 x\n", "line 2: length \"x\" is not a number"),
        ("to,length\na,2\nb,3\n", "line 1: \"to,length\" does not look like an edge"),
        ("%%MatrixMarket matrix\n3 3 1\n2 1\n", "Matrix Market"),
        ("// a map\n{\"nodes\": []}", "malformed JSON"),
        ("1 2\n\0", "line 2: it holds binary data"),
        ("p edge 1000000000 1\n", "more than the limit"),
        ("p edge 3 2\ne 1 2\n", "announces 2 edges, but the file has 1"),
        ("p edge 3 1\ne 1 4\n", "line 2: vertex \"4\""),
        (laughs, "line 2: the XML entity"),
        (&NETWORKX[..NETWORKX.len() - 10], "cut short"),
        (&NETWORKX.replace("<node id=\"007\"/>", ""), "line 5: an edge ends at \"007\""),
        (
            &NETWORKX.replace("id=\"a&amp;b\"", "id=\"007\""),
            "line 7: vertex \"007\" was already given on line 6",
        ),
        (&format!("<graphml>{}", "<a>".repeat(1000)), "nested deeper"),
        (&"{\"a\":".repeat(1000), "nested deeper"),
        ("<html></html>", "not GraphML"),
        ("{\"nodes\": [{\"id\": 1}], \"adjacency\": []}", "0 lists for 1 nodes"),
        ("{\"nodes\": [\n{\"id\": 1},]}", "line 2"),
    ];
    for (text, words) in cases {
        assert_refused(read(text), words);
    }
    assert_refused(read(b"a \xc3\xa4\nb \xe4\n"), "UTF-8 but for a byte on line 2");
}
