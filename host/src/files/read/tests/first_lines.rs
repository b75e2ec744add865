//! A table is the graph that it shows.

use proptest::prelude::*;

use super::{assert_refused, read, read_with};

#[track_caller]
fn assert_edges(tables: &[&str], edges: &[&str]) {
    for table in tables {
        assert_eq!(read(table).map(|reading| reading.edges().join(" ")), Ok(edges.join(" ")), "{table}");
    }
}

#[test]
fn a_header_is_no_edge_whatever_its_words() {
    let named = [
        "parish,neighbour\nOak,Elm\nElm,Fir\n",
        "pitäjä;naapuri\nOak;Elm\nElm;Fir\n",
        "Parishes\n\npitäjä,naapuri\nOak,Elm\nElm,Fir\n",
        "town borders\nOak Elm\nElm Fir\n",
        "Eka,Toka,km\nOak,Elm,1\nElm,Fir,2\n",
        "road,town,next\nA1,Oak,Elm\nA2,Elm,Fir\n",
        "0,1\nOak,Elm\nElm,Fir\n",
        ",0,1\n0,Oak,Elm\n1,Elm,Fir\n",
        "City1,City2\nOak,Elm\nElm,Fir\n",
        "start_time,end_time,from_stop,to_stop\n1,2,Oak,Elm\n2,3,Elm,Fir\n",
    ];
    assert_edges(&named, &["Oak-Elm", "Elm-Fir"]);
    let numbered = [
        "link_id,from_node_id,to_node_id\n1,7,8\n2,8,9\n",
        "id,i,j\n7,7,8\n8,8,9\n",
        "\"\",\"V1\",\"V2\"\n\"1\",7,8\n\"2\",8,9\n",
        "\"V1\" \"V2\"\n\"1\" 7 8\n\"2\" 8 9\n",
        "\"from\",\"to\"\n\"1\",7,8\n\"2\",8,9\n",
        "left right\n7 8\n8 9\n",
        "FNODE_\tTNODE_\n7\t8\n8\t9\n",
    ];
    assert_edges(&numbered, &["7-8", "8-9"]);
    assert_refused(read("lon,lat,people\n24.9,60.1,3\n"), "does not look like an edge");
}

#[test]
fn a_first_edge_is_no_header() {
    assert_edges(
        &["\"s\",\"u\"\n\"u\",\"v\"\n\"v\",\"t\"\n", "\"s\" \"u\"\n\"u\" \"v\"\n\"v\" \"t\"\n"],
        &["s-u", "u-v", "v-t"],
    );
    assert_edges(&["v1,v2\nv3,v4\nv4,v5\n"], &["v1-v2", "v3-v4", "v4-v5"]);
    assert_edges(&["a,b\nc,d\nd,e\n", "a\tb\t{}\nc\td\t{}\nd\te\t{'w': 1}\n"], &["a-b", "c-d", "d-e"]);
    assert_edges(&["(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n"], &["(0, 0)-(0, 1)", "(0, 1)-(1, 1)"]);
    assert_edges(&["Old Town\t1\nPark\t1\n", "Old Town,1\nPark,1\n"], &["Old Town-1", "Park-1"]);

    let islands = "Maui,Lanai\nOak,Elm\nElm,Fir\n";
    assert_refused(read(islands), "line 1: \"Maui,Lanai\" can be a header, or an edge");
    assert_eq!(read_with(islands, r#"{"header": false}"#).unwrap().edges().len(), 3);
    assert_eq!(read_with(islands, r#"{"header": true}"#).unwrap().edges().len(), 2);
}

#[test]
fn a_hash_inside_a_cell_is_text() {
    assert_edges(&["name,from,to,note\n#7 Road,1,2,\n# a comment\n#8,2,3\n"], &["1-2", "2-3"]);
    assert_edges(&["#1,#2\n#2,#3\n", "from,to\n#1,#2\n# so far, so good\n#2,#3\n"], &["#1-#2", "#2-#3"]);
    assert_edges(&["Pier #1,Pier #2\nPier #2,Bay\n"], &["Pier #1-Pier #2", "Pier #2-Bay"]);
}

#[test]
fn counts_are_no_edge() {
    let lists = [
        "3 3\n1 2\n2 3\n3 1\n",
        "3\n1 2\n2 3\n3 1\n",
        "3\n3\n1 2\n2 3\n3 1\n",
        "3,3\n1,2\n2,3\n3,1\n",
        "3 3 3\n1 2\n2 3\n3 1\n",
    ];
    assert_edges(&lists, &["1-2", "2-3", "3-1"]);
    assert_eq!(read("4 2\n0 1 5\n1 2 5\n").unwrap().ids(), ["0", "1", "2", "3"]);
    let ring_or_path = "4 3\n1 2\n2 3\n1 4\n";
    assert_refused(read(ring_or_path), "can be an edge, or the numbers of vertices and edges");
    assert_eq!(read_with(ring_or_path, r#"{"header": true}"#).unwrap().edges().len(), 3);
}

#[test]
fn a_matrix_is_read_as_one() {
    let named = [
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n",
        "id;a;b;c\na;;x;\nb;x;;x\nc;;x;\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
        "a,0,1,0\nb,1,0,1\nc,0,1,0\n",
        ",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n",
    ];
    assert_edges(&named, &["a-b", "b-c"]);
    assert_edges(&["0 1 0\n1 0 1\n0 1 0\n", ",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n"], &["0-1", "1-2"]);
    assert_eq!(read("0 2.5 0\n2.5 0 1e1\n0 1e1 0\n").unwrap().on_edges("weight"), ["2.5", "1e1"]);
    assert_edges(&["1 2 3\n2 3 4\n3 1 5\n", "from,to,length\n1,2,3\n2,3,4\n3,1,5\n"], &["1-2", "2-3", "3-1"]);
    assert_refused(read("0 1 1\n0 0 1\n0 0 0\n"), "an adjacency matrix, or a list of edges");
    assert_refused(read(named[0].replace("b,1", "b,#REF!")), "line 3: \"#REF!\" is no entry");
    assert_refused(read(format!("{}Total,1,2,1\n", named[0])), "no square matrix");
}

proptest! {
    /// A simple connected graph is read as it was written, or refused with both readings.
    #[test]
    fn no_dress_changes_the_graph(
        parents in prop::collection::vec(any::<prop::sample::Index>(), 2..7),
        chords in prop::collection::vec((0..7_usize, 0..7_usize), 0..6),
        separator in prop::sample::select(&[" ", ",", "\t", ";"][..]),
        dress in 0..4,
    ) {
        let size = parents.len() + 1;
        let tree = parents.iter().zip(1..).map(|(parent, vertex)| (parent.index(vertex), vertex));
        let pairs: std::collections::BTreeSet<_> = tree.chain(chords.into_iter().filter(|&(u, v)| u < v && v < size)).collect();
        let list: String = pairs.iter().map(|(u, v)| format!("{u}{separator}{v}\n")).collect();
        let row = |u: usize| (0..size).map(|v| if pairs.contains(&(u.min(v), u.max(v))) { "1" } else { "0" }).collect::<Vec<_>>();
        let text = match dress {
            0 => list,
            1 => format!("{size}{separator}{}\n{list}", pairs.len()),
            2 => format!("eka{separator}toka\n{list}"),
            _ => (0..size).map(|u| row(u).join(separator) + "\n").collect(),
        };
        match read(&text) {
            Ok(reading) => prop_assert_eq!(reading.edges(), pairs.iter().map(|(u, v)| format!("{u}-{v}")).collect::<Vec<_>>(), "{}", text),
            Err(error) => prop_assert!(dress == 1 && error.to_string().contains("can be"), "{text}: {error}"),
        }
    }
}
